"""Greedy, as we read Yu, Yi, Rexford and Chiang (2008)."""

from typing import Any

import lcsvne


@lcsvne.register(name="Greedy", protects=())
def greedy(request: Any, substrate: Any) -> dict[str, Any] | str:
    """Each node to the roomiest data centre that is left."""
    free = substrate.nodes(data="capacity")
    room = {
        site: free[site] * bandwidth for site, bandwidth in substrate.degree(weight="bandwidth")
    }
    working: dict[str, str] = {}
    for node, wish in sorted(request.nodes(data=True), key=lambda each: -each[1]["demand"]):
        usable = [site for site in wish["candidates"] if free[site] >= wish["demand"]]
        left = {site: room[site] for site in usable if site not in working.values()}
        if not left:
            return "matching" if usable else "candidates"
        working[node] = max(left, key=left.__getitem__)
        lcsvne.step(f"Node {node} takes the roomiest that is left.", working=working, scores=left)
    return {"working": working}
