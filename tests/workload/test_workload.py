import networkx as nx
import numpy as np
import pytest
from scipy import stats

import lcsvne
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.workload.presets import PRESETS


def values(graphs, part, name):
    return [item[-1] for graph in graphs for item in getattr(graph, part)(data=name)]


def test_the_papers_set_up_follows_table_one():
    substrate, requests = lcsvne.to_networkx(lcsvne.generate(requests=2000, load=40))
    assert (len(substrate), substrate.size(), nx.is_connected(substrate)) == (50, 147, True)
    sizes = values([substrate], "nodes", "capacity") + values([substrate], "edges", "bandwidth")
    assert set(sizes) <= set(range(50, 101))
    assert {len(graph) for graph in requests} == set(range(2, 11))
    assert all(map(nx.is_connected, requests))
    assert set(values(requests, "nodes", "demand")) == set(range(1, 11))
    assert set(values(requests, "edges", "bandwidth")) == set(range(1, 11))
    counts = [len(sites) for sites in values(requests, "nodes", "candidates")]
    assert min(counts) == 3
    assert np.mean(counts) == pytest.approx(5, abs=0.2)
    gaps = np.diff([graph.graph["arrival"] for graph in requests])
    assert stats.kstest(gaps * 40, "expon").pvalue > 0.001
    assert stats.kstest([graph.graph["lifetime"] for graph in requests], "expon").pvalue > 0.001


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_shows_acceptances_and_blocks(name):
    assert 0.05 < lcsvne.run(lcsvne.generate(name)).metrics["blocking_probability"] < 0.35


def test_a_backbone_has_its_cities_where_they_are():
    substrate, _ = lcsvne.to_networkx(lcsvne.generate("germany50", requests=1))
    assert (len(substrate), substrate.size()) == (50, 88)
    munich = substrate.nodes["Muenchen"]
    assert munich["label"] == "München"
    assert (munich["lon"], munich["lat"]) == pytest.approx((11.6, 48.1), abs=0.2)


def test_a_seed_gives_one_scenario():
    texts = ["".join(scenario_text(lcsvne.generate(requests=20, seed=s))) for s in (1, 1, 2)]
    assert texts[0] == texts[1] != texts[2]


def test_another_load_gives_the_same_requests_at_another_pace():
    slow, fast = (lcsvne.generate(requests=50, load=load).requests for load in (10, 20))
    assert np.array_equal(slow.candidate_pool, fast.candidate_pool)
    assert np.allclose(slow.arrival, 2 * fast.arrival)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"load": 0}, "load: should be"),
        ({"load": float("nan")}, "load: should be"),
        ({"nodes": (5, 2)}, "nodes: should give its lower end first"),
        ({"lod": 3}, "lod: is not a known parameter"),
        ({"links": 10}, "links: "),
        ({"mean_candidates": 99}, "mean_candidates: should be at most"),
        ({"topology": "geant", "sites": 9}, "sites: applies to"),
        ({"topology": "atlantis"}, "is not a graph, a file or one of paper, germany50"),
    ],
)
def test_a_bad_parameter_is_named(parameters, message):
    with pytest.raises(lcsvne.InputError, match=message):
        lcsvne.generate(**parameters)
