"""The backups of one placement, and its recovery from each risk, priced by what they add.

A *case* is a covered risk that touches the request. The cases that move a node are settled with
that node's backup. The others, which only cut paths, come last. Hops and room are as in `routing`.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.aware.inputs import Cover, Residual, Wanted
from lcsvne.algorithms.aware.routing import Placed, Routes, walled_in
from lcsvne.algorithms.aware.timing import Timing, kept_in_time, learn
from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.graph.cheapest import cheapest, costs_from_one, trace
from lcsvne.graph.compiled import helper, lean_helper
from lcsvne.graph.paths import copy_into, link_between, pack_rows
from lcsvne.graph.prices import charged, price_at
from lcsvne.model.embedding import SOURCE_FAILED, Recoveries
from lcsvne.model.numbers import Flags, Floats, Ints

_NO_NODE = -1
_CLOSED = -1  # the room on a hop that the case takes down


class Protected(NamedTuple):
    """How far the search for recoveries got."""

    backup: Ints  # per node: its facility, or -1 where none was chosen
    recoveries: Recoveries  # whole only on success
    blamed: int  # the node whose facility is to blame; -1 on success
    risk: int  # the one that found no recovery; -1 on success


class _Cases(NamedTuple):
    """`Recoveries` under construction: the same first four fields, and the paths still as rows."""

    risks: Ints
    moved: Flags
    first_route: Ints
    links: Ints
    paths: Ints  # per route: a row as in `lcsvne.graph.paths`
    last_mover: Ints  # per case: the last node that it moves, or `_NO_NODE`


class _Scratch(NamedTuple):
    """The arrays that the kernels below work on."""

    backup: Ints  # per node
    size: Ints  # per hop
    idle: Ints  # per hop: its room with no failure
    free: Ints  # per hop: its least room so far
    free_before: Ints  # per hop: the same before the backup in hand was tried
    room: Ints  # per hop: under the case in hand
    price: Floats  # per hop
    cost: Floats  # per site, from the last search
    before: Ints  # per site, from the last search
    slow: Ints  # as in `Attempted`
    timing: Timing


class _Task(NamedTuple):
    """All that the kernels below need, to pass as one."""

    wanted: Wanted
    residual: Residual
    cover: Cover
    working: Ints
    hops: Ints  # as in `Routes`
    cases: _Cases
    scratch: _Scratch
    tuning: Tuning


@helper
def unprotected(blamed: int) -> Protected:
    """The result for a placement that needs no backups, or did not get as far."""
    none = np.empty(0, np.int64)
    start = np.zeros(1, np.int64)
    recoveries = Recoveries(none, np.empty((0, 0), np.bool_), start, none, start, none)
    return Protected(none, recoveries, blamed, -1)


@helper
def protect(
    wanted: Wanted,
    residual: Residual,
    cover: Cover,
    placed: Placed,
    routes: Routes,
    candidates: Ints,
    quotes: Floats,
    tuning: Tuning,
) -> Protected:
    """Give each node the backup that adds the least, paths included, and every case a recovery.

    `candidates` and `quotes` are node by option. `quotes` comes with the price of each candidate
    as a backup facility, and gets that of its paths added. `routes.paths` gets the paths by role.
    """
    sites = len(residual.adjacency[0]) - 1
    links = len(routes.idle)
    cases = _list_cases(wanted, cover, placed, routes.hops)
    scratch = _Scratch(
        backup=np.full(len(placed.working), -1, np.int64),
        size=residual.size[sites:],
        idle=routes.idle,
        free=routes.free,
        free_before=np.empty(links, np.int64),
        room=np.empty(links, np.int64),
        price=np.empty(links),
        cost=np.empty(sites),
        before=np.empty(sites, np.int64),
        slow=routes.slow,
        timing=placed.timing,
    )
    task = _Task(wanted, residual, cover, placed.working, routes.hops, cases, scratch, tuning)
    blamed = -1
    failed_case = -1
    for node in range(len(placed.working)):
        failed_case = _choose_backup(task, node, candidates[node], quotes[node])
        if failed_case >= 0:
            blamed = node
            break
        _copy_roles(task, node, routes.paths)
    for case in range(len(placed.risks), len(cases.risks)):
        if blamed < 0:
            blamed = _recover(task, case)
            failed_case = case
    first_site, path_sites = pack_rows(cases.paths)
    recoveries = Recoveries(
        cases.risks, cases.moved, cases.first_route, cases.links, first_site, path_sites
    )
    risk = cases.risks[failed_case] if blamed >= 0 else -1
    return Protected(scratch.backup, recoveries, blamed, risk)


@helper
def _list_cases(wanted: Wanted, cover: Cover, placed: Placed, hops: Ints) -> _Cases:
    """List the risks that move a node and then those that cut a path, with the links each hits."""
    sites = hops.shape[1]
    moving = len(placed.risks)
    case_of = np.full(len(cover.first_loss), -1, np.int64)  # per risk
    risks = np.empty(len(case_of), np.int64)
    for case, risk in enumerate(placed.risks):
        case_of[risk] = case
        risks[case] = risk
    count = moving
    for link in placed.order:
        for hop in hops[link, 1 : hops[link, 0] + 1]:
            # The widest risks first: the narrower ones can then share what those reserve.
            for holder in range(
                cover.first_holder[sites + hop + 1] - 1, cover.first_holder[sites + hop] - 1, -1
            ):
                risk = cover.holders[holder]
                if case_of[risk] < 0:
                    case_of[risk] = count
                    risks[count] = risk
                    count += 1

    moved = np.zeros((count, len(placed.working)), np.bool_)
    last_mover = np.full(count, _NO_NODE, np.int64)
    for case in range(moving):
        for node in range(len(placed.working)):
            if placed.moved[case, node]:
                moved[case, node] = True
                last_mover[case] = node
    is_hit = np.zeros((count, len(placed.order)), np.bool_)
    for link in placed.order:
        for case in range(moving):
            is_hit[case, link] = (
                moved[case, wanted.ends[link, 0]] | moved[case, wanted.ends[link, 1]]
            )
        for hop in hops[link, 1 : hops[link, 0] + 1]:
            for holder in range(
                cover.first_holder[sites + hop], cover.first_holder[sites + hop + 1]
            ):
                is_hit[case_of[cover.holders[holder]], link] = True

    first_route = np.zeros(count + 1, np.int64)
    links = np.empty(is_hit.size, np.int64)
    routes = 0
    for case in range(count):
        for link in placed.order:
            if is_hit[case, link]:
                links[routes] = link
                routes += 1
        first_route[case + 1] = routes
    paths = np.empty((routes, sites + 1), np.int64)
    for route in range(routes):
        paths[route, 0] = 0
    return _Cases(
        risks[:count].copy(), moved, first_route, links[:routes].copy(), paths, last_mover
    )


@lean_helper
def _choose_backup(task: _Task, node: int, candidates: Ints, quote: Floats) -> int:
    """Give `node` its cheapest backup with which each case that moves it last can be routed.

    Returns -1, or else the last case that stood in the way.
    """
    cases = task.cases
    scratch = task.scratch
    scratch.slow[0] = -1
    obstacle = _quote(task, node, candidates, quote)
    copy_into(scratch.free_before, scratch.free)
    while True:
        best = 0
        for option in range(len(quote)):
            best = option if quote[option] < quote[best] else best
        if quote[best] == np.inf:
            return obstacle
        scratch.backup[node] = candidates[best]
        for case in range(len(cases.risks)):
            if cases.last_mover[case] == node and _recover(task, case) >= 0:
                obstacle = case
                break
        else:
            return -1
        scratch.backup[node] = -1
        quote[best] = np.inf
        copy_into(scratch.free, scratch.free_before)


@lean_helper
def _quote(task: _Task, node: int, candidates: Ints, quote: Floats) -> int:
    """Strike out the backups that `node` cannot have, and add the price of paths to the others.

    Returns the last case that struck one out, or else that of the node's facility.
    """
    cases = task.cases
    scratch = task.scratch
    ends = task.wanted.ends
    obstacle = _case_of_facility(task, node)
    for option, site in enumerate(candidates):
        for other in range(len(task.working)):
            if site == task.working[other]:
                quote[option] = np.inf
            elif site == scratch.backup[other]:  # two nodes that move together cannot share one
                for case in range(len(cases.risks)):
                    if cases.moved[case, node] and cases.moved[case, other]:
                        quote[option] = np.inf
                        obstacle = case
    still_open = 0
    for option in range(len(candidates)):
        still_open += quote[option] < np.inf
    if still_open < 2:  # there is no choice for the paths to decide
        return obstacle
    quoted = 0
    for case in range(len(cases.risks)):
        is_alone = cases.last_mover[case] == node
        for earlier in range(node):
            is_alone &= not cases.moved[case, earlier]
        if not is_alone or quoted == task.tuning.quoted:
            continue
        quoted += 1
        _open_case(task, case)
        for link in cases.links[cases.first_route[case] : cases.first_route[case + 1]]:
            if node == ends[link, 0] or node == ends[link, 1]:
                neighbour = ends[link, 0] + ends[link, 1] - node
                _price_hops(task, link)
                origin = task.working[neighbour]
                costs_from_one(task.residual.adjacency, scratch.price, origin, scratch.cost)
                for option, site in enumerate(candidates):
                    is_open = quote[option] < np.inf
                    is_unreachable = scratch.cost[site] == np.inf
                    if is_open and is_unreachable:
                        obstacle = case
                    quote[option] += scratch.cost[site]
    return obstacle


@lean_helper
def _recover(task: _Task, case: int) -> int:
    """Route each link that `case` hits, and take its room. Return -1, or else a node to blame."""
    cases = task.cases
    scratch = task.scratch
    moved = cases.moved[case]
    scratch.slow[0] = -1
    _open_case(task, case)
    for route in range(cases.first_route[case], cases.first_route[case + 1]):
        link = cases.links[route]
        start = task.wanted.ends[link, 0]
        stop = task.wanted.ends[link, 1]
        from_source = moved[stop] or not moved[start]  # search from an end that stays
        if not from_source:
            start, stop = stop, start
        origin = scratch.backup[start] if moved[start] else task.working[start]
        goal = scratch.backup[stop] if moved[stop] else task.working[stop]
        _price_hops(task, link)
        cheapest(task.residual.adjacency, scratch.price, origin, goal, scratch.cost, scratch.before)
        if scratch.cost[goal] == np.inf:
            learn(scratch.timing, origin, goal, np.inf)
            return walled_in(scratch.cost, start, stop)
        path = cases.paths[route]
        trace(scratch.before, goal, path, from_source)
        if not kept_in_time(
            task.wanted, task.residual, scratch.timing, link, scratch.price, path, scratch.slow
        ):
            return stop
        for step in range(1, path[0]):
            hop = link_between(task.residual.adjacency, path[step], path[step + 1])
            scratch.room[hop] -= task.wanted.needs[link]
            scratch.free[hop] = min(scratch.free[hop], scratch.room[hop])
    return -1


@lean_helper
def _open_case(task: _Task, case: int) -> None:
    """Set `scratch.room` to each hop's room under `case`, once the links that it hits have left."""
    cases = task.cases
    cover = task.cover
    room = task.scratch.room
    risk = cases.risks[case]
    sites = len(task.scratch.cost)
    copy_into(room, task.scratch.idle)
    if risk < len(task.residual.change):
        change = task.residual.change[risk, sites:]
        for hop in range(len(room)):
            room[hop] -= change[hop]
    for link in cases.links[cases.first_route[case] : cases.first_route[case + 1]]:
        for step in range(1, task.hops[link, 0] + 1):
            room[task.hops[link, step]] += task.wanted.needs[link]
    for resource in cover.losses[cover.first_loss[risk] : cover.first_loss[risk + 1]]:
        if resource >= sites:
            room[resource - sites] = _CLOSED


@lean_helper
def _price_hops(task: _Task, link: int) -> None:
    """Set `scratch.price` to what `link` would add to each hop's pool."""
    size, free = task.scratch.size, task.scratch.free
    room, price = task.scratch.room, task.scratch.price
    tuning = task.tuning
    need = task.wanted.needs[link]
    for hop in range(len(size)):
        left = room[hop] - need
        paid = charged(need, left, free[hop], size[hop], tuning.covered, tuning.fading)
        fitting = paid * (price_at(left, size[hop], tuning.steepness) + tuning.toll)
        price[hop] = fitting if left >= 0 else np.inf


@lean_helper
def _case_of_facility(task: _Task, node: int) -> int:
    """The case in which `node`'s facility alone fails."""
    case = 0
    while task.cases.risks[case] != task.working[node]:
        case += 1
    return case


@lean_helper
def _copy_roles(task: _Task, node: int, paths: Ints) -> None:
    """Copy the recovery from the failure of `node`'s facility to the paper's paths by role."""
    cases = task.cases
    case = _case_of_facility(task, node)
    for route in range(cases.first_route[case], cases.first_route[case + 1]):
        link = cases.links[route]
        role = SOURCE_FAILED + (task.wanted.ends[link, 1] == node)
        copy_into(paths[link, role], cases.paths[route, : cases.paths[route, 0] + 1])
