"""The networkx baseline does the engine's job. Its ties fall differently in every process."""

from itertools import pairwise

import lcsvne
from benchmarks import baseline
from tests.making import request, scenario


def test_its_matchings_are_as_heavy_and_its_trees_as_small():
    idle = lcsvne.generate(requests=30, load=0.001, bandwidth=(900, 999))
    substrate, requests = lcsvne.to_networkx(idle)

    def weight(*hosts):
        sites = {site for own in hosts for site in own.values()}
        return sum(substrate.nodes[s]["capacity"] * substrate.degree(s, "bandwidth") for s in sites)

    decisions = lcsvne.run(idle).decisions
    assert baseline.run(substrate, requests) == decisions.accepted.tolist()
    assert decisions.accepted.sum() > 20
    for ours in decisions.query("accepted").itertuples():
        theirs = baseline._map_nodes(substrate, requests[ours.Index])
        assert weight(*theirs) == weight(ours.working, ours.backup)
        for link in ours.links:
            paths = [link[role] for role in ("working", "source_failed", "target_failed")]
            tree = {frozenset(hop) for path in paths for hop in pairwise(path)}
            ends = [paths[0][0], paths[0][-1], paths[1][0], paths[2][-1]]
            assert len(baseline._steiner_tree(substrate, ends)) == len(tree)


def test_it_reserves_and_releases():
    nodes = {"a": (1, "AB"), "b": (1, "CD")}
    requests = [request(f"r{time}", nodes, {"ab": 2}, time, 1.5) for time in range(4)]
    line = scenario(dict.fromkeys("ABCD", 9), {"AB": 9, "BC": 3, "CD": 9}, requests)
    assert baseline.run(*lcsvne.to_networkx(line)) == [True, False, True, False]
