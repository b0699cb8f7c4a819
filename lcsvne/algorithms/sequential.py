"""SE's node mapping: working facilities first, backups from what is left.

A reconstruction: the LC-SVNE paper cites this baseline without describing it.
"""

import numpy as np

from lcsvne.algorithms.auxiliary import group_backups, weigh
from lcsvne.algorithms.facts import Picked, Recorder
from lcsvne.algorithms.joint import Placement
from lcsvne.algorithms.placed import options
from lcsvne.graph.compiled import kernel
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.numbers import Flags, Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView


def sequential(
    request: Request, view: SubstrateView, usable: Flags, seed: int, record: Recorder
) -> Placement | Rejection:
    """Map the working nodes one by one, and then the backup groups (SE).

    Nodes go in order of falling demand. Each node and each group takes the facility of greatest
    w that it can; two groups may take the same one.
    """
    weight = weigh(view, record)
    for_work, for_backup = options(request, usable)
    left = for_work.copy()  # node by site: Φ, less the facilities that working nodes have taken
    working = np.empty(len(usable), np.int64)  # per node
    by_demand = (-request.demand).argsort(kind="stable")
    for node in by_demand.tolist():
        site = _heaviest(left[node], weight)
        if record:
            record(Picked((node,), False, left[node].copy(), site))
        if site < 0:
            return _crowded_out(node, usable)
        working[node] = site
        left[:, site] = False
    left = for_backup.copy()
    left[:, working] = False
    backup = choose_backups(usable, left, weight, record)
    return backup if isinstance(backup, Rejection) else (working, backup)


def choose_backups(
    usable: Flags, left: Flags, weight: Floats, record: Recorder
) -> Ints | Rejection:
    """Group the nodes, and give each group the heaviest of the facilities that are `left` to it."""
    has_backup = np.logical_or.reduce(left, axis=1)
    node = int(has_backup.argmin())  # the first with none, if there is one
    if not has_backup[node]:
        if record:
            record(Picked((node,), True, left[node], -1))
        return _crowded_out(node, usable)
    group, shared = group_backups(left, record)
    group_backup = np.array([_heaviest(sites, weight) for sites in shared], np.int64)
    if record:
        for number, site in enumerate(group_backup.tolist()):
            members = tuple(np.flatnonzero(group == number).tolist())
            record(Picked(members, True, shared[number], site))
    return group_backup[group]


def _crowded_out(node: int, usable: Flags) -> Rejection:
    """The rejection for a node whose candidates have all gone to working nodes."""
    return Rejection(Cause.MATCHING, (node,), tuple(usable[node].nonzero()[0].tolist()))


@kernel
def _heaviest(allowed: Flags, weight: Floats) -> int:
    """The first `allowed` site of greatest weight, or -1 if there is none."""
    best = -1
    for site in range(len(allowed)):
        if allowed[site] and (best < 0 or weight[site] > weight[best]):
            best = site
    return best
