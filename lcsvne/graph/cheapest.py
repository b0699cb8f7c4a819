"""Cheapest paths over priced links, by Dijkstra's method."""

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Adjacency


@kernel
def cheapest(
    adjacency: Adjacency, price: Floats, origin: int, goals: Ints, cost: Floats, before: Ints
) -> None:
    """Fill in the `cost` from `origin`, and the site `before` each, until all `goals` are final.

    A link priced at infinity is not used. The frontier is scanned rather than kept in a heap:
    it stays short on sparse graphs, and a scan has no branches to guess wrong.
    """
    first, arcs = adjacency
    scratch = np.zeros((2, len(cost) + 1), np.int64)
    frontier = scratch[0]  # its first `size` entries: the sites that are reached but not final
    wanted = scratch[1]  # per site: 1 if it is a goal
    for site in range(len(cost)):
        cost[site] = np.inf
    for goal in goals:
        wanted[goal] = 1
    cost[origin] = 0.0
    before[origin] = -1
    frontier[0] = origin
    size = 1
    missing = len(goals)
    while size:
        nearest = 0
        least = np.inf
        for place in range(size):
            so_far = cost[np.uint64(frontier[place])]
            nearest = place if so_far < least else nearest
            least = min(so_far, least)
        site = frontier[nearest]
        size -= 1
        frontier[nearest] = frontier[size]
        missing -= wanted[site]
        if not missing:
            return
        for arc in range(first[site], first[site + 1]):
            neighbour = np.uint64(arcs[arc, 0])
            link = np.uint64(arcs[arc, 1])
            old = cost[neighbour]
            new = least + price[link]
            # Always written, but kept only if the site is reached for the first time.
            frontier[np.uint64(size)] = neighbour
            size += (old == np.inf) & (new < old)
            before[neighbour] = site if new < old else before[neighbour]
            cost[neighbour] = min(old, new)


@kernel
def trace(before: Ints, site: int, path: Ints, outward: bool) -> None:
    """Write the path between `site` and the origin; with `outward`, from the origin on."""
    length = 0
    while site >= 0:
        length += 1
        path[length] = site
        site = before[site]
    path[0] = length
    if outward:
        for step in range(1, length // 2 + 1):
            mirror = length + 1 - step
            path[step], path[mirror] = path[mirror], path[step]
