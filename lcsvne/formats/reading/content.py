"""Telling the format of one file from its content."""

import re
from collections.abc import Callable
from typing import Any

from lcsvne.errors import note
from lcsvne.formats.reading import archive, generators, networkx_files, peers
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.decoding import parse_xml, text_of
from lcsvne.formats.reading.dot import read_dot
from lcsvne.formats.reading.draft import Draft, NotANetwork
from lcsvne.formats.reading.gml import read_gml
from lcsvne.formats.reading.graphml import read_graphml
from lcsvne.formats.reading.json_graphs import read_json
from lcsvne.formats.reading.limits import MAX_DEPTH, MAX_FILE_BYTES, MAX_ITEMS, at_most, no_larger
from lcsvne.formats.reading.pajek import read_pajek
from lcsvne.formats.reading.plain import WHAT_TO_DO, read_plain, read_workbook
from lcsvne.formats.reading.roles import Table
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.formats.text import parse_json
from lcsvne.formats.validation import within
from lcsvne.model.scenario import Scenario

Content = Scenario | Draft | list[Table]

_HEAD = 50_000  # characters in which a format shows itself
_COMMENTS = re.compile(r"\A(?:\s++|//[^\n]*+|#[^\n]*+|/\*(?s:.*?)(?:\*/|\Z))*+")
_DOT = re.compile(r'(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]+)?\s*\{', re.I)
# How each format shows itself, once runs of blanks and empty lines are gone.
_SIGNS: dict[str, Callable[[str], Draft]] = {
    r"^(\?SNDlib|NODES ?\( ?$)": peers.read_sndlib,
    r"^Topology: ?\( ?\d": generators.read_brite,
    r"^GRAPH( ?\(#| ?\n\d+ \d|\b.*\n(.*\n){0,5}VERTICES\b)": generators.read_gt_itm,
    r"^\* GraphBase graph": generators.read_graph_base,
    r'^(Creator "[^"\n]*" ?)?(Version \S+ )?graph\s*\[': read_gml,
    r"^\*vertices \d": read_pajek,
    r"^NODES \d+ ?\nlabel\b": peers.read_repetita,
    r"\A(>>(graph|sparse)6<<|:[?-~]+\s*\Z)": networkx_files.read_graph6,
    r"\A(#.*\n){0,5}# GMT ": networkx_files.read_adjacency_list,
    r"""^[^#{\n]{1,200}[ ,;|]\{(\}|['"].*\}) ?$""": networkx_files.read_edge_dictionaries,
}
_NOT_NETWORKS = {
    r"\ADEMANDS \d+ ?\nlabel\b": "REPETITA's demands; give the .graph file that goes with it",
    r"\A(---\n)?((- )?[\w-]+:( .*)?\n){3}|\A[\w-]+: ?\n(- |[\w-]+:)": f"YAML; {WHAT_TO_DO}",
    r"^(import \w+ ?$|from [\w.]+ import |#include ?[<\"])": f"a program; {WHAT_TO_DO}",
    r"\Aversion https://git-lfs": "a pointer of Git LFS; download the file that it stands for",
}
_OTHER_XML = {
    "kml": "a KML map; convert it to GeoJSON",
    "osm": "OpenStreetMap data; save its graph as GraphML",
    "mxfile": "a draw.io diagram; convert it to GraphML",
    "svg": "a picture; draw its network in the Scenario view",
}


def read_content(raw: bytes, choices: Choices) -> Content:
    no_larger(len(raw), MAX_FILE_BYTES)
    if archive.is_zip(raw):
        if not archive.is_workbook(raw):
            raise NotANetwork("is a zip inside a zip; unpack it first")
        no_larger(archive.unpacked_size(raw), MAX_FILE_BYTES)
        return read_workbook(raw, choices)
    text = text_of(raw)
    head = text.lstrip()[:_HEAD]
    if not head:
        raise NotANetwork("is empty")
    code = _COMMENTS.sub("", head)
    if _DOT.match(code):
        return read_dot(text)
    if code.startswith("{") or re.match(r'\[\s*[\[\]{"\d]', head):
        if '"lcsvne-' not in text:  # a scenario of ours is as long as its user asked
            at_most(text.count(","), MAX_ITEMS, "values")
        return _from_json(parse_json(text), choices)
    if head[0] == "<":
        return _from_xml(text)
    signs = re.sub(r"\n\s+", "\n", re.sub(r"[^\S\n]+", " ", head))
    for sign, reader in _SIGNS.items():
        if re.search(sign, signs, re.I | re.M):
            return reader(text)
    for sign, kind in _NOT_NETWORKS.items():
        if re.search(sign, signs, re.M):
            raise NotANetwork(f"seems to be {kind}")
    return read_plain(text, choices)


def _from_json(data: Any, choices: Choices) -> Content:
    kind = data.get("format") if isinstance(data, dict) else None
    if kind == "lcsvne-replay":
        with within("scenario"):
            scenario = scenario_from(data.get("scenario"))
        note("the file is a replay, and its scenario was read")
        return scenario
    if kind == "lcsvne-scenario" or (isinstance(data, dict) and "substrate" in data):
        return scenario_from(data)
    level, depth = [data], 0
    while level := [item for item in level if isinstance(item, dict | list)]:
        depth += 1
        at_most(depth, MAX_DEPTH, "levels of nesting")
        level = [
            item
            for value in level
            for item in (value.values() if isinstance(value, dict) else value)
        ]
    return read_json(data, choices)


def _from_xml(text: str) -> Content:
    if re.match(r"\s*<(!doctype )?html", text, re.I):
        raise NotANetwork("is a web page; download the raw file instead")
    root = parse_xml(text)
    if root.tag == "graphml":
        return read_graphml(root)
    if root.tag == "gexf":
        return networkx_files.read_gexf(text, [node.get("id") for node in root.iter("node")])
    if root.find("networkstructure") is not None:
        return peers.read_sndlib_xml(root)
    if next(root.iter("substratenetwork"), None) is not None:
        return peers.read_alevin(root)
    if root.tag == "network" and root.find(".//*[@xCoord]") is not None:
        return peers.read_net2plan(root)
    kind = f"XML with the root <{root.tag[:40]}>, of no tool that lcsvne knows; {WHAT_TO_DO}"
    raise NotANetwork(f"is {_OTHER_XML.get(root.tag, kind)}")
