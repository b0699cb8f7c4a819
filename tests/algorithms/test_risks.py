"""FA-Link and FA-Risk: what they reserve, and why they block."""

from collections import Counter
from itertools import pairwise, product

import networkx as nx
import pytest
from hypothesis import given, settings

import lcsvne
from lcsvne.formats.decision_log import log_entry
from lcsvne.formats.risk_fields import risk_from
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.decisions import Blocked
from lcsvne.simulation.replay import Replay
from tests.accounting.counting import loads, names
from tests.making import request, risky, scenario, stories
from tests.simulation.test_any_risk import LINKS, SITES, beyond, lost_to


def loads_by_risk(wanted, entry, substrate):
    """Per risk that touches it, and None for no failure: its load, from the log alone."""
    by_facility = loads(wanted, entry, entry["working"].values())
    found = {substrate.index.get(site): load for site, load in by_facility.items()}
    for recovery in entry["recovery"]:
        load = found[risk_from(substrate, recovery["risk"], "")] = Counter()
        for name, demand in zip(wanted.nodes, wanted.demand.tolist(), strict=True):
            load[(entry["working"] | recovery["moved"])[name]] += demand
        new = {(own["source"], own["target"]): own["path"] for own in recovery["links"]}
        for link, need in zip(entry["links"], wanted.bandwidth.tolist(), strict=True):
            for hop in pairwise(new.get((link["source"], link["target"]), link["working"])):
                load[frozenset(hop)] += need
    return found


@settings(max_examples=100)
@given(risky(), beyond)
def test_each_resource_reserves_its_load_under_the_worst_risk_and_no_more(case, algorithm):
    replay, substrate = Replay(case, algorithm), case.substrate
    simulator = replay._simulator
    for position in range(len(replay.schedule) + 1):
        networks = [(case.requests[n.number], n.embedding) for n in replay.moment(position).active]
        each = [loads_by_risk(r, log_entry(substrate, r, e), substrate) for r, e in networks]
        peak = Counter()
        for risk in {None, *(risk for own in each for risk in own)}:
            peak |= sum((own.get(risk, own[None]) for own in each), Counter())
        reserved = simulator.ledger.substrate.sizes - simulator.ledger.free
        assert reserved.tolist() == [peak[name] for name in names(substrate)]


def can_run_after(wanted, substrate, risk):
    """By brute force: whether any placement at all is whole once `risk` has struck."""
    lost, ids = lost_to(substrate, [risk]), substrate.ids
    graph = nx.empty_graph(substrate.size)
    graph.add_edges_from(
        e for e in substrate.ends.tolist() if frozenset(ids[s] for s in e) not in lost
    )
    options = [
        [
            s
            for s in wanted.candidates(n)
            if ids[s] not in lost and substrate.capacity[s] >= max(d, 1)
        ]
        for n, d in enumerate(wanted.demand)
    ]
    return any(
        len(set(hosts)) == len(hosts)
        and all(nx.has_path(graph, hosts[a], hosts[b]) for a, b in wanted.ends)
        for hosts in product(*options)
    )


@settings(max_examples=150)
@given(risky(failures=False), beyond)
def test_a_proof_names_a_risk_that_nothing_survives_and_none_is_missed(case, algorithm):
    substrate, replay = case.substrate, Replay(case, algorithm)
    for number, wanted in enumerate(case.requests):
        decision = replay.decision(number)
        covered = substrate.risks.covered(algorithm.protects)
        if not isinstance(decision, Blocked) or decision.rejection.cause != "risk":
            continue
        assert set(decision.rejection.risks) <= set(covered)
        assert decision.rejection.risks
        if decision.rejection.nodes:
            assert not can_run_after(wanted, substrate, decision.rejection.risks[0])
        else:
            assert all(can_run_after(wanted, substrate, risk) for risk in covered)


@settings(max_examples=60)
@given(risky(), beyond)
def test_the_debugger_has_a_step_for_each_risk_that_touches_the_request(case, algorithm):
    for story in stories(case, algorithm):
        told = [step.focus.risk for step in story.steps if step.line == "recover"]
        logged = story.fields()["decision"].get("recovery", [])
        assert told == [risk_from(case.substrate, own["risk"], "") for own in logged]


BRIDGED = {"AB": 9, "BC": 9, "CA": 9, "CD": 9, "DE": 9, "EF": 9, "FD": 9}
FLOOD = [{"id": "flood", "sites": ["B", "C"]}]


@pytest.mark.parametrize(
    ("name", "links", "groups", "nodes", "risk", "reason"),
    [
        ("FA-Link", BRIDGED, [], ("AB", "EF"), {"link": ["C", "D"]}, "no part can hold a and b"),
        ("FA-Risk", LINKS, FLOOD, ("AD", "BC"), {"group": "flood"}, "b loses every data centre"),
        ("FA-Link", LINKS | {"CD": 0.5}, [], ("AE", "BC"), {"link": ["A", "B"]}, "finds no way"),
    ],
)
def test_a_block_names_the_risk_that_has_no_recovery(name, links, groups, nodes, risk, reason):
    wanted = request("r", {"a": (1, nodes[0]), "b": (1, nodes[1])}, {"ab": 1})
    case = scenario(SITES | {"F": 10}, links, [wanted], groups=groups)
    assert lcsvne.run(case, "FA").metrics["accepted"] == 1
    assert lcsvne.run(case, name).metrics["blocked_by"]["risk"] == 1
    explained = lcsvne.explain(case, "r", name)
    assert explained.proof["risk"] == risk
    assert reason in explained.steps.text.iloc[-1]


def test_what_no_algorithm_could_protect_keeps_its_cause():
    case = scenario(SITES, LINKS, [request("r", {"a": (1, "A"), "b": (1, "BC")}, {"ab": 1})])
    assert lcsvne.run(case, "FA-Risk").decisions.cause[0] == "candidates"


def test_a_group_that_is_not_foreseen_changes_no_decision():
    def log(groups):
        wanted = [request("r", {"a": (1, "AD"), "b": (1, "BC")}, {"ab": 1})]
        return lcsvne.run(scenario(SITES, LINKS, wanted, groups=groups), "FA-Risk").decisions

    assert log([FLOOD[0] | {"foreseen": False}]).equals(log([]))
    assert log([]).accepted.all()


def test_only_the_new_algorithms_count_the_cause_risk():
    case = lcsvne.generate("worked-example")
    counting = [
        name for name in ALGORITHMS if "risk" in lcsvne.run(case, name).metrics["blocked_by"]
    ]
    assert counting == ["FA-Link", "FA-Risk"]
