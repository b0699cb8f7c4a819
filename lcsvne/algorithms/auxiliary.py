"""The parts of the auxiliary graph (the paper's Algorithm 1 and Eq. 5)."""

import numpy as np

from lcsvne.algorithms.facts import Grouped, Pruned, Recorder, Weighed
from lcsvne.graph.compiled import kernel
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.numbers import UNIT, Flags, Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView


def prune(request: Request, view: SubstrateView, record: Recorder) -> Flags | Rejection:
    """The usable candidates, node by site; or a rejection if a node has fewer than two."""
    usable, short = _prune(
        request.demand, request.first_candidate, request.candidate_pool, view.capacity
    )
    if record:
        record(Pruned(usable))
    if short >= 0:
        return Rejection(Cause.CANDIDATES, (short,), tuple(usable[short].nonzero()[0].tolist()))
    return usable


def weigh(view: SubstrateView, record: Recorder) -> Floats:
    """Each facility's free capacity times the free bandwidth of its switch's links."""
    weight = _weigh(view.capacity, view.bandwidth, view.substrate.ends)
    if record:
        record(Weighed(weight))
    return weight


def group_backups(usable: Flags, record: Recorder) -> tuple[Ints, Flags]:
    """Each node's backup group, and per group the facilities that all its members can use."""
    group, pivot, shared, count = _group(usable)
    if record:
        record(Grouped(usable, group, pivot, shared, count))
    return group, shared


@kernel
def _prune(demand: Ints, first: Ints, candidates: Ints, free: Ints) -> tuple[Flags, int]:
    usable = np.zeros((len(demand), len(free)), np.bool_)
    short = -1
    for node in range(len(demand)):
        kept = 0
        for site in candidates[first[node] : first[node + 1]]:
            # A switch alone or a failed facility takes nothing, not even a demand of 0.
            if free[site] >= max(demand[node], 1):
                usable[node, site] = True
                kept += 1
        if kept < 2 and short < 0:
            short = node
    return usable, short


@kernel
def _weigh(capacity: Ints, bandwidth: Ints, ends: Ints) -> Floats:
    weight = np.zeros(len(capacity))
    for link in range(len(ends)):
        weight[ends[link, 0]] += bandwidth[link]
        weight[ends[link, 1]] += bandwidth[link]
    for site in range(len(capacity)):
        weight[site] = (capacity[site] / UNIT) * (weight[site] / UNIT)
    return weight


@kernel
def _group(usable: Flags) -> tuple[Ints, Ints, Flags, Ints]:
    """Needs at least one usable site for every node."""
    nodes, sites = usable.shape
    count = np.zeros(sites, np.int64)
    for node in range(nodes):
        for site in range(sites):
            count[site] += usable[node, site]
    waiting = count.copy()  # per site, the nodes without a group that can use it
    group = np.full(nodes, -1, np.int64)
    pivot = np.empty(nodes, np.int64)
    shared = np.ones((nodes, sites), np.bool_)
    groups = 0
    while True:
        best = -1
        for site in range(sites):
            if waiting[site] and (best < 0 or count[site] > count[best]):
                best = site
        if best < 0:
            return group, pivot[:groups], shared[:groups], count
        for node in range(nodes):
            if group[node] < 0 and usable[node, best]:
                group[node] = groups
                for site in range(sites):
                    shared[groups, site] &= usable[node, site]
                    waiting[site] -= usable[node, site]
        pivot[groups] = best
        groups += 1
