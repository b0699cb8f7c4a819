"""Routes again the paths that are over their delay limit. The nodes stay where they are."""

from collections.abc import Container, Hashable
from itertools import product

import numpy as np

from lcsvne.algorithms.facts import Recorder, Rerouted
from lcsvne.algorithms.limits import too_slow
from lcsvne.graph.bounded import keep_within
from lcsvne.graph.paths import blank_paths, pack
from lcsvne.model.delays import link_delays
from lcsvne.model.embedding import (
    PATHS_PER_LINK,
    REQUIRED_PATHS,
    SOURCE_FAILED,
    Embedding,
    Rejection,
)
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView

_HELD_PRICE = 0.001  # of a hop that the virtual link has reserved already, against 1 for a new one


class Room:
    """The bandwidth that is left while a request is routed.

    Unless its paths `are_dedicated`, a virtual link pays once for a substrate link.
    """

    def __init__(self, view: SubstrateView, needs: list[int], are_dedicated: bool = False) -> None:
        self._view, self._needs, self._are_dedicated = view, needs, are_dedicated
        _, borrowed = view.substrate.by_kind((view.pool.in_use - view.pool.spare).clip(0))
        self._free = view.bandwidth - borrowed
        self._hops: list[dict[Hashable, list[int]]] = [{} for _ in needs]  # by role

    def held(self, link: int) -> list[int]:
        """The substrate links that one more path of `link` gets for nothing."""
        paths = () if self._are_dedicated else self._hops[link].values()
        return list({hop for hops in paths for hop in hops})

    def take(self, link: int, role: int, path: list[int]) -> None:
        hops = self._view.substrate.links_on(path)
        for hop in set(hops).difference(self.held(link)):
            self._free[hop] -= self._needs[link]
        self._hops[link][role] = hops

    def give_back(self, link: int, role: int) -> None:
        hops = self._hops[link].pop(role)
        self._free[list(set(hops).difference(self.held(link)))] += self._needs[link]

    def for_path(self, link: int, failed: int | None) -> Ints:
        """What one more path of `link` may use: with what the pool has idle if `failed` fails."""
        free, pool = self._free.copy(), self._view.pool
        free[self.held(link)] += self._needs[link]
        if failed is not None and len(pool.change):
            free += self._view.substrate.by_kind(pool.spare - pool.change[failed])[1]
        return free


def within_limits(
    request: Request,
    view: SubstrateView,
    embedding: Embedding,
    record: Recorder,
    given: Container[tuple[int, int]] = (),
) -> Embedding | Rejection:
    """Give each path that is too slow the way within its limit that adds the fewest hops.

    The links and roles that are `given` stay as they are.
    """
    substrate, links = view.substrate, range(len(request.ends))
    delays = link_delays(substrate).item
    routed = {slot: embedding.path(*slot) for slot in product(links, range(PATHS_PER_LINK))}
    slow = [
        (link, role)
        for (link, role), path in routed.items()
        if role < REQUIRED_PATHS
        and (link, role) not in given
        and sum(map(delays, substrate.links_on(path))) > request.limit(link)
    ]
    if not slow:
        return embedding
    room = Room(view, request.bandwidth.tolist(), embedding.dedicated)
    paths = blank_paths(len(links), substrate.size)
    for (link, role), path in routed.items():
        paths[link, role, : len(path) + 1] = len(path), *path
        room.take(link, role, path)
    for link, role in slow:
        old, row = embedding.path(link, role), paths[link, role]
        room.give_back(link, role)
        failed = embedding.working.item(request.ends[link, role - SOURCE_FAILED]) if role else None
        price = np.ones(len(substrate.ends))
        price[room.held(link)] = _HELD_PRICE
        price[room.for_path(link, failed) < request.bandwidth[link]] = np.inf
        price[substrate.links_on(old)] = price[substrate.links_on(old)].clip(max=1)
        is_kept = keep_within(
            view.adjacency, price, link_delays(substrate), request.limit(link), row
        )
        new = row[1 : row[0] + 1].tolist()
        if record:
            record(Rerouted(link, role, old, new))
        if not is_kept:
            return too_slow(request, link, new, embedding.working)
        room.take(link, role, new)
    first_site, sites = pack(paths)
    return embedding._replace(first_site=first_site, sites=sites)
