"""What a plan buys, what it promises, and what it admits."""

import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.planning.evidence import Evidence
from tests.making import request, risky, scenario


def dumbbell(narrow=20):
    graph = nx.barbell_graph(4, 0)
    nx.set_node_attributes(graph, 500, "capacity")
    nx.set_edge_attributes(graph, 500, "bandwidth")
    graph.edges[3, 4]["bandwidth"] = narrow
    return lcsvne.generate(
        graph, load=10, requests=400, nodes=(2, 3), mean_candidates=4, min_candidates=4
    )


def said(plan):
    return " ".join(repr(plan).split())


@pytest.mark.parametrize("algorithm", ["MW-MC", "FA"])
def test_a_planted_link_is_the_first_thing_bought(algorithm):
    plan = lcsvne.plan(dumbbell(), algorithm, budget=100)
    found = plan.to_dict()
    assert plan.upgrades.link[0] == found["bottlenecks"][0]["link"] == ["3", "4"]
    assert plan.blocking_after < plan.blocking_before
    assert "bridge 3–4" in said(plan)


def test_a_planted_facility_is_the_first_thing_bought():
    sites = {"A": 5, "B": 50, "C": 50}
    requests = [request(f"r{n}", {"a": (4, "AB")}, arrival=n, lifetime=3) for n in range(9)]
    case = scenario(sites, {"AB": 9, "BC": 9}, requests)
    plan = lcsvne.plan(case, target_blocking=0)
    assert list(plan.upgrades.name) == ["A"]
    assert lcsvne.run(plan.upgraded).metrics["blocking_probability"] == plan.blocking_after == 0
    assert "too short to keep any of it back" in said(plan)
    assert plan.to_dict()["gain_interval"] is None


@settings(max_examples=20)
@given(
    risky(),
    st.sampled_from(["MW-MC", "SE", "FA-Risk", "Unprotected"]),
    st.sampled_from([0, 0.05, 0.3, 0.7, 1.1, 50]),
    st.sampled_from([1, 0.3, 7]),
)
def test_a_plan_keeps_its_budget_and_costs_what_it_adds(case, algorithm, budget, price):
    plan = lcsvne.plan(case, algorithm, budget, bandwidth_price=price)
    before, after = case.substrate, plan.upgraded.substrate
    added = (after.capacity - before.capacity).sum() + price * (
        after.bandwidth - before.bandwidth
    ).sum()
    assert added / 1e6 == pytest.approx(plan.cost)
    assert plan.cost <= budget
    assert (after.sizes >= before.sizes).all()
    assert not after.capacity[before.capacity == 0].any()
    assert plan.upgraded.failures == case.failures
    found = json.loads(json.dumps(plan.to_dict(), allow_nan=False))
    healthy = lcsvne.build(*lcsvne.to_networkx(case), failures=())
    metrics = lcsvne.run(healthy, algorithm).metrics
    blamed = sum(own["blocked"] for own in found["bottlenecks"]) + sum(
        found["beyond_capacity"].values()
    )
    assert blamed == pytest.approx(metrics["requests"] - metrics["accepted"])


def test_the_figures_are_those_of_the_requests_that_were_kept_back():
    case = dumbbell()
    plan = lcsvne.plan(case, target_blocking=0.02)
    found = plan.to_dict()
    assert found["unseen_requests"] == 200
    low, high = found["gain_interval"]
    assert low < plan.blocking_before - plan.blocking_after < high

    substrate, requests = lcsvne.to_networkx(case)
    for graph in requests[200:]:  # other later requests leave the plan as it is
        nx.set_edge_attributes(graph, 1, "bandwidth")
    other = lcsvne.plan(lcsvne.build(substrate, requests), target_blocking=0.02)
    assert other.upgrades.equals(plan.upgrades)
    assert other.blocking_before < plan.blocking_before

    warmed = lcsvne.run(Evidence.of(plan.upgraded).test().scenario).decisions
    assert plan.blocking_after == pytest.approx(1 - warmed.accepted[-200:].mean())


def test_the_load_that_it_names_is_where_blocking_passes_the_target():
    case = dumbbell(60)
    found = lcsvne.plan(case, "FA", target_blocking=0.05).to_dict()
    assert found["most_load_before"] < found["most_load_after"]
    substrate, requests = lcsvne.to_networkx(case)
    for factor, is_over in ((0.7, False), (1.4, True)):
        pace = factor * found["most_load_before"] / found["load"]
        paced = [graph.copy() for graph in requests]
        for graph in paced:
            graph.graph["arrival"] /= pace
        accepted = lcsvne.run(lcsvne.build(substrate, paced), "FA").decisions.accepted
        assert (1 - accepted[200:].mean() > 0.05) == is_over


@pytest.mark.parametrize(
    ("case", "algorithm", "cause"),
    [
        (lcsvne.generate("grouping-trap"), "MW-MC", "groups them badly"),
        (scenario({"A": 9, "B": 9}, {"AB": 9}, [request("r", {"a": (1, "A")})]), "FA", "too few"),
        (
            scenario(
                dict.fromkeys("ABCD", 9),
                dict.fromkeys(["AB", "BC", "CD"], 9),
                [request("r", {"a": (1, "AB"), "b": (1, "CD")}, {"ab": 1})],
            ),
            "FA-Link",
            "a bridge",
        ),
    ],
)
def test_an_unreachable_target_is_called_so(case, algorithm, cause):
    plan = lcsvne.plan(case, algorithm, target_blocking=0.1)
    assert plan.upgrades.empty
    assert plan.to_dict()["target_reachable"] is False
    assert "The target of 10% is unreachable" in said(plan)
    assert cause in said(plan)


def test_another_algorithm_is_offered_where_it_needs_no_purchase():
    plan = lcsvne.plan(lcsvne.generate("grouping-trap"), budget=10)
    assert "the algorithm FA would block 0.0%, with the same protection" in said(plan)


def test_a_kilometre_has_its_price():
    graph = nx.Graph()
    for name, lon in (("A", 0), ("B", 1), ("C", 10), ("D", 11)):
        graph.add_node(name, capacity=9, lon=lon, lat=0)
    graph.add_edges_from(["AB", "CD"], bandwidth=9)
    graph.add_edge("B", "C", bandwidth=1)
    wanted = nx.Graph(arrival=1, lifetime=1)
    wanted.add_node("a", demand=1, candidates=["A", "B"])
    wanted.add_node("b", demand=1, candidates=["C", "D"])
    wanted.add_edge("a", "b", bandwidth=2)
    plan = lcsvne.plan(
        lcsvne.build(graph, [wanted]), target_blocking=0, bandwidth_price=5, km_price=0.1
    )
    assert list(plan.upgrades.amount) == [2]
    assert plan.cost == pytest.approx(2 * (5 + 0.1 * 9 * 111.195), rel=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "needs a budget"),
        ({"budget": -1}, "budget"),
        ({"budget": float("nan")}, "budget"),
        ({"target_blocking": 5}, "target_blocking"),
        ({"budget": 1, "km_price": 1}, "longitude"),
        ({"budget": 1, "bandwidth_price": 0}, "bandwidth_price"),
    ],
)
def test_a_goal_that_makes_no_sense_is_named(options, words):
    with pytest.raises(lcsvne.InputError, match=words):
        lcsvne.plan(lcsvne.generate("small-ring"), **options)


def test_the_command_gives_the_same_plan_in_two_processes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case = lcsvne.generate("nobel-us", requests=400, load=35)
    lcsvne.save(case, "<b>.json")
    command = ["plan", "<b>.json", "--budget", "90", "--out", "out", "--json", "--jobs", "2"]
    done = CliRunner().invoke(app, command)
    plan = lcsvne.plan(case, budget=90)
    assert json.loads(done.stdout) == json.loads(json.dumps(plan.to_dict()))
    assert (lcsvne.load("out/upgraded.json").substrate.sizes == plan.upgraded.substrate.sizes).all()
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;.json" in report
    assert report.count("all drawn at random") == 2
    assert (
        CliRunner()
        .invoke(app, ["plan", "out/upgraded.json", "--budget", "1", "--out", "out"])
        .exit_code
        == 2
    )


def test_given_amounts_are_not_called_drawn(tmp_path):
    lcsvne.plan(lcsvne.generate("small-ring"), budget=5).save_report(tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "Capacities in this study were drawn" not in text
    assert text.count(", as given in the scenario. ") == 2


def test_requests_can_be_taken_in_any_order_and_sent_to_a_worker():
    case = lcsvne.generate("geant", requests=20)
    taken = pickle.loads(pickle.dumps(case.requests.take(np.array([7, 0, 19, 7]))))
    for one, other in zip(taken, (case.requests[n] for n in (7, 0, 19, 7)), strict=True):
        assert one[:4] == other[:4]
        assert [one.candidates(n) for n in range(len(one.nodes))] == [
            other.candidates(n) for n in range(len(other.nodes))
        ]
        assert (one.ends == other.ends).all()
        assert (one.bandwidth == other.bandwidth).all()
    assert not taken.demand.flags.writeable
