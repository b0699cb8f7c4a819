"""Fewest-hop paths over the links that have enough bandwidth free.

A path under construction is a row whose first entry is its length and whose further
entries are its sites.
"""

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.model.embedding import PATHS_PER_LINK, WORKING
from lcsvne.model.numbers import Ints
from lcsvne.model.substrate import Adjacency

FAR = 1 << 30  # the distance to a site that cannot be reached
EVERYWHERE = -1


@kernel
def search(
    adjacency: Adjacency, free: Ints, need: int, origin: int, goal: int, hops: Ints, queue: Ints
) -> None:
    """Fill `hops` with distances from `origin`, breadth first, in O(links).

    The search may stop once it has reached `goal`. `queue` is scratch space, one longer
    than `hops`.
    """
    first, arcs = adjacency
    for site in range(len(hops)):
        hops[site] = FAR
    hops[origin] = 0
    queue[0] = origin
    head, tail = 0, 1
    while head < tail < len(hops) and (goal == EVERYWHERE or hops[goal] == FAR):
        site = queue[head]
        head += 1
        further = hops[site] + 1
        for arc in range(first[site], first[site + 1]):
            # No branch, which would be guessed wrong half the time; unsigned, so no wrap-around.
            neighbour, link = np.uint64(arcs[arc, 0]), np.uint64(arcs[arc, 1])
            is_new = (hops[neighbour] == FAR) & (free[link] >= need)
            hops[neighbour] = further if is_new else hops[neighbour]
            queue[np.uint64(tail)] = neighbour
            tail += is_new


@kernel
def descend(adjacency: Adjacency, free: Ints, need: int, hops: Ints, site: int, path: Ints) -> None:
    """Write the path from `site` down to where `hops` is least; ties go in file order."""
    first, arcs = adjacency
    length = 0
    while site >= 0:
        length += 1
        path[length] = site
        here, site = site, -1
        for arc in range(first[here], first[here + 1]):
            if hops[arcs[arc, 0]] == hops[here] - 1 and free[arcs[arc, 1]] >= need:
                site = arcs[arc, 0]
                break
    path[0] = length


@kernel
def shortest_path(
    adjacency: Adjacency, free: Ints, need: int, source: int, target: int, path: Ints
) -> bool:
    """Write the fewest-hop path that comes first in file order; False if there is none."""
    sites = len(adjacency[0]) - 1
    hops = np.empty(sites, np.int64)
    search(adjacency, free, need, target, source, hops, np.empty(sites + 1, np.int64))
    if hops[source] == FAR:
        return False
    descend(adjacency, free, need, hops, source, path)
    return True


@kernel
def link_between(adjacency: Adjacency, site: int, neighbour: int) -> int:
    first, arcs = adjacency
    for arc in range(first[site], first[site + 1]):
        if arcs[arc, 0] == neighbour:
            return arcs[arc, 1]
    return -1


@kernel
def take(adjacency: Adjacency, path: Ints, need: int, free: Ints, holder: Ints, owner: int) -> None:
    """Take `need` from each link of `path` that `owner` does not hold yet."""
    for step in range(1, path[0]):
        link = link_between(adjacency, path[step], path[step + 1])
        if holder[link] != owner:
            holder[link] = owner
            free[link] -= need


@kernel
def copy_into(target: Ints, source: Ints) -> None:
    """`target[:] = source`, which numba takes several seconds to compile."""
    for number in range(len(source)):
        target[number] = source[number]


@kernel
def blank_paths(links: int, sites: int) -> Ints:
    paths = np.empty((links, PATHS_PER_LINK, sites + 1), np.int64)
    for link in range(links):
        for role in range(PATHS_PER_LINK):
            paths[link, role, 0] = 0
    return paths


@kernel
def pack(paths: Ints) -> tuple[Ints, Ints]:
    """The paths end to end, as `Embedding` holds them: offsets, then sites."""
    rows = paths.reshape(len(paths) * PATHS_PER_LINK, paths.shape[2])
    first = np.zeros(len(rows) + 1, np.int64)
    for row in range(len(rows)):
        first[row + 1] = first[row] + rows[row, 0]
    sites = np.empty(first[-1], np.int64)
    for row in range(len(rows)):
        for step in range(rows[row, 0]):
            sites[first[row] + step] = rows[row, step + 1]
    return first, sites


@kernel
def route_working(
    adjacency: Adjacency, free: Ints, ends: Ints, needs: Ints, hosts: Ints, paths: Ints, seen: Ints
) -> int:
    """Give each virtual link in turn a shortest working path; return the first that has none."""
    holder = np.full(len(free), -1, np.int64)
    for link in range(len(ends)):
        if len(seen):
            copy_into(seen[link, WORKING], free)
        source, target = hosts[ends[link, 0]], hosts[ends[link, 1]]
        if not shortest_path(adjacency, free, needs[link], source, target, paths[link, WORKING]):
            return link
        take(adjacency, paths[link, WORKING], needs[link], free, holder, link)
    return -1
