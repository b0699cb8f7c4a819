"""NodeRank, as we read RW-MaxMatch of Cheng and others (2011)."""

from typing import Any

import lcsvne
from lcsvne.baselines.ranking import (
    Answer,
    Ranks,
    in_percent,
    large_to_large,
    resources,
    shares,
    walk,
)


def ranks(graph: Any, amount: str) -> Ranks:
    """The share of its time that a random walk spends at each node.

    The walk jumps anywhere or steps to a neighbour, both in proportion to H. Where no neighbour
    has any H, it jumps.
    """
    start = shares(resources(graph, amount))
    near = {node: shares({other: start[other] for other in graph[node]}) for node in graph}
    moves = {node: to if any(to.values()) else start for node, to in near.items()}
    return walk(start, moves, tolerance=1e-4)


@lcsvne.register(name="NodeRank", protects=())
def noderank(request: Any, substrate: Any) -> Answer:
    """Large nodes to the data centres that a random walk visits most."""
    of_site = in_percent(ranks(substrate, "capacity"))
    lcsvne.step(
        "A random walk that prefers roomy data centres scores each by how often it is there.\n"
        "The scores are in percent. The same walk on the request says which node chooses first.",
        scores=of_site,
    )
    return large_to_large(request, substrate, ranks(request, "demand"), of_site)
