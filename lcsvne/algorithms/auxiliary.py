"""The parts of the auxiliary graph (the paper's Algorithm 1 and Eq. 5).

`lcsvne.algorithms.joint` puts them together. Line numbers are those of Algorithm 1.
"""

import numpy as np

from lcsvne.algorithms.facts import Grouped, Pruned, Recorder, Weighed
from lcsvne.graph.compiled import kernel
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.numbers import UNIT, Flags, Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView


def prune(request: Request, view: SubstrateView, record: Recorder) -> Flags | Rejection:
    """Strike out the candidates that lack a node's demand (Algorithm 1, lines 1-10).

    Returns the sets Φ as flags, node by site, or a rejection if a node keeps fewer than two.
    Line 4 edits Φ in place and line 10 stops at once; here the request stays as it is and every
    node is pruned, so that it can be replayed and explained.
    """
    usable, short = _prune(
        request.demand, request.first_candidate, request.candidate_pool, view.capacity
    )
    if record:
        record(Pruned(usable))
    if short >= 0:
        return Rejection(Cause.CANDIDATES, (short,), tuple(usable[short].nonzero()[0].tolist()))
    return usable


def weigh(view: SubstrateView, record: Recorder) -> Floats:
    """Compute each facility's weight w (Eq. 5).

    It is the facility's free capacity times the free bandwidth of its switch's links. The local
    link that the equation leaves out is not among the substrate's links.
    """
    weight = _weigh(view.capacity, view.bandwidth, view.substrate.ends)
    if record:
        record(Weighed(weight))
    return weight


def group_backups(usable: Flags, record: Recorder) -> tuple[Ints, Flags]:
    """Group the nodes that are to share a backup facility (Algorithm 1, lines 6, 20-25 and 31).

    Returns each node's group, and per group the facilities that all its members can use
    (Φ-hat). The grouping is greedy, so it can leave no matching where a valid mapping exists.
    """
    group, pivot, shared, users = _group(usable)
    if record:
        record(Grouped(usable, group, pivot, shared, users))
    return group, shared


@kernel
def _prune(
    demand: Ints, first_candidate: Ints, candidate_pool: Ints, capacity: Ints
) -> tuple[Flags, int]:
    """Return the pruned sets Φ, and the first node that has fewer than two in its set, or -1."""
    usable = np.zeros((len(demand), len(capacity)), np.bool_)  # node by site: is it in Φ?
    short = -1
    for node in range(len(demand)):
        kept = 0
        for site in candidate_pool[first_candidate[node] : first_candidate[node + 1]]:
            # Lines 3-4. A switch alone or a failed facility takes nothing, not even a demand of 0.
            if capacity[site] >= max(demand[node], 1):
                usable[node, site] = True
                kept += 1
        if kept < 2 and short < 0:  # Line 9
            short = node
    return usable, short


@kernel
def _weigh(capacity: Ints, bandwidth: Ints, ends: Ints) -> Floats:
    """Compute w per site, in whole units rather than millionths."""
    weight = np.zeros(len(capacity))  # per site: at first the sum of b^s over its links
    for link in range(len(ends)):
        weight[ends[link, 0]] += bandwidth[link]
        weight[ends[link, 1]] += bandwidth[link]
    for site in range(len(capacity)):
        weight[site] = (capacity[site] / UNIT) * (weight[site] / UNIT)
    return weight


@kernel
def _group(usable: Flags) -> tuple[Ints, Ints, Flags, Ints]:
    """Form the backup groups, and return `group`, `pivot`, `shared` and `users` of `Grouped`.

    Needs at least one usable site for every node.
    """
    nodes, sites = usable.shape
    # Line 6: p, per site. It is counted once per request: line 31 takes nodes out of V_t but
    # leaves p alone, so a node that has a group still counts in line 23.
    users = np.zeros(sites, np.int64)
    for node in range(nodes):
        for site in range(sites):
            users[site] += usable[node, site]
    group = np.full(nodes, -1, np.int64)  # per node; line 20: V_t is those at -1
    waiting = users.copy()  # per site: its users in V_t; line 22: V_t^s is those above 0
    pivot = np.empty(nodes, np.int64)  # per group: v_t^s
    shared = np.ones((nodes, sites), np.bool_)  # group by site: is it in Φ-hat?
    groups = 0
    while True:
        # Line 23: the greatest p. The paper leaves ties open; here the first site wins.
        best = -1
        for site in range(sites):
            if waiting[site] and (best < 0 or users[site] > users[best]):
                best = site
        if best < 0:  # Line 21: V_t is empty
            return group, pivot[:groups], shared[:groups], users
        for node in range(nodes):
            if group[node] < 0 and usable[node, best]:  # Line 24: it is in V_t^r
                group[node] = groups  # Line 31
                for site in range(sites):
                    shared[groups, site] &= usable[node, site]  # Line 25
                    waiting[site] -= usable[node, site]
        pivot[groups] = best
        groups += 1
