"""Breadth-first search on a substrate so small that a set of its sites is one machine word.

It finds the distances of `lcsvne.graph.paths.search`, and pays where several searches use the
same links.
"""

import numpy as np

from lcsvne.graph.compiled import inlined, trailing_zeros
from lcsvne.graph.paths import FAR
from lcsvne.model.numbers import Ints
from lcsvne.model.substrate import Adjacency

MOST_SITES = 64
_ONE = np.uint64(1)


@inlined
def find_neighbours(adjacency: Adjacency, free: Ints, need: int, neighbours: Ints) -> None:
    """Fill in, per site, the set of those that a link with `need` free leads to."""
    first, arcs = adjacency
    for site in range(len(neighbours)):
        found = 0
        for arc in range(np.uint64(first[site]), np.uint64(first[site + 1])):
            found |= int(free[np.uint64(arcs[arc, 1])] >= need) << arcs[arc, 0]
        neighbours[site] = found


@inlined
def search_sets(neighbours: Ints, origin: int, hops: Ints) -> None:
    """Fill `hops` with distances from `origin`, a whole ring of sites at a time."""
    for site in range(len(hops)):
        hops[site] = FAR
    ring = reached = _ONE << np.uint64(origin)
    distance = 0
    while ring:
        beyond = np.uint64(0)
        while ring:
            member = trailing_zeros(ring)
            ring &= ring - _ONE  # without that member
            hops[member] = distance
            beyond |= np.uint64(neighbours[member])
        ring = beyond & ~reached
        reached |= ring
        distance += 1


@inlined
def spread_level(neighbours: Ints, level: int, size: Ints) -> None:
    """Lower `size` to `level` + 1 on the neighbours of the sites where it is `level`."""
    ring = np.uint64(0)
    for site in range(len(size)):
        ring |= np.uint64(size[site] == level) << np.uint64(site)
    beyond = np.uint64(0)
    while ring:
        beyond |= np.uint64(neighbours[trailing_zeros(ring)])
        ring &= ring - _ONE
    for site in range(len(size)):
        is_beyond = beyond >> np.uint64(site) & _ONE
        size[site] = min(size[site], level + 1) if is_beyond else size[site]
