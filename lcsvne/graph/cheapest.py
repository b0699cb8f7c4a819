"""Cheapest paths over priced links."""

import numpy as np

from lcsvne.graph.compiled import helper, inlined, kernel
from lcsvne.graph.paths import copy_into
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Adjacency


@kernel
def cheapest(
    adjacency: Adjacency, price: Floats, origin: int, goal: int, cost: Floats, before: Ints
) -> None:
    """Fill in the `cost` from `origin`, and the site `before` each, until the `goal` is final.

    This is Dijkstra's method. A link priced at infinity is not used. The frontier is scanned rather
    than kept in a heap: it stays short on sparse graphs, and a scan has no branches to guess wrong.
    """
    first, arcs = adjacency
    frontier = np.empty(len(cost) + 1, np.int64)  # its first `size`: reached, but not final
    for site in range(len(cost)):
        cost[site] = np.inf
    cost[origin] = 0.0
    before[origin] = -1
    frontier[0] = origin
    size = 1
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
        if site == goal:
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
def costs_from_one(adjacency: Adjacency, price: Floats, origin: int, cost: Floats) -> None:
    """Fill in the `cost` from `origin` to every site, to the bit as `cheapest` finds it.

    Sites whose costs fell wait in a queue. That takes less than half the time of `cheapest`, but
    would settle ties between paths in another way, so it finds none.
    """
    first, arcs = adjacency
    queue = np.empty(2 * len(cost) + 1, np.int64)
    is_waiting = np.zeros(len(cost), np.bool_)
    for site in range(len(cost)):
        cost[site] = np.inf
    cost[origin] = 0.0
    queue[0] = origin
    waiting = 1
    while waiting:  # a round: the sites that join go behind those that wait, and then move up
        end = waiting
        for site in queue[:waiting]:
            is_waiting[site] = False
            so_far = cost[site]
            for arc in range(np.uint64(first[site]), np.uint64(first[site + 1])):
                neighbour = np.uint64(arcs[arc, 0])
                old = cost[neighbour]
                new = so_far + price[np.uint64(arcs[arc, 1])]
                queue[np.uint64(end)] = neighbour  # kept only if it has a reason to wait
                end += (new < old) & ~is_waiting[neighbour]
                is_waiting[neighbour] |= new < old
                cost[neighbour] = _lesser(old, new)
        copy_into(queue, queue[waiting:end])
        waiting = end - waiting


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
    old_cost = cost[site]
    last = len(news) - 1
    lowered = 0
    for start in range(0, len(news), 4):
        a, toll_a = _way(cost, price, arcs[news[start]])
        b, toll_b = _way(cost, price, arcs[news[min(start + 1, last)]])
        c, toll_c = _way(cost, price, arcs[news[min(start + 2, last)]])
        d, toll_d = _way(cost, price, arcs[news[min(start + 3, last)]])
        for origin in range(len(old_cost)):
            by_a_or_b = _lesser(a[origin] + toll_a, b[origin] + toll_b)
            by_c_or_d = _lesser(c[origin] + toll_c, d[origin] + toll_d)
            new = _lesser(by_a_or_b, by_c_or_d)
            lowered += new < old_cost[origin]
            old_cost[origin] = _lesser(old_cost[origin], new)
    return lowered > 0


@inlined
def _lesser(one: float, other: float) -> float:
    """`min` in one instruction: numba's own takes three, to look out for NaN."""
    return one if one < other else other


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
