"""MW-MC in plain networkx: the baseline that the engine's speed is stated against.

It follows the same rules, with the same exact Steiner tree, and breaks ties its own way.
"""

import heapq
from collections import Counter
from itertools import pairwise

import networkx as nx

Reservation = tuple[Counter[str], Counter[tuple[str, str]]]


def run(substrate: nx.Graph, requests: list[nx.Graph]) -> list[bool]:
    """Whether each request was accepted."""
    free, accepted = substrate.copy(), []
    leaving: list[tuple[float, int, Reservation]] = []
    for number, request in enumerate(requests):
        now = request.graph["arrival"]
        while leaving and leaving[0][0] <= now:
            _book(free, heapq.heappop(leaving)[2], 1)
        if held := _embed(free, request):
            _book(free, held, -1)
            heapq.heappush(leaving, (now + request.graph["lifetime"], number, held))
        accepted.append(bool(held))
    return accepted


def _book(free: nx.Graph, held: Reservation, sign: int) -> None:
    for site, size in held[0].items():
        free.nodes[site]["capacity"] += sign * size
    for link, size in held[1].items():
        free.edges[link]["bandwidth"] += sign * size


def _embed(free: nx.Graph, request: nx.Graph) -> Reservation | None:
    if not (placement := _map_nodes(free, request)):
        return None
    (working, backup), on_sites, on_links = placement, Counter[str](), Counter[tuple[str, str]]()
    for node, demand in request.nodes(data="demand"):
        on_sites[working[node]] = demand
        on_sites[backup[node]] = max(on_sites[backup[node]], demand)
    for source, target, need in request.edges(data="bandwidth"):
        usable = nx.Graph()
        usable.add_nodes_from(free)
        usable.add_edges_from(
            (a, b)
            for a, b, size in free.edges(data="bandwidth")
            if size - on_links[min(a, b), max(a, b)] >= need
        )
        tree = _steiner_tree(
            usable, [working[source], working[target], backup[source], backup[target]]
        )
        if tree is None:
            return None
        on_links.update(dict.fromkeys(tree, need))
    return on_sites, on_links


def _map_nodes(free: nx.Graph, request: nx.Graph) -> tuple[dict[str, str], dict[str, str]] | None:
    usable = {
        name: {
            site for site in node["candidates"] if free.nodes[site]["capacity"] >= node["demand"]
        }
        for name, node in request.nodes.items()
    }
    if min(map(len, usable.values())) < 2:
        return None
    rows: dict[tuple[str, ...], set[str]] = {
        ("working", name): sites for name, sites in usable.items()
    }
    counts, waiting = Counter(site for sites in usable.values() for site in sites), list(usable)
    for pivot in sorted((site for site in free if counts[site]), key=lambda site: -counts[site]):
        if group := [name for name in waiting if pivot in usable[name]]:
            rows["backup", *group] = set.intersection(*(usable[name] for name in group))
            waiting = [name for name in waiting if name not in group]
    graph = nx.Graph()
    for row, sites in rows.items():
        for site in sorted(sites):
            weight = free.nodes[site]["capacity"] * free.degree(site, weight="bandwidth")
            graph.add_edge(row, site, weight=-weight * (1 + 1e-9 * (row[0] == "working")))
    try:
        match = nx.bipartite.minimum_weight_full_matching(graph, list(rows))
    except ValueError:
        return None
    if any(row not in match for row in rows):
        return None
    working, backup = (
        {n: match[row] for row in rows if row[0] == use for n in row[1:]}
        for use in ("working", "backup")
    )
    return working, backup


def _steiner_tree(graph: nx.Graph, terminals: list[str]) -> set[tuple[str, str]] | None:
    paths = [nx.single_source_shortest_path(graph, terminal) for terminal in terminals]
    if any(terminal not in paths[0] for terminal in terminals):
        return None
    joined, best = nx.DiGraph(graph), list[list[str]]()
    for a, b, c, d in ((0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 1, 2)):
        joined.add_weighted_edges_from(
            (0, site, len(paths[a][site]) + len(paths[b][site])) for site in paths[0]
        )
        size, way = nx.single_source_dijkstra(joined, 0)
        far = min(paths[0], key=lambda site: size[site] + len(paths[c][site]) + len(paths[d][site]))
        near = way[far][1]
        parts = [paths[a][near], paths[b][near], way[far][1:], paths[c][far], paths[d][far]]
        if not best or sum(map(len, parts)) < sum(map(len, best)):
            best = parts
    return {(min(hop), max(hop)) for part in best for hop in pairwise(part)}
