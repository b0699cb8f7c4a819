"""Which numbers of a scenario were given, and which were drawn at random."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Ints, millionths
from lcsvne.model.scenario import Scenario
from lcsvne.workload.parameters import Workload
from lcsvne.workload.substrates import draw_bandwidths, draw_capacities


class Origin(NamedTuple):
    """How many capacities and bandwidths were drawn, and whether the requests were."""

    capacities: int
    bandwidths: int
    requests: bool | None  # None if that is not known
    edited: bool = False  # whether some amounts have been changed since


def recognised(scenario: Scenario) -> Origin:
    """Find which amounts were drawn, by drawing them again from the seed and the default range.

    A scenario file does not say where its numbers are from. A few matches count as chance.
    """
    usual = Workload(seed=scenario.seed)

    def matches(amounts: Ints, draw: Callable[[Workload, int], Ints]) -> int:
        count = int(np.count_nonzero(amounts == millionths(draw(usual, len(amounts)))))
        return count if count >= max(4, len(amounts) / 5) else 0

    substrate = scenario.substrate
    capacities = matches(substrate.capacity, draw_capacities)
    return Origin(capacities, matches(substrate.bandwidth, draw_bandwidths), None)
