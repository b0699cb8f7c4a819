from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from lcsvne.graph.bit_sets import MOST_SITES
from lcsvne.graph.paths import shortest_path
from lcsvne.graph.steiner import steiner_tree
from tests.making import scenario


@st.composite
def networks(draw):
    """A sparse substrate, what its links have free, and the graph of those with 1 or more."""
    size = draw(st.integers(4, 11))
    drawn = nx.gnm_random_graph(size, size + draw(st.integers(0, 6)), draw(st.integers(0, 10**6)))
    links = {(str(a), str(b)): 1 for a, b in drawn.edges}
    substrate = scenario({str(site): 1 for site in drawn}, links, []).substrate
    free = np.array([draw(st.sampled_from([1, 1, 2, 2, 3, 0])) for _ in links], np.int64)
    usable = nx.empty_graph(size)
    usable.add_edges_from(substrate.ends[free >= 1].tolist())
    return substrate, free, usable


def smallest_tree(graph, terminals):
    others = set(graph) - terminals
    for extra in range(len(others) + 1):
        for junctions in combinations(others, extra):
            if nx.is_connected(graph.subgraph(terminals | set(junctions))):
                return len(terminals) + extra - 1
    return None


@settings(max_examples=400)
@given(networks(), st.data())
def test_the_steiner_tree_equals_brute_force(network, data):
    substrate, free, usable = network
    terminals = data.draw(st.permutations(range(substrate.size)))[:4]
    if data.draw(st.integers(0, 3)) == 3:
        terminals[3] = terminals[2]  # a shared backup
    tree = np.empty(len(free), np.int64)
    found = steiner_tree(substrate.adjacency, free, 1, np.array(terminals), tree)
    assert (tree.sum() if found else None) == smallest_tree(usable, set(terminals))
    if found:
        chosen = nx.Graph(substrate.ends[tree == 1].tolist())
        assert nx.is_tree(chosen)
        assert set(terminals) <= set(chosen)
        assert free[tree == 1].min() >= 1


@given(networks(), st.data(), st.sampled_from([MOST_SITES, MOST_SITES + 1]))
def test_the_tree_is_the_same_whether_or_not_the_sites_fit_in_a_word(network, data, sites):
    substrate, free, _ = network
    terminals = np.array(data.draw(st.permutations(range(substrate.size)))[:4])
    idle = [f"idle{number}" for number in range(sites - substrate.size)]
    names = [*idle, *map(str, range(substrate.size))]
    links = {(str(a), str(b)): 1 for a, b in substrate.ends.tolist()}
    padded = scenario(dict.fromkeys(names, 1), links, []).substrate
    tree, other = np.zeros((2, len(free)), np.int64)
    found = steiner_tree(substrate.adjacency, free, 1, terminals, tree)
    assert steiner_tree(padded.adjacency, free, 1, terminals + len(idle), other) == found
    assert tree.tolist() == other.tolist()


@given(networks(), st.data())
def test_a_path_is_the_first_in_file_order_of_the_shortest(network, data):
    substrate, free, usable = network
    source, target = data.draw(st.permutations(range(substrate.size)))[:2]
    path = np.empty(substrate.size + 1, np.int64)
    found = shortest_path(substrate.adjacency, free, 1, source, target, path)
    assert found == nx.has_path(usable, source, target)
    if found:
        assert path[1 : path[0] + 1].tolist() == min(nx.all_shortest_paths(usable, source, target))
