"""The Scenario view: an edit or a file in, the changed run and its forms out."""

from typing import Any

from dashboard.editor import forms, groups, preview, request_form
from dashboard.editor.actions import ACTIONS, Edit
from dashboard.editor.opening import Preview
from dashboard.editor.state import DraftRequest, EditorState
from dashboard.maps.frame import map_frame
from dashboard.maps.request_graph import Part, small_graph
from dashboard.maps.screen import Screen
from dashboard.state.live import Nothing, first_state, restored
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from dashboard.ui.markup import Node, button, group, tabs, tag
from lcsvne.drawing.drawing import FIXED, Drawing
from lcsvne.drawing.lettering import together
from lcsvne.errors import InputError
from lcsvne.formats.validation import check
from lcsvne.model.risks import RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.wording import figure

__all__ = ["ACTIONS", "answer"]

_TOOLS = {
    "move": ("Move", "Drag a site to move it. Click a site or a link to find it in the table."),
    "site": ("Add sites", "Click on empty space to add a site. Then choose Add links."),
    "link": ("Add links", "Click one site and then another to link them."),
    "remove": ("Remove", "Click a site or a link to remove it. Undo brings it back."),
}
_REDRAWN = (
    "The random requests were drawn again, since they follow the data centres. To compare on the "
    "same ones, Undo, and choose Keep these requests under Workload."
)


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Carry out a command, and return the frame. A refused action changes nothing."""
    states = command.state if isinstance(command.state, dict) else {}
    message, screen = "", Screen.of(command.screen)
    try:
        live = restored(runs, states["live"]) if states.get("live") else first_state(runs)
    except InputError as error:
        return reply(command, None, f"The scenario could not be opened ({error}).")
    try:
        edit = Edit(runs, live, check(EditorState, states.get("editor") or {}), screen)
        if edit.editor.preview and edit.editor.preview.run:
            runs.replay(edit.editor.preview.run)
    except InputError as error:
        edit, message = Edit(runs, live, EditorState(), screen), f"The editor was reset ({error})."
    try:
        new = edit.apply(command.action, command.value)
        edit, frame = new, {} if new.onward else _frame(new, screen)
    except (InputError, Nothing) as error:
        if command.action == "upload":
            return reply(command, None, f"Not opened, and nothing has changed. {error}")
        if command.action == "show":  # too large to edit
            return reply(command, None, f"This scenario cannot be edited here: {error}.")
        message, frame = str(error), _frame(edit, screen)
    outcome = {
        "live": edit.live.model_dump(mode="json"),
        "change": edit.change,
        "revised": edit.is_revision,
    }
    return reply(command, edit.editor, message, onward=edit.onward, **outcome, **frame)


def _preview(shown: Preview, runs: Runs, screen: Screen) -> dict[str, Any]:
    panels = {
        "editor_headline": None if shown.run else preview.question(shown),
        "draft": None,
        "editor_form": preview.form(shown, runs),
        "editor_actions": preview.actions(shown),
    }
    if not shown.run:
        return {"mode": "preview", "panels": panels}
    design, replay = runs.design(shown.run), runs.replay(shown.run)
    panels["editor_headline"] = preview.summary(shown, design, replay)
    drawn = map_frame({design.title: Drawing(replay.scenario.substrate)}, screen)
    return {"mode": "preview", "map": drawn, "panels": panels}


def _frame(edit: Edit, screen: Screen) -> dict[str, Any]:
    editor, runs = edit.editor, edit.runs
    if editor.preview:
        return _preview(editor.preview, runs, screen)
    substrate, design = edit.substrate, runs.design(edit.live.run)
    customers = len(design.customers)
    is_drawing = editor.tab == "request" and not request_form.is_listing(editor.draft, design)
    titles = {
        "sites": f"Sites ({substrate.size:,})",
        "links": f"Links ({len(substrate.ends):,})",
        "groups": "Groups",
        "workload": "Workload",
        "request": f"Customers ({customers:,})" if customers else "Draw a request",
    }
    chosen = None if editor.tab in ("request", "groups") else editor.tool
    tools = (
        button(title, "tool", tool, pressed=tool == chosen, title=hint)
        for tool, (title, hint) in _TOOLS.items()
    )
    form, actions = _tab(edit)
    title = runs.title(edit.live.run)
    return {
        "mode": editor.tab,
        "map": map_frame({title: _drawing(substrate, editor)}, screen, edit.projection),
        "panels": {
            "editor_headline": tag("h2.advice", _hint(edit)),
            "draft": _draft_graph(editor.draft) if is_drawing else None,
            "editor_title": forms.field("title", 0, title, "Title"),
            "editor_tools": group(*tools),
            "editor_tabs": group(*tabs(titles, "tab", editor.tab)),
            "editor_form": form,
            "editor_actions": actions,
        },
    }


def _hint(edit: Edit) -> str:
    editor, draft = edit.editor, edit.editor.draft
    if edit.notice or edit.redrawn:
        return f"{edit.notice} {_REDRAWN * edit.redrawn}".strip()
    if editor.tab == "request" and request_form.is_listing(draft, edit.runs.design(edit.live.run)):
        return "Click a customer to change it. They are placed in this order."
    if editor.tab == "workload":
        return "Each change applies to the run at once, and Undo takes it back."
    if editor.tab == "groups" and editor.group is not None:
        return (
            "Click links and sites to put them in or out. A second click on a site takes its "
            "data centre alone."
        )
    if editor.tab == "groups":
        return (
            "A group is what fails together: a duct, a power grid, a flood plain. FA-Risk "
            "survives any one."
        )
    if editor.tab == "request" and draft.chosen < len(draft.nodes):
        name = draft.nodes[draft.chosen]["id"]
        if draft.linking:
            return f"Click another node to link it to {name}, or sites where {name} may go."
        return f"Click the sites where node {name} may go. Click two nodes to link them."
    if editor.tab == "request":
        return "Add a node, and click the sites where it may go."
    if editor.tool == "link" and editor.site is not None:
        return f"Now click the site to link {edit.substrate.labels[editor.site]} to."
    return _TOOLS[editor.tool][1]


def _tab(edit: Edit) -> tuple[Node, Node]:
    """The open tab's form, and the controls under it."""
    editor, substrate, run = edit.editor, edit.substrate, edit.live.run
    find = forms.field("find", 0, editor.find, "Find", placeholder="Find…")
    if editor.tab == "sites":
        adding = button("Add a site", "add_site")
        return forms.sites(substrate, editor.find, editor.site), group(find, adding)
    if editor.tab == "links":
        adding = forms.linker(substrate.labels, "add_link")
        return forms.links(substrate, editor.find, editor.link), group(find, adding)
    if editor.tab == "groups":
        return groups.form(substrate, editor.group), groups.actions()
    design, replay = edit.runs.design(run), edit.runs.replay(run)
    if editor.tab == "workload":
        return forms.workload(design, run), forms.summary(replay.scenario)
    actions = request_form.actions(editor.draft, design, replay.moment(edit.live.position).time)
    return request_form.form(editor.draft, substrate, design, replay), actions


def _drawing(substrate: Substrate, editor: EditorState) -> Drawing:
    drawing = Drawing(substrate)
    if editor.tab == "groups":
        if editor.group is not None:
            drawing.suppose(substrate.risks.number(RiskKind.GROUP, editor.group))
            drawing.meanings = {
                "failed": "fails with the group",
                "severed line": "so does this link",
            }
        return drawing
    drawing.show_capacities()
    drawing.show_bandwidths()
    if editor.tab == "request":
        _draw_candidates(drawing, editor.draft)
    if editor.site is not None:
        drawing.select(editor.site)
    if editor.link is not None:
        drawing.select(substrate.link_resource(editor.link))
    return drawing


def _draw_candidates(drawing: Drawing, draft: DraftRequest) -> None:
    for name in sorted({site for node in draft.nodes for site in node["candidates"]}):
        wanting = [n for n, node in enumerate(draft.nodes) if name in node["candidates"]]
        guests = together([draft.nodes[n]["id"] for n in wanting])
        face = "working" if draft.chosen in wanting else "allowed"
        drawing.badge(drawing.substrate.index[name], face, guests)
    for name in {site for n in draft.nodes for site in (n.get("working"), n.get("backup")) if site}:
        drawing.remarks[drawing.substrate.index[name]] = FIXED
    drawing.meanings = {"working": "the chosen node may go here", "allowed": "another node may"}


def _draft_graph(draft: DraftRequest) -> Node:
    """Draw the request that is being made.

    A click on a node chooses or links it, and one beside the nodes adds another.
    """
    numbers = {node["id"]: number for number, node in enumerate(draft.nodes)}
    nodes = []
    for name, number in numbers.items():
        look = "working" if number == draft.chosen else "idle"
        nodes.append(Part(name, look, {"data_action": "tap_node", "data_value": number}))
    wires = [wire for wire in draft.links if {wire["source"], wire["target"]} <= numbers.keys()]
    links = [Part(figure(wire["bandwidth"], 6), "idle", {}) for wire in wires]
    ends = [(numbers[wire["source"]], numbers[wire["target"]]) for wire in wires]
    graph = small_graph(nodes, links, ends, "The request being drawn")
    return group(tag("div", graph, data_action="add_node"))
