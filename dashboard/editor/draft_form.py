"""The form of the request that is being drawn."""

from dashboard.editor.draft import DraftRequest
from dashboard.editor.forms import field, linker, remover
from dashboard.state.design import Design
from dashboard.ui.markup import Node, button, group, row, table, tag
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted, instant

_MOST_GIVEN = 20


def form(draft: DraftRequest, substrate: Substrate, design: Design) -> Node:
    nodes = [
        row(
            field("node", n, node["id"], f"Name of node {node['id']}"),
            field("demand", n, f"{node['demand']:.12g}", f"Demand of {node['id']}"),
            _candidates(draft, n, substrate),
            remover("remove_node", n, node["id"]),
            kind="chosen" * (n == draft.chosen),
            key=n,
        )
        for n, node in enumerate(draft.nodes)
    ]
    links = []
    for n, link in enumerate(draft.links):
        name = f"{link['source']}–{link['target']}"
        need = field("need", n, f"{link['bandwidth']:.12g}", f"Bandwidth of {name}")
        links.append(row(name, need, remover("remove_wire", n, name), key=n))
    given = [
        row(
            request["id"],
            f"{counted(len(request['nodes']), 'node')} at time {instant(request['arrival'])}",
            remover("withdraw", n, f"request {request['id']}"),
        )
        for n, request in list(enumerate(design.requests))[-_MOST_GIVEN:]
    ]
    return group(
        table("edit.nodes", ["Node", "Demand", "Candidates", None], nodes) if nodes else None,
        table("edit.links", ["Virtual link", "Bandwidth", None], links) if links else None,
        linker([node["id"] for node in draft.nodes], "add_wire") if nodes[1:] else None,
        table("edit.given", ["In the run", "Request", None], given) if given else None,
    )


def _candidates(draft: DraftRequest, number: int, substrate: Substrate) -> Node:
    node, labels = draft.nodes[number], substrate.labels
    allowed = [substrate.index[site] for site in node["candidates"]]
    chips = (
        button(f"{labels[s]} ×", "allow", f"{number} {s}", title=f"Take {labels[s]} away")
        for s in allowed
    )
    others = sorted(
        set(substrate.capacity.nonzero()[0].tolist()) - set(allowed), key=labels.__getitem__
    )
    add = tag(
        "select",
        tag("option", "Add…", value=""),
        *(tag("option", labels[site], value=site) for site in others),
        aria_label=f"Add a candidate for {node['id']}",
        data_allow=number,
    )
    return tag("div.candidates", *chips, add)


def actions(draft: DraftRequest, time: float) -> Node:
    when = f"Submit at time {instant(time)}" if time else "Submit"
    return group(
        button("Add a node", "add_node"),
        tag("label", "Lifetime ", field("lifetime", 0, f"{draft.lifetime:.12g}", "Lifetime")),
        button(when, "submit", kind="primary", disabled=not draft.nodes),
    )
