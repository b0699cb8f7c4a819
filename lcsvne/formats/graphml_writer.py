"""A substrate as GraphML, for other programs and for reading back."""

import re
from xml.etree.ElementTree import indent, tostring

import networkx as nx
from networkx.readwrite.graphml import GraphMLWriter

from lcsvne.formats.scenario_writer import site_fields, substrate_fields
from lcsvne.model.substrate import Substrate

CREATOR = "lcsvne"  # tells the reader that zeros and gaps are meant

# XML cannot hold these characters, so they are written as Office files write them: _x0007_.
_UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufeff\ufffe\uffff]|_(?=x[0-9A-F]{4})")
_ENDS = ("source", "target")
_ESCAPE = re.compile("_x([0-9A-F]{4})_")


def graphml_text(substrate: Substrate) -> str:
    """Write a substrate as GraphML.

    Nodes have `label`, `capacity` and `x`/`y` or `lon`/`lat`; edges have `bandwidth`, and
    `delay` (ms) and `km` where they were given.
    """
    ids = [_escaped(name) for name in substrate.ids]
    graph = nx.Graph(creator=CREATOR)
    for name, label, fields in zip(ids, substrate.labels, site_fields(substrate), strict=True):
        numbers = {key: float(value) for key, value in fields.items() if key not in ("id", "label")}
        graph.add_node(name, label=_escaped(label), **numbers)
    links = substrate_fields(substrate)["links"]
    for link in links:
        link.update({end: _escaped(link[end]) for end in _ENDS})
        numbers = {key: float(value) for key, value in link.items() if key not in _ENDS}
        graph.add_edge(link["source"], link["target"], **numbers)
    root = GraphMLWriter(graph).xml
    # networkx lists edges by node, and their order in the substrate breaks ties.
    holder = root.find("graph")
    edges = {frozenset((e.get("source"), e.get("target"))): e for e in holder.findall("edge")}
    holder[:] = sorted((e for e in holder if e.tag != "edge"), key=lambda e: e.tag != "data")
    for link in links:
        edge = edges[frozenset((link["source"], link["target"]))]
        edge.attrib.update(source=link["source"], target=link["target"])
        holder.append(edge)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _escaped(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
