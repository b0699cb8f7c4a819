"""What a plan buys, what it promises, and what it admits."""

import json
import pickle
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

import lcsvne
from lcsvne.cli import app
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.camera import Viewport, whole
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.layout import lay_out
from lcsvne.planning.evidence import Evidence
from lcsvne.planning.goal import Goal
from lcsvne.planning.growth import rescaled
from lcsvne.planning.obstacles import obstacles
from lcsvne.planning.plan import Plan
from lcsvne.planning.study import study
from lcsvne.registry.plugins import find_algorithm
from tests.making import request, risky, scenario
from tests.marks import seldom


def dumbbell(narrow=20):
    graph = nx.barbell_graph(4, 0)
    nx.set_node_attributes(graph, 500, "capacity")
    nx.set_edge_attributes(graph, 500, "bandwidth")
    graph.edges[3, 4]["bandwidth"] = narrow
    return lcsvne.generate(
        graph, load=10, requests=400, nodes=(2, 3), mean_candidates=4, min_candidates=4
    )


def blocking(case, algorithm="MW-MC"):
    return lcsvne.run(case, algorithm).metrics["blocking_probability"]


def said(plan):
    return " ".join(repr(plan).split())


@pytest.mark.parametrize("algorithm", ["MW-MC", seldom("FA")])
def test_a_planted_link_is_the_first_thing_bought(algorithm):
    plan = lcsvne.plan(dumbbell(), algorithm, budget=100)
    found = plan.to_dict()
    assert plan.upgrades.link[0] == found["bottlenecks"][0]["link"] == ["3", "4"]
    assert plan.blocking_after < plan.blocking_before
    assert "off from the rest: link 3–4" in said(plan)


def test_a_planted_facility_is_the_first_thing_bought():
    sites = {"A": 5, "B": 50, "C": 50}
    requests = [request(f"r{n}", {"a": (4, "AB")}, arrival=n, lifetime=3) for n in range(9)]
    case = scenario(sites, {"AB": 9, "BC": 9}, requests)
    plan = lcsvne.plan(case, target_blocking=0)
    assert list(plan.upgrades.name) == ["A"]
    assert lcsvne.run(plan.upgraded).metrics["blocking_probability"] == plan.blocking_after == 0
    assert "this run is too short to tell" in said(plan)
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
    assert plan.blocking_before == blocking(case, algorithm)
    assert plan.blocking_after == blocking(plan.upgraded, algorithm)
    assert plan.upgrades.empty or plan.blocking_after < plan.blocking_before
    found = json.loads(json.dumps(plan.to_dict(), allow_nan=False))
    healthy = lcsvne.build(*lcsvne.to_networkx(case), failures=())
    metrics = lcsvne.run(healthy, algorithm).metrics
    blamed = sum(own["blocked"] for own in found["bottlenecks"]) + sum(
        found["beyond_capacity"].values()
    )
    assert blamed == pytest.approx(metrics["requests"] - metrics["accepted"])


@pytest.mark.parametrize(
    ("topology", "algorithm", "options"),
    [
        seldom("nobel-eu", "MW-MC", {"seed": 2, "requests": 400}),
        ("janos-us", "RS-MC", {"seed": 5, "requests": 200}),
        ("nobel-us", "MW-AC", {"seed": 4, "requests": 200, "mtbf": 60}),
    ],
)
def test_the_upgraded_scenario_meets_the_target_with_the_plans_figures(
    topology, algorithm, options
):
    case = lcsvne.generate(topology, **options)
    plan = lcsvne.plan(case, algorithm, target_blocking=0.01)
    found = plan.to_dict()
    assert plan.blocking_before == blocking(case, algorithm) > 0.05
    assert plan.blocking_after == blocking(plan.upgraded, algorithm) <= 0.01
    assert found["target_met"]
    assert f"from {plan.blocking_before:.1%} to {plan.blocking_after:.1%} in this run" in said(plan)
    assert ("with the scenario's" in said(plan)) == bool(case.failures) == ("mtbf" in options)
    for each, key in ((case, "most_load_before"), (plan.upgraded, "most_load_after")):
        assert blocking(rescaled(replace(each, failures=()), found[key]), algorithm) <= 0.01
        assert f" for {found[key]:g} " in said(plan)
    assert lcsvne.plan(plan.upgraded, algorithm, target_blocking=0.01).upgrades.empty


def test_the_estimate_is_of_requests_that_the_planner_did_not_see():
    longer = dumbbell()
    case = replace(longer, requests=longer.requests.take(np.arange(150)))

    def planned(more):
        goal = Goal(target_blocking=0.02)
        return Plan(case, study(case, find_algorithm("MW-MC"), goal, longer=more))

    plan = planned(longer)
    found = plan.to_dict()
    held_out = Evidence.of(replace(longer, substrate=plan.upgraded.substrate)).held_out()
    accepted = lcsvne.run(held_out.scenario).decisions.accepted
    assert found["unseen_requests"] == 200
    assert found["blocking_estimate"] == pytest.approx(1 - accepted[-200:].mean())
    assert 0 < found["gain_interval"][0] < found["gain_interval"][1]

    substrate, requests = lcsvne.to_networkx(longer)
    for graph in requests[200:]:  # other held-out requests leave the plan as it is
        nx.set_edge_attributes(graph, 1, "bandwidth")
    assert planned(lcsvne.build(substrate, requests)).upgrades.equals(plan.upgrades)


def test_no_upgrade_is_idle_and_more_money_then_buys_nothing():
    case = lcsvne.generate("germany50", requests=400)
    plan = lcsvne.plan(case, target_blocking=0.01)
    added = plan.upgraded.substrate.sizes - case.substrate.sizes
    least_free = obstacles(plan.upgraded, find_algorithm("MW-MC")).least_free
    assert added.any()
    assert (least_free < added)[added > 0].all()
    again = lcsvne.plan(plan.upgraded, budget=100)
    assert (again.cost, again.blocking_after) == (0, plan.blocking_after)
    assert "Buy nothing" in said(again)


def test_the_report_has_one_blocking_one_load_a_date_and_the_seed(tmp_path):
    case = lcsvne.generate("nobel-us", requests=400, seed=7)
    plan = lcsvne.plan(case, budget=60)
    plan.save_report(tmp_path / "r.html")
    text = " ".join((tmp_path / "r.html").read_text(encoding="utf-8").split())
    assert f"Made on {date.today()} with lcsvne {lcsvne.__version__}, from seed 7." in text
    today = f"{blocking(case):.1%}"
    assert f"Blocked requests fall from {today} to" in text
    assert f"or blocked: {round(400 * blocking(case))} of 400 requests" in text
    assert f"any one data centre</td><td>{today}<" in text
    assert text.count(f"load is {plan.to_dict()['load']:g}") == 2
    assert text.count('viewBox="0 0 690 ') == 2  # each map is as wide as the page


def test_an_amount_lies_on_its_own_link_or_names_it():
    substrate = lcsvne.generate("germany50", requests=1).substrate
    atlas, viewport = atlas_of(substrate), Viewport(340, 440)
    links = range(len(substrate.ends))
    for first in links[::5]:
        drawing = Drawing(substrate)
        drawing.shade({substrate.link_resource(link): 1 for link in links}, "")
        drawing.numbers[first] = "+130"
        picture = lay_out(drawing, atlas, viewport, whole(atlas, viewport))
        (label,) = (label for label in picture.labels if label.key == f"e{first}")
        if label.text != f"+130 {substrate.risk_label(substrate.link_resource(first))}":
            ends = picture.places[np.delete(substrate.ends, first, axis=0)]
            spots = np.linspace(ends[:, 0], ends[:, 1], 200)
            assert label.text == "+130"
            assert not (abs(spots - label.at) < np.array(label.half) - 2).all(axis=2).any()


@pytest.mark.parametrize("step", ["Plan.save_report", "write_scenario"])
def test_a_command_that_is_cut_short_leaves_no_files_of_two_plans(step, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lcsvne.save(lcsvne.generate("small-ring"), "ring.json")
    for name in ("upgraded.json", "report.html"):
        Path(name).write_text("old")
    monkeypatch.setattr(f"lcsvne.cli.plan.{step}", lambda *_: sys.exit(9))
    CliRunner().invoke(app, ["plan", "ring.json", "--budget", "5", "--jobs", "1", "--out", "."])
    assert not Path("upgraded.json").exists()
    assert (Path("report.html").read_text(encoding="utf-8") == "old") == (step != "write_scenario")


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
            "leaves no way to recover",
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
