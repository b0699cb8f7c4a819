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
    frontier, wanted = scratch[0], scratch[1]
    for site in range(len(cost)):
        cost[site] = np.inf
    for goal in goals:
        wanted[goal] = 1
    cost[origin], before[origin], frontier[0] = 0.0, -1, origin
    size, missing = 1, len(goals)
    while size:
        nearest, least = 0, np.inf
        for place in range(size):
            own = cost[np.uint64(frontier[place])]
            nearest, least = (place if own < least else nearest), min(own, least)
        site = frontier[nearest]
        size -= 1
        frontier[nearest] = frontier[size]
        missing -= wanted[site]
        if not missing:
            return
        for arc in range(first[site], first[site + 1]):
            neighbour, link = np.uint64(arcs[arc, 0]), np.uint64(arcs[arc, 1])
            old, new = cost[neighbour], least + price[link]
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
        path[length], site = site, before[site]
    path[0] = length
    for step in range(1, length // 2 + 1 if outward else 0):
        path[step], path[length + 1 - step] = path[length + 1 - step], path[step]
