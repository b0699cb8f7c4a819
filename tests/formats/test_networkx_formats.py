"""What networkx writes is read back as the same network."""

import io
import json
import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formats.samples import read
from tests.marks import examples

pytestmark = pytest.mark.filterwarnings("ignore::lcsvne.InputNote")


def written_by(writer, **options):
    def write(graph):
        buffer = io.BytesIO()
        writer(graph, buffer, **options)
        return buffer.getvalue()

    return write


def as_json(convert):
    return lambda graph: json.dumps(convert(graph))


def with_text_values(graph):
    """networkx leaves other values out of a Pajek file."""
    graph = graph.copy()
    for *_, fields in [*graph.nodes(data=True), *graph.edges(data=True)]:
        fields.update({key: str(value) for key, value in fields.items()})
    return written_by(nx.write_pajek)(graph)


def weighted(graph):
    graph = graph.copy()
    nx.set_edge_attributes(graph, nx.get_edge_attributes(graph, "bandwidth"), "weight")
    return written_by(nx.write_weighted_edgelist)(graph)


def matrix(graph):
    return nx.to_pandas_adjacency(graph, weight="bandwidth").to_csv()


# Each writer, and what its format can hold.
ALL = {"names", "bandwidth", "capacity"}
WRITERS = {
    "gml": (written_by(nx.write_gml), ALL),
    "graphml": (written_by(nx.write_graphml), ALL),
    "gexf": (written_by(nx.write_gexf), ALL),
    "gexf 1.1": (written_by(nx.write_gexf, version="1.1draft"), ALL),
    "pajek": (with_text_values, ALL),
    "node-link": (as_json(lambda graph: nx.node_link_data(graph, edges="edges")), ALL),
    "adjacency": (as_json(nx.adjacency_data), ALL),
    "cytoscape": (as_json(nx.cytoscape_data), ALL),
    "edgelist": (written_by(nx.write_edgelist), {"names", "bandwidth"}),
    "edgelist, commas": (written_by(nx.write_edgelist, delimiter=","), {"names", "bandwidth"}),
    "edgelist, bare": (written_by(nx.write_edgelist, data=False), {"names"}),
    "weighted edgelist": (weighted, {"names", "bandwidth"}),
    "adjlist": (written_by(nx.write_adjlist), {"names"}),
    "multiline adjlist": (written_by(nx.write_multiline_adjlist), {"names", "bandwidth"}),
    "pandas edgelist": (
        lambda graph: nx.to_pandas_edgelist(graph).to_csv(),
        {"names", "bandwidth"},
    ),
    "pandas adjacency": (matrix, {"names", "bandwidth"}),
    "graph6": (written_by(nx.write_graph6), set()),
    "sparse6": (written_by(nx.write_sparse6), set()),
}


@st.composite
def networks(draw):
    size, chance = draw(st.integers(3, 12)), random.Random(draw(st.integers(0, 10**6)))
    graph = nx.random_labeled_tree(size, seed=chance)
    graph.add_edges_from(
        nx.gnp_random_graph(size, draw(st.sampled_from([0, 0.3, 1])), chance).edges
    )
    for _, fields in graph.nodes(data=True):
        fields["capacity"] = chance.randint(1, 200)
    for *_, fields in graph.edges(data=True):
        fields["bandwidth"] = chance.choice([chance.randint(2, 90), chance.randint(4, 180) / 2])
    name = draw(
        st.sampled_from(
            [int, lambda n: n + 1, "n{}".format, "Göta-{}".format, "abcdefghijkl".__getitem__]
        )
    )
    return nx.relabel_nodes(graph, name)


@pytest.mark.parametrize("kind", WRITERS)
@settings(max_examples=examples(40, in_ci=15))
@given(networks())
def test_a_random_network_comes_back(kind, graph):
    write, kept = WRITERS[kind]
    network = read(write(graph)).network
    if not kept:
        assert nx.is_isomorphic(nx.Graph(network.ends), graph)
        return
    graph = nx.relabel_nodes(graph, str)
    links = [frozenset(network.labels[end] for end in ends) for ends in network.ends]
    assert sorted(network.labels) == sorted(graph)
    assert sorted(map(sorted, links)) == sorted(map(sorted, graph.edges))
    if "bandwidth" in kept:
        assert network.bandwidth == [graph.edges[tuple(link)]["bandwidth"] for link in links]
    if "capacity" in kept:
        assert network.capacity == [graph.nodes[name]["capacity"] for name in network.labels]


def test_a_tree_comes_back():
    tree = nx.bfs_tree(nx.balanced_tree(2, 2), 0)
    network = read(json.dumps(nx.tree_data(tree, 0))).network
    assert network.ends == list(tree.edges)
