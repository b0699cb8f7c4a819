"""Cost, lifetime revenue and path lengths, against sums over the decision log."""

from itertools import pairwise
from math import acos, cos, radians, sin
from statistics import fmean

import pytest

import lcsvne


def kilometres(substrate, path):
    def hop(one, other):
        x1, y1, x2, y2 = (
            radians(substrate.nodes[site][axis]) for site in (one, other) for axis in ("lon", "lat")
        )
        return 6371 * acos(sin(y1) * sin(y2) + cos(y1) * cos(y2) * cos(x1 - x2))

    return sum(hop(*ends) for ends in pairwise(path))


@pytest.mark.parametrize("algorithm", ["MW-MC", "Full-P", "FA", "Unprotected"])
def test_against_the_log(algorithm):
    scenario = lcsvne.generate("geant", requests=150)
    substrate, requests = lcsvne.to_networkx(scenario)
    result = lcsvne.run(scenario, algorithm, alpha=2, beta=3)
    nodes = links = held = 0
    working, failover = [], []
    for request, row in zip(requests, result.decisions.itertuples(), strict=True):
        if not row.accepted:
            continue
        nodes += 2 * sum(size for _, size in request.nodes(data="demand"))
        held += row.revenue * row.lifetime
        for link in row.links:
            need = request.edges[link["source"], link["target"]]["bandwidth"]
            links += 3 * need * (len(link["working"]) - 1)
            working.append(kilometres(substrate, link["working"]))
            roles = ("source_failed", "target_failed")
            failover += (kilometres(substrate, link[role]) for role in roles if link.get(role))
    found = result.metrics
    backups = 0
    if failover:
        backups = (
            nodes / found["node_protection_efficiency"]
            + links / found["link_protection_efficiency"]
        )
        assert found["failover_path_km"] == pytest.approx(fmean(failover))
    assert ("failover_path_delay_ms" in found) == bool(failover)
    assert found["cost"] == nodes + links
    assert found["cost_with_backups"] == pytest.approx(nodes + links + backups)
    assert found["revenue_to_cost"] == pytest.approx(found["revenue"] / (nodes + links))
    assert found["revenue_to_cost_with_backups"] == pytest.approx(
        found["revenue"] / found["cost_with_backups"]
    )
    assert found["lifetime_revenue"] == pytest.approx(held)
    assert found["path_delay_ms"] == pytest.approx(fmean(working) * 5e-3)


def test_a_plane_has_no_kilometres():
    assert "path_km" not in lcsvne.run(lcsvne.generate(requests=5)).metrics
