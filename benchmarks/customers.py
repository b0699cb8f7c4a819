"""Times assessing and planning for 100 customers on germany50.

python -m benchmarks.customers [ALGORITHM]...
"""

import sys
import time
from collections import Counter
from dataclasses import replace
from math import inf

import lcsvne
from lcsvne.experiments.cores import all_cores
from lcsvne.model.request import Contract, Requests
from lcsvne.model.scenario import Scenario
from lcsvne.planning.assessment import Assessment, assess
from lcsvne.planning.goal import Goal
from lcsvne.planning.study import study
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Replay

TARGETS = 0.99, 0.995, 0.999


def scenario() -> Scenario:
    """The usual requests with limits at stretch 2, as customers, on twice the usual capacities."""
    drawn = lcsvne.generate("germany50", requests=100, delay_stretch=2)
    customers = [
        request._replace(
            arrival=0, lifetime=inf, contract=Contract(f"Customer {n + 1}", TARGETS[n % 3])
        )
        for n, request in enumerate(drawn.requests)
    ]
    substrate = drawn.substrate.with_sizes(2 * drawn.substrate.sizes)
    return replace(drawn, substrate=substrate, requests=Requests.of(customers))


def _verdicts(found: list[Assessment]) -> str:
    counts = Counter(str(each.verdict) for each in found)
    return ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items()))


def main(names: list[str]) -> None:
    customers = scenario()
    goal = Goal.checked(customers, fibre_price=1)
    print("| Algorithm | Assessing | Today | Planning | New links | Upgrades | Then |")
    print("|---" * 7 + "|")
    for name in names:
        algorithm = find_algorithm(name)
        lcsvne.run(customers, name)  # loads the kernels
        start = time.perf_counter()
        replay = Replay(customers, algorithm)
        today = assess(replay, replay.last_arrival)
        assessed = time.perf_counter()
        found = study(customers, algorithm, goal, processes=all_cores())
        planned = time.perf_counter()
        assert found.purchase and found.service
        items = f"{len(found.purchase.links)} | {len(found.purchase.upgrades)}"
        cells = f"{assessed - start:.1f} s", _verdicts(today), f"{planned - assessed:.0f} s", items
        print(f"| {' | '.join([name, *cells, _verdicts(found.service.after)])} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["MW-MC", "FA", "FA-Link", "FA-Risk"])
