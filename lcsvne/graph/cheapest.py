"""Cheapest paths over priced links."""

import numpy as np

from lcsvne.graph.compiled import helper, kernel, lean_helper
from lcsvne.model.numbers import Flags, Floats, Ints
from lcsvne.model.substrate import Adjacency


@kernel
def cheapest(
    adjacency: Adjacency, price: Floats, origin: int, goals: Ints, cost: Floats, before: Ints
) -> None:
    """Fill in the `cost` from `origin`, and the site `before` each, until all `goals` are final.

    This is Dijkstra's method. A link priced at infinity is not used. The frontier is scanned rather
    than kept in a heap: it stays short on sparse graphs, and a scan has no branches to guess wrong.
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


@helper
def costs_from(adjacency: Adjacency, price: Floats, origins: Ints) -> Floats:
    """The cost of the cheapest path, site by origin, to the bit as `cheapest` finds it.

    Bellman and Ford's method, for all origins at once: its inner loop is vector instructions.
    """
    sites = len(adjacency[0]) - 1
    cost = np.full((sites, len(origins)), np.inf)
    is_stale = np.zeros(sites, np.bool_)  # per site: whether its neighbours have yet to hear of it
    for number, origin in enumerate(origins):
        cost[origin, number] = 0.0
        is_stale[origin] = True
    while _pass_on(adjacency, price, cost, is_stale):
        pass
    return cost


@lean_helper
def _pass_on(adjacency: Adjacency, price: Floats, cost: Floats, is_stale: Flags) -> bool:
    """Tell the neighbours of each stale site of its costs; return whether any of theirs fell."""
    first, arcs = adjacency
    has_changed = False
    for site in range(len(cost)):
        if not is_stale[site]:
            continue
        is_stale[site] = False
        for arc in range(first[site], first[site + 1]):
            if _relax(cost[site], price[arcs[arc, 1]], cost[arcs[arc, 0]]):
                is_stale[arcs[arc, 0]] = True
                has_changed = True
    return has_changed


@lean_helper
def _relax(here: Floats, price: float, there: Floats) -> bool:
    """Lower each cost `there` that is cheaper by way of `here`; return whether any was."""
    lowered = 0
    for origin in range(len(there)):
        new = here[origin] + price
        old = there[origin]
        lowered += new < old
        there[origin] = new if new < old else old
    return lowered > 0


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
