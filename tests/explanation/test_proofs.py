"""Each proof is checked as a person would: from the scenario, the log and networkx."""

from collections import Counter
from itertools import combinations, product

import networkx as nx
import pytest
from hypothesis import given, settings

import lcsvne
from tests.making import SIX, papers, scenarios, stories
from tests.marks import examples


def check_candidates(story, graph, request):
    proof = story.proof
    assert [c["facility"] for c in proof["candidates"]] == request.nodes[proof["node"]][
        "candidates"
    ]
    assert sum(candidate["usable"] for candidate in proof["candidates"]) < 2
    for candidate in proof["candidates"]:
        free = graph.nodes[candidate["facility"]]["free"]
        assert candidate["free"] == free
        assert candidate["short_by"] == pytest.approx(max(proof["demand"] - free, 0))
        assert candidate["usable"] == (0 < free >= request.nodes[proof["node"]]["demand"])


def check_matching(story, graph, request):
    proof = story.proof
    usable = {
        name: {s for s in node["candidates"] if 0 < graph.nodes[s]["free"] >= node["demand"]}
        for name, node in request.nodes.items()
    }
    assert len({(row["role"], *row["nodes"]) for row in proof["rows"]}) > len(proof["facilities"])
    assert {site for row in proof["rows"] for site in row["facilities"]} == set(proof["facilities"])
    for row in proof["rows"][-1:] if story.algorithm.name == "SE" else proof["rows"]:
        assert set(row["facilities"]) == set.intersection(*(usable[n] for n in row["nodes"]))

    def leaves_backups(hosts):
        return len(set(hosts)) == len(hosts) and all(own - set(hosts) for own in usable.values())

    assert proof["mapping_exists"] == any(map(leaves_backups, product(*usable.values())))
    if mapping := proof["mapping"]:
        hosts = list(mapping["working"].values())
        assert len(set(hosts)) == len(usable)
        for name, own in usable.items():
            assert mapping["working"][name] in own
            assert mapping["backup"][name] in own - set(hosts)


def check_bandwidth(story, graph, request):
    proof = story.proof
    assert proof["bandwidth"] == request.edges[proof["link"]]["bandwidth"]
    assert proof["inside"] and proof["outside"]
    for link in proof["cut"]:
        assert link["free"] < proof["bandwidth"]
        whole = graph.edges[link["source"], link["target"]]["bandwidth"]
        assert link["free"] + sum(link["held_by"].values()) == pytest.approx(whole)
        graph.remove_edge(link["source"], link["target"])
    assert not any(nx.has_path(graph, *ends) for ends in product(proof["inside"], proof["outside"]))
    assert all(nx.has_path(graph, *ends) for ends in combinations(proof["inside"], 2))


def check_all(scenario, algorithm):
    substrate, requests = lcsvne.to_networkx(scenario)
    causes = Counter()
    for story, request in zip(stories(scenario, algorithm), requests, strict=True):
        if story.proof:
            graph, free = substrate.copy(), story.situation.view.capacity / 1e6
            nx.set_node_attributes(graph, dict(zip(graph, free, strict=True)), "free")
            globals()[f"check_{story.proof['cause']}"](story, graph, request)
            causes[story.proof["cause"]] += 1
    return causes


@settings(max_examples=examples(200, in_ci=70))
@given(scenarios(), papers)
def test_every_proof_holds(scenario, algorithm):
    check_all(scenario, algorithm)


@pytest.mark.parametrize("algorithm", SIX.values(), ids=SIX)
def test_all_three_kinds_hold_on_a_crowded_backbone(algorithm):
    short_of_room = lcsvne.generate("nobel-us", requests=100, capacity=(8, 25))
    short_of_links = lcsvne.generate("nobel-us", requests=60, bandwidth=(15, 40))
    causes = check_all(short_of_room, algorithm) + check_all(short_of_links, algorithm)
    assert set(causes) == {"candidates", "matching", "bandwidth"}


def test_the_grouping_trap_has_a_mapping_all_the_same():
    proof = lcsvne.explain(lcsvne.generate("grouping-trap"), "r1").proof
    assert (len(proof["rows"]), proof["facilities"]) == (4, ["A", "B", "E"])
    assert proof["mapping_exists"]
