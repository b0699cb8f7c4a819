"""The topology generators: BRITE, and GT-ITM with its .alt files and its raw .gb files."""

import csv
import re

from lcsvne.errors import InputError
from lcsvne.formats.reading.draft import Draft
from lcsvne.formats.reading.limits import MAX_ITEMS, at_most
from lcsvne.formats.reading.lines import TextLine, miscount, sections
from lcsvne.formats.reading.values import number, whole
from lcsvne.formats.validation import shown

_UTILITIES = "uvwxyz"  # a vertex's own fields, in the GraphBase; those of type Z are left out
_UNSET = re.compile(r"-1(\.0*)?")  # BRITE gives no delay between autonomous systems


def read_gt_itm(text: str) -> Draft:
    graph, vertices, edges = sections(text, "GRAPH", "VERTICES", "EDGES")
    draft = Draft("GT-ITM")
    for line in vertices[1:]:
        index, name, x, y = line.columns("index name x y")
        draft.add_node(line.where, index, {"label": name, "x": x, "y": y})
    for line in edges[1:]:
        source, target, length = line.columns("from to length")
        draft.add_link(line.where, source, target, {"length": length})
    counts = graph[1].words[:2] if graph[1:] else []
    if len(counts) == 2 and all(map(str.isdecimal, counts)):  # other writers put free text here
        where = graph[1].where
        nodes, arcs = (whole(word, where, "a count") for word in counts)
        if nodes != len(draft.nodes):
            raise miscount(where, nodes, len(draft.nodes), "node")
        if arcs not in (len(draft.links), 2 * len(draft.links)):  # it counts each link both ways
            raise miscount(where, arcs // 2, len(draft.links), "link")
    return draft


def read_graph_base(text: str) -> Draft:
    """Read the Stanford GraphBase format.

    Each vertex names its first arc, and each arc its tip and the next. Some are padding.
    """
    types = re.search(r"util_types ([A-Z]{6})", text)
    parts = _records(text)
    if not types or not parts.get("graphbase") or not {"vertices", "arcs"} <= parts.keys():
        raise InputError("is a Stanford GraphBase file without all its parts; is it cut short?")
    graph, vertices, arcs = parts["graphbase"][0], parts["vertices"], parts["arcs"]
    count = whole(graph.columns("name vertices")[1], graph.where, "a count")
    if count > len(vertices):
        raise miscount(graph.where, count, len(vertices), "node")
    keys = [key for key, kind in zip(_UTILITIES, types[1], strict=True) if kind != "Z"]
    draft, seen = Draft("GT-ITM", directed=True), set[int]()
    for index, vertex in enumerate(vertices[:count]):
        name, arc = vertex.columns("name arc")
        utilities = dict(zip(keys, vertex.words[2:], strict=False))
        draft.add_node(
            vertex.where, index, {"label": name} | {key: utilities.get(key) for key in "xy"}
        )
        where = vertex.where
        while arc != "0":
            at = whole(arc.removeprefix("A"), where, "an arc")
            if at in seen or at >= len(arcs):
                raise InputError(f"{where}: the arc {shown(arc)} is missing, or is used twice")
            seen.add(at)
            where, (tip, arc, length) = arcs[at].where, arcs[at].columns("tip next length")
            draft.add_link(where, index, tip.removeprefix("V"), {"length": length})
    return draft


def _records(text: str) -> dict[str, list[TextLine]]:
    """Split the records by section. One goes on after a comma or a backslash at a line's end."""
    at_most(text.count("\n") + text.count(","), MAX_ITEMS, "values")
    parts: dict[str, list[TextLine]] = {}
    records: list[TextLine] = []
    pieces: list[str] = []
    for count, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("*"):
            records = parts.setdefault("".join(line.split()[1:2]).casefold(), [])
        elif line:
            pieces.append(line.removesuffix("\\"))
            if not line.endswith((",", "\\")):
                records.append(
                    TextLine(f"line {count}", next(csv.reader(["".join(pieces)[:10_000]])))
                )
                pieces = []
    return parts


def read_brite(text: str) -> Draft:
    _, nodes, edges = sections(text, "Topology", "Nodes", "Edges")
    draft = Draft("BRITE", directed=any(line.words[-1] == "D" for line in edges))
    for line in nodes[1:]:
        name, x, y = line.columns("id x y")
        draft.add_node(line.where, name, {"x": x, "y": y})
    for line in edges[1:]:
        _, source, target, _, delay, size = line.columns("id from to length delay bandwidth")
        fields = {} if number(size, line.where, "bandwidth") == -1 else {"bandwidth": size}
        if not _UNSET.fullmatch(delay):
            fields["delay (ms)"] = delay
        draft.add_link(line.where, source, target, fields)
    for (title, *lines), noun in ((nodes, "node"), (edges, "edge")):
        stated = re.search(r"\d{1,9}", " ".join(title.words))
        if stated and int(stated[0]) != len(lines):
            raise miscount(title.where, int(stated[0]), len(lines), noun)
    return draft
