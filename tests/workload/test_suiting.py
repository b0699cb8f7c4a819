import networkx as nx
import pytest

import lcsvne

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")

SHAPES = {
    "four components": nx.disjoint_union_all(
        [nx.circular_ladder_graph(15), nx.cycle_graph(7), nx.empty_graph(2)]
    ),
    "a tree and a stub": nx.disjoint_union(nx.balanced_tree(2, 3), nx.path_graph(3)),
    "400 sites": nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20)),
    "dense": nx.complete_graph(30),
    "two sites": nx.path_graph(2),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_default_blocks_some_requests_but_not_most(shape, tmp_path):
    nx.write_gml(SHAPES[shape], tmp_path / "net.gml")
    scenario = lcsvne.generate(tmp_path / "net.gml", seed=7)
    assert 0.03 < lcsvne.run(scenario).metrics["blocking_probability"] < 0.4


@pytest.mark.parametrize(("given", "reached"), [({}, 30), ({"one_component": 0}, 39)])
def test_requests_keep_to_the_largest_component_unless_told(given, reached, tmp_path):
    nx.write_gml(SHAPES["four components"], tmp_path / "net.gml")
    scenario = lcsvne.generate(tmp_path / "net.gml", **given)
    assert set(scenario.requests.candidate_pool.tolist()) == set(range(reached))
