"""What the baselines share: ranking the nodes of a graph, and placing nodes by rank.

Sums are taken with `fsum`, so that equal nodes tie exactly, and alike on every machine.
"""

from collections.abc import Mapping
from math import fsum, sqrt
from typing import Any

import lcsvne

Answer = dict[str, Any] | str
Ranks = dict[str, float]

_JUMP = 0.15


def bandwidth_at(graph: Any) -> Ranks:
    """The total bandwidth of each node's links."""
    return {node: fsum(link["bandwidth"] for link in graph[node].values()) for node in graph}


def resources(graph: Any, amount: str) -> Ranks:
    """H: each node's `amount`, "capacity" or "demand", times the bandwidth of its links."""
    return {node: graph.nodes[node][amount] * total for node, total in bandwidth_at(graph).items()}


def shares(amounts: Mapping[str, float]) -> Ranks:
    """Each amount as a share of the total. If that is 0, so is every share."""
    total = fsum(amounts.values()) or 1
    return {name: amount / total for name, amount in amounts.items()}


def walk(start: Ranks, moves: Mapping[str, Ranks], tolerance: float) -> Ranks:
    """Repeat r ← 0.15 start + 0.85 M r until r moves by less than `tolerance`.

    `moves[j][i]` is M[i, j]: the share of its rank that node j passes to node i.
    """
    arriving: dict[str, list[tuple[str, float]]] = {node: [] for node in start}
    for source, targets in moves.items():
        for target, share in targets.items():
            arriving[target].append((source, share))
    rank = start
    while True:
        last = rank
        rank = {
            node: _JUMP * start[node] + (1 - _JUMP) * fsum([last[j] * share for j, share in into])
            for node, into in arriving.items()
        }
        if sqrt(fsum((rank[node] - last[node]) ** 2 for node in rank)) < tolerance:
            return rank


def fitting(request: Any, substrate: Any) -> dict[str, list[str]]:
    """For each node, the candidates that have room for it."""
    free = dict(substrate.nodes(data="capacity"))
    return {
        node: [site for site in wish["candidates"] if free[site] >= wish["demand"]]
        for node, wish in request.nodes(data=True)
    }


def large_to_large(request: Any, substrate: Any, of_node: Ranks, of_site: Ranks) -> Answer:
    """Give the nodes, the highest first, each the highest unused site. Ties go to the earlier."""
    usable = fitting(request, substrate)
    if not all(usable.values()):
        return "candidates"
    working: dict[str, str] = {}
    for node in sorted(request, key=lambda node: -of_node[node]):
        left = {site: of_site[site] for site in usable[node] if site not in working.values()}
        if not left:
            lcsvne.step(f"Other nodes have taken every data centre that node {node} can use.")
            return "matching"
        working[node] = max(left, key=left.__getitem__)
        text = f"Node {node} takes {label(substrate, working[node])}, the best that is left."
        lcsvne.step(text, working=working, scores=left)
    return {"working": working}


def label(substrate: Any, site: str) -> str:
    return str(substrate.nodes[site].get("label", site))


def in_percent(ranks: Ranks) -> Ranks:
    return {name: 100 * rank for name, rank in ranks.items()}
