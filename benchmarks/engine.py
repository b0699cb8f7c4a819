"""The engine's speed and memory, on the paper's set-up at 50 Erlangs and on one core.

python -m benchmarks.engine
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import psutil

import lcsvne
from benchmarks import baseline
from lcsvne.registry.built_in import ALGORITHMS, PAPERS_SIX
from lcsvne.simulation.metrics import measure_run
from lcsvne.simulation.simulator import Simulator


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(repeats))


def per_request(scenario: lcsvne.Scenario, name: str = "MW-MC", repeats: int = 3) -> float:
    """The whole loop: ordering the events, deciding, reserving, releasing and counting."""
    spent = seconds(lambda: measure_run(Simulator(scenario, ALGORITHMS[name])), repeats)
    return spent / len(scenario.requests)


def against_the_baseline(paper: lcsvne.Scenario) -> None:
    graphs, accepted = lcsvne.to_networkx(paper), list[bool]()
    slow = seconds(lambda: accepted.extend(baseline.run(*graphs)), 1) / len(paper.requests)
    ours = lcsvne.run(paper).metrics["accepted"]
    print(
        f"networkx MW-MC: {1 / slow:,.0f} requests/s; it accepts {sum(accepted)}, and ours {ours}"
    )
    for name in (*PAPERS_SIX, "FA", "FA-Link", "FA-Risk", "Unprotected"):
        fast = per_request(paper, name)
        print(f"{name}: {1 / fast:,.0f} requests/s, {slow / fast:.0f} times the baseline")


def scaling(paper: lcsvne.Scenario) -> None:
    drawing = seconds(lambda: lcsvne.generate(requests=2000)) / 2000
    usual = per_request(paper)
    print(f"Generating takes {drawing / usual:.2f} of the time of an MW-MC run")
    long, memory, sizes = lcsvne.generate(requests=100_000), psutil.Process().memory_info, []
    for decision in Simulator(long, ALGORITHMS["MW-MC"]).run():
        if decision.number in (10_000, 99_999):
            sizes.append(memory().rss / 1e6)
    print(
        f"100,000 requests: {per_request(long, repeats=1) / usual:.2f} times the time per request"
    )
    print(f"Memory grows by {sizes[1] - sizes[0]:.1f} MB from request 10,000 to the last")
    for load in (50, 500):
        large = per_request(lcsvne.generate(sites=500, requests=2000, load=load))
        print(f"500 sites at {load} Erlangs: {large / usual:.1f} times the time per request")


def default_sweep() -> None:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [sys.executable, "-m", "lcsvne", "sweep", "--jobs", "2", "--out", folder]
        subprocess.run(command, check=True, capture_output=True)
        print(f"The default sweep on two cores: {time.perf_counter() - start:.0f} s")


if __name__ == "__main__":
    scenario = lcsvne.generate(requests=2000)
    against_the_baseline(scenario)
    scaling(scenario)
    default_sweep()
