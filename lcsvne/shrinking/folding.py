"""Folds earlier requests into the substrate: they go, and so does the room that they held."""

from collections.abc import Iterator, Sequence

from lcsvne.accounting.ledger import Ledger
from lcsvne.model.numbers import amount, indices, millionths
from lcsvne.model.scenario import Failure, Scenario
from lcsvne.shrinking.arrival import Arrival
from lcsvne.simulation.decisions import Accepted


def foldings(case: Scenario, arrivals: Sequence[Arrival]) -> Iterator[Scenario]:
    """Cases with fewer requests, in which the last one may find what it found in one of the runs.

    Those with the fewest come first: no earlier request, each active one alone, and then more
    and more of the latest.
    """
    earlier = len(case.requests) - 1
    for count in _doubling(earlier):
        for arrival in arrivals:
            active = arrival.active
            if count == 1:
                yield from (folded(case, arrival, [network]) for network in reversed(active))
            elif count // 2 < len(active) or not count:
                kept = active[max(len(active) - count, 0) :]
                yield folded(case, arrival, kept)


def _doubling(limit: int) -> Iterator[int]:
    """0, 1, 2, 4 and so on, while that is less than `limit`."""
    count = 0
    while count < limit:
        yield count
        count = 2 * count or 1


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
