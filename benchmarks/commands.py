"""Whole commands, from their start to their end: CPU time and peak memory. Not on Windows.

python -m benchmarks.commands

The things compared are timed in turns, since a host's speed drifts.
"""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median
from subprocess import DEVNULL, CalledProcessError, Popen
from typing import NamedTuple

import lcsvne
from benchmarks import baseline
from benchmarks.timing import in_turns, seconds
from scripts.driving import ROOT

REQUESTS, ROUNDS = 20_000, 11
_SAMPLE = 500  # requests, from which the baseline's time is scaled up
_PER_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10  # in the unit of `ru_maxrss`


class Spent(NamedTuple):
    seconds: float
    megabytes: float


def command(*arguments: object) -> Spent:
    """Run `lcsvne` in a process of its own."""
    words = [sys.executable, "-m", "lcsvne", *map(str, arguments)]
    with Popen(words, cwd=ROOT, stdout=DEVNULL, stderr=DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise CalledProcessError(os.waitstatus_to_exitcode(status), words)
    return Spent(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / _PER_MEGABYTE)


def run_and_verify(scenario: Path, log: Path, requests: int) -> None:
    command("generate", "--requests", requests, "--out", scenario)
    command("run", scenario, "--log", log)
    print(f"{requests:,} requests, with a log of {log.stat().st_size / 2**20:.0f} MB:")
    for name, *files in ("run", scenario), ("verify", scenario, log):
        spent = min(command(name, *files) for _ in range(3))
        print(f"  {name}: {spent.seconds:.2f} s, {spent.megabytes:.0f} MB")


def against_baseline(scenario: Path) -> None:
    graphs = lcsvne.to_networkx(lcsvne.generate(requests=_SAMPLE))
    works = {
        "baseline": lambda: seconds(lambda: list(baseline.run(*graphs))) * REQUESTS / _SAMPLE,
        "run": lambda: command("run", scenario).seconds,
    }
    slow, quick = in_turns(works, ROUNDS).values()
    ratios = [theirs / ours for theirs, ours in zip(slow, quick, strict=True)]
    print(
        f"baseline / run: median {median(ratios):.0f} ({min(ratios):.0f} to {max(ratios):.0f}); "
        f"best times {min(slow):.0f} s / {min(quick):.2f} s = {min(slow) / min(quick):.0f}"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        scenario_file, log_file = Path(scratch, "scenario.json"), Path(scratch, "log.jsonl")
        for length in REQUESTS // 4, REQUESTS:
            run_and_verify(scenario_file, log_file, length)
        against_baseline(scenario_file)
