"""Where the runs of a sweep or a plan are made: here, in processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import partial
from types import ModuleType
from typing import Any, NamedTuple, Self, TypeVar

from lcsvne.errors import InputError, note
from lcsvne.experiments.engine import engine
from lcsvne.experiments.sweep import Job, Row, Sweep, failed, run_job
from lcsvne.registry.plugins import PluginSource, is_only_here, run_sources, sources
from lcsvne.version import __version__

Rows = Generator[Row, None, None]
_Result = TypeVar("_Result")
_WAIT_FOR_WORKER = 60  # seconds
_DEATHS_ALLOWED = 2  # per call; after that it is taken to be the cause
_starting = threading.Lock()


class Died(NamedTuple):
    """The result of a call whose process died at every attempt."""

    times: int

    def __str__(self) -> str:
        return f"its worker died {self.times} times"


class Workers:
    """A pool of `count` processes, started on first use. With 1, calls run in this process.

    Leaving the `with` block gives up the calls under way.
    """

    def __init__(self, count: int) -> None:
        # Pools of one, so that a death touches no other's call.
        self._pools = [_new_pool() for _ in range(count)] if count > 1 else []
        self._other_children = set(multiprocessing.active_children())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in set(multiprocessing.active_children()) - self._other_children:
            process.terminate()
        for pool in self._pools:
            pool.shutdown(cancel_futures=True)

    def each(self, calls: Sequence[Callable[[], _Result]]) -> Iterator[tuple[int, _Result | Died]]:
        """Yield the number and the result of each call, as it finishes."""
        if not self._pools:
            yield from enumerate(call() for call in calls)
            return
        waiting = deque(range(len(calls)))
        deaths = [0] * len(calls)
        idle = list(range(len(self._pools)))
        running: dict[Future[_Result], tuple[int, int]] = {}  # each with its call and its pool
        while waiting or running:
            while waiting and idle:
                number, pool = waiting.popleft(), idle.pop()
                running[self._submit(pool, calls[number])] = number, pool
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                number, pool = running.pop(future)
                idle.append(pool)
                if not isinstance(future.exception(), BrokenProcessPool):
                    yield number, future.result()
                    continue
                deaths[number] += 1
                if deaths[number] > _DEATHS_ALLOWED:
                    yield number, Died(deaths[number])
                else:
                    waiting.appendleft(number)

    def all(
        self,
        calls: Sequence[Callable[[], _Result]],
        progress: Callable[[float], None] = lambda share: None,
    ) -> list[_Result]:
        """The results of `calls`, in order. `progress` is told the share that is done."""
        results = {}
        for number, result in self.each(calls):
            if isinstance(result, Died):
                raise InputError(f"a run could not be made: {result}, perhaps for lack of memory")
            results[number] = result
            progress(len(results) / len(calls))
        return [results[number] for number in range(len(calls))]

    def _submit(self, pool: int, call: Callable[[], _Result]) -> Future[_Result]:
        try:
            with _without_main():
                return self._pools[pool].submit(_with_plugins, sources(), call)
        except BrokenProcessPool:
            self._pools[pool].shutdown()
            self._pools[pool] = _new_pool()
            return self._submit(pool, call)


def on_this_machine(sweep: Sweep, jobs: list[Job], processes: int) -> Rows:
    """Yield a sweep's rows as they finish."""
    shared = tuple(name for name in sweep.algorithms if not is_only_here(name))
    yield from (run_job(sweep, job) for job in jobs if job.algorithm not in shared)
    sweep = sweep.model_copy(update={"algorithms": shared})  # a worker checks these names
    jobs = [job for job in jobs if job.algorithm in shared]
    with Workers(processes) as workers:
        for number, row in workers.each([partial(run_job, sweep, job) for job in jobs]):
            yield failed(jobs[number], str(row)) if isinstance(row, Died) else row


def _new_pool() -> ProcessPoolExecutor:
    spawn = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(1, spawn, initializer=_follow_parent)


@contextmanager
def _without_main() -> Iterator[None]:
    """Hide the user's script from a process that starts in this block, or it would run it too."""
    with _starting:
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main


def _with_plugins(files: tuple[PluginSource, ...], call: Callable[[], _Result]) -> _Result:
    run_sources(files)
    return call()


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_cluster(sweep: Sweep, jobs: list[Job], address: str) -> Rows:
    """Yield a sweep's rows from a Dask cluster, which itself reruns a dead worker's jobs."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            '--scheduler: needs Dask; in the clone, run pip install ".[dask]"'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address} ({error})") from None
    with client:
        _await_a_worker(client, address)
        futures = client.map(run_job, [sweep] * len(jobs), jobs, pure=False, sources=sources())
        asked = {future.key: job for future, job in zip(futures, jobs, strict=True)}
        finished = as_completed(futures, loop=client.loop)
        for count in range(len(jobs)):
            idle_since = time.monotonic()
            while not finished.has_ready():
                time.sleep(0.05)
                if time.monotonic() - idle_since > 2:
                    _await_a_worker(client, address, f", with {len(jobs) - count:,} runs to go")
                    idle_since = time.monotonic()
            future = next(finished)
            yield _row_from(future, asked[future.key])


def _await_a_worker(client: Any, address: str, state: str = "") -> None:
    with suppress(OSError, TimeoutError):  # the runs of a lost scheduler fail by themselves
        if client.status != "running" or client.nthreads():
            return
        note(f"{address} has no worker{state}; waiting {_WAIT_FOR_WORKER} s for one")
        with suppress(TimeoutError):
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKER)
        if not client.nthreads():
            raise InputError(
                f"--scheduler: {address} has had no worker for {_WAIT_FOR_WORKER} s. "
                "The finished runs are kept, and the same command goes on"
            )


def _row_from(future: Any, job: Job) -> Row:
    try:
        row: Row = future.result()
    except Exception as error:  # a lost scheduler, or a worker without lcsvne
        return failed(job, f"{type(error).__name__}: {error}")
    if "error" in row or row.get("engine") == engine(job.algorithm):
        return row
    theirs = f"{row.get('lcsvne')}, engine {row.get('engine', 'unnamed')}"
    ours = f"{__version__}, engine {engine(job.algorithm)}"
    return failed(job, f"the worker has lcsvne {theirs}, and not {ours}; install the same there")
