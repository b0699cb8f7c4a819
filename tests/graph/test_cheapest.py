"""The three searches for cheapest paths agree with networkx, and with each other to the bit."""

import networkx as nx
import numpy as np
import pytest

import lcsvne
from lcsvne.graph.cheapest import cheapest, costs_from, costs_from_one, trace


@pytest.mark.parametrize("seed", range(12))
def test_all_find_the_costs_of_networkx(seed):
    random = np.random.default_rng(seed)
    sites = int(random.integers(8, 20))
    links = int(random.integers(sites, 3 * sites))
    substrate = lcsvne.generate(requests=1, sites=sites, links=links, seed=seed).substrate
    price = random.choice([0.0, 0.1, 0.2, 0.3, 7.7, np.inf], links)  # ties, and rounding
    graph = nx.empty_graph(sites)
    for ends, own in zip(substrate.ends.tolist(), price, strict=True):
        if own < np.inf:
            graph.add_edge(*ends, weight=own)

    together = costs_from(substrate.adjacency, price, np.arange(sites))
    cost, before = np.empty(sites), np.empty(sites, np.int64)
    path = np.empty(sites + 1, np.int64)
    for origin in range(sites):
        lengths = nx.single_source_dijkstra_path_length(graph, origin)
        expected = [lengths.get(site, np.inf) for site in range(sites)]
        assert together[:, origin].tolist() == expected
        costs_from_one(substrate.adjacency, price, origin, cost)
        assert cost.tolist() == expected
        for goal, length in lengths.items():
            cheapest(substrate.adjacency, price, origin, goal, cost, before)
            trace(before, goal, path, True)
            found = path[1 : path[0] + 1].tolist()
            assert (found[0], found[-1], cost[goal]) == (origin, goal, length)
            assert nx.path_weight(graph, found, "weight") == length
