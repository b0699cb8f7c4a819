"""Packs a site's Python. It runs in Pyodide while the site is built, with the sources in /site.

stdlib.zip  The packages of plain Python that a first click needs, the standard library's too.
core.zip    Our own packages, and those with compiled parts. It is unpacked.
rest.zip    All else. The page fetches it once it works.
"""

import marshal
import sys
from collections.abc import Iterator
from importlib.util import MAGIC_NUMBER, cache_from_source
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

_SOURCES = Path("/site")
_OWN = ("lcsvne", "dashboard")
_UNCHECKED = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # a header, as in PEP 552


def pack() -> list[str]:
    """Write the archives, and return their names."""
    from dashboard.site import worker

    worker.rehearse()
    needed = {name.partition(".")[0] for name in sys.modules}
    files = dict(_files())
    unpacked = {*_OWN, *(_package(name) for name in files if name.endswith(".so"))}
    archives = {name: ZipFile(f"{name}.zip", "w") for name in ("stdlib", "core", "rest")}
    for name, content in files.items():
        package = _package(name)
        kind = "core" if package in unpacked else "stdlib" if package in needed else "rest"
        if name.startswith(worker.LATE_PART):
            kind = "rest"
        for path, packed in _compiled(name, content):
            archives[kind].writestr(ZipInfo(path), packed, ZIP_DEFLATED, 9)
    for archive in archives.values():
        archive.close()
    return [f"{name}.zip" for name in archives]


def _files() -> Iterator[tuple[str, bytes]]:
    with ZipFile(next(path for path in sys.path if path.endswith(".zip"))) as stdlib:
        yield from ((name, stdlib.read(name)) for name in stdlib.namelist() if name[-1] != "/")
    for path in sorted(filter(Path.is_file, _SOURCES.rglob("*"))):
        yield str(path.relative_to(_SOURCES)), path.read_bytes()


def _package(path: str) -> str:
    """The top-level module that a file belongs to."""
    return path.partition("/")[0].removesuffix(".py")


def _compiled(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    """A module as bytecode. Ours keep their source, whose hash names the shipped results."""
    is_own = _package(name) in _OWN
    if is_own or not name.endswith(".py"):
        yield name, content
    if name.endswith(".py"):
        code = compile(content, name, "exec", dont_inherit=True, optimize=0 if is_own else 2)
        yield cache_from_source(name) if is_own else f"{name}c", _UNCHECKED + marshal.dumps(code)
