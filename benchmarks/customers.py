"""Times assessing and planning for 100 customers on germany50.

python -m benchmarks.customers [ALGORITHM]...
"""

import sys
import time
from collections import Counter
from dataclasses import replace
from math import inf

import lcsvne
from lcsvne.model.request import Contract, Requests
from lcsvne.model.scenario import Scenario
from lcsvne.planning.assessment import assess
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


def main(names: list[str]) -> None:
    customers = scenario()
    for name in names:
        lcsvne.run(customers, name)  # loads the kernels
        start = time.process_time()
        replay = Replay(customers, find_algorithm(name))
        found = assess(replay, replay.last_arrival)
        print(name, time.process_time() - start, Counter(each.verdict for each in found))


if __name__ == "__main__":
    main(sys.argv[1:] or ["MW-MC", "FA", "FA-Link", "FA-Risk"])
