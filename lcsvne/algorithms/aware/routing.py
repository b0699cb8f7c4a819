"""FA's paths and backups, priced by the reservation that they add.

`room` has a row for the failure of each node's facility, and a last row for every other
case: how much more each link could carry then. A link's least room is what it has free.
"""

import numpy as np

from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.graph.cheapest import cheapest, trace
from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import copy_into, link_between
from lcsvne.graph.prices import charged, price_at
from lcsvne.model.embedding import SOURCE_FAILED, WORKING
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Adjacency


@kernel
def open_room(free: Ints, change: Ints, spare: Ints, in_use: Ints, working: Ints) -> Ints:
    sites, nodes = len(change), len(working)
    room = np.empty((nodes + 1, len(free) - sites), np.int64)
    is_own = np.zeros(sites, np.int64)
    for site in working:
        is_own[site] = 1
    for link in range(room.shape[1]):
        resource = sites + link
        reach, others = free[resource] + spare[resource], spare[resource]
        for node in range(nodes):
            room[node, link] = reach - change[working[node], resource]
            if change[working[node], resource] == others > 0:
                others = 0
                for site in range(sites):
                    others = max(others, change[site, resource] * (1 - is_own[site]))
        room[nodes, link] = reach - max(others, in_use[resource])
    return room


@kernel
def route_working(
    adjacency: Adjacency,
    size: Ints,
    room: Ints,
    ends: Ints,
    needs: Ints,
    working: Ints,
    order: Ints,
    protected: bool,
    tuning: Tuning,
    paths: Ints,
    left: Ints,
) -> tuple[int, int]:
    """Return the first link with no route and its end that is walled in, or -1 for both.

    `left` ends up as the bandwidth that the last search saw.
    """
    sites = len(adjacency[0]) - 1
    price, cost, before = np.empty(len(size)), np.empty(sites), np.empty(sites, np.int64)
    for link in order:
        source, target, need = ends[link, 0], ends[link, 1], needs[link]
        if not protected:
            source = target = -1
        copy_into(left, room[-1])
        for case in range(len(room) - 1):
            if case != source and case != target:  # once an end has failed, this path is free
                for hop in range(len(size)):
                    left[hop] = min(left[hop], room[case, hop])
        for hop in range(len(size)):
            own = price_at(left[hop] - need, size[hop], tuning.steepness) + tuning.toll
            price[hop] = own if left[hop] >= need else np.inf
        goal = working[ends[link, 1] : ends[link, 1] + 1]
        cheapest(adjacency, price, working[ends[link, 0]], goal, cost, before)
        if cost[goal[0]] == np.inf:
            reached = 0
            for site in range(sites):
                reached += cost[site] < np.inf
            return link, ends[link, 1 if 2 * reached > sites else 0]
        path = paths[link, WORKING]
        trace(before, goal[0], path, True)
        for step in range(1, path[0]):
            hop = link_between(adjacency, path[step], path[step + 1])
            for case in range(len(room)):
                if case != source and case != target:
                    room[case, hop] -= need
    return -1, -1


@kernel
def protect(
    adjacency: Adjacency,
    size: Ints,
    room: Ints,
    ends: Ints,
    needs: Ints,
    working: Ints,
    order: Ints,
    candidates: Ints,
    quotes: Floats,
    tuning: Tuning,
    paths: Ints,
    backup: Ints,
) -> int:
    """Give each node the backup that adds the least, paths included; return one that has none.

    `quotes` is node by option. It comes with the price of each candidate as a facility, and
    gets that of its paths added.
    """
    sites = len(adjacency[0]) - 1
    free, saved = room[-1].copy(), np.empty(len(size), np.int64)
    for case in range(len(room) - 1):
        for hop in range(len(size)):
            free[hop] = min(free[hop], room[case, hop])
    price, cost, before = np.empty(len(size)), np.empty(sites), np.empty(sites, np.int64)
    goals, is_tried = (
        np.empty(candidates.shape[1], np.int64),
        np.empty(candidates.shape[1], np.int64),
    )
    for node in range(len(working)):
        own, quote, count = room[node], quotes[node], 0
        for option in range(len(quote)):
            for site in working:
                if candidates[node, option] == site:
                    quote[option] = np.inf
            goals[count], is_tried[option] = candidates[node, option], 0
            count += quote[option] < np.inf
        for link in order if count > 1 else order[:0]:
            if node == ends[link, 0] or node == ends[link, 1]:
                _price_backup(size, free, own, needs[link], tuning, price)
                other = working[ends[link, 0] + ends[link, 1] - node]
                cheapest(adjacency, price, other, goals[:count], cost, before)
                for option in range(len(quote)):
                    quote[option] += cost[candidates[node, option]]

        copy_into(saved, own)
        while backup[node] < 0:
            best = -1
            for option in range(len(quote)):
                if not is_tried[option] and (best < 0 or quote[option] < quote[best]):
                    best = option
            if best < 0 or quote[best] == np.inf:
                return node
            backup[node], is_tried[best] = candidates[node, best], 1
            for link in order:
                if node != ends[link, 0] and node != ends[link, 1]:
                    continue
                end = 1 if node == ends[link, 1] else 0
                _price_backup(size, free, own, needs[link], tuning, price)
                goal = candidates[node, best : best + 1]
                cheapest(adjacency, price, working[ends[link, 1 - end]], goal, cost, before)
                if cost[goal[0]] == np.inf:  # its own paths are in each other's way
                    backup[node], quote[best] = -1, np.inf
                    copy_into(own, saved)
                    break
                path = paths[link, SOURCE_FAILED + end]
                trace(before, goal[0], path, end == 1)
                for step in range(1, path[0]):
                    own[link_between(adjacency, path[step], path[step + 1])] -= needs[link]
        for hop in range(len(size)):
            free[hop] = min(free[hop], own[hop])
    return -1


@kernel
def _price_backup(
    size: Ints, free: Ints, room: Ints, need: int, tuning: Tuning, price: Floats
) -> None:
    for hop in range(len(size)):
        left = room[hop] - need
        paid = charged(need, left, free[hop], size[hop], tuning.covered, tuning.fading)
        own = paid * (price_at(left, size[hop], tuning.steepness) + tuning.toll)
        price[hop] = own if left >= 0 else np.inf
