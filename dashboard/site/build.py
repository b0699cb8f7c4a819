"""Builds a static site: `index.html`, `offline.js`, and a folder that is named by its content."""

import hashlib
import io
import json
import re
import shutil
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

from dashboard.site import runtime
from dashboard.site.bundles import bundles
from dashboard.site.licences import licences
from dashboard.site.page import VERSION, page_files
from dashboard.site.preparing import SiteRuns
from dashboard.site.shipped import run_file, scenario_file
from dashboard.state.store import cache_folder
from lcsvne.errors import InputError
from lcsvne.formats.text import writing

_FOLDER = re.compile("lcsvne-[0-9a-f]{12}")
_RUNTIME = {
    runtime.PYODIDE: ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"),
    runtime.HIGHS: ("build/highs.mjs", "build/highs.wasm"),
}


def build(runs: SiteRuns, out: Path, say: Callable[[str], None]) -> None:
    """Write a site that offers `runs`. It replaces one that is in `out`."""
    _check_folder(out)
    say("Packing Python for the browser")
    python = bundles()  # its name changes with any of our code
    site = {f"python/{path.name}": path.read_bytes() for path in python.glob("*.zip")}
    for package, names in _RUNTIME.items():
        for name in names:
            content = (runtime.npm_package(package) / name).read_bytes()
            site[f"lib/{Path(name).name.replace('.mjs', '.js')}"] = content
    say("Deciding each scenario under each algorithm")
    decided = dict(runs.run_files(python))
    site |= decided
    site["contents.json"] = runs.contents(list(decided)).model_dump_json().encode()
    first = [name(run) for run in runs.first.sides for name in (run_file, scenario_file)]
    site["opening.json"] = json.dumps(runs.opening_frames() | {"files": first}).encode()
    say("Surveying and planning")
    site["work.zip"] = _zipped(runs.finished_work(say))
    site |= page_files(runs)
    _publish(site, out)


def _check_folder(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise InputError(f"--out: {out} is a file, and should be a folder")
    if (out / "index.html").exists() and b"data-site=" not in (out / "index.html").read_bytes():
        raise InputError(f"--out: {out} has an index.html of something else; choose another folder")


def _zipped(folders: Iterable[Path]) -> bytes:
    """Folders of the cache as an archive."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for folder in dict.fromkeys(folders):
            for path in sorted(folder.glob("*.json*")):
                entry = zipfile.ZipInfo(path.relative_to(cache_folder()).as_posix())
                archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _publish(site: dict[str, bytes], out: Path) -> None:
    """Write the page last and only then remove old files, so that a whole site is always there."""
    digest = hashlib.sha256(b"".join(site[name] for name in sorted(site)))
    version = f"lcsvne-{digest.hexdigest()[:12]}"
    page = site.pop("index.html").decode().replace(VERSION, version)
    offline = site.pop("assets/site/offline.js").decode()
    for name, content in site.items():
        (out / version / name).parent.mkdir(parents=True, exist_ok=True)
        (out / version / name).write_bytes(content)
    listing = json.dumps({"version": version, "files": sorted(site)})
    for name, text in (
        ("licences.txt", licences()),
        ("offline.js", f"const SITE = {listing};\n{offline}"),
        ("index.html", page),
    ):
        with writing(out / name) as file:
            file.write(text)
    for old in out.iterdir():
        if _FOLDER.fullmatch(old.name) and old.name != version:
            shutil.rmtree(old)
