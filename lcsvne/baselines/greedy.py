"""Greedy, as we read Yu, Yi, Rexford and Chiang (2008)."""

from typing import Any

import lcsvne
from lcsvne.baselines.ranking import Answer, large_to_large, resources


@lcsvne.register(name="Greedy", protects=())
def greedy(request: Any, substrate: Any) -> Answer:
    """Each node to the roomiest data centre that is left."""
    room = resources(substrate, "capacity")
    lcsvne.step(
        "Each data centre scores its free capacity times the free bandwidth of its links.\n"
        "The node with the largest demand chooses first.",
        scores=room,
    )
    return large_to_large(request, substrate, dict(request.nodes(data="demand")), room)
