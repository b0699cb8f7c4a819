"""GraphML, with or without its namespace, and yEd's way of holding labels and positions."""

from xml.etree.ElementTree import Element

from lcsvne.errors import InputError, note
from lcsvne.formats.graphml_writer import CREATOR, unescaped
from lcsvne.formats.reading.draft import DRAWN_AT, Draft, Fields, flat
from lcsvne.formats.reading.limits import MAX_COLUMNS, MAX_ITEMS, at_most
from lcsvne.formats.reading.names import HEADER_NAMES, known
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
        self._defaults = {kind: flat(defaults) for kind, defaults in self._defaults.items()}
        at_most(len(self._names), MAX_COLUMNS, "columns or attributes")
        for kind, defaults in self._defaults.items():
            at_most(len(defaults) * len(list(root.iter(kind))), MAX_ITEMS, "values")

    def fields(self, element: Element) -> Fields:
        attributes = flat(dict(element.items()), without=("id", "source", "target"))
        for data in element.findall("data"):
            key = data.get("key", "")
            if not len(data) and data.text:
                attributes[self._names.get(key, key)] = data.text
        return self._defaults[element.tag] | attributes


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
    header = known(keys.fields(graph).items(), HEADER_NAMES)
    is_yed = graph.find(".//node/data//geometry") is not None
    draft = Draft("yEd GraphML" if is_yed else "GraphML", directed, header)
    draft.exact = header.get("creator") == CREATOR
    restore = unescaped if draft.exact else str
    for count, edge in enumerate(edges, 1):
        source, target = (restore(edge.get(end, "")) for end in ("source", "target"))
        fields = flat({"EdgeLabel": _yed_label(edge, "edgelabel")}) | keys.fields(edge)
        draft.add_link(f"edge {count}", source, target, fields)
    linked = {edge.get(end) for edge in edges for end in ("source", "target")}
    nodes = list(graph.iter("node"))
    for count, node in enumerate(nodes, 1):
        if node.find("graph") is not None and node.get("id") not in linked:
            continue
        name = restore(node.get("id", ""))
        where = f"node {shown(name) if name else count}"
        fields = _yed_fields(node, where) | keys.fields(node)
        if "label" in fields:
            fields["label"] = restore(fields["label"])
        draft.add_node(where, name, fields)
    if groups := len(nodes) - len(draft.nodes):
        note(f"{counted(groups, 'group')} of nodes: only the members are sites")
    return draft


def _yed_label(element: Element, tag: str) -> str:
    labels = (" ".join((label.text or "").split()) for label in element.iterfind(f"data//{tag}"))
    return next(filter(None, labels), "")


def _yed_fields(node: Element, where: str) -> Fields:
    fields = flat({"NodeLabel": _yed_label(node, "nodelabel")})
    if (box := node.find("data//geometry")) is not None:
        x, y, width, height = (
            number(box.get(key), where, key) or 0 for key in ("x", "y", "width", "height")
        )
        fields[DRAWN_AT] = x + width / 2, -(y + height / 2)  # a screen's y runs downwards
    return fields
