"""The working paths of one placement: each the cheapest that has room under every covered risk.

A *hop* is a substrate link, by its index among the links. Its *room* under a risk is how much more
it could carry then.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.aware.inputs import Residual, Wanted
from lcsvne.algorithms.aware.timing import Timing, kept_in_time, learn
from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.graph.cheapest import cheapest, trace
from lcsvne.graph.compiled import helper, lean_helper
from lcsvne.graph.paths import blank_paths, copy_into, link_between
from lcsvne.graph.prices import price_at
from lcsvne.model.embedding import WORKING
from lcsvne.model.numbers import Flags, Floats, Ints


class Placed(NamedTuple):
    """A placement, with the risks that would move its nodes."""

    working: Ints  # per node: its facility
    order: Ints  # in which the virtual links are routed
    risks: Ints
    moved: Flags  # risk by node
    timing: Timing


class Routes(NamedTuple):
    """The working paths, as far as they got."""

    paths: Ints  # virtual link by role: rows as in `lcsvne.graph.paths`
    hops: Ints  # per virtual link: a row of the same form, with the hops of its working path
    idle: Ints  # per hop: its room with no failure
    free: Ints  # per hop: its least room, which is what would stay unreserved
    stuck: int  # the first virtual link with no route, or -1
    blamed: int  # its end that is walled in, or -1
    left: Ints  # per hop: the bandwidth that the last search saw
    slow: Ints  # as in `Attempted`


@helper
def route_working(wanted: Wanted, residual: Residual, placed: Placed, tuning: Tuning) -> Routes:
    """Route the virtual links in order. A path needs no room under the risks that move its ends."""
    adjacency = residual.adjacency
    working, order, moved = placed.working, placed.order, placed.moved
    sites = len(adjacency[0]) - 1
    size = residual.size[sites:]
    room = _open_rooms(residual, placed.risks)
    paths = blank_paths(len(order), sites)
    hops = np.empty((len(order), sites), np.int64)
    idle = np.empty(len(size), np.int64)
    for hop in range(len(size)):
        idle[hop] = residual.free[sites + hop] + residual.spare[sites + hop]
    left = np.empty(len(size), np.int64)
    slow = np.full(sites + 2, -1, np.int64)
    price = np.empty(len(size))
    cost = np.empty(sites)
    before = np.empty(sites, np.int64)
    applies = np.ones(len(room), np.bool_)  # per row of `room`: whether the path is in use then
    for link in order:
        source = wanted.ends[link, 0]
        target = wanted.ends[link, 1]
        need = wanted.needs[link]
        for row in range(len(moved)):
            applies[row] = not (moved[row, source] or moved[row, target])
        _least(room, applies, left)
        for hop in range(len(size)):
            fitting = price_at(left[hop] - need, size[hop], tuning.steepness) + tuning.toll
            price[hop] = fitting if left[hop] >= need else np.inf
        cheapest(adjacency, price, working[source], working[target], cost, before)
        if cost[working[target]] == np.inf:
            learn(placed.timing, working[source], working[target], np.inf)
            blamed = walled_in(cost, source, target)
            return Routes(paths, hops, idle, left, link, blamed, left, slow)
        path = paths[link, WORKING]
        trace(before, working[target], path, True)
        if not kept_in_time(wanted, residual, placed.timing, link, price, path, slow):
            return Routes(paths, hops, idle, left, link, source, left, slow)
        hops[link, 0] = path[0] - 1
        for step in range(1, path[0]):
            hop = link_between(adjacency, path[step], path[step + 1])
            hops[link, step] = hop
            idle[hop] -= need
            for row in range(len(room)):
                room[row, hop] -= need * applies[row]
    free = np.empty(len(size), np.int64)
    for row in range(len(moved)):
        applies[row] = True
    _least(room, applies, free)
    return Routes(paths, hops, idle, free, -1, -1, left, slow)


@lean_helper
def walled_in(cost: Floats, origin: int, goal: int) -> int:
    """After a search that failed: the end to blame, which is the one that reaches fewer sites."""
    reached = 0
    for site in range(len(cost)):
        reached += cost[site] < np.inf
    return goal if 2 * reached > len(cost) else origin


@helper
def _open_rooms(residual: Residual, risks: Ints) -> Ints:
    """Each hop's room: a row for each of `risks`, and a last row for the worst of all else."""
    free, change = residual.free, residual.change
    sites = len(residual.adjacency[0]) - 1
    room = np.empty((len(risks) + 1, len(free) - sites), np.int64)
    idle = np.empty(room.shape[1], np.int64)  # per hop: its room with no failure
    peak = residual.spare[sites:]
    for hop in range(len(idle)):
        idle[hop] = free[sites + hop] + peak[hop]
    is_listed = np.zeros(len(change), np.bool_)
    sets_the_peak = np.zeros(len(idle), np.int64)  # per hop: how many of `risks` do
    for row, risk in enumerate(risks):
        copy_into(room[row], idle)
        if risk < len(change):
            is_listed[risk] = True
            more = change[risk, sites:]
            for hop in range(len(idle)):
                room[row, hop] -= more[hop]
                sets_the_peak[hop] += more[hop] == peak[hop]
    for hop in range(len(idle)):
        worst_other = peak[hop]
        if sets_the_peak[hop] and peak[hop] > 0:
            worst_other = 0
            for risk in range(len(change)):
                other = 0 if is_listed[risk] else change[risk, sites + hop]
                worst_other = max(worst_other, other)
        room[-1, hop] = idle[hop] - max(worst_other, residual.in_use[sites + hop])
    return room


@lean_helper
def _least(room: Ints, applies: Flags, least: Ints) -> None:
    """Fill `least` with each hop's least room, over the rows that apply. The last always does."""
    copy_into(least, room[-1])
    for row in range(len(room) - 1):
        if applies[row]:
            for hop in range(len(least)):
                least[hop] = min(least[hop], room[row, hop])
