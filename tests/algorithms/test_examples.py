"""Answers that were worked out on paper."""

from pathlib import Path

import pytest

import lcsvne
from lcsvne.algorithms.facts import Grouped, Pruned, Weighed
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.simulator import Simulator
from tests.making import SIX, request, scenario

REFERENCE = Path(__file__).parents[3] / "shared" / "examples"


@pytest.fixture(params=["built in", "reference file"])
def example(request):
    if request.param == "built in":
        return lcsvne.generate
    if not REFERENCE.is_dir():
        pytest.skip("the reference examples are not beside the checkout")
    return lambda name: lcsvne.load(REFERENCE / f"{name}.json")


def first(scenario, algorithm):
    return lcsvne.run(scenario, algorithm).decisions.iloc[0]


def test_the_worked_example_is_pruned_weighed_and_grouped(example):
    worked, facts, algorithm = example("worked-example"), [], ALGORITHMS["MW-AC"]
    algorithm.embed(worked.requests[0], Simulator(worked, algorithm).view, 0, facts.append)
    by_kind = {type(fact): fact for fact in facts}

    def named(rows):
        return ["".join("ABCDEF"[site] for site in row.nonzero()[0]) for row in rows]

    assert named(by_kind[Pruned].usable) == ["AB", "CE", "CEF"]
    assert by_kind[Weighed].weight[[0, 1, 2, 4, 5]].tolist() == [1800, 1100, 1625, 2025, 600]
    assert by_kind[Grouped].group.tolist() == [1, 0, 0]
    assert named(by_kind[Grouped].shared) == ["CE", "AB"]


def test_mw_ac_embeds_the_worked_example(example):
    result = lcsvne.run(example("worked-example"), "MW-AC")
    decision = result.decisions.iloc[0]
    assert decision.working == {"a": "A", "b": "E", "c": "F"}
    assert decision.backup == {"a": "B", "b": "C", "c": "C"}
    roles = ("working", "source_failed", "target_failed")
    paths = [["".join(link[role]) for role in roles] for link in decision.links]
    assert paths == [["ACE", "BCE", "AC"], ["ABDF", "BDF", "AC"]]
    assert result.metrics["revenue"] == 33
    assert result.metrics["node_protection_efficiency"] == pytest.approx(24 / 18)
    assert result.metrics["link_protection_efficiency"] == pytest.approx(22 / 9)


@pytest.mark.parametrize("algorithm", ["SE", "Full-P"])
def test_the_baselines_block_the_worked_example(example, algorithm):
    assert first(example("worked-example"), algorithm).cause == "matching"


@pytest.mark.parametrize("algorithm", ["MW-MC", "MW-AC", "RS-MC", "RS-AC"])
def test_grouping_blocks_the_trap(example, algorithm):
    decision = first(example("grouping-trap"), algorithm)
    assert decision.cause == "matching"
    assert "a and c, with 2 backups, need 4 separate data centres, but only 3" in decision.text


@pytest.mark.parametrize("algorithm", SIX)
def test_each_cause_is_named(algorithm):
    def pair(name, demand, bandwidth, second="CD"):
        return request(name, {"a": (demand, "AB"), "b": (1, second)}, {"ab": bandwidth})

    requests = [
        pair("big", 6, 1),
        pair("crowded", 1, 1, "AB"),
        pair("wide", 1, 21),
        pair("ok", 1, 1),
    ]
    sites = {"A": 9, "B": 5, "C": 9, "D": 9}
    line = scenario(sites, dict.fromkeys(["AB", "BC", "CD"], 20), requests)
    decisions = lcsvne.run(line, algorithm).decisions
    assert decisions.cause[:3].tolist() == ["candidates", "matching", "bandwidth"]
    assert decisions.accepted.tolist() == [False, False, False, True]
    assert "node a needs 6 units" in decisions.text[0]
    assert "only A is up with that free" in decisions.text[0]
    assert "link a–b needs 21 units" in decisions.text[2]


def test_a_disconnected_substrate_is_not_called_full():
    pair = request("r", {"a": (1, "AB"), "b": (1, "CD")}, {"ab": 1})
    text = first(scenario(dict.fromkeys("ABCD", 9), {"AB": 9, "CD": 9}, [pair]), "MW-MC").text
    assert "needs 1 unit of bandwidth" in text
    assert text.endswith("which no links connect.")


def test_full_p_reserves_four_paths_and_se_one_per_substrate_link():
    pair = request("r", {"a": (1, "AB"), "b": (1, "CD")}, {"ab": 1})
    star = scenario({"A": 9, "B": 5, "C": 9, "D": 5, "X": 0}, {s + "X": 9 for s in "ABCD"}, [pair])
    assert lcsvne.run(star, "Full-P").metrics["link_protection_efficiency"] == 2 / 6
    assert lcsvne.run(star, "SE").metrics["link_protection_efficiency"] == 2 / 2


def test_rs_depends_on_the_seed_and_the_request_alone():
    sites, links = dict.fromkeys("ABCDEFGH", 99), {"A" + s: 99 for s in "BCDEFGH"}
    requests = [request(f"r{n}", {"a": (1, "ABCDEFGH")}, arrival=n) for n in range(12)]

    def placed(requests, seed):
        substrate, graphs = lcsvne.to_networkx(scenario(sites, links, requests))
        return lcsvne.run(lcsvne.build(substrate, graphs, seed=seed), "RS-MC").decisions.working

    assert placed(requests, 1)[6:].tolist() == placed(requests[6:], 1).tolist()
    assert placed(requests, 1).tolist() != placed(requests, 2).tolist()
