"""What the search knows of delays, and what it learns from a path that is too slow.

A *column* is as in `cost_table`.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.aware.inputs import Residual, Wanted
from lcsvne.graph.bounded import delay_along, keep_within, least_delays
from lcsvne.graph.compiled import helper, inlined
from lcsvne.graph.paths import copy_into
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.request import NO_LIMIT


class Timing(NamedTuple):
    """All of it is empty for a request that has no limits."""

    limit: Floats  # node by node: the most delay between them
    # Column by column: the least delay between them. It starts as that of the links that are up,
    # and rises where a search has found less room, or a slower detour.
    quickest: Floats
    column: Ints  # per site that is a candidate


@helper
def timing_of(wanted: Wanted, residual: Residual, column_site: Ints) -> Timing:
    if not len(wanted.limits):
        return Timing(np.empty((0, 0)), np.empty((0, 0)), np.empty(0, np.int64))
    limit = np.full((len(wanted.demand), len(wanted.demand)), np.inf)
    for link, most in enumerate(wanted.limits):
        for end in range(2):
            bound = most if most < NO_LIMIT else np.inf
            limit[wanted.ends[link, end], wanted.ends[link, 1 - end]] = bound
    to_sites = least_delays(residual.adjacency, wanted.delay, column_site)
    quickest = np.empty((len(column_site), len(column_site)))
    column = np.empty(len(to_sites), np.int64)
    for one, site in enumerate(column_site):
        column[site] = one
        for other in range(len(column_site)):
            quickest[one, other] = to_sites[site, other]
    return Timing(limit, quickest, column)


@inlined
def kept_in_time(
    wanted: Wanted,
    residual: Residual,
    timing: Timing,
    link: int,
    price: Floats,
    path: Ints,
    slow: Ints,
) -> bool:
    """Make `path` the cheapest within the limit of `link`, if there is one.

    Otherwise write the quickest to `slow`, as in `Attempted`, and keep its delay in mind.
    """
    if not len(wanted.limits):
        return True
    if keep_within(residual.adjacency, price, wanted.delay, wanted.limits[link], path):
        return True
    slow[0] = link
    copy_into(slow[1:], path[: path[0] + 1])
    learn(timing, path[1], path[path[0]], delay_along(residual.adjacency, wanted.delay, path))
    return False


@inlined
def learn(timing: Timing, start: int, goal: int, delay: float) -> None:
    """Have later placements reckon with `delay` between two sites."""
    if len(timing.column):
        one, other = timing.column[start], timing.column[goal]
        timing.quickest[one, other] = max(timing.quickest[one, other], delay)
        timing.quickest[other, one] = timing.quickest[one, other]
