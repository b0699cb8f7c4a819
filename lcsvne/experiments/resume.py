"""Makes the runs that a sweep's folder still lacks."""

from collections.abc import Generator
from contextlib import closing
from pathlib import Path

from lcsvne.errors import InputError
from lcsvne.experiments import workers
from lcsvne.experiments.cores import all_cores
from lcsvne.experiments.folder import add_row, read_rows
from lcsvne.experiments.sweep import Job, Row, Sweep, run_job
from lcsvne.registry.plugins import find_algorithm


def check_plugins(sweep: Sweep) -> None:
    """Refuse a stored sweep whose plug-ins have been edited since."""
    for name, fingerprint in sweep.plugins.items():
        if find_algorithm(name).fingerprint != fingerprint:
            raise InputError(f"{name} has changed since this sweep began; choose another folder")


def remaining(folder: Path, sweep: Sweep) -> list[Job]:
    """The runs without a result, those that failed included."""
    rows = read_rows(folder, sweep)
    return [job for job in sweep.jobs if job not in rows or "error" in rows[job]]


def make_runs(
    folder: Path, sweep: Sweep, jobs: list[Job], processes: int | None, scheduler: str | None = None
) -> Generator[Row, None, None]:
    """Run `jobs`, and yield each row once it is on the disk."""
    processes = min(processes or all_cores(), len(jobs))
    if not jobs:
        return
    if scheduler:
        rows = workers.on_cluster(sweep, jobs, scheduler)
    else:
        if processes > 1:
            _compile(sweep)
        rows = workers.on_this_machine(sweep, jobs, processes)
    with closing(rows):
        for row in rows:
            add_row(folder, row)
            yield row


def _compile(sweep: Sweep) -> None:
    """Compile the kernels once here, rather than in every worker at the same time."""
    tiny = sweep.model_copy(update={"workload": sweep.workload.but(requests=3)})
    for job in sweep.jobs[: len(sweep.algorithms)]:
        run_job(tiny, job)
