"""The baselines' link mappings: a shortest path for each pairing of working and backup.

Reconstructions: the LC-SVNE paper cites SE and Full-P without describing them.
"""

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import (
    blank_paths,
    copy_into,
    link_between,
    route_working,
    shortest_path,
    take,
)
from lcsvne.model.embedding import (
    PATHS_PER_LINK,
    REQUIRED_PATHS,
    SOURCE_FAILED,
    TARGET_FAILED,
    WORKING,
)
from lcsvne.model.numbers import Ints
from lcsvne.model.substrate import Adjacency


@kernel
def shared(
    adjacency: Adjacency,
    bandwidth: Ints,
    ends: Ints,
    needs: Ints,
    working: Ints,
    backup: Ints,
    seen: Ints,
    seen_hops: Ints,
) -> tuple[Ints, int, int]:
    """Route the working paths, then two end-to-end backup paths per virtual link (SE).

    A backup path pays nothing where its virtual link holds bandwidth already. Arguments and
    results are as in `lcsvne.algorithms.links.Router`.
    """
    free = bandwidth.copy()  # per substrate link: b^s, less what this request has taken
    paths = blank_paths(len(ends), len(adjacency[0]) - 1)
    unrouted = route_working(adjacency, free, ends, needs, working, paths, seen)
    if unrouted >= 0:
        return paths, unrouted, WORKING
    holder = np.full(len(free), -1, np.int64)  # for `take`
    for link in range(len(ends)):
        # Hand the working path back, so that all three paths search with it and pay once.
        path = paths[link, WORKING]
        for step in range(1, path[0]):
            free[link_between(adjacency, path[step], path[step + 1])] += needs[link]
        for role in range(SOURCE_FAILED, REQUIRED_PATHS):
            if len(seen):
                copy_into(seen[link, role], free)
            source, target = _hosts(ends[link], working, backup, role)
            if not shortest_path(adjacency, free, needs[link], source, target, paths[link, role]):
                return paths, link, role
        for role in range(REQUIRED_PATHS):
            take(adjacency, paths[link, role], needs[link], free, holder, link)
    return paths, -1, WORKING


@kernel
def dedicated(
    adjacency: Adjacency,
    bandwidth: Ints,
    ends: Ints,
    needs: Ints,
    working: Ints,
    backup: Ints,
    seen: Ints,
    seen_hops: Ints,
) -> tuple[Ints, int, int]:
    """Route four paths per virtual link, each with bandwidth of its own (Full-P).

    Arguments and results are as in `lcsvne.algorithms.links.Router`.
    """
    free = bandwidth.copy()  # per substrate link: b^s, less what this request has taken
    paths = blank_paths(len(ends), len(adjacency[0]) - 1)
    holder = np.full(len(free), -1, np.int64)  # for `take`
    for link in range(len(ends)):
        for role in range(PATHS_PER_LINK):
            if len(seen):
                copy_into(seen[link, role], free)
            source, target = _hosts(ends[link], working, backup, role)
            if not shortest_path(adjacency, free, needs[link], source, target, paths[link, role]):
                return paths, link, role
            owner = link * PATHS_PER_LINK + role  # each path is its own owner, so none shares
            take(adjacency, paths[link, role], needs[link], free, holder, owner)
    return paths, -1, WORKING


@kernel
def _hosts(ends: Ints, working: Ints, backup: Ints, role: int) -> tuple[int, int]:
    """The two facilities that the path for `role` joins."""
    source = backup[ends[0]] if role & SOURCE_FAILED else working[ends[0]]
    target = backup[ends[1]] if role & TARGET_FAILED else working[ends[1]]
    return source, target
