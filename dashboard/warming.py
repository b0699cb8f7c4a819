"""Compiling or loading the kernels before a click needs them, those of the first picture first.

`python -m dashboard.warming` compiles them all, as a step of a build might.
"""

import importlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from dashboard.state.store import cache_folder
from lcsvne.cli.console import tell
from lcsvne.experiments.cores import all_cores
from lcsvne.graph.compiled import announcing_compilation, runs_without_compiling
from lcsvne.registry.built_in import ALGORITHMS, DEFAULT_ALGORITHM, PAPERS_SIX
from lcsvne.simulation.metrics import measure_run
from lcsvne.simulation.simulator import Simulator
from lcsvne.workload import catalogue

_first_picture = threading.Event()
_first_picture.set()
_starting = threading.Lock()


def _drawing() -> None:
    catalogue.generate("nobel-eu", requests=5)


def _placing() -> None:
    measure_run(Simulator(catalogue.generate("small-ring"), ALGORITHMS[DEFAULT_ALGORITHM]))


def _the_rest() -> None:
    from lcsvne import explain

    sample = catalogue.generate(requests=5)
    for name in (*PAPERS_SIX, "FA"):
        measure_run(Simulator(sample, ALGORITHMS[name]))
    explain(catalogue.generate("worked-example"), "r1", "MW-AC")
    explain(catalogue.generate("worked-example"), "r1", "FA")


_PARTS = {part.__name__: part for part in (_drawing, _placing, _the_rest)}


def load_what_is_compiled() -> None:
    for part in _PARTS.values():
        runs_without_compiling(part)
    # For the proof of a block. Only imported: HiGHS's threads would not survive gunicorn's fork.
    importlib.import_module("scipy.optimize")


def start() -> None:
    """Get all kernels ready in the background. Only the first call in a process counts."""
    if _starting.acquire(blocking=False):
        _first_picture.clear()
        threading.Thread(target=_warm, daemon=True).start()


def is_ready(within: float) -> bool:
    """Wait up to so many seconds for the kernels of the first picture."""
    return _first_picture.wait(within)


def _warm() -> None:
    with announcing_compilation(tell):
        try:
            _prepare(_placing, meanwhile=_drawing)
        finally:
            _first_picture.set()
        _prepare(_the_rest, meanwhile=lambda: None)


def _prepare(part: Callable[[], None], meanwhile: Callable[[], None]) -> None:
    """If there is a core for it, another process compiles `part`, so that this one stays quick."""
    if runs_without_compiling(meanwhile) and runs_without_compiling(part):
        return
    with _in_turn(part.__name__):
        if all_cores() > 1 and not runs_without_compiling(part):
            command = [sys.executable, "-m", __name__, part.__name__]
            root = Path(__file__).parents[1]
            with subprocess.Popen(command, cwd=root, stdin=subprocess.PIPE) as helper:
                meanwhile()
                helper.wait()
        meanwhile()
        part()


@contextmanager
def _in_turn(name: str) -> Iterator[None]:
    """One of a server's workers compiles, and the others then find the kernels in the cache."""
    with ExitStack() as held:
        with suppress(OSError):
            held.enter_context(FileLock(cache_folder() / f"compiling{name}.lock", timeout=300))
        yield


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    if sys.argv[1:]:
        threading.Thread(target=_end_with_parent, daemon=True).start()
    for name in sys.argv[1:] or _PARTS:
        _PARTS[name]()
