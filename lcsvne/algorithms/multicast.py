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
    """Join each link's working and backup facilities by a tree, reserved once (Algorithm 3).

    Arguments and results are as in `lcsvne.algorithms.links.Router`.

    Line 5 asks for any Steiner tree. With four terminals at most a smallest one is cheap to
    find, so that is what this takes. The paper does not divide the tree into B_w and B_b for
    Eq. 7: here its path between the working facilities is working, and the rest is backup.
    """
    free = bandwidth.copy()  # per substrate link: b^s, less what this request has taken
    paths = blank_paths(len(ends), len(adjacency[0]) - 1)
    tree = np.empty(len(free), np.int64)  # per substrate link: 1 if it is in T
    terminals = np.empty(4, np.int64)  # V_t; a shared backup is in it twice
    for link in range(len(ends)):  # Line 1
        source = ends[link, 0]  # Line 2: v_1^r
        target = ends[link, 1]  # and v_2^r
        terminals[0] = working[source]  # Line 3
        terminals[1] = working[target]
        terminals[2] = backup[source]
        terminals[3] = backup[target]
        if len(seen):
            copy_into(seen[link, WORKING], free)
        if not steiner_tree(adjacency, free, needs[link], terminals, tree):  # Lines 4-5
            return paths, link, WORKING  # Line 7
        for hop in range(len(free)):  # Line 9
            free[hop] -= tree[hop] * needs[link]
        # The three paths of Eq. 4. With `tree` as the bandwidth, a need of 1 keeps them in T.
        by_role = paths[link]
        shortest_path(adjacency, tree, 1, working[source], working[target], by_role[WORKING])
        shortest_path(adjacency, tree, 1, backup[source], working[target], by_role[SOURCE_FAILED])
        shortest_path(adjacency, tree, 1, working[source], backup[target], by_role[TARGET_FAILED])
    return paths, -1, WORKING
