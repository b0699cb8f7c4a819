"""Sets lcsvne up in .venv, and then opens the dashboard or runs the tests.

    python run.py [FILE] [--port N] ...    the options of lcsvne-dashboard
    python run.py test [-k NAME] ...       the options of pytest

It needs nothing but Python, and installs again only when the requirements change.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def step(failure: str, *command: object) -> None:
    if subprocess.call([str(part) for part in command], cwd=ROOT):
        sys.exit(failure)


def set_up() -> None:
    wanted = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest, stamp = hashlib.sha256(wanted + bytes(ROOT)).hexdigest(), VENV / "installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {VENV}, which takes about a minute.", flush=True)
    advice = "No virtual environment could be made. On Debian or Ubuntu, install python3-venv."
    step(advice, sys.executable, "-m", "venv", VENV)
    install = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    step(
        "The requirements could not be installed.",
        *install,
        "--compile" if sys.dont_write_bytecode else "--no-compile",  # or else on first use
        "-r",
        "requirements.txt",
    )
    step("lcsvne could not be installed.", *install, "--no-deps", "-e", ".")
    stamp.write_text(digest)


def main(arguments: list) -> int:  # no newer syntax: an old Python has to reach the message
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("lcsvne needs Python 3.11 or later, and this is " + sys.version.split()[0])
    set_up()
    if arguments[:1] == ["test"]:
        step("No tests were run.", PYTHON, "-m", "scripts.chrome")
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    command = [str(PYTHON), "-P", "-m", "dashboard", *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)  # so that a signal to this process stops the server
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
