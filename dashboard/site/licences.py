"""The licences of all that a site ships, as one text."""

import re
import sysconfig
import zipfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from dashboard.site import runtime

_LICENCE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_SCRIPTS = {
    "dash": "Dash. Its scripts include React, prop-types and Babel's polyfill, all under the MIT "
    "licence, and keep their own notices",
    "dash-cytoscape": "dash-cytoscape. Its script includes Cytoscape.js, under the MIT licence",
    "plotly": "Plotly, with plotly.js",
}
_PYODIDE = (
    "Pyodide is under the Mozilla Public License 2.0, which is at https://mozilla.org/MPL/2.0/. "
    "Its source is at https://github.com/pyodide/pyodide, and names the libraries that are "
    "compiled into it, such as Emscripten's. The site changes none of its source; it has its "
    "Python files as bytecode."
)
_DATA = (
    "The backbones are SNDlib's, through TopoHub. Coastlines and borders are Natural Earth's, "
    "which are in the public domain."
)


def licences() -> str:
    return "".join(f"{'=' * 79}\n{title}\n\n{text.strip()}\n\n" for title, text in _texts())


def _texts() -> Iterator[tuple[str, str]]:
    yield "Data", _DATA
    yield runtime.PYODIDE, _PYODIDE
    yield "Python", _pythons()
    yield runtime.HIGHS, (runtime.npm_package(runtime.HIGHS) / "LICENSE").read_text("utf-8")
    for name, title in _SCRIPTS.items():
        for file in metadata.files(name) or ():
            is_shipped = ".dist-info" in file.parts[0] or "dash_core_components" in file.name
            if is_shipped and _LICENCE.search(file.name):
                yield f"{title} ({file.name})", file.read_text("utf-8")
    for path in runtime.wheels():
        with zipfile.ZipFile(path) as wheel:
            for name in wheel.namelist():
                if re.match(r"[^/]*\.dist-info/.*[^/]$", name) and _LICENCE.search(name):
                    yield name, wheel.read(name).decode(errors="replace")


def _pythons() -> str:
    """The licence of the Python that builds the site, which is that of Pyodide's too."""
    for folder in map(sysconfig.get_path, ("stdlib", "data")):
        if (file := Path(folder) / "LICENSE.txt").is_file():
            return file.read_text("utf-8")
    return "Python is under the PSF License, which is at https://docs.python.org/3/license.html."
