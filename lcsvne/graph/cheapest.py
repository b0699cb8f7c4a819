"""Cheapest paths over priced links."""

import numpy as np

from lcsvne.graph.compiled import helper, inlined, kernel
from lcsvne.model.numbers import Floats, Ints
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
    first, arcs = adjacency
    sites = len(first) - 1
    cost = np.full((sites, len(origins)), np.inf)
    changed = np.zeros(sites, np.int64)  # per site: the turn in which its costs last fell
    checked = np.zeros(sites, np.int64)  # and that in which it last looked at its neighbours'
    news = np.empty(sites, np.int64)  # its first `count`: the arcs to neighbours whose costs fell
    for number, origin in enumerate(origins):
        cost[origin, number] = 0.0
        changed[origin] = 1
    turn = 1
    last_change = 1
    while turn - last_change <= 2 * sites:
        turn += 1
        site = turn % (2 * sites)
        site = min(site, 2 * sites - 1 - site)  # to and fro, so that news travels both ways
        count = 0
        for arc in range(first[site], first[site + 1]):
            news[count] = arc
            count += changed[arcs[arc, 0]] > checked[site]
        if _lower(cost, site, arcs, price, news[:count]):
            changed[site] = last_change = turn
        checked[site] = turn
    return cost


@inlined
def _lower(cost: Floats, site: int, arcs: Ints, price: Floats, news: Ints) -> bool:
    """Lower the costs of `site` by way of the arcs in `news`; return whether any fell.

    Four arcs at a time take half as long as one after another. The last fills up its four.
    """
    own = cost[site]
    last = len(news) - 1
    lowered = 0
    for start in range(0, len(news), 4):
        a, toll_a = _way(cost, price, arcs[news[start]])
        b, toll_b = _way(cost, price, arcs[news[min(start + 1, last)]])
        c, toll_c = _way(cost, price, arcs[news[min(start + 2, last)]])
        d, toll_d = _way(cost, price, arcs[news[min(start + 3, last)]])
        for origin in range(len(own)):
            by_a_or_b = min(a[origin] + toll_a, b[origin] + toll_b)
            by_c_or_d = min(c[origin] + toll_c, d[origin] + toll_d)
            new = min(by_a_or_b, by_c_or_d)
            lowered += new < own[origin]
            own[origin] = min(own[origin], new)
    return lowered > 0


@inlined
def _way(cost: Floats, price: Floats, arc: Ints) -> tuple[Floats, float]:
    """The costs of the neighbour that `arc` leads to, and the price of its link."""
    return cost[arc[0]], price[arc[1]]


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
