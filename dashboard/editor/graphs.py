"""The editor's two pictures: the map of the sites, and the request being drawn."""

from dashboard.editor.state import DraftRequest, EditorState
from dashboard.maps.request_graph import Part, small_graph
from dashboard.ui.markup import Node, group, tag
from lcsvne.drawing.drawing import Drawing
from lcsvne.model.risks import RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.wording import figure


def editor_drawing(substrate: Substrate, editor: EditorState) -> Drawing:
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
        guests = " ".join(draft.nodes[n]["id"] for n in wanting)
        face = "working" if draft.chosen in wanting else "allowed"
        drawing.badge(drawing.substrate.index[name], face, guests)
    drawing.meanings = {"working": "the chosen node may go here", "allowed": "another node may"}


def draft_graph(draft: DraftRequest) -> Node:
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
