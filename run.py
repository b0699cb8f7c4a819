"""Sets lcsvne up in .venv, and then opens the dashboard or runs the tests.

    python run.py [FILE] [--port N] ...    the options of lcsvne-dashboard
    python run.py test [-k NAME] ...       the options of pytest

It needs nothing but Python, and installs again only when the requirements change. The tools for
the tests are installed when the tests are first run.
"""

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TESTS = ".[test]"
INSTALL = ("install", "--quiet", "--disable-pip-version-check")
# Nothing is built from source but these two, which are plain Python.
WHEELS = ("--only-binary", ":all:", "--no-binary", "dash-cytoscape", "--no-binary", "lcsvne")
NO_VENV = "No virtual environment could be made. On Debian or Ubuntu, install python3-venv."
NO_WHEELS = (
    "The requirements could not be installed. If the network is in order, some have no build for "
    "this Python on this machine yet; try Python 3.13."
)


def step(failure: str, *command: object) -> None:
    if not succeeds(*command):
        sys.exit(failure)


def succeeds(*command: object, **options: Any) -> bool:
    return not subprocess.call([str(part) for part in command], cwd=ROOT, **options)


def set_up(project: str, precompile: bool) -> None:
    """Install `project`, which is "." or ".[test]", in the versions of requirements.txt."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest, stamp = hashlib.sha256(wanted + bytes(ROOT)).hexdigest(), VENV / "installed"
    if (
        PYTHON.exists()
        and stamp.exists()
        and stamp.read_text() in (digest + project, digest + TESTS)
    ):
        return
    print(f"Installing into {VENV}.", flush=True)
    step(NO_VENV, sys.executable, "-m", "venv", "--without-pip", VENV)
    pinned = ("-c", "requirements.txt", "-e", project)
    if not install_by_uv("pip", *pinned, *["--compile-bytecode"] * precompile):
        step(NO_VENV, sys.executable, "-m", "venv", VENV)
        pip = (
            PYTHON,
            "-m",
            "pip",
            *INSTALL,
            *WHEELS,
            "--compile" if precompile else "--no-compile",
        )
        if not succeeds(*pip, *pinned):
            print("The tested versions could not be installed; trying others.", flush=True)
            step(NO_WHEELS, *pip, "-e", project)
    stamp.write_text(digest + project)


def install_by_uv(*arguments: str) -> bool:
    """uv is several times faster than pip, but has to be told of pip's package index."""
    uv = next(
        line for line in (ROOT / "requirements.txt").read_text().split() if line[:4] == "uv=="
    )
    pip = (sys.executable, "-m", "pip")  # the user's own, since a new one takes seconds
    if not succeeds(*pip, "--python", PYTHON, *INSTALL, *WHEELS, uv, stderr=subprocess.DEVNULL):
        return False
    settings = subprocess.check_output([*pip, "config", "list"], text=True)
    if re.search(r"\.no-index=", settings):
        return False
    indexes = re.findall(r"^(:env:|install|global)\.index-url='(.+)'$", settings, re.M)
    indexes.sort(key=lambda index: (":env:", "install", "global").index(index[0]))
    environment = {"UV_DEFAULT_INDEX": indexes[0][1]} if indexes else {}
    command = (PYTHON, "-m", "uv", "pip", "install", "--quiet", "--python", PYTHON)
    return succeeds(
        *command, *WHEELS, *arguments, env=environment | dict(os.environ), stderr=subprocess.DEVNULL
    )


def main(arguments: list) -> int:  # no newer syntax: an old Python has to reach the message
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("lcsvne needs Python 3.11 or later, and this is " + sys.version.split()[0])
    tests = arguments[:1] == ["test"]
    # Without bytecode every start would be slow. What runs now writes that of what it imports.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    set_up(TESTS if tests else ".", precompile=sys.dont_write_bytecode and "--help" in arguments)
    if tests:
        step("No tests were run.", PYTHON, "-m", "scripts.chrome")
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    command = [str(PYTHON), "-P", "-m", "dashboard", *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)  # so that a signal to this process stops the server
    # On Windows, Python 3.11 misreads the path that the install noted if it is not ASCII.
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return subprocess.call(command, env=os.environ | {"PYTHONPATH": paths})


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
