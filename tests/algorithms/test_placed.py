"""Nodes that come with their places."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.explanation.summary import summary
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.registry.plugins import find_algorithm
from tests import making
from tests.marks import examples

NAMES = [*making.QUICK, "FA-Link", "FA-Risk", "MW-MC+Pool", "Greedy", "GRC+Pool"]
RING = dict.fromkeys(["AB", "BC", "CD", "DE", "EF", "AF"], 50)


def ring(*places, demand=5):
    """A customer of two nodes for each of `places`, which map "a working" and so on to sites."""
    requests = []
    for number, given_places in enumerate(places, 1):
        fields = making.request(f"r{number}", dict.fromkeys("ab", (demand, "ABCDE")), {"ab": 1})
        del fields["arrival"], fields["lifetime"]
        for key, site in given_places.items():
            node, role = key.split()
            fields["nodes"]["ab".index(node)][role] = site
        requests.append(fields)
    sites = {"A": 10, "B": 50, "C": 50, "D": 50, "E": 12, "F": 50}
    return scenario_from(making.scenario_data(sites, RING, requests) | {"version": 3})


@pytest.mark.parametrize("name", [*NAMES, "Exact", "D-ViNE"])
def test_placed_nodes_stay_and_the_rest_is_added(name):
    scenario = ring({"a working": "A", "b backup": "E"})
    result = lcsvne.run(scenario, name)
    [row] = result.decisions.to_dict("records")
    assert row["working"]["a"] == "A"
    assert row["working"]["b"] in "BCD"
    if find_algorithm(name).protects:
        assert row["backup"]["b"] == "E"
        assert lcsvne.verify(scenario, result).empty


@pytest.mark.parametrize(
    ("places", "words"),
    [
        ({"a working": "F"}, "node a is fixed in F, which is not among its allowed sites"),
        ({"a working": "B", "b working": "B"}, "node b is fixed in B, where a runs"),
        ({"a working": "B", "b backup": "B"}, "the backup of b is fixed in B, where a runs"),
        ({"a working": "A"}, "node a is fixed in A, where it needs 11 units and finds 10 free"),
    ],
)
@pytest.mark.parametrize("name", ["MW-MC", "FA", "Greedy+Pool"])
def test_a_place_that_breaks_a_rule_is_named_and_the_others_go_on(name, places, words):
    scenario = ring(places, {"a working": "B"}, demand=11)
    decisions = lcsvne.run(scenario, name).decisions
    assert decisions["accepted"].tolist() == [False, True]
    assert words in decisions["text"][0]
    assert lcsvne.explain(scenario, "r1", name).proof["rule"] == words


def test_verify_finds_a_node_that_was_moved(tmp_path):
    log = tmp_path / "log.jsonl"
    lcsvne.run(ring({}), "MW-MC").save_log(log)
    assert json.loads(log.read_text())["working"]["a"] != "A"
    [message] = lcsvne.verify(ring({"a working": "A"}), log)["message"]
    assert message.endswith("is not A, where it is fixed")


@pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
@settings(max_examples=examples(120, in_ci=40))
@given(making.with_customers(), st.sampled_from(NAMES))
def test_no_algorithm_moves_what_is_placed_and_each_can_explain_itself(scenario, name):
    result = lcsvne.run(scenario, name)
    assert lcsvne.verify(scenario, result).empty
    _, graphs = lcsvne.to_networkx(scenario)
    roles = ["working", "backup"] if find_algorithm(name).protects else ["working"]
    for graph, row in zip(graphs, result.decisions.to_dict("records"), strict=True):
        for role in roles if row["accepted"] else ():
            wanted = {node: site for node, site in graph.nodes(data=role) if site}
            assert wanted.items() <= row[role].items()
    for story in making.stories(scenario, find_algorithm(name)):
        assert summary(story).text
