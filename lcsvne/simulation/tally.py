"""A tally: one row of running sums over decisions, from which the metrics are worked out."""

import numpy as np

from lcsvne.accounting.reservations import LINK_DEMAND, NODE_WORKING, TOTALS
from lcsvne.graph.compiled import kernel
from lcsvne.model.embedding import PATHS_PER_LINK, REQUIRED_PATHS, WORKING, Cause
from lcsvne.model.geometry import EARTH_RADIUS, on_globe
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.scenario import Scenario
from lcsvne.simulation.decisions import Accepted, Decision

# Its columns start with those of `Reservation.totals`.
ACCEPTED = TOTALS
HELD_DEMAND = ACCEPTED + 1  # node demand times lifetime
HELD_BANDWIDTH = ACCEPTED + 2  # the same for virtual links
PATHS = ACCEPTED + 3  # working paths on a geographic substrate; the next column has their km
FAILOVER_PATHS = ACCEPTED + 5  # those for the failure of an end's facility, likewise
BLOCKED = {cause: FAILOVER_PATHS + 2 + number for number, cause in enumerate(Cause)}
TALLY = max(BLOCKED.values()) + 1  # its length


def count(tally: Floats, decision: Decision, scenario: Scenario) -> None:
    """Add one decision to `tally`."""
    if isinstance(decision, Accepted):
        lifetime = scenario.requests.lifetime.item(decision.number)
        paths = decision.embedding.first_site, decision.embedding.sites
        _accept(tally, decision.reservation.totals, lifetime, on_globe(scenario.substrate), *paths)
    else:
        tally[BLOCKED[decision.rejection.cause]] += 1


@kernel
def _accept(
    tally: Floats, totals: Floats, lifetime: float, points: Floats, first_site: Ints, sites: Ints
) -> None:
    for column in range(TOTALS):
        tally[column] += totals[column]
    tally[ACCEPTED] += 1
    tally[HELD_DEMAND] += lifetime * totals[NODE_WORKING]
    tally[HELD_BANDWIDTH] += lifetime * totals[LINK_DEMAND]
    if not len(points):  # the substrate is not geographic
        return
    for path in range(len(first_site) - 1):
        role = path % PATHS_PER_LINK
        if role >= REQUIRED_PATHS or first_site[path] == first_site[path + 1]:
            continue
        column = PATHS if role == WORKING else FAILOVER_PATHS
        tally[column] += 1
        for step in range(first_site[path] + 1, first_site[path + 1]):
            squared_chord = 0.0
            for axis in range(3):
                squared_chord += (points[sites[step], axis] - points[sites[step - 1], axis]) ** 2
            tally[column + 1] += 2 * EARTH_RADIUS * np.arcsin(min(np.sqrt(squared_chord) / 2, 1.0))
