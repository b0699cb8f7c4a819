"""What the search's kernels are given: the request, the substrate now, and the risks to cover."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lcsvne.graph.compiled import helper, kernel
from lcsvne.graph.paths import label_parts
from lcsvne.model.delays import link_delays
from lcsvne.model.numbers import Flags, Ints, indices
from lcsvne.model.request import Request
from lcsvne.model.risks import Protection
from lcsvne.model.substrate import Adjacency, Substrate, SubstrateView

GONE = -1  # in `Cover.parts`: the site has no facility, or has lost it
_NONE = indices([])


class Fixed(NamedTuple):
    """Facilities that the search has to take: a site per node, or -1 where it may choose."""

    working: Sequence[int]
    backup: Sequence[int]


class Wanted(NamedTuple):
    """The arrays of a `Request`, without the names that a kernel cannot take."""

    demand: Ints
    first_candidate: Ints
    candidate_pool: Ints
    ends: Ints
    needs: Ints  # per virtual link: its bandwidth
    fixed: Ints  # the two halves of a `Fixed`, end to end; empty if the search chooses all
    limits: Ints  # per virtual link: its `max_delay`; empty if none has one
    delay: Ints  # per substrate link; empty likewise

    @classmethod
    def of(cls, request: Request, substrate: Substrate, fixed: Fixed | None = None) -> "Wanted":
        is_limited = request.is_limited
        settled = indices([*fixed.working, *fixed.backup]) if fixed else _NONE
        if request.is_placed:
            given = np.concatenate(request.places)
            settled = indices(np.where(given < 0, settled, given) if fixed else given)
        return cls(
            request.demand,
            request.first_candidate,
            request.candidate_pool,
            request.ends,
            request.bandwidth,
            settled,
            indices(request.max_delay) if is_limited else _NONE,
            link_delays(substrate) if is_limited else _NONE,
        )


class Residual(NamedTuple):
    """The residual substrate: the arrays of a `SubstrateView`, each by resource."""

    adjacency: Adjacency  # over the links that are up
    size: Ints  # all of it; 0 if it is down
    free: Ints  # what is unreserved
    change: Ints  # these three are as in `Pool`
    spare: Ints
    in_use: Ints

    @classmethod
    def of(cls, view: SubstrateView) -> "Residual":
        substrate = view.substrate
        free = view.free  # in the debugger's what-if it may exceed the size
        size = np.maximum(substrate.sizes, free)
        if view.down:
            size[list(view.down)] = 0
        return cls(view.adjacency, size, free, *view.pool)


class Cover(NamedTuple):
    """The risks that a request must survive, and what each does to the substrate."""

    first_loss: Ints  # per risk and one more: offsets into `losses`
    losses: Ints  # the resources that each takes down
    first_holder: Ints  # per resource and one more: offsets into `holders`
    holders: Ints  # the risks that take each down, in order
    splitting: Ints  # the risks that cut surviving facilities off from each other, in order
    # A row for each of those, and a last one for no failure, by site: a label that the facilities
    # which are still connected have in common.
    parts: Ints


@lru_cache(maxsize=16)
def cover_of(substrate: Substrate, protects: Protection, down: frozenset[int]) -> Cover:
    """The risks that `protects` covers, while the resources in `down` are lost already."""
    first_loss, losses, first_holder, holders = _membership(substrate, protects)
    has_facility = substrate.capacity > 0
    has_facility[[resource for resource in down if substrate.is_facility(resource)]] = False
    adjacency = substrate.adjacency_without(down)
    splitting, parts = _splits(adjacency, len(substrate.ends), has_facility, first_loss, losses)
    return Cover(first_loss, losses, first_holder, holders, splitting, parts)


@lru_cache(maxsize=8)
def _membership(substrate: Substrate, protects: Protection) -> tuple[Ints, Ints, Ints, Ints]:
    """The resources that each risk takes down, and the reverse: the first fields of `Cover`."""
    risks = substrate.risks
    pairs = [(risk, lost) for risk in risks.covered(protects) for lost in risks.down([risk])]
    risk, resource = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    by_resource = resource.argsort(kind="stable")
    first_loss = np.searchsorted(risk, np.arange(risks.count + 1))
    first_holder = np.searchsorted(resource[by_resource], np.arange(risks.resources + 1))
    return first_loss, resource.copy(), first_holder, risk[by_resource]


@kernel
def _splits(
    adjacency: Adjacency, links: int, has_facility: Flags, first_loss: Ints, losses: Ints
) -> tuple[Ints, Ints]:
    """Find `Cover.splitting` and `Cover.parts`, by trying every risk that takes a link."""
    sites = len(has_facility)
    intact = np.empty(sites, np.int64)
    no_loss = losses[:0]
    _label_facilities(adjacency, links, has_facility, no_loss, intact)
    part = np.empty(sites, np.int64)
    splitting = np.empty(len(first_loss), np.int64)
    count = 0
    for risk in range(len(first_loss) - 1):
        lost = losses[first_loss[risk] : first_loss[risk + 1]]
        if not len(lost) or lost[-1] < sites:
            continue
        _label_facilities(adjacency, links, has_facility, lost, part)
        became = np.full(sites, GONE, np.int64)  # per label with no failure: its label now
        is_split = False
        for site in range(sites):
            if part[site] != GONE:
                is_split |= became[intact[site]] != GONE and became[intact[site]] != part[site]
                became[intact[site]] = part[site]
        splitting[count] = risk
        count += is_split
    parts = np.empty((count + 1, sites), np.int64)
    for row in range(count):
        lost = losses[first_loss[splitting[row]] : first_loss[splitting[row] + 1]]
        _label_facilities(adjacency, links, has_facility, lost, parts[row])
    _label_facilities(adjacency, links, has_facility, no_loss, parts[count])
    return splitting[:count].copy(), parts


@helper
def _label_facilities(
    adjacency: Adjacency, links: int, has_facility: Flags, lost: Ints, part: Ints
) -> None:
    """Fill a row of `Cover.parts`, for the loss of the resources in `lost`."""
    sites = len(part)
    is_down = np.zeros(sites + links, np.bool_)
    for resource in lost:
        is_down[resource] = True
    label_parts(adjacency, is_down[sites:], part)
    for site in range(sites):
        if is_down[site] or not has_facility[site]:
            part[site] = GONE
