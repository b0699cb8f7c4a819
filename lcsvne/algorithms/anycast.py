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
    """Join each backup to the nearest switch of the working path; reserve the spurs' union."""
    sites = len(adjacency[0]) - 1
    free = bandwidth.copy()
    paths = blank_paths(len(ends), sites)
    failed = route_working(adjacency, free, ends, needs, working, paths, seen)
    if failed >= 0:
        return paths, failed, WORKING
    hops, queue = np.empty(sites, np.int64), np.empty(sites + 1, np.int64)
    spurs = np.empty((2, sites + 1), np.int64)
    holder = np.full(len(free), -1, np.int64)
    for link in range(len(ends)):
        path = paths[link, WORKING]
        for end in range(2):
            role = TARGET_FAILED if end else SOURCE_FAILED
            search(adjacency, free, needs[link], backup[ends[link, end]], EVERYWHERE, hops, queue)
            if len(seen):
                copy_into(seen[link, role], free)
                copy_into(seen_hops[link, role], hops)
            join = _nearest(path, hops, end)
            if hops[path[join]] == FAR:
                return paths, link, role
            descend(adjacency, free, needs[link], hops, path[join], spurs[end])
            _restore(path, join, spurs[end], end, paths[link, role])
        for end in range(2):
            take(adjacency, spurs[end], needs[link], free, holder, link)
    return paths, -1, WORKING


@kernel
def _nearest(path: Ints, hops: Ints, end: int) -> int:
    """Where on `path` the spur is shortest; on a tie, closest to the end that survives."""
    best = 1
    for step in range(2, path[0] + 1):
        if hops[path[step]] < hops[path[best]] or (
            hops[path[step]] == hops[path[best]] and not end
        ):
            best = step
    return best


@kernel
def _restore(path: Ints, join: int, spur: Ints, end: int, restored: Ints) -> None:
    """Splice `spur`, which runs from the junction to the backup, in place of the failed end."""
    if end:
        copy_into(restored[1:], path[1:join])
        copy_into(restored[join:], spur[1 : spur[0] + 1])
        restored[0] = join - 1 + spur[0]
    else:
        for step in range(1, spur[0] + 1):
            restored[step] = spur[spur[0] + 1 - step]
        copy_into(restored[spur[0] + 1 :], path[join + 1 : path[0] + 1])
        restored[0] = spur[0] + path[0] - join
