import math
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from lcsvne.graph.bounded import keep_within, least_delays
from lcsvne.graph.compiled import interpreted
from lcsvne.model.numbers import indices
from tests.making import scenario

NAMES = "ABCDEFG"
PRICES = st.sampled_from([1.0, 0.0, 2.0, 5.0, 0.5, math.inf])
LINKS = st.dictionaries(
    st.sampled_from(list(combinations(range(len(NAMES)), 2))),
    st.tuples(PRICES, st.integers(0, 9)),
    min_size=10,
)


@settings(max_examples=150)
@given(LINKS, st.integers(0, 14))
def test_a_bounded_path_is_the_cheapest_of_all_simple_paths_within_the_limit(links, limit):
    pairs = {NAMES[a] + NAMES[b]: 1 for a, b in links}
    adjacency = scenario(dict.fromkeys(NAMES, 1), pairs, []).substrate.adjacency
    price, delay = np.array([p for p, _ in links.values()]), indices([d for _, d in links.values()])
    graph = nx.empty_graph(len(NAMES))
    graph.add_edges_from((*ends, {"price": p, "delay": d}) for ends, (p, d) in links.items())
    least = nx.single_source_dijkstra_path_length(graph, 0, weight="delay")
    found = least_delays(adjacency, delay, indices([0]))[:, 0].tolist()
    assert found == [least.get(site, math.inf) for site in graph]
    graph.remove_edges_from([ends for ends, (p, _) in links.items() if p == math.inf])

    def total(path, what):
        return nx.path_weight(graph, path, what)

    for goal in nx.node_connected_component(graph, 0) - {0}:
        paths = list(nx.all_simple_paths(graph, 0, goal))
        cheapest = min(paths, key=lambda path: total(path, "price"))
        row = np.zeros(len(NAMES) + 1, np.int64)
        row[: len(cheapest) + 1] = len(cheapest), *cheapest
        twin = row.copy()
        is_kept = keep_within(adjacency, price, delay, limit, row)
        path = row[1 : row[0] + 1].tolist()
        prices = [total(each, "price") for each in paths if total(each, "delay") <= limit]
        assert path in paths
        assert is_kept == bool(prices)
        if is_kept:
            assert (total(path, "price"), total(path, "delay") <= limit) == (min(prices), True)
        else:
            assert total(path, "delay") == min(total(each, "delay") for each in paths)
        with interpreted():
            assert keep_within(adjacency, price, delay, limit, twin) == is_kept
        assert twin[1 : twin[0] + 1].tolist() == path
