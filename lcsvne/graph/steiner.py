"""Exact Steiner trees for up to four terminals."""

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import EVERYWHERE, FAR, descend, link_between, search
from lcsvne.model.numbers import Ints
from lcsvne.model.substrate import Adjacency

# The three ways to split four terminals into two pairs.
_PAIRINGS = np.array([[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2]])


@kernel
def steiner_tree(adjacency: Adjacency, free: Ints, need: int, terminals: Ints, tree: Ints) -> bool:
    """Set `tree` to 1 on the fewest links that join four `terminals`, which may repeat.

    Such a tree has at most two junctions, each joining a pair of terminals. So it takes
    a search from each terminal, and one search per pairing from the first junction to
    the second (Dreyfus and Wagner's recursion, unrolled). Returns False if the links
    with `need` free do not connect the terminals.
    """
    sites = len(adjacency[0]) - 1
    hops = np.empty((4, sites), np.int64)
    spread = np.empty(sites, np.int64)
    path = np.empty(sites + 1, np.int64)
    for terminal in range(4):
        search(adjacency, free, need, terminals[terminal], EVERYWHERE, hops[terminal], path)
        if hops[0, terminals[terminal]] == FAR:
            return False

    # A star, where the two junctions coincide, bounds the searches that follow.
    size, far_junction, chosen = FAR, -1, -1
    for site in range(sites):
        star = hops[0, site] + hops[1, site] + hops[2, site] + hops[3, site]
        if star < size:
            size, far_junction = star, site
    for pairing in range(3):
        a, b, c, d = _PAIRINGS[pairing]
        _spread(adjacency, free, need, hops[a], hops[b], size - hops[c, terminals[d]], spread)
        for site in range(sites):
            total = spread[site] + hops[c, site] + hops[d, site]
            if total < size:
                size, far_junction, chosen = total, site, pairing

    for link in range(len(tree)):
        tree[link] = 0
    a, b, c, d = _PAIRINGS[max(chosen, 0)]
    near_junction = far_junction
    if chosen >= 0:
        _spread(adjacency, free, need, hops[a], hops[b], size + 1, spread)
        descend(adjacency, free, need, spread, far_junction, path)
        step = 1
        while spread[path[step]] < hops[a, path[step]] + hops[b, path[step]]:
            step += 1
        path[0], near_junction = step, path[step]
        _mark(adjacency, path, tree)
    for terminal in range(4):
        junction = near_junction if terminal in (a, b) else far_junction
        descend(adjacency, free, need, hops[terminal], junction, path)
        _mark(adjacency, path, tree)
    return True


@kernel
def _spread(
    adjacency: Adjacency, free: Ints, need: int, from_a: Ints, from_b: Ints, bound: int, size: Ints
) -> None:
    """Size of the smallest tree on two terminals and each site; exact where below `bound`."""
    first, arcs = adjacency
    least = FAR
    for site in range(len(size)):
        size[site] = from_a[site] + from_b[site]
        least = min(least, size[site])
    for level in range(least, bound - 1):
        for site in range(len(size)):
            if size[site] == level:
                for arc in range(first[site], first[site + 1]):
                    neighbour, link = np.uint64(arcs[arc, 0]), np.uint64(arcs[arc, 1])
                    size[neighbour] = min(
                        size[neighbour], level + 1 if free[link] >= need else FAR * 2
                    )


@kernel
def _mark(adjacency: Adjacency, path: Ints, tree: Ints) -> None:
    for step in range(1, path[0]):
        tree[link_between(adjacency, path[step], path[step + 1])] = 1
