"""From a fresh clone to the first picture, and the Procfile's server with no compiled kernels.

python -m benchmarks.starting
"""

import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from scripts import driving

_HAS_PICTURE = (
    "return [...document.querySelectorAll('div')].some(e => e._cyreg?.cy?.nodes().length > 9)"
)


def first_picture(page: driving.Page) -> None:
    """Time a fresh clone, with nothing in pip's or uv's cache, nor in the browser's."""
    with tempfile.TemporaryDirectory() as folder:
        clone, port = Path(folder) / "clone", driving.free_port()
        subprocess.run(["git", "clone", "--quiet", driving.ROOT, clone], check=True)
        python = getattr(sys, "_base_executable", sys.executable)
        command = [python, "run.py", "--no-browser", "--port", str(port)]
        caches = dict.fromkeys(["PIP_CACHE_DIR", "UV_CACHE_DIR", "LCSVNE_CACHE"], f"{folder}/cache")
        start = time.monotonic()
        with driving.running(command, port, clone, **caches) as server:
            print(f"A fresh clone answers after {time.monotonic() - start:.0f} s")
            page.driver.get(server.url)
            page.until(lambda: page.js(_HAS_PICTURE), 120)
            print(f"Its first picture comes after {time.monotonic() - start:.0f} s")


def cold_procfile(page: driving.Page) -> None:
    procfile = shlex.split((driving.ROOT / "Procfile").read_text().removeprefix("web:"))
    port, start = driving.free_port(), time.monotonic()
    command = [sys.executable, "-m", *procfile, "--bind", f"127.0.0.1:{port}"]
    with (
        tempfile.TemporaryDirectory() as folder,
        driving.running(command, port, NUMBA_CACHE_DIR=folder, LCSVNE_CACHE=folder) as server,
    ):
        print(f"The Procfile's server answers after {time.monotonic() - start:.1f} s")
        page.driver.get(server.url)
        page.until(lambda: page.js(_HAS_PICTURE), 300)
        print(f"The first picture comes after {time.monotonic() - start:.1f} s")


if __name__ == "__main__":
    with driving.browser() as browser:
        cold_procfile(browser)
        first_picture(browser)
