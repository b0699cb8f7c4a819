"""BRITE, from its Java and its C++ generator."""

import re

from lcsvne.formats.reading.draft import Draft
from lcsvne.formats.reading.lines import miscount, sections
from lcsvne.formats.reading.values import number


def read_brite(text: str) -> Draft:
    _, nodes, edges = sections(text, "Topology", "Nodes", "Edges")
    draft = Draft("BRITE", directed=any(line.words[-1] == "D" for line in edges))
    for line in nodes[1:]:
        name, x, y = line.columns("id x y")
        draft.add_node(line.where, name, {"x": x, "y": y})
    for line in edges[1:]:
        _, source, target, _, _, size = line.columns("id from to length delay bandwidth")
        unset = number(size, line.where, "bandwidth") == -1
        draft.add_link(line.where, source, target, {} if unset else {"bandwidth": size})
    for (title, *lines), noun in ((nodes, "node"), (edges, "edge")):
        stated = re.search(r"\d{1,9}", " ".join(title.words))
        if stated and int(stated[0]) != len(lines):
            raise miscount(title.where, int(stated[0]), len(lines), noun)
    return draft
