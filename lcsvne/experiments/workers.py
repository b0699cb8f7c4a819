"""Three ways to make a sweep's runs: here, in processes, or on a Dask cluster.

Each yields the rows as they finish, and gives up the runs under way when it is closed.
"""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress

from lcsvne.errors import InputError
from lcsvne.experiments.sweep import Job, Row, Sweep, failed, run_job
from lcsvne.registry.plugins import sources

Rows = Generator[Row, None, None]
_DEATHS_ALLOWED = 2  # per run; after that it is taken to be the cause


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_this_process(sweep: Sweep, jobs: list[Job]) -> Rows:
    return (run_job(sweep, job) for job in jobs)


class _Worker:
    """A pool of one, so that its death touches no other's runs."""

    def __init__(self) -> None:
        spawn = multiprocessing.get_context("spawn")
        self.pool = ProcessPoolExecutor(1, spawn, initializer=_follow_parent)

    def submit(self, sweep: Sweep, job: Job) -> Future[Row]:
        try:
            return self.pool.submit(run_job, sweep, job, sources())
        except BrokenProcessPool:
            self.pool.shutdown()
            self.pool = _Worker().pool
            return self.submit(sweep, job)


def in_processes(sweep: Sweep, jobs: list[Job], count: int) -> Rows:
    waiting, deaths = deque(jobs), dict.fromkeys(jobs, 0)
    idle, running = [_Worker() for _ in jobs[:count]], dict[Future[Row], tuple[Job, _Worker]]()
    strangers = set(multiprocessing.active_children())
    try:
        while waiting or running:
            while waiting and idle:
                job, worker = waiting.popleft(), idle.pop()
                running[worker.submit(sweep, job)] = job, worker
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                job, worker = running.pop(future)
                idle.append(worker)
                if not future.exception():
                    yield future.result()
                elif deaths[job] < _DEATHS_ALLOWED:
                    deaths[job] += 1
                    waiting.appendleft(job)
                else:
                    yield failed(job, f"its worker died {deaths[job] + 1} times")
    finally:
        for process in set(multiprocessing.active_children()) - strangers:
            process.terminate()
        for worker in [*idle, *(worker for _, worker in running.values())]:
            worker.pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_cluster(sweep: Sweep, jobs: list[Job], address: str) -> Rows:
    """Dask itself hands a dead worker's runs to the others."""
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
        with suppress(TimeoutError):
            client.wait_for_workers(1, timeout=60)
        if not client.nthreads():
            raise InputError(f"--scheduler: {address} has had no worker for a minute")
        futures = client.map(run_job, [sweep] * len(jobs), jobs, pure=False, sources=sources())
        asked = {future.key: job for future, job in zip(futures, jobs, strict=True)}
        for future in as_completed(futures, loop=client.loop):
            try:
                row = future.result()
            except Exception as error:  # a lost scheduler, or a worker without lcsvne
                row = failed(asked[future.key], f"{type(error).__name__}: {error}")
            yield row
