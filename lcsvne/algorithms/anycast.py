"""AC: shortest working paths, then a spur from each backup to them (the paper's Algorithm 2)."""

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import (
    EVERYWHERE,
    FAR,
    blank_paths,
    copy_into,
    descend,
    route_working,
    search,
    take,
)
from lcsvne.model.embedding import SOURCE_FAILED, TARGET_FAILED, WORKING
from lcsvne.model.numbers import Ints
from lcsvne.model.substrate import Adjacency


@kernel
def anycast(
    adjacency: Adjacency,
    bandwidth: Ints,
    ends: Ints,
    needs: Ints,
    working: Ints,
    backup: Ints,
    seen: Ints,
    seen_hops: Ints,
) -> tuple[Ints, int, int]:
    """Route the working paths, then join each backup to its path by a spur (Algorithm 2).

    Arguments and results are as in `lcsvne.algorithms.links.Router`.

    Lines 28-32 are printed inside the loop over P, where they would fail or reserve before
    every site has been tried; here they follow it. A backup that lies on P has a spur of no
    hops, which is a success although line 28 would find it empty. Line 31 reserves a link that
    both spurs use once, since only one end fails at a time.
    """
    sites = len(adjacency[0]) - 1
    free = bandwidth.copy()  # per substrate link: b^s, less what this request has taken
    paths = blank_paths(len(ends), sites)
    unrouted = route_working(adjacency, free, ends, needs, working, paths, seen)  # Lines 1-10
    if unrouted >= 0:
        return paths, unrouted, WORKING
    hops = np.empty(sites, np.int64)  # per site: h_i^t, its distance from the backup facility
    queue = np.empty(sites + 1, np.int64)
    spurs = np.empty((2, sites + 1), np.int64)  # P_1 and P_2, from the working path outward
    holder = np.full(len(free), -1, np.int64)  # for `take`
    for link in range(len(ends)):  # Line 11
        path = paths[link, WORKING]  # Line 14: P
        for end in range(2):  # Line 17: i - 1
            role = TARGET_FAILED if end else SOURCE_FAILED
            origin = backup[ends[link, end]]  # Line 12: v_i^s
            # Lines 13 and 18-23: one search gives the distance to every site of P.
            search(adjacency, free, needs[link], origin, EVERYWHERE, hops, queue)
            if len(seen):
                copy_into(seen[link, role], free)
                copy_into(seen_hops[link, role], hops)
            join = _nearest(path, hops, end)
            if hops[path[join]] == FAR:  # Lines 28-29
                return paths, link, role
            descend(adjacency, free, needs[link], hops, path[join], spurs[end])
            _splice(path, join, spurs[end], end, paths[link, role])
        for end in range(2):  # Line 31
            take(adjacency, spurs[end], needs[link], free, holder, link)
    return paths, -1, WORKING


@kernel
def _nearest(path: Ints, hops: Ints, end: int) -> int:
    """Find the place on `path` with the shortest spur (Algorithm 2, lines 16 and 24-26).

    Line 24 keeps the first of equal spurs. Here the one closest to the end that survives wins,
    since it gives the shortest restored path. `end` is the one that fails: 0 is the source.
    """
    source_fails = end == 0
    best = 1
    for step in range(2, path[0] + 1):
        distance = hops[path[step]]
        least = hops[path[best]]
        if distance < least or (distance == least and source_fails):
            best = step
    return best


@kernel
def _splice(path: Ints, join: int, spur: Ints, end: int, restored: Ints) -> None:
    """Write the path for the failure of `end`: `path`, with `spur` in place of that side.

    `spur` runs from `path[join]` to the backup facility.
    """
    length = spur[0]
    if end:  # from the source to the junction, then out along the spur
        copy_into(restored[1:], path[1:join])
        copy_into(restored[join:], spur[1 : length + 1])
        restored[0] = join - 1 + length
    else:  # in along the spur, then from the junction to the target
        for step in range(1, length + 1):
            restored[step] = spur[length + 1 - step]
        copy_into(restored[length + 1 :], path[join + 1 : path[0] + 1])
        restored[0] = length + path[0] - join
