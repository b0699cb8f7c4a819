"""Cheapest paths over priced links."""

import numpy as np

from lcsvne.graph.compiled import helper, kernel, lean_helper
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
    sites = len(adjacency[0]) - 1
    cost = np.full((sites, len(origins)), np.inf)
    changed = np.zeros(sites, np.int64)  # per site: the turn in which its costs last fell
    checked = np.zeros(sites, np.int64)  # and that in which it last looked at its neighbours'
    least = np.empty(len(origins))
    for number, origin in enumerate(origins):
        cost[origin, number] = 0.0
        changed[origin] = 1
    turn = 1
    last_change = 1
    while turn - last_change <= 2 * sites:
        turn += 1
        site = turn % (2 * sites)
        site = min(site, 2 * sites - 1 - site)  # to and fro, so that news travels both ways
        if _look_around(adjacency, price, cost, site, changed, checked[site], least):
            changed[site] = last_change = turn
        checked[site] = turn
    return cost


@lean_helper
def _look_around(
    adjacency: Adjacency,
    price: Floats,
    cost: Floats,
    site: int,
    changed: Ints,
    since: int,
    least: Floats,
) -> bool:
    """Lower the costs of `site` by way of neighbours that have news; return whether any fell."""
    first, arcs = adjacency
    own = cost[site]
    has_news = False
    for arc in range(first[site], first[site + 1]):
        if changed[arcs[arc, 0]] <= since:
            continue
        for origin in range(0 if has_news else len(own)):
            least[origin] = own[origin]
        has_news = True
        theirs = cost[arcs[arc, 0]]
        toll = price[arcs[arc, 1]]
        for origin in range(len(own)):
            new = theirs[origin] + toll
            least[origin] = new if new < least[origin] else least[origin]
    lowered = 0
    for origin in range(len(own) if has_news else 0):
        lowered += least[origin] < own[origin]
        own[origin] = least[origin]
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
