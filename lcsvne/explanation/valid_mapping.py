"""Whether a request's nodes can be placed at all, whatever the heuristics did."""

from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Flags

_SEARCH_NODES = 500  # a bound on work rather than time, so that the answer never varies
_INFEASIBLE = 2


class Search(NamedTuple):
    exists: bool | None  # None: the search gave up
    working: list[int]
    backup: list[int]


def find_mapping(usable: Flags) -> Search:
    """Give each node a facility of its own, and leave each a usable one on which none works.

    That is as hard as hitting set, so it is solved as an integer program.
    """
    from scipy import optimize, sparse  # slow to import, and seldom needed

    (nodes, sites), (node, site) = usable.shape, usable.nonzero()
    edge, ones = np.arange(len(node)), np.ones(len(node))
    of_node = sparse.coo_array((ones, (node, edge)), (nodes, len(edge)))
    on_site = sparse.coo_array((ones, (site, edge)), (sites, len(edge)))
    # Variables: one per usable pair (it works there), then one per site (it is a backup).
    rules = sparse.block_array(
        [[of_node, None], [on_site, sparse.eye_array(sites)], [None, sparse.coo_array(usable)]]
    )
    least = np.repeat([1, 0, 1], [nodes, sites, nodes])
    most = np.repeat([1, 1, np.inf], [nodes, sites, nodes])
    result = optimize.milp(
        np.zeros(len(edge) + sites),
        constraints=optimize.LinearConstraint(rules, least, most),
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        options={"node_limit": _SEARCH_NODES},
    )
    if result.x is None:
        return Search(False if result.status == _INFEASIBLE else None, [], [])
    works, spare = np.split(result.x > 0.5, [len(edge)])
    return Search(True, site[works].tolist(), (usable & spare).argmax(axis=1).tolist())
