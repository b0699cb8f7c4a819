"""Limits on delay: finding a path that breaks one, and the proofs that none can be kept."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from lcsvne.graph.bounded import least_delays
from lcsvne.graph.cheapest import cheapest, trace
from lcsvne.model.delays import delay_of, link_delays
from lcsvne.model.embedding import REQUIRED_PATHS, Cause, Embedding, Rejection, TooSlow
from lcsvne.model.numbers import Floats, Ints, indices
from lcsvne.model.request import NO_LIMIT, Request
from lcsvne.model.substrate import Substrate, SubstrateView

_Sites = Sequence[Sequence[int]]  # per node
_Span = tuple[float, int, int, tuple[bool, bool]]  # a delay, its two sites, and which are backups


def slow_paths(
    substrate: Substrate, request: Request, embedding: Embedding
) -> Iterator[tuple[int, list[int]]]:
    """Each path that the guarantee relies on and that is over its limit, with its virtual link."""
    for link, limit in enumerate(request.max_delay.tolist()):
        paths = [embedding.path(link, role) for role in range(REQUIRED_PATHS)]
        for path in paths + embedding.detours(link) if limit != NO_LIMIT else ():
            if delay_of(substrate, path) > limit:
                yield link, path


def too_slow(request: Request, link: int, route: list[int], working: Ints) -> Rejection:
    """The rejection for a virtual link whose quickest `route` with room is over its limit."""
    source, target = request.ends[link].tolist()
    on_backup = route[0] != working.item(source), route[-1] != working.item(target)
    return _rejection(request, link, TooSlow(tuple(route), on_backup))


def _rejection(request: Request, link: int, proof: TooSlow) -> Rejection:
    nodes, sites = tuple(request.ends[link].tolist()), (proof.route[0], proof.route[-1])
    return Rejection(Cause.DELAY, nodes, sites, link=link, too_slow=proof)


def too_far_apart(
    request: Request, view: SubstrateView, homes: _Sites, backups: _Sites, is_free_to_choose: bool
) -> Rejection:
    """The rejection for a request that its limits leave no placement.

    It names a virtual link that is too slow wherever its ends go, if there is one. `backups` is
    empty if the nodes need none.
    """
    sites = sorted({site for allowed in (*homes, *backups) for site in allowed})
    quickest = least_delays(view.adjacency, link_delays(view.substrate), indices(sites))
    rows = dict(zip(sites, quickest.T, strict=True))
    for link, ends in enumerate(request.ends.tolist()):
        if request.limit(link) == NO_LIMIT:
            continue
        delay, start, goal, on_backup = _best_case(rows, ends, homes, backups)
        if delay == np.inf:
            return Rejection(Cause.BANDWIDTH, tuple(ends), (start, goal), link=link)
        if delay > request.limit(link):
            route = tuple(quickest_path(view, start, goal))
            return _rejection(request, link, TooSlow(route, on_backup, is_free_to_choose))
    return Rejection(Cause.DELAY)


def _best_case(rows: dict[int, Floats], ends: list[int], homes: _Sites, backups: _Sites) -> _Span:
    """The slowest of a link's paths, for the places of its ends that make that least."""

    def slowest(one: int, other: int) -> _Span:
        spans = [(rows[one].item(other), one, other, (False, False))]
        if backups:
            source, target = ([s for s in backups[end] if s not in (one, other)] for end in ends)
            stuck = (np.inf, one, other, (False, False))
            ways = ((rows[other].item(site), site, other, (True, False)) for site in source)
            spans.append(min(ways, default=stuck))
            ways = ((rows[one].item(site), one, site, (False, True)) for site in target)
            spans.append(min(ways, default=stuck))
        return max(spans, key=lambda span: span[0])

    pairs = product(*(homes[end] for end in ends))
    return min(slowest(one, other) for one, other in pairs if one != other)


def quickest_path(view: SubstrateView, start: int, goal: int) -> list[int]:
    """The path of least delay over the links that are up, however full they are. One must exist."""
    size = view.substrate.size
    before, path = np.empty(size, np.int64), np.empty(size + 1, np.int64)
    delays = link_delays(view.substrate).astype(np.float64)
    cheapest(view.adjacency, delays, start, goal, np.empty(size), before)
    trace(before, goal, path, True)
    return path[1 : path[0] + 1].tolist()
