"""A plug-in: lcsvne run SCENARIO --plugin examples/nearest.py --algorithm Nearest"""

from itertools import pairwise

import networkx as nx

import lcsvne


@lcsvne.register
def Nearest(request, substrate):
    """Each node near those placed before it, and its backup near itself."""
    working, backup, links = {}, {}, []
    for hosts in (working, backup):
        for node, wish in request.nodes(data=True):
            near = [working[n] for n in [node, *request[node]] if n in working]
            hops = nx.multi_source_dijkstra_path_length(substrate, near) if near else {}
            free = [s for s in wish["candidates"] if s not in working.values()]
            free = [s for s in free if substrate.nodes[s]["capacity"] >= wish["demand"]]
            if not free:
                return "matching"
            hosts[node] = min(free, key=lambda site: hops.get(site, len(substrate)))
    for a, b, need in request.edges(data="bandwidth"):
        roomy = nx.empty_graph(substrate.nodes)
        roomy.add_edges_from((u, v) for u, v, f in substrate.edges(data="bandwidth") if f >= need)
        try:
            paths = {
                "working": nx.shortest_path(roomy, working[a], working[b]),
                "source_failed": nx.shortest_path(roomy, backup[a], working[b]),
                "target_failed": nx.shortest_path(roomy, working[a], backup[b]),
            }
        except nx.NetworkXNoPath:
            return "bandwidth"
        for u, v in {tuple(sorted(hop)) for path in paths.values() for hop in pairwise(path)}:
            substrate[u][v]["bandwidth"] -= need  # the graph is this call's own copy
        links.append({"source": a, "target": b, **paths})
    return {"working": working, "backup": backup, "links": links}
