"""GT-ITM's .alt files."""

from lcsvne.errors import InputError
from lcsvne.formats.reading.draft import Draft
from lcsvne.formats.reading.lines import miscount, sections
from lcsvne.formats.reading.values import whole


def read_gt_itm(text: str) -> Draft:
    graph, vertices, edges = sections(text, "GRAPH", "VERTICES", "EDGES")
    draft = Draft("GT-ITM")
    for line in vertices[1:]:
        index, name, x, y = line.columns("index name x y")
        draft.add_node(line.where, index, {"label": name, "x": x, "y": y})
    for line in edges[1:]:
        source, target, _ = line.columns("from to length")
        draft.add_link(line.where, source, target, {})
    if len(graph) < 2:
        raise InputError(f"{graph[0].where}: the numbers of nodes and edges should follow")
    where = graph[1].where
    nodes, arcs = (whole(word, where, "a count") for word in graph[1].columns("nodes edges"))
    if nodes != len(draft.nodes):
        raise miscount(where, nodes, len(draft.nodes), "node")
    if arcs not in (len(draft.links), 2 * len(draft.links)):  # it counts each link both ways
        raise miscount(where, arcs // 2, len(draft.links), "link")
    return draft
