"""Whole commands, from their start to their end, and FA with no limits on locations.

python -m benchmarks.commands [OTHER_CHECKOUT]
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
from benchmarks.engine import seconds
from scripts.driving import ROOT

REQUESTS, ROUNDS = 20_000, 5
_ANYWHERE = """
import time, lcsvne
demands = dict(node_demand=(1, 20), link_demand=(1, 50))
anywhere = dict(sites=100, links=500, mean_candidates=100)
scenario = lcsvne.generate(load=80, requests=600, **anywhere, **demands)
lcsvne.run(lcsvne.generate(requests=3), "FA")
start = time.process_time()
result = lcsvne.run(scenario, "FA")
print(600 / (time.process_time() - start), hash(result.metrics["link_protection_efficiency"]))
"""


def timed(*arguments: object) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "lcsvne", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def run_and_verify(folder: Path) -> None:
    scenario, log = folder / "scenario.json", folder / "log.jsonl"
    timed("generate", "--requests", REQUESTS, "--out", scenario)
    timed("run", scenario, "--log", log)
    timed("verify", scenario, log)
    graphs = lcsvne.to_networkx(lcsvne.generate(requests=500))
    gains, shares = [], []
    for _ in range(ROUNDS):  # in turns, since a host's speed drifts
        slow = seconds(lambda: list(baseline.run(*graphs)), 1) * REQUESTS / 500
        running = timed("run", scenario)
        gains.append(slow / running)
        shares.append(timed("verify", scenario, log) / running)
    print(
        f"lcsvne run: {median(gains):.0f} times the baseline ({min(gains):.0f} to {max(gains):.0f})"
    )
    print(f"lcsvne verify: {median(shares):.2f} times as long as the run")


def anywhere(checkout: Path) -> tuple[float, str]:
    """FA's requests a second, and a digest of its result."""
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    command = [sys.executable, "-c", _ANYWHERE]
    speed, digest = subprocess.check_output(command, cwd=checkout, env=environment).split()
    return float(speed), digest.decode()


def against(other: Path) -> None:
    pairs = [(anywhere(ROOT), anywhere(other)) for _ in range(3 * ROUNDS)]
    gains = [ours[0] / theirs[0] for ours, theirs in pairs]
    same = all(ours[1] == theirs[1] for ours, theirs in pairs)
    print(f"FA, each node anywhere on 100 sites: {median(gains):.2f} times the other", end=" ")
    print(f"({min(gains):.2f} to {max(gains):.2f}); the same result: {same}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run_and_verify(Path(scratch))
    if sys.argv[1:]:
        against(Path(sys.argv[1]).resolve())
