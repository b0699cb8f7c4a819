"""Getting the kernels compiled behind a page that already works, on interpreted ones.

`python -m dashboard.warming` compiles them all, as a step of a build might.
"""

import importlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TextIO

from filelock import FileLock

from dashboard.state.store import cache_folder
from lcsvne.cli.console import print_note
from lcsvne.graph.compiled import interpreted
from lcsvne.graph.compiling import runs_without_compiling
from lcsvne.registry.built_in import ALGORITHMS, PAPERS_SIX
from lcsvne.simulation.metrics import measure_run
from lcsvne.simulation.simulator import Simulator
from lcsvne.workload import catalogue

_LONGEST = 600  # seconds to wait for another process's compiling
_COMPILING = "Compiling kernels, which takes up to a minute. Until then long runs are slower."
_compiling = threading.Event()
_starting = threading.Lock()


def _use_kernels() -> None:
    """Call every kernel that the views need."""
    from lcsvne import explain

    sample = catalogue.generate(requests=5)
    limited = catalogue.generate("nobel-eu", requests=5, delay_stretch=1)
    measure_run(Simulator(limited, ALGORITHMS["MW-MC"]))
    for name in (*PAPERS_SIX, "FA"):
        measure_run(Simulator(sample, ALGORITHMS[name]))
    for name in ("MW-AC", "FA"):
        explain(catalogue.generate("worked-example"), "r1", name)


def load_what_is_compiled() -> None:
    runs_without_compiling(_use_kernels)
    # For the proof of a block. Only imported: HiGHS's threads would not survive gunicorn's fork.
    importlib.import_module("scipy.optimize")


def start() -> None:
    """Get all kernels ready in the background. Only the first call in a process counts."""
    if _starting.acquire(blocking=False):
        _compiling.set()
        threading.Thread(target=_warm, daemon=True).start()


def without_waiting() -> AbstractContextManager[None]:
    """A block in which kernels are interpreted, if the compiled ones are not there yet."""
    return interpreted() if _compiling.is_set() else nullcontext()


def _warm() -> None:
    try:
        if not runs_without_compiling(_use_kernels):
            print_note(_COMPILING)
            with _in_turn():
                _compile_elsewhere()
            _use_kernels()  # compiles here if there is no cache that both processes can use
    finally:
        _compiling.clear()


def _compile_elsewhere() -> None:
    """Compile in another process, since compiling holds the interpreter's lock."""
    command = [sys.executable, "-m", __name__, "--with-parent"]
    with suppress(subprocess.TimeoutExpired):
        subprocess.run(
            command,
            cwd=Path(__file__).parents[1],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            timeout=_LONGEST,
        )


def end_with_parent(pipe: TextIO) -> None:
    """Exit once nobody reads `pipe`, which is when the parent process has ended.

    Waiting on standard input would be simpler, but on Windows it keeps scipy from loading.
    """

    def watch() -> None:
        with suppress(OSError):
            while os.write(pipe.fileno(), b"\n"):
                time.sleep(0.5)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _in_turn() -> Iterator[None]:
    """One of a server's workers compiles, and the others then find the kernels in the cache."""
    with ExitStack() as held:
        with suppress(OSError):
            held.enter_context(FileLock(cache_folder() / "compiling.lock", timeout=_LONGEST))
        yield


if __name__ == "__main__":
    if "--with-parent" in sys.argv:
        end_with_parent(sys.stdout)
    _use_kernels()
