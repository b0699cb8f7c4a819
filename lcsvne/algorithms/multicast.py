"""MC: one Steiner tree per virtual link (the paper's Algorithm 3)."""

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import blank_paths, copy_into, shortest_path
from lcsvne.graph.steiner import steiner_tree
from lcsvne.model.embedding import SOURCE_FAILED, TARGET_FAILED, WORKING
from lcsvne.model.numbers import Ints
from lcsvne.model.substrate import Adjacency


@kernel
def multicast(
    adjacency: Adjacency,
    bandwidth: Ints,
    ends: Ints,
    needs: Ints,
    working: Ints,
    backup: Ints,
    seen: Ints,
    seen_hops: Ints,
) -> tuple[Ints, int, int]:
    """Join each link's working and backup facilities by a smallest tree, reserved once."""
    free = bandwidth.copy()
    paths = blank_paths(len(ends), len(adjacency[0]) - 1)
    tree = np.empty(len(free), np.int64)
    terminals = np.empty(4, np.int64)
    for link in range(len(ends)):
        source, target = ends[link, 0], ends[link, 1]
        terminals[0], terminals[1] = working[source], working[target]
        terminals[2], terminals[3] = backup[source], backup[target]
        if len(seen):
            copy_into(seen[link, WORKING], free)
        if not steiner_tree(adjacency, free, needs[link], terminals, tree):
            return paths, link, WORKING
        for hop in range(len(free)):
            free[hop] -= tree[hop] * needs[link]
        own = paths[link]
        shortest_path(adjacency, tree, 1, working[source], working[target], own[WORKING])
        shortest_path(adjacency, tree, 1, backup[source], working[target], own[SOURCE_FAILED])
        shortest_path(adjacency, tree, 1, working[source], backup[target], own[TARGET_FAILED])
    return paths, -1, WORKING
