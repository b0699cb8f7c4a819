"""A sweep's folder: what it is (sweep.json), and each run as it finishes (runs.jsonl)."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from lcsvne.errors import InputError
from lcsvne.experiments.sweep import SWEEP, Job, Row, Sweep
from lcsvne.formats.text import parse_json, read_text, writing
from lcsvne.formats.validation import check, shown, within
from lcsvne.simulation.metrics import Metrics

PLAN, JOURNAL, RESULTS, REPORT = "sweep.json", "runs.jsonl", "results.csv", "report.html"


def read_sweep(folder: Path) -> Sweep:
    with within(folder / PLAN):
        return check(SWEEP, parse_json(read_text(folder / PLAN)))


def make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror})") from None


def settle(folder: Path, sweep: Sweep) -> None:
    """Make `folder` this sweep's, unless it holds another's results."""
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
    """The system lifts the lock when a process dies, however it dies."""
    try:
        held = FileLock(folder / ".lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"{folder}: another sweep is writing there now") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror})") from None
    with held:
        yield


def read_rows(folder: Path, sweep: Sweep) -> dict[Job, Row]:
    """In the sweep's order. A line that a kill cut short counts as a run not yet made."""
    rows = {}
    with suppress(FileNotFoundError):
        for line in (folder / JOURNAL).read_bytes().splitlines():
            with suppress(ValueError, KeyError, TypeError):
                row = json.loads(line)
                if "error" in row or row.keys() >= Metrics.__required_keys__:
                    rows[Job.of(row)] = row
    return {job: rows[job] for job in sweep.jobs if job in rows}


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
    """What the rows depend on: a substrate's file may be renamed."""
    fields = sweep.model_dump(mode="json")
    fields["workload"] = dict(sweep.workload)  # with the fields that are left out when usual
    fields["version"] = None  # it follows from the rest
    fields["topology"] = "a file" if sweep.substrate else sweep.topology
    return {**fields, **fields.pop("workload"), "workload": None, "load": None}
