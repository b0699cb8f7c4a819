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
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from dashboard.state.store import cache_folder
from lcsvne.algorithms.auxiliary import prune
from lcsvne.algorithms.facts import Recorder
from lcsvne.algorithms.links import map_links
from lcsvne.cli.console import print_note
from lcsvne.experiments.cores import all_cores
from lcsvne.graph.compiled import announcing_compilation, runs_without_compiling
from lcsvne.model.embedding import Rejection
from lcsvne.model.numbers import frozen
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView
from lcsvne.registry.built_in import ALGORITHMS, DEFAULT_ALGORITHM, HEAVIEST, MULTICAST, PAPERS_SIX
from lcsvne.simulation.metrics import measure_run
from lcsvne.simulation.simulator import Simulator
from lcsvne.workload import catalogue

_first_picture = threading.Event()
_first_picture.set()
_starting = threading.Lock()


def _matching() -> None:
    """One half of what the first picture needs: drawing requests, and mapping their nodes."""
    scenario = catalogue.generate("nobel-eu", requests=1)
    request, view = scenario.requests[0], Simulator(scenario, ALGORITHMS[DEFAULT_ALGORITHM]).view
    usable = prune(request, view, None)
    if not isinstance(usable, Rejection):
        HEAVIEST.place(request, view, usable, 0, None)


def _routing() -> None:
    """The other half: mapping links, and the accounts. The nodes are placed by hand."""
    example = catalogue.generate("worked-example")
    nothing = frozen(0 * example.requests.demand)  # so that they fit anywhere
    scenario = replace(example, requests=replace(example.requests, demand=nothing))

    def embed(request: Request, view: SubstrateView, seed: int, record: Recorder = None) -> Any:
        sites = np.arange(len(request.nodes))
        return map_links(MULTICAST.router, request, view, (sites, sites + len(sites)), None)

    measure_run(Simulator(scenario, replace(ALGORITHMS[DEFAULT_ALGORITHM], embed=embed)))


def _the_rest() -> None:
    from lcsvne import explain

    sample = catalogue.generate(requests=5)
    for name in (*PAPERS_SIX, "FA"):
        measure_run(Simulator(sample, ALGORITHMS[name]))
    explain(catalogue.generate("worked-example"), "r1", "MW-AC")
    explain(catalogue.generate("worked-example"), "r1", "FA")


_PARTS = {part.__name__: part for part in (_matching, _routing, _the_rest)}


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
    with announcing_compilation(print_note):
        try:
            _prepare(_routing, meanwhile=_matching)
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
