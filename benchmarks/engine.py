"""The engine's speed and memory, on the paper's set-up at 50 Erlangs and on one core.

python -m benchmarks.engine
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from functools import partial

import psutil

import lcsvne
from benchmarks import baseline
from benchmarks.timing import in_turns, seconds
from lcsvne.registry.built_in import ALGORITHMS, PAPERS_SIX
from lcsvne.simulation.metrics import measure_run
from lcsvne.simulation.simulator import Simulator

ROUNDS = 4


def per_request(scenario: lcsvne.Scenario, name: str = "MW-MC") -> float:
    """The whole loop: ordering the events, deciding, reserving, releasing and counting."""
    spent = seconds(lambda: measure_run(Simulator(scenario, ALGORITHMS[name])))
    return spent / len(scenario.requests)


def best(works: Mapping[str, Callable[[], float]]) -> dict[str, float]:
    return {name: min(times) for name, times in in_turns(works, ROUNDS).items()}


def against_the_baseline(paper: lcsvne.Scenario) -> None:
    graphs, accepted = lcsvne.to_networkx(paper), list[int]()

    def in_networkx() -> float:
        return seconds(lambda: accepted.append(sum(baseline.run(*graphs)))) / len(paper.requests)

    names = (*PAPERS_SIX, "FA", "FA-Link", "FA-Risk", "Unprotected")
    ours = {name: partial(per_request, paper, name) for name in names}
    times = best({"Baseline": in_networkx, **ours})
    for name, own in times.items():
        gain = times["Baseline"] / own
        print(f"{name}: {1 / own:,.0f} requests/s, {gain:.0f} times the baseline")
    print(f"The baseline accepts {accepted[0]}, and MW-MC {lcsvne.run(paper).metrics['accepted']}")


def scaling(paper: lcsvne.Scenario) -> None:
    long = lcsvne.generate(requests=100_000)
    works: dict[str, Callable[[], float]] = {
        "The usual run": partial(per_request, paper),
        "Generating": lambda: seconds(lambda: lcsvne.generate(requests=2000)) / 2000,
        "100,000 requests": partial(per_request, long),
    }
    for load in (50, 500):
        large = lcsvne.generate(sites=500, requests=2000, load=load)
        works[f"500 sites at {load} Erlangs"] = partial(per_request, large)
    times = best(works)
    for name, own in times.items():
        print(f"{name}: {own / times['The usual run']:.2f} times the time per request")
    memory, sizes = psutil.Process().memory_info, []
    for decision in Simulator(long, ALGORITHMS["MW-MC"]).run():
        if decision.number in (10_000, 99_999):
            sizes.append(memory().rss / 1e6)
    print(f"Memory grows by {sizes[1] - sizes[0]:.1f} MB from request 10,000 to the last")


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
