"""SE's node mapping: working facilities first, backups from what is left.

A reconstruction: the LC-SVNE paper cites this baseline without describing it.
"""

import numpy as np

from lcsvne.algorithms.auxiliary import group_backups, weigh
from lcsvne.algorithms.facts import Picked, Recorder
from lcsvne.algorithms.joint import Placement
from lcsvne.graph.compiled import kernel
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.numbers import Flags, Floats
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView


def sequential(
    request: Request, view: SubstrateView, usable: Flags, seed: int, record: Recorder
) -> Placement | Rejection:
    """Nodes take their heaviest candidate in order of falling demand; then the groups do."""
    weight = weigh(view, record)
    left = usable.copy()
    working = np.empty(len(usable), np.int64)
    for node in (-request.demand).argsort(kind="stable").tolist():
        site = _heaviest(left[node], weight)
        if record:
            record(Picked((node,), False, left[node].copy(), site))
        if site < 0:
            return _crowded_out(node, usable)
        working[node] = site
        left[:, site] = False

    has_backup = np.logical_or.reduce(left, axis=1)
    node = int(has_backup.argmin())
    if not has_backup[node]:
        if record:
            record(Picked((node,), True, left[node], -1))
        return _crowded_out(node, usable)
    group, shared = group_backups(left, record)
    chosen = np.array([_heaviest(options, weight) for options in shared], np.int64)
    if record:
        for number, site in enumerate(chosen.tolist()):
            members = tuple(np.flatnonzero(group == number).tolist())
            record(Picked(members, True, shared[number], site))
    return working, chosen[group]


def _crowded_out(node: int, usable: Flags) -> Rejection:
    return Rejection(Cause.MATCHING, (node,), tuple(usable[node].nonzero()[0].tolist()))


@kernel
def _heaviest(options: Flags, weight: Floats) -> int:
    best = -1
    for site in range(len(options)):
        if options[site] and (best < 0 or weight[site] > weight[best]):
            best = site
    return best
