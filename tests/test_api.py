import subprocess
import sys

import networkx as nx
import pytest

import lcsvne


def test_a_bare_graph_gets_capacities_with_a_note():
    with pytest.warns(lcsvne.InputNote, match="drawn from 50 to 100"):
        scenario = lcsvne.generate(nx.grid_2d_graph(4, 4), requests=200)
    result = lcsvne.run(scenario, "mw-ac")
    assert len(result.decisions) == 200
    assert result.decisions.accepted.sum() == result.metrics["accepted"] > 100
    assert result.decisions.revenue.sum() == result.metrics["revenue"]
    assert lcsvne.verify(scenario, result).empty


def test_graphs_go_out_and_come_back_in():
    scenario = lcsvne.generate("geant", requests=100)
    again = lcsvne.build(*lcsvne.to_networkx(scenario))
    assert lcsvne.run(again).metrics == lcsvne.run(scenario).metrics


def test_parallel_edges_add_up():
    graph = nx.MultiGraph([(1, 2, {"bandwidth": 3}), (1, 2, {"bandwidth": 4})])
    nx.set_node_attributes(graph, 1, "capacity")
    with pytest.warns(lcsvne.InputNote, match="1 edge merged"):
        substrate, _ = lcsvne.to_networkx(lcsvne.build(graph, []))
    assert substrate.edges["1", "2"]["bandwidth"] == 7


def test_build_draws_nothing():
    with pytest.raises(lcsvne.InputError, match="capacity: is missing"):
        lcsvne.build(nx.path_graph(3), [])


def test_a_path_is_not_a_scenario():
    with pytest.raises(lcsvne.InputError, match="should come from generate, build or load"):
        lcsvne.run("scenario.json")


def test_the_engine_imports_nothing_of_the_dashboard():
    code = "import sys, lcsvne.cli; print({'dash', 'dashboard', 'flask'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
