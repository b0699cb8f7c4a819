"""What limits on delay cost: in requests blocked, and in time.

python -m benchmarks.delays
python -m benchmarks.delays --verify    # checks the log of 100,000 requests under FA-Risk
python -m benchmarks.delays --exact     # asks Exact about the small requests that FA blocks
python -m benchmarks.delays --against FOLDER    # the time without limits, over another checkout's
"""

import subprocess
import sys
from dataclasses import replace
from statistics import fmean
from time import process_time

import numpy as np

import lcsvne
from lcsvne.algorithms.aware.exact import exact
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.limits import slow_paths
from lcsvne.formats.decision_log import check_entry, log_entry
from lcsvne.model.embedding import Rejection
from lcsvne.model.numbers import indices
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import SubstrateView
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.simulator import Simulator
from lcsvne.simulation.verify import verify

NETWORKS = "nobel-eu", "germany50"
ALGORITHMS = "MW-MC", "FA", "FA-Link", "FA-Risk"
SEEDS, REQUESTS, STRETCH = range(1, 6), 1000, 1.5
_TIMING = """
import sys, time, timeit, lcsvne
scenario = lcsvne.generate("germany50", requests=2000)
for name in sys.argv[1:]:
    timer = timeit.Timer(lambda: lcsvne.run(scenario, name), timer=time.process_time)
    print(min(timer.repeat(3, 1)))
"""


def unlimited(scenario: Scenario) -> Scenario:
    return replace(scenario, requests=replace(scenario.requests, max_delay=indices([])))


def run(scenario: Scenario, name: str) -> tuple[list[Accepted], float]:
    """The networks that are accepted, and the least CPU time of three runs."""
    times = []
    for _ in range(3):
        start = process_time()
        decisions = list(Simulator(scenario, find_algorithm(name)).run())
        times.append(process_time() - start)
    return [each for each in decisions if isinstance(each, Accepted)], min(times)


def breaking(scenario: Scenario, networks: list[Accepted]) -> float:
    """The share of `networks` that break a limit of `scenario`."""
    return fmean(
        any(slow_paths(scenario.substrate, scenario.requests[number], embedding))
        for number, embedding, _ in networks
    )


def floor(scenario: Scenario) -> float:
    """The share of requests that FA cannot place even on the empty substrate."""
    empty = SubstrateView.empty(scenario.substrate)
    return fmean(isinstance(search(request, empty), Rejection) for request in scenario.requests)


def main() -> None:
    print("| Network | Algorithm | Blocked without limits | Of the rest, over a limit | ", end="")
    print("Blocked with limits | Time with limits |\n|---|---|---|---|---|---|")
    floors = {}
    for network in NETWORKS:
        scenarios = [
            lcsvne.generate(network, seed=seed, requests=REQUESTS, delay_stretch=STRETCH)
            for seed in SEEDS
        ]
        floors[network] = fmean(map(floor, scenarios))
        for name in ALGORITHMS:
            rows = []
            for scenario in scenarios:
                plain, before = run(unlimited(scenario), name)
                bound, after = run(scenario, name)
                blocked = (1 - len(accepted) / REQUESTS for accepted in (plain, bound))
                rows.append((*blocked, breaking(scenario, plain), after / before))
            without, within, over, time = map(fmean, zip(*rows, strict=True))
            print(
                f"| {network} | {name} | {without:.1%} | {over:.0%} | {within:.1%} | {time:.1f}× |"
            )
    for network, share in floors.items():
        print(f"On an empty {network}, FA blocks {share:.1%}")


def check_many() -> None:
    scenario = lcsvne.generate("nobel-eu", requests=100_000, delay_stretch=2.5, regions=3)
    decisions = Simulator(scenario, find_algorithm("FA-Risk")).run()
    log = (
        log_entry(scenario.substrate, scenario.requests[n], answer) for n, answer, *_ in decisions
    )
    audit = verify(scenario, map(check_entry, log))
    print(f"{audit.accepted:,} of 100,000 accepted, with {len(audit.faults)} faults")


def against_exact() -> None:
    """Of small requests on a loaded network: how many FA blocks, and how many of those fit."""
    for stretch in (0, STRETCH, 1):
        blocked = missed = 0
        for seed in SEEDS:
            scenario = lcsvne.generate(
                "nobel-us", seed=seed, requests=200, nodes="2-3", load=60, delay_stretch=stretch
            )
            replay = Replay(scenario, find_algorithm("FA"))
            for number, request in enumerate(scenario.requests):
                if not isinstance(replay.decision(number), Accepted):
                    blocked += 1
                    view = replay.before_arrival(number).view
                    missed += not isinstance(exact(request, view), Rejection)
        print(f"Stretch {stretch}: of 1,000, FA blocks {blocked}, and Exact fits {missed} of those")


def against_checkout(other: str) -> None:
    """The time without limits here, over that in another checkout: the least of 15 runs each."""
    times: dict[str, list[list[float]]] = {other: [], ".": []}
    for _ in range(5):
        for folder, found in times.items():
            command = [sys.executable, "-c", _TIMING, *ALGORITHMS, "SE"]
            output = subprocess.check_output(command, cwd=folder, text=True)
            found.append(list(map(float, output.split())))
    before, now = (np.min(found, axis=0) for found in times.values())
    for name, ratio in zip([*ALGORITHMS, "SE"], now / before, strict=True):
        print(f"{name}: {ratio:.2f} times")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--against"]:
        against_checkout(sys.argv[2])
    else:
        {"--verify": check_many, "--exact": against_exact}.get(sys.argv[-1], main)()
