"""Exact Steiner trees for up to four terminals (Algorithm 3, line 5)."""

import numpy as np

from lcsvne.graph.bit_sets import MOST_SITES, find_neighbours, search_sets, spread_level
from lcsvne.graph.compiled import inlined, kernel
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
    hops = np.empty((4, sites), np.int64)  # terminal by site: the distance
    spread = np.empty(sites, np.int64)  # per site: the links that join it to terminals a and b
    path = np.empty(sites + 1, np.int64)  # a branch of the tree; at first the searches' queue
    neighbours = np.empty(sites if sites <= MOST_SITES else 0, np.int64)  # as in `bit_sets`
    find_neighbours(adjacency, free, need, neighbours)
    for terminal in range(4):
        if len(neighbours):
            search_sets(neighbours, terminals[terminal], hops[terminal])
        else:
            search(adjacency, free, need, terminals[terminal], EVERYWHERE, hops[terminal], path)
        if hops[0, terminals[terminal]] == FAR:
            return False

    # A star, where the two junctions coincide, bounds the searches that follow.
    size = FAR  # of the smallest tree so far
    far_junction = -1  # where its terminals c and d meet
    chosen = -1  # its pairing, or -1 for a star
    for site in range(sites):
        star = hops[0, site] + hops[1, site] + hops[2, site] + hops[3, site]
        if star < size:
            size = star
            far_junction = site
    for pairing in range(3):
        a, b, c, d = _PAIRINGS[pairing]
        bound = size - hops[c, terminals[d]]  # joining c and d takes the rest at least
        _spread(adjacency, free, need, neighbours, hops[a], hops[b], bound, spread)
        for site in range(sites):
            total = spread[site] + hops[c, site] + hops[d, site]
            if total < size:
                size = total
                far_junction = site
                chosen = pairing

    for link in range(len(tree)):
        tree[link] = 0
    a, b, c, d = _PAIRINGS[max(chosen, 0)]
    near_junction = far_junction  # where a and b meet
    if chosen >= 0:  # walk from the far junction until the ways to a and b part
        _spread(adjacency, free, need, neighbours, hops[a], hops[b], size + 1, spread)
        descend(adjacency, free, need, spread, far_junction, path)
        step = 1
        while spread[path[step]] < hops[a, path[step]] + hops[b, path[step]]:
            step += 1
        near_junction = path[step]
        path[0] = step
        _mark(adjacency, path, tree)
    for terminal in range(4):
        junction = near_junction if terminal in (a, b) else far_junction
        descend(adjacency, free, need, hops[terminal], junction, path)
        _mark(adjacency, path, tree)
    return True


@inlined
def _spread(
    adjacency: Adjacency,
    free: Ints,
    need: int,
    neighbours: Ints,
    from_a: Ints,
    from_b: Ints,
    bound: int,
    size: Ints,
) -> None:
    """Fill `size` with the number of links in the smallest tree on two terminals and each site.

    `from_a` and `from_b` are the distances from the two. The result is exact where it is below
    `bound`. `neighbours` is as in `bit_sets`, or empty if the substrate is too large for that.
    """
    first, arcs = adjacency
    least = FAR
    for site in range(len(size)):
        size[site] = from_a[site] + from_b[site]
        least = min(least, size[site])
    for level in range(least, bound - 1):
        if len(neighbours):
            spread_level(neighbours, level, size)
            continue
        for site in range(len(size)):
            if size[site] == level:
                for arc in range(first[site], first[site + 1]):
                    neighbour = np.uint64(arcs[arc, 0])
                    link = np.uint64(arcs[arc, 1])
                    by_this_arc = level + 1 if free[link] >= need else FAR * 2
                    size[neighbour] = min(size[neighbour], by_this_arc)


@kernel
def _mark(adjacency: Adjacency, path: Ints, tree: Ints) -> None:
    """Set `tree` to 1 on the links of `path`."""
    for step in range(1, path[0]):
        tree[link_between(adjacency, path[step], path[step + 1])] = 1
