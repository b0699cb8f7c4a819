"""Node-link JSON, as networkx, TopoHub and D3 write it."""

import json
from typing import Any

from lcsvne.errors import InputError
from lcsvne.formats.reading.draft import (
    HEADER_NAMES,
    LINK_NAMES,
    NODE_NAMES,
    Draft,
    Fields,
    NotANetwork,
    as_text,
    known,
)
from lcsvne.formats.validation import shown

_ENDS = {"source": ("source", "from", "src"), "target": ("target", "to", "dst")}


def read_node_link(data: Any) -> Draft:
    top = _folded(data) if isinstance(data, dict) else {}
    lists = [key for key in ("links", "edges") if key in top]
    if "nodes" not in top:
        raise NotANetwork('is JSON, but neither a scenario nor a graph with "nodes" and "links"')
    if len(lists) > 1 and top["links"] and top["edges"]:
        raise InputError('has both "links" and "edges"; keep one')
    key = next((key for key in lists if top[key]), None)
    nodes, links = _objects(top, "nodes"), _objects(top, key) if key else []
    header = top["graph"] if isinstance(top.get("graph"), dict) else {}
    draft = Draft("node-link JSON", header=known(header.items(), HEADER_NAMES))
    if "directed" in top:
        draft.directed = str(top["directed"]).casefold() in ("true", "1")
    # TopoHub keeps longitude and latitude in `pos`.
    draft.header["maybe_degrees"] = {"stats", "demands"} <= header.keys()
    ends = [known(link.items(), _ENDS) for link in links]
    numbered = all(type(end) is int for pair in ends for end in pair.values())
    has_ids = any("id" in node for node in nodes)
    for count, node in enumerate(nodes):
        name = node.get("id") if has_ids else count if numbered else node.get("name")
        draft.add_node(f"nodes[{count}]", _name(name), known(node.items(), NODE_NAMES))
    # D3 and networkx 1 give a link's ends as places in the list of nodes.
    by_place = numbered and not any(node.id.lstrip("-").isdigit() for node in draft.nodes)
    places = dict(enumerate(node.id for node in draft.nodes)) if by_place else {}
    for count, (link, pair) in enumerate(zip(links, ends, strict=True)):
        source, target = (places.get(end, end) for end in map(_name, map(pair.get, _ENDS)))
        draft.add_link(f"{key}[{count}]", source, target, known(link.items(), LINK_NAMES))
    return draft


def _name(value: Any) -> Any:
    """The nodes of a networkx grid are lists, and D3 puts a link's end nodes into it whole."""
    if isinstance(value, dict):
        value = value.get("id")
    return as_text(json.dumps(value)) if isinstance(value, list | dict) else value


def _folded(fields: Fields) -> Fields:
    return {key.strip().casefold(): value for key, value in fields.items()}


def _objects(top: Fields, key: str) -> list[Fields]:
    if not isinstance(top[key], list):
        raise InputError(f"{key}: should be a list, not {shown(top[key])}")
    for count, item in enumerate(top[key]):
        if not isinstance(item, dict):
            raise InputError(f"{key}[{count}]: should be a JSON object, not {shown(item)}")
    return [_folded(item) for item in top[key]]
