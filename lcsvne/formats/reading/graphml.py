"""GraphML, with or without its namespace, and yEd's way of holding labels and positions."""

from xml.etree.ElementTree import Element

from lcsvne.errors import InputError, note
from lcsvne.formats.graphml_writer import CREATOR, unescaped
from lcsvne.formats.reading.draft import (
    HEADER_NAMES,
    LINK_NAMES,
    NODE_NAMES,
    Draft,
    Fields,
    Names,
    known,
)
from lcsvne.formats.reading.values import number
from lcsvne.formats.validation import shown
from lcsvne.wording import counted


class _Keys:
    """The names and defaults of the <data> elements."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str, str] = {}
        self._defaults: dict[str, Fields] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.findall("key"):
            name = self._names[key.get("id", "")] = key.get("attr.name") or key.get("id", "")
            for kind, defaults in self._defaults.items():
                if key.get("for", "all") in (kind, "all"):
                    defaults[name] = key.findtext("default")
        self._defaults = {
            kind: known(self._defaults[kind].items(), names)
            for kind, names in (("graph", HEADER_NAMES), ("node", NODE_NAMES), ("edge", LINK_NAMES))
        }

    def fields(self, element: Element, names: Names) -> Fields:
        own = [pair for pair in element.items() if pair[0] != "id"]
        for data in element.findall("data"):
            key = data.get("key", "")
            if not len(data):
                own.append((self._names.get(key, key), data.text or ""))
        return self._defaults[element.tag] | known(own, names)


def read_graphml(root: Element) -> Draft:
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"should hold one graph, not {len(graphs)}")
    graph, keys = graphs[0], _Keys(root)
    if graph.find(".//hyperedge") is not None:
        raise InputError("has a <hyperedge>; draw it as a node with a link to each of its ends")
    edges = list(graph.iter("edge"))
    directed = graph.get("edgedefault") == "directed"
    directed |= any(edge.get("directed") == "true" for edge in edges)
    header = keys.fields(graph, HEADER_NAMES)
    is_yed = graph.find(".//node/data//geometry") is not None
    draft = Draft("yEd GraphML" if is_yed else "GraphML", directed, header)
    draft.exact = header.get("creator") == CREATOR
    restore = unescaped if draft.exact else str
    for count, edge in enumerate(edges, 1):
        source, target = (restore(edge.get(end, "")) for end in ("source", "target"))
        draft.add_link(f"edge {count}", source, target, keys.fields(edge, LINK_NAMES))
    linked = {edge.get(end) for edge in edges for end in ("source", "target")}
    nodes = list(graph.iter("node"))
    for count, node in enumerate(nodes, 1):
        if node.find("graph") is not None and node.get("id") not in linked:
            continue
        name = restore(node.get("id", ""))
        where = f"node {shown(name) if name else count}"
        fields = _yed_fields(node, where) | keys.fields(node, NODE_NAMES)
        if "label" in fields:
            fields["label"] = restore(fields["label"])
        draft.add_node(where, name, fields)
    if groups := len(nodes) - len(draft.nodes):
        note(f"{counted(groups, 'group')} of nodes: only the members are sites")
    return draft


def _yed_fields(node: Element, where: str) -> Fields:
    labels = (" ".join((label.text or "").split()) for label in node.iterfind("data//nodelabel"))
    fields: Fields = {"label": next(filter(None, labels), "")}
    if (box := node.find("data//geometry")) is not None:
        x, y, width, height = (
            number(box.get(key), where, key) or 0 for key in ("x", "y", "width", "height")
        )
        fields["pos"] = x + width / 2, -(y + height / 2)  # a screen's y runs downwards
    return fields
