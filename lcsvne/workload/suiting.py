"""Workloads that suit a substrate."""

import math
import random
from collections import deque
from collections.abc import Container

import networkx as nx
import numpy as np
from networkx.utils import UnionFind

from lcsvne.errors import InputError
from lcsvne.model.numbers import UNIT, Floats, Ints
from lcsvne.model.substrate import Substrate
from lcsvne.workload.parameters import Workload

# Fitted on published topologies of 6 to 754 sites, so that MW-MC blocks about a fifth.
_NODE_OVERHEAD = 1.25  # capacity per unit of demand offered
_LINK_OVERHEAD = 1.6  # unprotected paths that a virtual link is worth
_TRIALS = 3
_WINDOW = 40


def suited_workload(substrate: Substrate) -> Workload:
    """Demands on the substrate's scale, and a load at which some requests are blocked.

    It runs no algorithm, and it is the same whatever was drawn from the usual ranges.
    """
    workload = within_reach(proportional_workload(substrate), substrate, ())
    capacity, bandwidth = _evened(substrate.capacity), _evened(substrate.bandwidth)
    node_demand = _demands(float(np.median(capacity[capacity > 0])))
    link_demand = _demands(_narrows(substrate, bandwidth))
    sizes = range(workload.nodes[0], workload.nodes[1] + 1)
    links = np.mean([max(size - 1, 0.58 * math.comb(size, 2)) for size in sizes])
    by_nodes = capacity.sum() / (np.mean(sizes) * np.mean(node_demand) * _NODE_OVERHEAD)
    slots = bandwidth / np.mean(link_demand)
    enough = by_nodes * links * _LINK_OVERHEAD
    paths = np.mean([_paths_held(substrate, slots, enough, trial) for trial in range(_TRIALS)])
    load = min(max(paths / (links * _LINK_OVERHEAD), 1), by_nodes, 1e6)
    return workload.but(
        load=max(1, round(float(f"{load:.2g}"))), node_demand=node_demand, link_demand=link_demand
    )


def _evened(amounts: Ints) -> Floats:
    low, high = Workload().capacity
    sizes = amounts / UNIT
    return np.where((low <= sizes) & (sizes <= high), (low + high) / 2, sizes)


def _demands(usual: float) -> tuple[float, float]:
    """Table I's 1 to 10 against 75, at the nearest of the scales 1, 2, 5, 10 and so on."""
    if not usual or 40 <= usual <= 150:
        return Workload().node_demand
    scales = [float(f"{digit}e{power}") for power in range(-6, 9) for digit in (1, 2, 5)][:-2]
    scale = min(scales, key=lambda scale: abs(math.log(scale * 75 / usual)))
    return scale, round(10 * scale, 6)


def _narrows(substrate: Substrate, bandwidth: Floats) -> float:
    """The bandwidth at which links, taken from the widest, join most pairs that can be joined."""
    parts, joined = UnionFind(), [(0, 0.0)]
    for link in np.argsort(-bandwidth, kind="stable").tolist():
        source, target = (parts[end] for end in substrate.ends[link].tolist())
        if source != target and bandwidth[link]:
            pairs = joined[-1][0] + parts.weights[source] * parts.weights[target]
            joined.append((pairs, bandwidth.item(link)))
            parts.union(source, target)
    return next(size for pairs, size in joined if pairs >= 0.8 * joined[-1][0])


def _paths_held(substrate: Substrate, slots: Floats, enough: float, trial: int) -> float:
    """How many paths between random sites fit, until a fifth find no way; `enough` at most."""
    bundle = max(1.0, min(enough, slots.sum()) / 1000)  # keeps a large network quick
    graph = nx.Graph()
    for (source, target), room in zip(substrate.ends.tolist(), slots.tolist(), strict=True):
        if room >= 1:
            graph.add_edge(source, target, room=room)
    sites = sorted(max(nx.connected_components(graph), key=len, default=()))
    draw, held = random.Random(trial).random, 0.0
    refused: deque[bool] = deque(maxlen=_WINDOW)
    while sites and held < enough and sum(refused) < _WINDOW / 5:
        first = int(draw() * len(sites))
        second = (first + 1 + int(draw() * (len(sites) - 1))) % len(sites)
        try:
            path = nx.shortest_path(graph, sites[first], sites[second])
        except nx.NetworkXNoPath:
            refused.append(True)
            continue
        refused.append(False)
        held += bundle
        for hop in nx.utils.pairwise(path):
            graph.edges[hop]["room"] -= bundle
            if graph.edges[hop]["room"] < 1:
                graph.remove_edge(*hop)
    return held


def proportional_workload(substrate: Substrate) -> Workload:
    """Request sizes and a load in the proportions of the backbone presets."""
    facilities = int(np.count_nonzero(substrate.capacity))
    largest = 5 if facilities >= 25 else 4 if facilities >= 12 else 3 if facilities >= 6 else 2
    return Workload(nodes=(2, largest), load=max(1, round(0.5 * len(substrate.ends))))


def within_reach(workload: Workload, substrate: Substrate, given: Container[str]) -> Workload:
    """Fit the numbers of candidates not `given` to a small substrate, and to each other."""
    facilities = int(np.count_nonzero(substrate.capacity))
    if facilities < 2:
        raise InputError(f"topology: protection takes two facilities, and it has {facilities}")
    mean, least = workload.mean_candidates, workload.min_candidates
    if "mean_candidates" not in given:
        mean = min(max(mean, least), facilities)
    if "min_candidates" not in given:
        least = min(least, int(mean))
    return workload.but(mean_candidates=mean, min_candidates=least)
