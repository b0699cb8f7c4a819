from itertools import pairwise

import networkx as nx

import lcsvne


def test_each_restored_path_uses_the_shortest_spur_and_then_the_fewest_hops():
    roomy = lcsvne.generate(requests=60, bandwidth=10_000)
    substrate, _ = lcsvne.to_networkx(roomy)
    hops = dict(nx.all_pairs_shortest_path_length(substrate))
    decisions = lcsvne.run(roomy, "MW-AC").decisions.query("accepted")
    assert len(decisions) > 30
    for decision in decisions.itertuples():
        for link in decision.links:
            path = link["working"]
            assert len(path) - 1 == hops[path[0]][path[-1]]
            for end, way in (("source", path[::-1]), ("target", path)):
                backup, restored = decision.backup[link[end]], link[f"{end}_failed"]
                spur, kept = min((hops[backup][site], n) for n, site in enumerate(way))
                assert len(restored) - 1 == spur + kept
                added = {*map(frozenset, pairwise(restored))} - {*map(frozenset, pairwise(path))}
                assert len(added) == spur
