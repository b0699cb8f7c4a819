"""A plug-in with steps in the debugger: lcsvne-dashboard --plugin examples/roomiest.py"""

import lcsvne


@lcsvne.register
def Roomiest(request, substrate):
    """Each node on the candidate with the most capacity free."""
    working = {}
    for node, wish in request.nodes(data=True):
        free = {site: substrate.nodes[site]["capacity"] for site in wish["candidates"]}
        left = {s: c for s, c in free.items() if c >= wish["demand"] and s not in working.values()}
        if not left:
            return "matching"
        working[node] = max(left, key=left.get)
        lcsvne.step(f"Node {node} takes the roomiest that is left.", working=working, scores=left)
    return {"working": working}  # lcsvne finds the backups and the paths
