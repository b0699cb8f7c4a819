"""Whether a request's nodes can be placed at all, whatever the heuristics did."""

from typing import NamedTuple

import numpy as np

from lcsvne.graph.milp import Milp, solve
from lcsvne.model.numbers import Flags

_SEARCH_NODES = 500  # a bound on work rather than time, so that the answer never varies


class Search(NamedTuple):
    exists: bool | None  # None: the search gave up
    working: list[int]
    backup: list[int]


def find_mapping(usable: Flags) -> Search:
    """Give each node a facility of its own, and leave each a usable one on which none works.

    That is as hard as hitting set, so it is solved as an integer program.
    """
    nodes, sites = usable.shape
    node, site = usable.nonzero()
    # Variables: one per usable pair (it works there), then one per site (it is a backup).
    works = np.arange(len(node))
    backs = len(node) + np.arange(sites)
    # Rows: a node works once, a site has one use at most, and a node has a backup.
    row = np.concatenate([node, nodes + site, nodes + np.arange(sites), nodes + sites + node])
    column = np.concatenate([works, works, backs, backs[site]])
    least = np.repeat([1.0, 0, 1], [nodes, sites, nodes])
    greatest = np.repeat([1, 1, np.inf], [nodes, sites, nodes])
    ones = np.ones(len(node) + sites)
    program = Milp(0 * ones, ones, ones, row, column, np.ones(len(row)), least, greatest)
    result = solve(program, node_limit=_SEARCH_NODES)
    if result.values is None:
        return Search(False if result.is_infeasible else None, [], [])
    chosen = result.values > 0.5
    backup = (usable & chosen[backs]).argmax(axis=1)
    return Search(True, site[chosen[works]].tolist(), backup.tolist())
