"""Whole commands, from their start to their end, and FA with no limits on locations.

python -m benchmarks.commands [OTHER_CHECKOUT]

The things compared are timed in turns, since a host's speed drifts.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import lcsvne
from benchmarks import baseline
from benchmarks.timing import in_turns, seconds
from scripts.driving import ROOT

REQUESTS, ROUNDS = 20_000, 11
_SAMPLE = 500  # requests, from which the baseline's time is scaled up
_ANYWHERE = """
import time, lcsvne
demands = dict(node_demand=(1, 20), link_demand=(1, 50))
anywhere = dict(sites=100, links=500, mean_candidates=100)
scenario = lcsvne.generate(load=80, requests=600, **anywhere, **demands)
lcsvne.run(lcsvne.generate(requests=3), "FA")
start = time.process_time()
result = lcsvne.run(scenario, "FA")
print(time.process_time() - start, result.metrics["link_protection_efficiency"])
"""


def python(checkout: Path, *arguments: object) -> str:
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, cwd=checkout, env=environment, check=True, capture_output=True, text=True
    ).stdout


def timed(checkout: Path, *arguments: object) -> float:
    start = time.perf_counter()
    python(checkout, "-m", "lcsvne", *arguments)
    return time.perf_counter() - start


def compare(times: dict[str, list[float]], one: str, other: str) -> None:
    ratios = [mine / theirs for mine, theirs in zip(times[one], times[other], strict=True)]
    least = min(times[one]), min(times[other])
    print(
        f"{one} / {other}: median {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}); "
        f"best times {least[0]:.2f} s / {least[1]:.2f} s = {least[0] / least[1]:.2f}"
    )


def run_and_verify(folder: Path, other: Path | None) -> None:
    scenario, log = folder / "scenario.json", folder / "log.jsonl"
    timed(ROOT, "generate", "--requests", REQUESTS, "--out", scenario)
    timed(ROOT, "run", scenario, "--log", log)
    graphs = lcsvne.to_networkx(lcsvne.generate(requests=_SAMPLE))
    works = {
        "baseline": lambda: seconds(lambda: list(baseline.run(*graphs))) * REQUESTS / _SAMPLE,
        "verify": lambda: timed(ROOT, "verify", scenario, log),
        "run": lambda: timed(ROOT, "run", scenario),
    }
    if other:
        works["the other's run"] = lambda: timed(other, "run", scenario)
    times = in_turns(works, ROUNDS)
    compare(times, "baseline", "run")
    compare(times, "verify", "run")
    if other:
        compare(times, "baseline", "the other's run")
        compare(times, "the other's run", "run")


def anywhere(other: Path) -> None:
    """FA where each node may go anywhere on 100 sites."""
    results = set()

    def once(checkout: Path) -> float:
        spent, result = python(checkout, "-c", _ANYWHERE).split()
        results.add(result)
        return float(spent)

    times = in_turns({"the other's FA": lambda: once(other), "FA": lambda: once(ROOT)}, ROUNDS)
    compare(times, "the other's FA", "FA")
    print(f"The same result: {len(results) == 1}")


if __name__ == "__main__":
    other_checkout = Path(sys.argv[1]).resolve() if sys.argv[1:] else None
    with tempfile.TemporaryDirectory() as scratch:
        run_and_verify(Path(scratch), other_checkout)
    if other_checkout:
        anywhere(other_checkout)
