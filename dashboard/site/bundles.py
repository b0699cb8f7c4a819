"""The Python that a site ships: what a first click needs, and the rest, both with bytecode."""

import json
import zipfile
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory

import dashboard
import lcsvne
from dashboard import ASSETS
from dashboard.site import runtime
from lcsvne.workload.presets import PRESETS

_HERE = Path(__file__).parent
_UNUSED = (
    "*/tests/*", "*.pyi", "*.pxd", "*.h", "*.a", "*-linux-gnu.so", "*.c", "*_tests.*",
    "*.dist-info/*", "topohub/data/*/*",
    "pydantic/v1/*", "numpy/_core/include/*", "numpy/_core/lib/*",
    *(f"numpy/{part}/*" for part in ("f2py", "fft", "polynomial", "testing")),
)  # fmt: skip
_BACKBONES = {f"topohub/data/sndlib/{name}.json" for name in PRESETS}


def bundles() -> Path:
    """The folder with `stdlib.zip`, `core.zip` and `rest.zip`, as `packing.py` describes them."""
    own = _own_files()
    pyodide = runtime.npm_package(runtime.PYODIDE)
    wheels = runtime.wheels()

    def make(folder: Path) -> None:
        with TemporaryDirectory() as scratch:
            sources = Path(scratch) / "sources.zip"
            _gather(sources, own, wheels)
            command = (runtime.program("node"), _HERE / "pack.mjs", pyodide, sources, folder)
            runtime.run("Node.js could not run Pyodide", *command)

    source = json.dumps([str(pyodide), *map(str, wheels), *own]).encode()
    return runtime.cached("python", source + b"".join(own.values()), make)


def _own_files() -> dict[str, bytes]:
    """Our two packages by the paths in a wheel, with the styles that a talk's export takes."""
    files = {}
    for package in (Path(lcsvne.__file__).parent, Path(dashboard.__file__).parent):
        for path in sorted(package.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts and ASSETS not in path.parents:
                files[path.relative_to(package.parent).as_posix()] = path.read_bytes()
    for path in sorted(ASSETS.rglob("*.css")):
        files[f"dashboard/assets/{path.relative_to(ASSETS).as_posix()}"] = path.read_bytes()
    return files


def _gather(target: Path, own: dict[str, bytes], wheels: list[Path]) -> None:
    with zipfile.ZipFile(target, "w") as gathered:
        for name, content in own.items():
            gathered.writestr(name, content)
        for path in wheels:
            with zipfile.ZipFile(path) as wheel:
                for name in filter(_is_used, wheel.namelist()):
                    gathered.writestr(name, wheel.read(name))


def _is_used(name: str) -> bool:
    return name in _BACKBONES or not any(fnmatch(name, unused) for unused in ("*/", *_UNUSED))
