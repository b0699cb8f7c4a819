"""Links, sites and groups fail for real, alone and overlapping, under every algorithm."""

from collections import Counter
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.formats.risk_fields import risk_fields, risk_from
from lcsvne.formats.scenario_writer import all_group_fields
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Injection
from lcsvne.simulation.sentences import describe_event, describe_status
from lcsvne.simulation.status import State, live_hosts, live_path
from tests.making import BEYOND_FACILITIES, QUICK, request, risky, scenario
from tests.marks import examples

beyond = st.sampled_from(list(BEYOND_FACILITIES.values()))
every = st.sampled_from([*QUICK.values(), *BEYOND_FACILITIES.values(), *BEYOND_FACILITIES.values()])


def lost_to(substrate, risks):
    """The facilities and links that `risks` take, worked out from their names in a file."""
    groups = {group["id"]: group for group in all_group_fields(substrate)}
    plurals = {"facility": "facilities", "site": "sites", "link": "links"}
    links = [frozenset(substrate.ids[site] for site in ends) for ends in substrate.ends]
    lost = set()
    for risk in risks:
        [(kind, name)] = risk_fields(substrate, risk).items()
        group = groups[name] if kind == "group" else {plurals[kind]: [name]}
        sites = group.get("sites", [])
        lost.update(group.get("facilities", []), sites, map(frozenset, group.get("links", [])))
        lost.update(link for link in links if not link.isdisjoint(sites))
    return lost


def check_what_runs(moment):
    """All that is said to run is whole, uses nothing that is down, and fits. Counts the states."""
    substrate, ids = moment.substrate, moment.substrate.ids
    lost, load = lost_to(substrate, moment.failed), Counter()
    for network in moment.active:
        wanted, now = moment.scenario.requests[network.number], moment.status(network)
        if now.state == State.DOWN:
            continue
        hosts = live_hosts(network.embedding, now.moved).tolist()
        assert len(set(hosts)) == len(hosts)
        for node, host in enumerate(hosts):
            assert host in wanted.candidates(node)
            load[ids[host]] += wanted.demand[node]
        for link, (source, target) in enumerate(wanted.ends):
            path = live_path(network.embedding, now, link)
            assert (path[0], path[-1]) == (hosts[source], hosts[target])
            for hop in pairwise(path):
                load[frozenset(ids[site] for site in hop)] += wanted.bandwidth[link]
    assert lost.isdisjoint(load)
    size = dict(zip(ids, substrate.capacity, strict=True))
    for ends, bandwidth in zip(substrate.ends, substrate.bandwidth, strict=True):
        size[frozenset(ids[site] for site in ends)] = bandwidth
    assert all(load[name] <= size[name] for name in load)
    return Counter(moment.status(network).state for network in moment.active)


def fail_each_covered_risk(replay, position):
    states = Counter()
    substrate = replay.scenario.substrate
    for risk in substrate.risks.covered(replay.algorithm.protects):
        states += check_what_runs(
            replay.branch([Injection(position, risk, True)]).moment(position + 1)
        )
    assert not states[State.DOWN]
    return states


@settings(max_examples=examples(60, in_ci=20))
@given(risky(failures=False), beyond)
def test_no_covered_risk_takes_a_network_down(case, algorithm):
    replay = Replay(case, algorithm)
    for number in range(len(case.requests)):
        fail_each_covered_risk(replay, replay.after_arrival(number))


@pytest.mark.parametrize("name", BEYOND_FACILITIES)
def test_nor_on_a_full_backbone_with_regions(name):
    replay = Replay(lcsvne.generate("nobel-us", load=80, requests=150, regions=4), ALGORITHMS[name])
    assert replay.metrics(replay.after_arrival(149))["blocked_by"]["bandwidth"] > 10
    assert fail_each_covered_risk(replay, replay.after_arrival(149))[State.RECOVERED] > 100


@settings(max_examples=examples(300, in_ci=100))
@given(risky(), every)
def test_overlapping_risks_overbook_nothing(case, algorithm):
    replay = Replay(case, algorithm)
    for position in range(len(replay.schedule) + 1):
        moment = replay.moment(position)
        states = check_what_runs(moment)
        if all(case.substrate.risks.is_covered(r, algorithm.protects) for r in moment.failed):
            assert len(moment.failed) > 1 or not states[State.DOWN]
    if algorithm.protects:
        assert lcsvne.verify(case, lcsvne.run(case, algorithm.name)).empty


@pytest.mark.parametrize("name", ["MW-MC", "FA", "FA-Link", "FA-Risk"])
def test_nor_does_a_storm_of_every_kind(name):
    rates = {"mtbf": 6, "link_mtbf": 6, "site_mtbf": 10, "group_mtbf": 5, "mttr": 0.3}
    storm = lcsvne.generate("nobel-us", load=60, requests=120, regions=2, **rates)
    replay = Replay(storm, ALGORITHMS[name])
    states = sum(map(check_what_runs, map(replay.moment, range(len(replay.schedule)))), Counter())
    assert min(states[State.DOWN], states[State.RECOVERED], states[State.EXPOSED]) > 20


@settings(max_examples=100)
@given(risky(failures=False), st.sampled_from(["MW-MC", "MW-AC", "SE", "Full-P"]), st.data())
def test_a_cut_takes_a_network_down_only_if_its_reserved_paths_leave_no_way(case, name, data):
    link = data.draw(st.integers(0, len(case.substrate.ends) - 1))
    cut = case.substrate.ends[link].tolist()
    position = Replay(case, ALGORITHMS[name]).after_arrival(len(case.requests) - 1)
    injection = Injection(position, case.substrate.size + link, True)
    moment = Replay(case, ALGORITHMS[name], [injection]).moment(position + 1)
    for network in moment.active:
        embedding, joined = network.embedding, []
        for wire, ends in enumerate(case.requests[network.number].ends):
            reserved = nx.Graph(
                hop for role in range(4) for hop in pairwise(embedding.path(wire, role))
            )
            reserved.remove_edges_from([cut])
            joined.append(nx.has_path(reserved, *embedding.working[ends].tolist()))
        now = moment.status(network)
        assert all(joined) == (now.state != State.DOWN and not now.moved)


# A square A-B-C-D, with E hanging from A by a bridge.
SITES = dict.fromkeys("ABCDE", 10)
LINKS = dict.fromkeys(["AB", "BC", "CD", "DA", "AE"], 10)


def struck(nodes, name, risk, groups=()):
    case = scenario(SITES, LINKS, [request("r", nodes, {"ab": 1})], groups=groups)
    injection = Injection(1, risk_from(case.substrate, risk, ""), True)
    replay = Replay(case, ALGORITHMS[name], [injection])
    decision = replay.decision(0)
    assert isinstance(decision, Accepted)
    now = replay.moment(2).status(decision)
    why = describe_status(case.substrate, case.requests[0], decision.embedding, now)
    return now, why, describe_event(replay, replay.outages[0])


def test_a_cut_changes_paths_alone_and_without_a_path_the_reason_is_given():
    nodes = {"a": (1, "AD"), "b": (1, "BC")}
    path = lcsvne.run(scenario(SITES, LINKS, [request("r", nodes, {"ab": 1})]), "FA-Link")
    cut = {"link": path.decisions.links[0][0]["working"]}
    now, why, told = struck(nodes, "FA-Link", cut)
    assert (now.state, now.moved, len(now.rerouted[0])) == (State.RECOVERED, (), 4)
    assert why == "link a–b rerouted"
    assert told.endswith("is cut: 1 network rerouted and none went down.")
    now, why, _ = struck(nodes, "MW-MC", {"link": ["A", "B"]})
    assert (now.state, why) == (State.DOWN, "the path of a–b is cut, with no detour reserved")


def test_a_node_that_is_cut_off_moves_to_its_backup():
    sites = SITES | {"E": 1000, "D": 1}
    case = scenario(sites, LINKS, [request("r", {"a": (1, "ED"), "b": (1, "BC")}, {"ab": 0})])
    [row] = lcsvne.run(case, "FA-Link").decisions.itertuples()
    assert row.working["a"] == "E"
    moves = {tuple(own["risk"]["link"]): own["moved"] for own in row.recovery}
    assert moves.pop(("A", "E")) == {"a": "D"}
    assert moves and not any(moves.values())


def test_a_new_request_uses_nothing_that_is_down_even_for_no_bandwidth():
    wanted = [request("r", {"a": (1, "AD"), "b": (1, "BC")}, {"ab": 0})]
    cuts = [{"link": ["A", "B"], "time": 0}, {"link": ["C", "D"], "time": 0}]
    case = scenario(SITES, LINKS, wanted, cuts, groups=[])
    for name in [*QUICK, "Exact"]:
        assert lcsvne.run(case, name).metrics["blocked_by"]["bandwidth"] == 1
