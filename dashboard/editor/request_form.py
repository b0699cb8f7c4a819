"""The form in which a request or a customer is drawn, and the lists of those in the run."""

from typing import Any

from dashboard.editor.forms import field, linker, percentage, remover
from dashboard.editor.requests import ROLES, customer_numbers, is_fixed, name_of, stays
from dashboard.editor.state import DraftRequest
from dashboard.state.design import Design
from dashboard.ui.markup import Node, adder, button, chip, group, row, select, table, tag
from lcsvne.errors import AlgorithmFault
from lcsvne.model.substrate import Substrate
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Replay
from lcsvne.wording import counted, instant

_MOST_GIVEN = 20
_MOST_CUSTOMERS = 500
_PLACES = dict(zip(ROLES, ("Runs in", "Backup in"), strict=True))


def is_listing(draft: DraftRequest, design: Design) -> bool:
    """Whether there are customers and nothing is being drawn, so that their list stands alone."""
    return bool(design.customers) and not (draft.nodes or draft.opened)


def form(draft: DraftRequest, substrate: Substrate, design: Design, replay: Replay) -> Node:
    if is_listing(draft, design):
        return group(_customers(design, replay), _given(design))
    listing = None if draft.opened or design.customers else _given(design)
    return group(_contract(draft), _nodes(draft, substrate), _links(draft), listing)


def actions(draft: DraftRequest, design: Design, time: float) -> Node:
    if is_listing(draft, design):
        return group(
            button("Add a customer", "add_customer"), button("Watch it", "view", "live", "primary")
        )
    lifetime = field("lifetime", 0, f"{draft.lifetime:.12g}", "Lifetime")
    when = f"Submit at time {instant(time)}" if time else "Submit"
    done = "Save" if draft.opened or draft.stays else when
    return group(
        button("Add a node", "add_node"),
        None if draft.stays else tag("label", "Lifetime ", lifetime),
        tag(
            "span.ending",
            button("Cancel", "close_draft") if draft.opened or design.customers else None,
            button(done, "submit", kind="primary", disabled=not draft.nodes),
        ),
    )


def _contract(draft: DraftRequest) -> Node:
    name = field("name", 0, draft.label, "Name", placeholder="none")
    target = percentage(draft.min_availability)
    goal = field("target", 0, target, "Availability target in percent", placeholder="none")
    box = tag("input", type="checkbox", data_on=draft.stays, data_set="stays")
    hint = "A customer is there from the start, and never leaves"
    return tag(
        "div.contract",
        tag("label.name", "Name", name),
        tag("label", "Target (%)", goal) if draft.stays or target else None,
        tag("label", box, "Stays", title=hint),
    )


def _nodes(draft: DraftRequest, substrate: Substrate) -> Node:
    has_places = draft.stays or is_fixed(dict(draft))
    rows = [
        row(
            field("node", n, node["id"], f"Name of node {node['id']}"),
            field("demand", n, f"{node['demand']:.12g}", f"Demand of {node['id']}"),
            group(
                _candidates(node, n, substrate), _places(node, n, substrate) if has_places else None
            ),
            remover("remove_node", n, node["id"]),
            kind="chosen" * (n == draft.chosen),
            key=n,
        )
        for n, node in enumerate(draft.nodes)
    ]
    return table("edit.nodes", ["Node", "Demand", "Candidates", None], rows) if rows else None


def _candidates(node: Any, number: int, substrate: Substrate) -> Node:
    labels, allowed = substrate.labels, [substrate.index[site] for site in node["candidates"]]
    chips = (
        button(f"{labels[s]} ×", "allow", f"{number} {s}", title=f"Take {labels[s]} away")
        for s in allowed
    )
    others = {s: labels[s] for s in substrate.capacity.nonzero()[0].tolist() if s not in allowed}
    add = adder(others, aria_label=f"Add a candidate for {node['id']}", data_allow=number)
    return tag("div.candidates", *chips, add)


def _places(node: Any, number: int, substrate: Substrate) -> Node:
    """The two menus that fix a node and its backup on candidates."""

    def menu(role: str) -> Node:
        now = node.get(role)
        sites = [substrate.index[site] for site in (*node["candidates"], now) if site]
        options = {"": "any of them"} | {str(site): substrate.labels[site] for site in sites}
        chosen = str(substrate.index[now]) if now else ""
        label = f"{_PLACES[role]}, for {node['id']}"
        return select(
            options, data_set=role, data_index=number, data_chosen=chosen, aria_label=label
        )

    return tag("div.places", *(tag("label", words, menu(role)) for role, words in _PLACES.items()))


def _links(draft: DraftRequest) -> Node:
    rows = []
    for n, link in enumerate(draft.links):
        name = f"{link['source']}–{link['target']}"
        need = field("need", n, f"{link['bandwidth']:.12g}", f"Bandwidth of {name}")
        most = "" if link.get("max_delay") is None else f"{link['max_delay']:.12g}"
        limit = field("limit", n, most, f"Delay limit of {name} in ms", placeholder="none")
        rows.append(row(name, need, limit, remover("remove_wire", n, name), key=n))
    headings: list[Node] = ["Virtual link", "Bandwidth", "Delay limit (ms)", None]
    return group(
        table("edit.wires", headings, rows) if rows else None,
        linker([node["id"] for node in draft.nodes], "add_wire") if draft.nodes[1:] else None,
    )


def _opener(request: Any, index: int) -> Node:
    return button(name_of(request), "open_request", index, "link", title="Change it")


def _customers(design: Design, replay: Replay) -> Node:
    """A row per customer, in the order in which they are placed."""
    numbers, rows = customer_numbers(design, replay.scenario.requests), []
    for index, number in list(numbers.items())[:_MOST_CUSTOMERS]:
        request, fate = design.requests[index], _fate(replay, number)
        cells = (
            _opener(request, index),
            chip(fate),
            percentage(request.get("min_availability")),
            _fixing(request, index, fate == "accepted"),
            remover("withdraw", index, name_of(request)),
        )
        rows.append(row(*cells, key=request["id"]))
    hidden = len(numbers) - len(rows)
    headings: list[Node] = ["Customer", replay.algorithm.name, "Target (%)", "Places", None]
    return group(
        table("edit.customers", headings, rows),
        tag("p.hint", f"and {hidden:,} more") if hidden else None,
    )


def _fate(replay: Replay, number: int) -> str:
    try:
        return "accepted" if isinstance(replay.decision(number), Accepted) else "blocked"
    except AlgorithmFault:
        return "stopped"


def _fixing(request: Any, index: int, runs: bool) -> Node:
    """How far a customer is fixed, with the button that fixes or releases all of it."""
    is_whole = all(node.get("working") for node in request["nodes"])
    said = "fixed" if is_whole else "partly fixed" if is_fixed(request) else "free"
    name, change = name_of(request), None
    if runs and not is_whole:
        hint = f"Fix the nodes and backups of {name} where they are now"
        change = button("Fix", "fix", index, aria_label=f"Fix {name}", title=hint)
    elif is_fixed(request):
        hint = f"Let the algorithm place all of {name}"
        change = button("Release", "release", index, aria_label=f"Release {name}", title=hint)
    return tag("span.fixing", said, change)


def _given(design: Design) -> Node:
    """The latest of the requests that come and go."""
    given = [(n, request) for n, request in enumerate(design.requests) if not stays(request)]
    rows = [
        row(
            _opener(request, n),
            f"{counted(len(request['nodes']), 'node')} at time "
            f"{instant(request.get('arrival') or 0)}",
            remover("withdraw", n, f"request {name_of(request)}"),
        )
        for n, request in given[-_MOST_GIVEN:]
    ]
    return table("edit.given", ["In the run", "Request", None], rows) if rows else None
