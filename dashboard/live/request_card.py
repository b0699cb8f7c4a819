"""The selected request: its state, its graph and its mapping."""

from typing import Any

from dashboard.live.scene import Scene
from dashboard.maps.picture import Base, Picture
from dashboard.maps.request_graph import request_base
from dashboard.ui.markup import Node, button, chip, group, row, table, tag, term
from lcsvne.model.request import Request
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.restoration import State, live_role
from lcsvne.wording import listed, units


def title(scene: Scene) -> Node:
    if not scene.selection:
        return tag("h2", "No request selected")
    request, decision = scene.selection
    state = scene.state_of(decision.number)
    label, hint = "Explain why" if state == "blocked" else "Explain", "Open it in the debugger (D)"
    explain = button(label, "view", "debugger", "explain", title=hint)
    return group(tag("h2", f"Request {request.id}"), chip(state), explain)


def picture(scene: Scene) -> dict[str, Any]:
    marks = Picture()
    if not scene.selection:
        return marks.over(Base.of([]))
    request, decision = scene.selection
    nodes, links = range(len(request.nodes)), range(len(request.ends))
    if isinstance(decision, Accepted):
        working, backup = decision.embedding.working, decision.embedding.backup
        for node in nodes:
            marks.mark(
                f"n{node}", keys=[f"s{site}" for site in (working[node], *backup[node : node + 1])]
            )
        for link in links:
            path = scene.substrate.links_on(decision.embedding.path(link, 0))
            marks.mark(f"l{link}", keys=(f"e{hop}" for hop in path))
    if now := scene.standings.get(decision.number):
        for node in now.displaced:
            marks.mark(f"n{node}", "failed" if now.state == State.DOWN else "active")
        for link in links:
            if now.state == State.RECOVERED and live_role(request, link, now.displaced):
                marks.mark(f"l{link}", "active")
        return marks.over(request_base(request))
    for name in [*(f"n{node}" for node in nodes), *(f"l{link}" for link in links)]:
        marks.mark(name, "unplaced")
    if not isinstance(decision, Accepted):
        rejection = decision.rejection
        if rejection.link >= 0:
            marks.mark(f"l{rejection.link}", "culprit")
        else:
            for node in rejection.nodes:
                marks.mark(f"n{node}", "culprit")
    return marks.over(request_base(request))


def mapping(scene: Scene) -> Node:
    if not scene.selection:
        return tag("p.hint", "Step to an arrival, or select a network below.")
    request, decision = scene.selection
    labels = scene.substrate.labels

    def facility(site: int, use: str) -> Node:
        state = "failed" if site in scene.moment.failed and use != "left" else use
        return tag(f"span.site.{state}", labels[site], title=labels[site])

    rows = []
    now = scene.standings.get(decision.number)
    for node in range(len(request.nodes)):
        if isinstance(decision, Accepted):
            taken_over = now and now.state == State.RECOVERED and node in now.displaced
            uses = ("working", "active" if taken_over else "backup") if now else ("left", "left")
            working, backup = (
                decision.embedding.working.tolist(),
                decision.embedding.backup.tolist(),
            )
            cells = [
                facility(working[node], uses[0]),
                facility(backup[node], uses[1]) if backup else "none",
            ]
        else:
            allowed = listed((labels[site] for site in request.candidates(node)), most=20)
            cells = [tag("span", allowed or "none", title=allowed)]
        rows.append(row(_node_name(request, node), *cells, data_keys=f"n{node}"))
    places = [term("Working"), term("Backup")] if isinstance(decision, Accepted) else ["Allowed at"]
    wide = ".wide" * (max(map(len, request.nodes)) > 2)
    return table(f"mapping{wide}", [term("Demand", "Node"), *places], rows)


def _node_name(request: Request, node: int) -> Node:
    name, demand = request.nodes[node], units(request.demand[node])
    return tag("span.node", tag("b", name), tag("small", demand), title=f"{name}: demand {demand}")
