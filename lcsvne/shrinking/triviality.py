"""Keeps a case from becoming trivial.

Any algorithm blocks a node with no candidates, or a link between two islands, and such a case
says nothing about the original. So connected sites stay connected, and a request that could have
fitted still can. FA's search is the judge of what can fit.
"""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.aware.tuning import FOR_SITES, TUNED
from lcsvne.model.embedding import PATHS_PER_LINK, Embedding
from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Ints
from lcsvne.model.risks import ANY_FACILITY, NOTHING, Protection, RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate, SubstrateView
from lcsvne.shrinking.arrival import Arrival, last_request
from lcsvne.shrinking.parts import hops_from


class Room(Enum):
    """Where a request might fit, from the least room to the most."""

    FREE = auto()  # in what was free when it arrived
    EMPTY = auto()  # on the original capacities, with nothing reserved and nothing down
    AMPLE = auto()  # with as much on every facility and link as it could use


class Fit(NamedTuple):
    """A sense in which a request could have fitted."""

    room: Room
    protects: Protection


def tightest_fit(original: Substrate, case: Scenario, arrival: Arrival) -> Fit | None:
    """The most protection, up to the algorithm's, and then the least room with which it fits."""
    own = arrival.algorithm.protects
    for protects in dict.fromkeys([own, own & ANY_FACILITY, NOTHING]):
        for room in Room:
            if can_fit(Fit(room, protects), original, case, arrival):
                return Fit(room, protects)
    return None


def can_fit(fit: Fit, original: Substrate, case: Scenario, arrival: Arrival) -> bool:
    """Whether the last request of `case`, which was cut from `original`, fits in that sense."""
    request, view = last_request(case), arrival.view
    if fit.room is not Room.FREE:
        sizes = _original_sizes(original, case.substrate)
        if fit.room is Room.AMPLE:
            needs = sum(request.demand.tolist()) + sum(request.bandwidth.tolist())
            ample = min(PATHS_PER_LINK * needs + UNIT, MAX_AMOUNT * UNIT)
            sizes = np.where(sizes > 0, np.int64(ample), sizes)
        view = SubstrateView.empty(case.substrate.with_sizes(sizes))
    tuning = FOR_SITES if RiskKind.SITE in fit.protects else TUNED
    return isinstance(search(request, view, protects=fit.protects, tuning=tuning), Embedding)


def _original_sizes(original: Substrate, part: Substrate) -> Ints:
    """What each resource of `part` had before any request was folded into it."""
    sites = [original.index[name] for name in part.ids]
    links = [original.resource_between[sites[a], sites[b]] for a, b in part.ends.tolist()]
    return original.sizes[sites + links]


def components(substrate: Substrate) -> dict[str, int]:
    """For each site's id, a number that it shares with the sites that it is connected to."""
    found: dict[str, int] = {}
    for site, name in enumerate(substrate.ids):
        if name not in found:
            found |= {substrate.ids[other]: site for other in hops_from(substrate, [site])}
    return found


def is_split(before: dict[str, int], part: Substrate) -> bool:
    """Whether `part` separates sites that were connected, going by the `components` `before`."""
    return len(set(components(part).values())) > len({before[name] for name in part.ids})
