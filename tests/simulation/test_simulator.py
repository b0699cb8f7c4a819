from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

import lcsvne
from lcsvne.simulation.decisions import Blocked
from lcsvne.simulation.simulator import Simulator
from lcsvne.simulation.status import Damage, State, live_path, status_of
from tests.making import SIX, algorithms, papers, protected, request, scenario, scenarios


def real_load(scenario, networks, failed):
    """What the networks that stay up put on each resource, counted from their live paths."""
    substrate, load, states = scenario.substrate, Counter(), []
    for network in networks:
        wanted, embedding = scenario.requests[network.number], network.embedding
        now = status_of(network, Damage(scenario, frozenset(failed)))
        states.append(now.state)
        if now.state == State.DOWN:
            continue
        hosts = [b if w in failed else w for w, b in zip(*embedding[:2], strict=True)]
        assert len(set(hosts)) == len(hosts)
        assert not failed & set(hosts)
        for node, host in enumerate(hosts):
            assert host in wanted.candidates(node)
            load[host] += wanted.demand[node]
        for link, (source, target) in enumerate(wanted.ends):
            path = live_path(embedding, now, link)
            assert (path[0], path[-1]) == (hosts[source], hosts[target])
            for hop in substrate.links_on(path):
                load[substrate.size + hop] += wanted.bandwidth[link]
    limit = [*substrate.capacity, *substrate.bandwidth]
    return states, [resource for resource in load if load[resource] > limit[resource]]


@settings(max_examples=200)
@given(scenarios(), papers)
def test_no_single_failure_brings_a_network_down_and_no_pair_overbooks(scenario, algorithm):
    simulator, sites = Simulator(scenario, algorithm), range(scenario.substrate.size)
    for _ in simulator.run():
        for site in sites:
            states, overbooked = real_load(scenario, simulator.active.values(), {site})
            assert State.DOWN not in states
            assert not overbooked
        for pair in pairwise(sites):
            assert not real_load(scenario, simulator.active.values(), set(pair))[1]


@settings(max_examples=200)
@given(scenarios(), protected)
def test_the_independent_check_agrees(scenario, algorithm):
    assert lcsvne.verify(scenario, lcsvne.run(scenario, algorithm.name)).empty


@pytest.mark.parametrize("algorithm", SIX)
def test_the_guarantee_holds_on_the_papers_set_up_under_heavy_load(algorithm):
    heavy = lcsvne.generate(load=100, requests=400)
    result = lcsvne.run(heavy, algorithm)
    assert 0.2 < result.metrics["blocking_probability"] < 0.8
    assert lcsvne.verify(heavy, result).empty


@settings(max_examples=200)
@given(scenarios(), algorithms)
def test_a_blocked_request_changes_nothing_and_the_substrate_ends_as_it_began(scenario, algorithm):
    simulator = Simulator(scenario, algorithm)
    start = simulator.ledger.free.copy()
    while simulator.position < len(simulator.schedule):
        before, active = simulator.ledger.free.copy(), set(simulator.active)
        if isinstance(simulator.step(), Blocked):
            assert np.array_equal(simulator.ledger.free, before)
            assert set(simulator.active) == active
        assert simulator.ledger.free.min() >= 0
    assert np.array_equal(simulator.ledger.free, start)
    assert not simulator.active


def accepted(requests, failures=(), capacity=1):
    two = scenario({"A": capacity, "B": capacity}, {"AB": 1}, requests, failures)
    return lcsvne.run(two).decisions.accepted.tolist()


def filling(name, arrival, lifetime, demand=1):
    return request(name, {"a": (demand, "AB")}, arrival=arrival, lifetime=lifetime)


def test_at_equal_times_a_departure_comes_before_an_arrival():
    assert accepted([filling("x", 0.1, 0.2), filling("y", 0.3, 1)]) == [True, True]
    assert accepted([filling("x", 0.1, 0.21), filling("y", 0.3, 1)]) == [True, False]


def test_a_lifetime_of_zero_frees_its_place_at_once():
    assert accepted([filling("x", 1, 0), filling("y", 1, 1), filling("z", 1, 0)]) == [1, 1, 0]


def test_fractions_add_up_exactly():
    requests = [filling("x", 1, 9, 0.1), filling("y", 2, 9, 0.2), filling("z", 3, 9, 0.000001)]
    assert accepted(requests, capacity=0.3) == [True, True, False]


def test_a_facility_is_no_candidate_from_its_failure_until_its_last_repair():
    failures = [{"facility": "A", "time": time, "duration": 2} for time in (1, 2)]
    requests = [filling(f"at {time}", time, 0) for time in (0, 1, 3, 4)]
    assert accepted(requests, failures) == [True, False, False, True]


def test_metrics_with_nothing_under_them_are_none():
    metrics = lcsvne.run(scenario({"A": 1}, {}, [])).metrics
    assert metrics["requests"] == metrics["revenue"] == 0
    assert metrics["blocking_probability"] is metrics["node_protection_efficiency"] is None
    assert metrics["time_average_revenue"] is metrics["link_protection_efficiency"] is None


def test_revenue_is_priced_demand_over_the_time_of_the_last_arrival():
    paper = lcsvne.generate(requests=100)
    result = lcsvne.run(paper, alpha=2, beta=3)
    _, requests = lcsvne.to_networkx(paper)
    earned = sum(
        2 * sum(demand for _, demand in graph.nodes(data="demand")) + 3 * graph.size("bandwidth")
        for graph, taken in zip(requests, result.decisions.accepted, strict=True)
        if taken
    )
    last = requests[-1].graph["arrival"]
    assert result.metrics["time_average_revenue"] == pytest.approx(earned / last)
