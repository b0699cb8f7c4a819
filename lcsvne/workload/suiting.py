"""Workloads that suit a substrate."""

import math
import random
from collections import deque
from collections.abc import Container
from dataclasses import replace

import networkx as nx
import numpy as np
from networkx.utils import UnionFind

from lcsvne.errors import InputError
from lcsvne.graph.compiled import HAS_COMPILER
from lcsvne.model.numbers import UNIT, Floats, Ints, millionths
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.decisions import Blocked
from lcsvne.simulation.simulator import Simulator
from lcsvne.workload.parameters import Workload
from lcsvne.workload.requests import draw_requests, hosts
from lcsvne.workload.substrates import draw_bandwidths, draw_capacities

# Fitted on published topologies of 6 to 754 sites, so that MW-MC blocks about a fifth.
_NODE_OVERHEAD = 1.25  # capacity per unit of demand offered
_LINK_OVERHEAD = 1.6  # unprotected paths that a virtual link is worth
_TRIALS = 3
_WINDOW = 40
_FAIR = (0.05, 0.33)  # the least and the most that a trial run may block
_MOST_TRIES = 7
_HIGHEST_LOAD = 300
_LARGEST_TRIED = 5_000_000  # sites times links; beyond it a trial takes many seconds


def suited_workload(substrate: Substrate) -> Workload:
    """Demands on the substrate's scale, and a load at which some requests are blocked.

    It is the same whatever was drawn from the usual ranges.
    """
    usual = Workload()
    capacity = _redrawn(substrate.capacity, draw_capacities(usual, substrate.size))
    bandwidth = _redrawn(substrate.bandwidth, draw_bandwidths(usual, len(substrate.ends)))
    return _tried(replace(substrate, capacity=capacity, bandwidth=bandwidth), _estimated(substrate))


def _redrawn(amounts: Ints, drawn: Ints) -> Ints:
    """With `drawn` in place of each amount that may itself have been drawn."""
    low, high = millionths(Workload().capacity)
    return millionths(np.where((low <= amounts) & (amounts <= high), drawn, amounts / UNIT))


def _tried(substrate: Substrate, estimate: Workload) -> Workload:
    """The estimate if MW-MC blocks a fair share under it, or else the nearest load that does."""
    if substrate.size * len(substrate.ends) > _LARGEST_TRIED or not HAS_COMPILER:
        return estimate
    too_low, too_high, pressure = 0.0, math.inf, estimate.load
    tried: dict[Workload, float] = {}
    for _ in range(_MOST_TRIES):
        workload = _under(estimate, pressure)
        requests = draw_requests(substrate, workload, in_square=False)
        decisions = Simulator(Scenario(substrate, requests), ALGORITHMS["MW-MC"]).run()
        blocking = sum(isinstance(each, Blocked) for each in decisions) / len(requests)
        tried[workload] = blocking
        if _FAIR[0] <= blocking <= _FAIR[1] or (blocking > _FAIR[1] and pressure <= 1):
            break
        if blocking < _FAIR[0]:
            too_low = pressure
        else:
            too_high = pressure
        between = math.sqrt(too_low * too_high) if too_low else pressure / 2
        pressure = max(1, 2 * pressure if too_high == math.inf else between)
    return min(tried, key=lambda workload: abs(tried[workload] - sum(_FAIR) / 2))


def _under(estimate: Workload, pressure: float) -> Workload:
    """At `pressure` Erlangs, or at fewer with larger demands, so that 1,000 requests reach it."""
    if pressure == estimate.load <= _HIGHEST_LOAD:
        return estimate
    factor = math.ceil(pressure / _HIGHEST_LOAD)
    demands = {
        name: tuple(min(round(size * factor, 6), 10**9) for size in getattr(estimate, name))
        for name in ("node_demand", "link_demand")
    }
    return estimate.but(load=max(1, round(float(f"{pressure / factor:.2g}"))), **demands)


def _estimated(substrate: Substrate) -> Workload:
    """From the capacities, and from how many paths the links hold."""
    workload = proportional_workload(substrate)
    if 2 <= len(hosts(substrate, True)) < len(hosts(substrate, False)):
        workload = _sized_for(len(hosts(substrate, True))).but(one_component=True)
    workload = within_reach(workload, substrate, ())
    if len(hosts(substrate, workload.one_component)) == 2:  # one for the node, one for its backup
        return workload.but(
            nodes=1, node_demand=_demands(float(np.median(_evened(substrate.capacity)))), load=10
        )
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
    workload = _sized_for(int(np.count_nonzero(substrate.capacity)))
    return workload.but(load=max(1, round(0.5 * len(substrate.ends))))


def _sized_for(facilities: int) -> Workload:
    largest = 5 if facilities >= 25 else 4 if facilities >= 12 else 3 if facilities >= 6 else 2
    return Workload(nodes=(2, largest))


def within_reach(workload: Workload, substrate: Substrate, given: Container[str]) -> Workload:
    """Fit the numbers of candidates not `given` to a small substrate, and to each other."""
    facilities = len(hosts(substrate, workload.one_component))
    if facilities < 2:
        raise InputError(f"topology: protection takes two facilities, and it has {facilities}")
    mean, least = workload.mean_candidates, workload.min_candidates
    if "mean_candidates" not in given:
        mean = min(max(mean, least), facilities)
    if "min_candidates" not in given:
        least = min(least, int(mean))
    return workload.but(mean_candidates=mean, min_candidates=least)
