"""Cheapest paths within a bound on their delay. A path is a row as in `lcsvne.graph.paths`."""

from heapq import heappop, heappush

import numpy as np

from lcsvne.graph.cheapest import cheapest, costs_from, trace
from lcsvne.graph.compiled import helper, kernel
from lcsvne.graph.paths import link_between
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Adjacency

_NO_GOAL = -1  # for `cheapest`, which then reaches every site


@kernel
def delay_along(adjacency: Adjacency, delay: Ints, path: Ints) -> int:
    total = 0
    for step in range(1, path[0]):
        total += delay[link_between(adjacency, path[step], path[step + 1])]
    return total


@kernel
def least_delays(adjacency: Adjacency, delay: Ints, origins: Ints) -> Floats:
    """The delay of the quickest path, site by origin. These are whole numbers, and exact."""
    return costs_from(adjacency, delay.astype(np.float64), origins)


@kernel
def keep_within(adjacency: Adjacency, price: Floats, delay: Ints, limit: int, path: Ints) -> bool:
    """If `path` takes longer than `limit`, replace it by the cheapest that does not.

    `path` must use no link that is priced at infinity, and nor will the new one. If no path keeps
    the limit, the result is False and `path` becomes the quickest.
    """
    if delay_along(adjacency, delay, path) <= limit:
        return True
    origin = path[1]
    goal = path[path[0]]
    usable = np.empty(len(price))
    for link in range(len(price)):
        usable[link] = delay[link] if price[link] < np.inf else np.inf
    rest = np.empty(len(adjacency[0]) - 1)  # per site: the least delay from there to the goal
    onward = np.empty(len(rest), np.int64)
    cheapest(adjacency, usable, goal, _NO_GOAL, rest, onward)
    if rest[origin] > limit:
        trace(onward, origin, path, False)
        return False
    _search_labels(adjacency, price, delay, limit, rest, path)
    return True


@helper
def _search_labels(
    adjacency: Adjacency, price: Floats, delay: Ints, limit: int, rest: Floats, path: Ints
) -> None:
    """Extend partial paths, the cheapest first, for as long as they can still arrive in time.

    One that is dearer than an earlier one to its site, and no quicker, is dropped. So the first to
    reach the goal is a cheapest path within the limit, and it has no loop.
    """
    first, arcs = adjacency
    goal = int(path[path[0]])
    quickest = np.full(len(rest), np.inf)  # per site: of the partial paths that were extended
    waiting = [(0.0, 0, int(path[1]), -1)]  # cost, delay, last site, and the label before
    sites = [goal]  # per label that was extended, from 1 on
    parents = [-1]
    while True:
        cost, so_far, site, parent = heappop(waiting)
        if so_far >= quickest[site]:
            continue
        quickest[site] = so_far
        sites.append(site)
        parents.append(parent)
        if site == goal:
            break
        for arc in range(first[site], first[site + 1]):
            neighbour = int(arcs[arc, 0])
            link = arcs[arc, 1]
            later = so_far + int(delay[link])
            is_in_time = later + rest[neighbour] <= limit
            if is_in_time and price[link] < np.inf and later < quickest[neighbour]:
                heappush(waiting, (cost + price[link], later, neighbour, len(sites) - 1))
    length = 0
    label = len(sites) - 1
    while label >= 0:
        length += 1
        label = parents[label]
    path[0] = length
    label = len(sites) - 1
    for step in range(length, 0, -1):
        path[step] = sites[label]
        label = parents[label]
