"""Folds earlier requests into the substrate: they go, and so does the room that they held."""

from collections.abc import Iterator, Sequence
from math import comb
from random import Random

from lcsvne.accounting.ledger import Ledger
from lcsvne.model.numbers import amount, indices, millionths
from lcsvne.model.scenario import Failure, Scenario
from lcsvne.shrinking.arrival import Arrival
from lcsvne.simulation.decisions import Accepted

_MOST_SAMPLES = 200  # of each size, from each run


def foldings(case: Scenario, arrivals: Sequence[Arrival], random: Random) -> Iterator[Scenario]:
    """Cases with fewer requests, in which the last one may find what it found in one of the runs.

    Those with the fewest come first: no earlier request, each active one alone, and then ever
    larger samples of the active ones. A longer past is worth more samples.
    """
    earlier = len(case.requests) - 1
    if earlier:
        yield from (folded(case, arrival, []) for arrival in arrivals)
    if earlier > 1:
        for arrival in arrivals:
            yield from (folded(case, arrival, [network]) for network in reversed(arrival.active))
    count = 2
    while count < earlier:
        for arrival in arrivals:
            active = arrival.active
            for _ in range(min(earlier, _MOST_SAMPLES, comb(len(active), count))):
                chosen = sorted(random.sample(range(len(active)), count))
                yield folded(case, arrival, [active[place] for place in chosen])
        count *= 2
    for arrival in arrivals:
        if 1 < len(arrival.active) < earlier:
            yield folded(case, arrival, arrival.active)


def folded(case: Scenario, arrival: Arrival, kept: Sequence[Accepted]) -> Scenario:
    """The case with no earlier requests but `kept`, and what was free and what those held.

    What was down at the arrival is down from the start, and keeps its size.
    """
    substrate, down = case.substrate, list(arrival.view.down)
    ledger = Ledger(substrate, arrival.algorithm.pools)
    for network in kept:
        ledger.reserve(network.for_booking(case).reservation)
    sizes = arrival.view.free + substrate.sizes - ledger.free
    sizes[down] = substrate.sizes[down]
    as_saved = millionths([amount(size) for size in sizes.tolist()])  # huge amounts lose digits
    numbers = [*(network.number for network in kept), len(case.requests) - 1]
    return Scenario(
        substrate.with_sizes(as_saved),
        case.requests.take(indices(numbers)),
        tuple(Failure(risk, 0.0, None) for risk in sorted(arrival.failed)),
        case.seed,
    )
