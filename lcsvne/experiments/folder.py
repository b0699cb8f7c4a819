"""A sweep's folder: what it is (sweep.json), its runs (runs.jsonl), and making those it lacks."""

import json
import os
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from lcsvne.errors import InputError, note
from lcsvne.experiments import workers
from lcsvne.experiments.cores import all_cores
from lcsvne.experiments.engine import is_comparable
from lcsvne.experiments.sweep import Job, Row, Sweep, run_job
from lcsvne.formats.text import parse_json, read_text, writing
from lcsvne.formats.validation import check, shown, within
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.metrics import Metrics
from lcsvne.wording import counted

PLAN, JOURNAL, RESULTS, REPORT = "sweep.json", "runs.jsonl", "results.csv", "report.html"
FOR_PAPER = "for-paper"  # a folder of tables and figures


def read_sweep(folder: Path) -> Sweep:
    with within(folder / PLAN):
        text = read_text(folder / PLAN)
        if not text.strip("\0 \n"):
            raise InputError(
                "is empty, so the runs beside it are of an unknown sweep; remove the folder, or "
                "choose another"
            )
        return check(Sweep, parse_json(text))


def make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror})") from None


def open_for(folder: Path, sweep: Sweep) -> None:
    """Prepare `folder` for this sweep, or refuse if it holds another sweep's results."""
    if (folder / PLAN).exists():
        theirs, ours = _flat(read_sweep(folder)), _flat(sweep)
        for name in ours:
            if theirs[name] != ours[name]:
                raise InputError(
                    f"{folder} holds a different sweep, with {name} {shown(theirs[name])} and not "
                    f"{shown(ours[name])}; choose another folder, or go on with it by --resume"
                )
        return
    for name in (JOURNAL, RESULTS, REPORT):
        if (folder / name).exists():
            raise InputError(f"{folder} holds a {name} but no {PLAN}; choose another folder")
    make(folder)
    with writing(folder / PLAN) as file:
        file.write(sweep.model_dump_json(indent=2) + "\n")


@contextmanager
def exclusively(folder: Path) -> Iterator[None]:
    """Lock the folder against other sweeps. The system unlocks it if this process dies."""
    try:
        held = FileLock(folder / ".lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"{folder}: another sweep is writing there now") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror})") from None
    with held:
        yield


def read_rows(folder: Path, sweep: Sweep) -> dict[Job, Row]:
    """The finished runs in the sweep's order, without those that another engine made."""
    rows = {Job.of(row): row for row in _journal(folder) if "error" in row or is_comparable(row)}
    return {job: rows[job] for job in sweep.jobs if job in rows}


def note_other_engines(folder: Path, sweep: Sweep) -> None:
    kept = read_rows(folder, sweep)
    if others := {Job.of(row) for row in _journal(folder)}.intersection(sweep.jobs) - kept.keys():
        note(
            f"{counted(len(others), 'run')} in {folder} came from another version of lcsvne or of "
            "its solver and may differ: made again"
        )
    if older := [row for row in kept.values() if "engine" not in row and "error" not in row]:
        note(
            f"kept {counted(len(older), 'run')} of lcsvne {older[0]['lcsvne']}, which decides as "
            "this version does; the measures that came later may be empty there"
        )


def _journal(folder: Path) -> Iterator[Row]:
    """The rows of runs.jsonl, without any line that a kill cut short."""
    with suppress(FileNotFoundError):
        for line in (folder / JOURNAL).read_bytes().splitlines():
            with suppress(ValueError, KeyError, TypeError, AttributeError):
                row = json.loads(line)
                hash(Job.of(row))
                if "error" in row or row.keys() >= Metrics.__required_keys__:
                    yield row


def add_row(folder: Path, row: Row) -> None:
    try:
        with (folder / JOURNAL).open("a+b") as file:
            file.seek(max(file.tell() - 1, 0))
            torn = file.read(1) not in (b"", b"\n")
            file.write(b"\n" * torn + json.dumps(row).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise InputError(f"{folder / JOURNAL}: cannot be written ({error.strerror})") from None


def _flat(sweep: Sweep) -> dict[str, Any]:
    """The parameters that the rows depend on. The name of the substrate's file is not one."""
    fields = sweep.model_dump(mode="json")
    fields["workload"] = dict(sweep.workload)  # with the fields that are left out when usual
    fields["version"] = None  # it follows from the rest
    fields["topology"] = "a file" if sweep.substrate else sweep.topology
    return {**fields, **fields.pop("workload"), "workload": None, "load": None}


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
    tiny = sweep.but(workload=sweep.workload.but(requests=3))
    for job in sweep.jobs[: len(sweep.algorithms)]:
        run_job(tiny, job)
