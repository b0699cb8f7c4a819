"""Fewest-hop paths over the links that have enough bandwidth free.

`free` is the unreserved bandwidth of each substrate link, and `need` that of one virtual link.
Where the paper cuts the links with b^s < b^r out of the graph (Algorithm 2, lines 3 and 13;
Algorithm 3, line 4), the searches here skip them.

A path under construction is a row whose first entry is its length and whose further
entries are its sites.
"""

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.model.embedding import PATHS_PER_LINK, WORKING
from lcsvne.model.numbers import Flags, Ints
from lcsvne.model.substrate import Adjacency

FAR = 1 << 30  # the distance to a site that cannot be reached
EVERYWHERE = -1  # as the goal of a search: do not stop early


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
    head = 0
    tail = 1
    while head < tail < len(hops) and (goal == EVERYWHERE or hops[goal] == FAR):
        site = queue[head]
        head += 1
        further = hops[site] + 1
        for arc in range(first[site], first[site + 1]):
            # No branch, which would be guessed wrong half the time; unsigned, so no wrap-around.
            neighbour = np.uint64(arcs[arc, 0])
            link = np.uint64(arcs[arc, 1])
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
        here = site
        site = -1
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
    hops = np.empty(sites, np.int64)  # per site: the distance to `target`
    queue = np.empty(sites + 1, np.int64)
    search(adjacency, free, need, target, source, hops, queue)
    if hops[source] == FAR:
        return False
    descend(adjacency, free, need, hops, source, path)
    return True


@kernel
def link_between(adjacency: Adjacency, site: int, neighbour: int) -> int:
    """The link that joins two sites, or -1."""
    first, arcs = adjacency
    for arc in range(first[site], first[site + 1]):
        if arcs[arc, 0] == neighbour:
            return arcs[arc, 1]
    return -1


@kernel
def take(adjacency: Adjacency, path: Ints, need: int, free: Ints, holder: Ints, owner: int) -> None:
    """Take `need` from each link of `path` that `owner` does not hold yet.

    `holder` has, per substrate link, the last owner that took from it. So paths that are taken
    one after another under the same owner share their bandwidth.
    """
    for step in range(1, path[0]):
        link = link_between(adjacency, path[step], path[step + 1])
        if holder[link] != owner:
            holder[link] = owner
            free[link] -= need


@kernel
def copy_into(target: Ints, source: Ints) -> None:
    """Copy `source` to the start of `target`.

    A slice assignment would do the same, but numba takes several seconds to compile one.
    """
    for number in range(len(source)):
        target[number] = source[number]


@kernel
def blank_paths(links: int, sites: int) -> Ints:
    """Room for the paths of a request: virtual link by role, each a row of length 0."""
    paths = np.empty((links, PATHS_PER_LINK, sites + 1), np.int64)
    for link in range(links):
        for role in range(PATHS_PER_LINK):
            paths[link, role, 0] = 0
    return paths


@kernel
def pack(paths: Ints) -> tuple[Ints, Ints]:
    """The paths end to end, as `Embedding` holds them: offsets, then sites."""
    return pack_rows(paths.reshape(len(paths) * PATHS_PER_LINK, paths.shape[2]))


@kernel
def pack_rows(rows: Ints) -> tuple[Ints, Ints]:
    """Put a path per row end to end: offsets, then sites."""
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
    """Give each virtual link in turn a shortest working path (Algorithm 2, lines 1-10).

    Fills `paths` and takes their bandwidth from `free`. Returns the first link that has no
    path, or -1. `hosts` is f_N^w; `seen` is as in `lcsvne.algorithms.links.Router`.
    """
    holder = np.full(len(free), -1, np.int64)  # for `take`
    for link in range(len(ends)):
        if len(seen):
            copy_into(seen[link, WORKING], free)
        source = hosts[ends[link, 0]]  # Line 2: v_1^s
        target = hosts[ends[link, 1]]  # and v_2^s
        path = paths[link, WORKING]
        if not shortest_path(adjacency, free, needs[link], source, target, path):  # Lines 3-4
            return link  # Line 6
        take(adjacency, path, needs[link], free, holder, link)  # Line 8
    return -1


@kernel
def crossing(adjacency: Adjacency, first_site: Ints, sites: Ints) -> Flags:
    """Flag each packed path that takes a hop which `adjacency` lacks."""
    is_broken = np.zeros(len(first_site) - 1, np.bool_)
    for path in range(len(is_broken)):
        for step in range(first_site[path] + 1, first_site[path + 1]):
            is_broken[path] |= link_between(adjacency, sites[step - 1], sites[step]) < 0
    return is_broken


@kernel
def label_parts(adjacency: Adjacency, is_cut: Flags, part: Ints) -> None:
    """Fill `part` with the first site that each site is connected to, without the cut links."""
    first, arcs = adjacency
    for site in range(len(part)):
        part[site] = -1
    stack = np.empty(len(part), np.int64)
    for start in range(len(part)):
        if part[start] >= 0:
            continue
        part[start] = start
        stack[0] = start
        size = 1
        while size:
            size -= 1
            site = stack[size]
            for arc in range(first[site], first[site + 1]):
                neighbour = arcs[arc, 0]
                if part[neighbour] < 0 and not is_cut[arcs[arc, 1]]:
                    part[neighbour] = start
                    stack[size] = neighbour
                    size += 1
