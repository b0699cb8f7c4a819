"""GRC, global resource capacity, as we read Gong, Wen, Zhu and Lee (2014)."""

from typing import Any

import lcsvne
from lcsvne.baselines.ranking import Answer, Ranks, in_percent, large_to_large, shares, walk


def ranks(graph: Any, amount: str) -> Ranks:
    """Each node's share of `amount`, plus what its neighbours pass on, by their bandwidths."""
    moves = {
        node: shares({other: link["bandwidth"] for other, link in graph[node].items()})
        for node in graph
    }
    return walk(shares(dict(graph.nodes(data=amount))), moves, tolerance=1e-5)


@lcsvne.register(name="GRC", protects=())
def grc(request: Any, substrate: Any) -> Answer:
    """Large nodes to the data centres with the most capacity in reach."""
    of_site = in_percent(ranks(substrate, "capacity"))
    lcsvne.step(
        "Each data centre scores its own free capacity, and what it can reach over wide links.\n"
        "The scores are in percent. The same ranking of the request says which node chooses first.",
        scores=of_site,
    )
    return large_to_large(request, substrate, ranks(request, "demand"), of_site)
