"""Limits on delay, checked against the scenario's file with networkx."""

import copy
from itertools import permutations, product
from math import acos, cos, radians, sin
from statistics import median

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.algorithms.aware.exact import exact
from lcsvne.algorithms.aware.search import search
from lcsvne.formats.decision_log import check_entry, log_entry
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.model.embedding import Embedding
from lcsvne.model.substrate import SubstrateView
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import Effect
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.status import State, live_path
from lcsvne.simulation.verify import verify
from tests.making import (
    BEYOND_FACILITIES,
    QUICK,
    limited_files,
    papers,
    request,
    scenario_data,
    stories,
)

NAMES = [*QUICK, *BEYOND_FACILITIES, "Greedy", "Greedy+Pool", "MW-MC+Pool"]
any_algorithm = st.sampled_from(NAMES).map(find_algorithm)


def graph_of(data):
    graph = nx.empty_graph(site["id"] for site in data["substrate"]["nodes"])
    for link in data["substrate"]["links"]:
        graph.add_edge(
            link["source"], link["target"], ms=link.get("delay", link.get("km", 0) / 200)
        )
    return graph


def ms(graph, path):
    return round(nx.path_weight(graph, path, "ms"), 9)


def limits_of(data, name):
    [links] = (each["links"] for each in data["requests"] if each["id"] == name)
    return {(link["source"], link["target"]): link.get("max_delay", 1e9) for link in links}


def log_of(scenario, algorithm):
    replay = Replay(scenario, algorithm)
    answers = (replay.decision(number).answer for number in range(len(scenario.requests)))
    return list(map(log_entry, [scenario.substrate] * 1000, scenario.requests, answers))


def without_limits(data):
    plain = copy.deepcopy(data)
    for link in (link for each in plain["requests"] for link in each["links"]):
        link.pop("max_delay", None)
    return plain


@settings(max_examples=120)
@given(limited_files(), any_algorithm)
def test_every_path_that_is_relied_on_keeps_its_limit(data, algorithm):
    scenario, graph = scenario_from(data), graph_of(data)
    log = log_of(scenario, algorithm)
    for entry in (entry for entry in log if entry["accepted"]):
        limits = limits_of(data, entry["request"])
        detours = [link for recovery in entry.get("recovery", ()) for link in recovery["links"]]
        for link in entry["links"] + detours:
            for role in link.keys() & {"working", "source_failed", "target_failed", "path"}:
                assert ms(graph, link[role]) <= limits[link["source"], link["target"]]
    assert verify(scenario, map(check_entry, log)).faults == []


@settings(max_examples=40)
@given(limited_files(), papers)
def test_a_limit_that_never_binds_changes_no_decision_of_the_papers(data, algorithm):
    loose = copy.deepcopy(data)
    for link in (link for each in loose["requests"] for link in each["links"]):
        link["max_delay"] = 1000
    plain = without_limits(data)
    if nx.is_connected(graph_of(data)) and not data["failures"]:
        logs = (log_of(scenario_from(each), algorithm) for each in (loose, plain))
        assert next(logs) == next(logs)


@settings(max_examples=80)
@given(limited_files(failures=False), any_algorithm)
def test_a_block_for_delay_has_a_true_proof(data, algorithm):
    graph = graph_of(data)
    least = dict(nx.all_pairs_dijkstra_path_length(graph, weight="ms"))
    for story in stories(scenario_from(data), algorithm):
        proof, wish, view = story.proof or {}, story.situation.request, story.situation.view
        if "route" not in proof:
            continue
        route, link, ids = proof["route"], story.answer.link, view.substrate.ids
        assert proof["delay"] == ms(graph, route) > limits_of(data, wish.id)[tuple(proof["link"])]
        assert "ms, and its limit is" in story.outcome.text.replace("\xa0", " ")
        roomy = graph.copy()  # over what has room for the whole request, no route is quicker
        ends = view.substrate.ends[view.bandwidth < wish.bandwidth.sum() * 4].tolist()
        roomy.remove_edges_from((ids[a], ids[b]) for a, b in ends)
        if not story.answer.risks and nx.has_path(roomy, route[0], route[-1]):
            quickest = nx.dijkstra_path(roomy, route[0], route[-1], "ms")
            assert ms(roomy, quickest) >= proof["delay"]
        if proof["any_placement"]:
            able = [
                [ids[s] for s in wish.candidates(n) if view.capacity[s] >= max(wish.demand[n], 1)]
                for n in wish.ends[link]
            ]
            count = 2 if algorithm.protects else 1
            for one, other in product(*(permutations(sites, count) for sites in able)):
                if one[0] not in other and other[0] not in one:
                    spans = least[one[0]][other[0]], least[one[-1]][other[0]]
                    assert max(*spans, least[one[0]][other[-1]]) > proof["max_delay"]


@settings(max_examples=60)
@given(limited_files(), any_algorithm)
def test_a_network_is_too_slow_just_when_a_path_that_it_runs_on_is(data, algorithm):
    scenario, graph = scenario_from(data), graph_of(data)
    replay, ids = Replay(scenario, algorithm), scenario.substrate.ids
    for event in replay.outages:
        moment = replay.moment(event.position)
        for network in moment.active:
            now, wish = moment.status(network), scenario.requests[network.number]
            if now.state != State.DOWN:
                paths = (live_path(network.embedding, now, link) for link in range(len(wish.ends)))
                delays = (ms(graph, [ids[site] for site in path]) for path in paths)
                limits = limits_of(data, wish.id).values()
                is_over = any(map(lambda delay, limit: delay > limit, delays, limits))
                assert (now.state == State.SLOW) == is_over


def ring(limit, failures=()):
    """A runs beside B. Their backups, C and D, close a ring that is slow."""
    links = {"AB": 1, "BC": 1, "CD": 6, "AD": 1}
    wish = request("r1", {"a": (1, "AC"), "b": (1, "BD")}, {"ab": 1})
    wish["links"][0]["max_delay"] = limit
    sites = {"A": 9, "B": 9, "C": 5, "D": 5}
    data = scenario_data(sites, dict.fromkeys(links, 9), [wish], failures) | {"version": 3}
    for link, delay in zip(data["substrate"]["links"], links.values(), strict=True):
        link["delay"] = delay
    return data


def test_two_failures_can_leave_a_network_too_slow_until_a_repair():
    failures = [{"facility": "A", "time": 2}, {"facility": "B", "time": 3, "duration": 2}]
    replay = Replay(scenario_from(ring(2, failures)), find_algorithm("MW-MC"))
    accounts = [dict(replay.account(event.position)) for event in replay.outages]
    assert accounts == [{0: Effect.MOVED}, {0: Effect.SLOWED}, {0: Effect.MOVED_BACK}]
    assert replay.metrics(len(replay.schedule))["availability"] == pytest.approx(0.8)


@pytest.mark.parametrize("name", [*QUICK, "Exact"])
def test_a_limit_is_met_exactly_or_not_at_all(name):
    assert lcsvne.run(scenario_from(ring(1)), name).metrics["accepted"] == 1 or name[:2] == "RS"
    assert lcsvne.run(scenario_from(ring(0.999999)), name).metrics["blocked_by"]["delay"] == 1


def test_the_papers_algorithm_keeps_its_nodes_and_routes_again():
    limited, plain = (lcsvne.generate("nobel-eu", requests=40, delay_stretch=s) for s in (1.5, 0))
    rerouted = 0
    for number in range(40):
        view, algorithm = SubstrateView.empty(plain.substrate), find_algorithm("MW-MC")
        old, new = (algorithm.decide(each.requests[number], view, 1) for each in (plain, limited))
        if isinstance(new, Embedding):
            assert (old.working.tolist(), old.backup.tolist()) == (
                new.working.tolist(),
                new.backup.tolist(),
            )
            rerouted += old.sites.tolist() != new.sites.tolist()
    assert rerouted


def test_verify_finds_a_planted_path_that_is_too_slow():
    scenario = lcsvne.generate("nobel-eu", requests=30, delay_stretch=2.5)
    graph, _ = lcsvne.to_networkx(scenario)
    log = log_of(scenario, find_algorithm("FA-Risk"))
    entry = next(entry for entry in log if entry["accepted"])
    recovery = next(each for each in entry["recovery"] if "link" in each["risk"])
    graph.remove_edge(*recovery["risk"]["link"])
    link = recovery["links"][0]
    link["path"] = max(nx.all_simple_paths(graph, link["path"][0], link["path"][-1], 14), key=len)
    [fault] = verify(scenario, map(check_entry, log)).faults
    assert fault.request == entry["request"]
    assert "fails, link" in fault.message
    assert "over its limit of" in fault.message


def test_fa_agrees_with_exact_on_whether_small_requests_fit():
    """On a loaded network. `benchmarks/delays.py` counts many more."""
    scenario = lcsvne.generate("nobel-us", requests=40, nodes="2-3", load=60, delay_stretch=0.9)
    replay, fates = Replay(scenario, find_algorithm("FA")), []
    for number in range(20, 40):
        best = exact(scenario.requests[number], replay.before_arrival(number).view)
        fates.append((isinstance(replay.decision(number), Accepted), isinstance(best, Embedding)))
    assert {(True, True), (False, False)} <= set(fates)
    assert (True, False) not in fates
    assert fates.count((False, True)) <= 1


def test_exact_takes_a_dearer_route_to_keep_a_limit():
    links = {"AB": 9, "AC": 1, "BC": 1, "AD": 1, "BE": 1}
    wish = request("r1", {"a": (1, "AD"), "b": (1, "BE")}, {"ab": 1})
    data = scenario_data(dict.fromkeys("ABCDE", 5), dict.fromkeys(links, 9), [wish])
    for link, delay in zip(data["substrate"]["links"], links.values(), strict=True):
        link["delay"] = delay
    for limit, hops in ((10, 1), (3, 2)):
        wish["links"][0]["max_delay"] = limit
        scenario = scenario_from(data | {"version": 3})
        for decide in (exact, search):
            answer = decide(scenario.requests[0], SubstrateView.empty(scenario.substrate))
            assert len(answer.path(0, 0)) - 1 == hops


def test_a_drawn_limit_is_the_stretch_times_the_median_and_draws_nothing():
    limited, plain = (lcsvne.generate("nobel-eu", requests=15, delay_stretch=s) for s in (1.5, 0))
    graph, requests = lcsvne.to_networkx(limited)
    for a, b in graph.edges:
        graph[a][b]["ms"] = great_circle(graph.nodes[a], graph.nodes[b]) / 200
    least = dict(nx.all_pairs_dijkstra_path_length(graph, weight="ms"))
    for wish, same in zip(requests, lcsvne.to_networkx(plain)[1], strict=True):
        for a, b, link in wish.edges(data=True):
            pairs = product(wish.nodes[a]["candidates"], wish.nodes[b]["candidates"])
            expected = 1.5 * median(least[s][t] for s, t in pairs if s != t)
            assert link.pop("max_delay") == pytest.approx(expected, abs=0.0011)
        assert nx.utils.graphs_equal(wish, same)


def great_circle(one, other):
    (x1, y1), (x2, y2) = ((radians(site["lon"]), radians(site["lat"])) for site in (one, other))
    return 6371 * acos(sin(y1) * sin(y2) + cos(y1) * cos(y2) * cos(x1 - x2))
