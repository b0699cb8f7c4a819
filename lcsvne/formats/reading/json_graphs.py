"""Graphs in JSON: networkx's node-link, adjacency and tree data, D3, TopoHub and Cytoscape."""

import json
from typing import Any

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.draft import Draft, Fields, NotANetwork, as_text, flat
from lcsvne.formats.reading.geojson import read_geojson
from lcsvne.formats.reading.limits import MAX_TABLES, at_most
from lcsvne.formats.reading.names import HEADER_NAMES, OF_TRAFFIC, known, plain_key
from lcsvne.formats.reading.roles import Table
from lcsvne.formats.validation import shown

_ENDS = {"source": ("source", "from", "src"), "target": ("target", "to", "dst")}
_NAMING = {name for names in _ENDS.values() for name in names}
_SHOWN_ONLY = ("selected", "SUID", "shared_name", "value")  # what Cytoscape and networkx add


def read_json(data: Any, choices: Choices) -> Draft | list[Table]:
    top = _folded(data) if isinstance(data, dict) else {"rows": data}
    if "features" in top:
        return read_geojson(_objects(top["features"], "features"))
    if "elements" in top and (elements := _from_cytoscape(top["elements"])):
        return _node_link(top | elements, "Cytoscape JSON")
    if "adjacency" in top and "nodes" in top:
        return _from_adjacency(top)
    if "children" in top and "id" in top:
        return _from_tree(top)
    if isinstance(top.get("graph"), dict) and "nodes" not in top and "nodes" in top["graph"]:
        top = _folded(top["graph"])  # the JSON Graph Format
    if isinstance(top.get("nodes"), dict) and all(
        isinstance(value, dict) for value in top["nodes"].values()
    ):
        top["nodes"] = [{"id": name} | fields for name, fields in top["nodes"].items()]
    tables = _tables(top)
    if "nodes" in top and (len(tables) < 2 or _has_usual_ends(top, choices)):
        return _node_link(top, "node-link JSON")
    if not tables:
        raise NotANetwork(
            "is JSON, but neither a scenario nor a graph; it needs a list of links, "
            'each an object with a "source" and a "target"'
        )
    return tables


def _has_usual_ends(top: Fields, choices: Choices) -> bool:
    links = top.get("links") or top.get("edges")
    chosen = {plain_key(choices.columns.get(end, end)) for end in _ENDS}
    if not isinstance(links, list) or not chosen <= _NAMING:
        return False
    return not isinstance(links[0], dict) or len(known(links[0].items(), _ENDS)) == 2


def _tables(top: Fields) -> list[Table]:
    """Each list of objects, for a file whose links have their ends under other names."""
    lists = {key: value for key, value in top.items() if isinstance(value, list) and value}
    at_most(len(lists), MAX_TABLES, "lists")
    return [
        Table(
            key,
            [(f"{key}[{at}]", flat(row)) for at, row in enumerate(rows)],
            title=key,
            format="JSON",
        )
        for key, rows in lists.items()
        if all(isinstance(row, dict) and row for row in rows)
    ]


def _node_link(top: Fields, kind: str) -> Draft:
    lists = [key for key in ("links", "edges") if top.get(key)]
    if len(lists) > 1:
        raise InputError('has both "links" and "edges"; keep one')
    nodes, links = (
        _objects(top["nodes"], "nodes"),
        _objects(top[lists[0]], lists[0]) if lists else [],
    )
    header = top["graph"] if isinstance(top.get("graph"), dict) else {}
    draft = Draft(kind, header=known(header.items(), HEADER_NAMES))
    if "directed" in top:
        draft.directed = str(top["directed"]).casefold() in ("true", "1")
    # TopoHub keeps longitude and latitude in `pos`.
    draft.header["maybe_degrees"] = {"stats", "demands"} <= header.keys()
    for key in (key for key in top if OF_TRAFFIC.search(key) and top[key]):
        note(f"passed over {shown(key)}: traffic is not links")
    ends = [known(link.items(), _ENDS) for link in links]
    numbered = all(type(end) is int for pair in ends for end in pair.values())
    has_ids = any("id" in _folded(node) for node in nodes)
    for count, node in enumerate(nodes):
        name = _folded(node).get("id" if has_ids else "name") if has_ids or not numbered else count
        draft.add_node(f"nodes[{count}]", _name(name), _without(node, {"id"}))
    # D3 and networkx 1 give a link's ends as places in the list of nodes.
    by_place = numbered and not any(node.id.lstrip("-").isdigit() for node in draft.nodes)
    places = dict(enumerate(node.id for node in draft.nodes)) if by_place else {}
    for count, (link, pair) in enumerate(zip(links, ends, strict=True)):
        source, target = (places.get(end, end) for end in map(_name, map(pair.get, _ENDS)))
        draft.add_link(
            f"{lists[0]}[{count}]", source, target, _without(link, {*_NAMING, "id", "key"})
        )
    return draft


def _without(fields: Fields, keys: set[str]) -> Fields:
    return flat({key: value for key, value in fields.items() if key.strip().casefold() not in keys})


def _from_cytoscape(elements: Any) -> Fields:
    """Read Cytoscape's elements, in two lists or in one. A screen's y runs downwards."""
    if isinstance(elements, dict):
        both = _folded(elements)
        elements = [item for key in ("nodes", "edges") for item in _objects(both.get(key, []), key)]
    items = _objects(elements, "elements")
    if not all(isinstance(item.get("data"), dict) for item in items):
        return {}
    parents = {as_text(item["data"].get("parent")) for item in items}
    lists: Fields = {"nodes": [], "edges": []}
    for item in items:
        fields = {key: value for key, value in item["data"].items() if key not in _SHOWN_ONLY}
        at = item.get("position")
        if isinstance(at, dict) and isinstance(at.get("y"), int | float):
            fields["drawn at"] = [at.get("x"), -at["y"]]
        if "source" in fields and "target" in fields:
            lists["edges"].append(fields)
        elif as_text(fields.get("id")) not in parents - {""}:
            lists["nodes"].append(fields)
    return lists


def _from_adjacency(top: Fields) -> Draft:
    """Read a list of neighbours for each node, in which each link stands both ways."""
    nodes, lists = _objects(top["nodes"], "nodes"), top["adjacency"]
    if not isinstance(lists, list) or len(lists) != len(nodes):
        raise InputError("adjacency: should be a list with an entry for each node")
    links = [
        neighbour | {"source": node.get("id"), "target": neighbour.get("id")}
        for node, neighbours in zip(nodes, lists, strict=True)
        for neighbour in _objects(neighbours, "adjacency")
    ]
    return _node_link({"nodes": nodes, "links": links, "directed": True}, "adjacency JSON")


def _from_tree(root: Fields) -> Draft:
    nodes, links = [root], []
    for node in nodes:
        children = _objects(node.pop("children", []), "children")
        links += [{"source": node.get("id"), "target": child.get("id")} for child in children]
        nodes += children
    return _node_link({"nodes": nodes, "links": links}, "tree JSON")


def _name(value: Any) -> Any:
    """A node's name. In a networkx grid it is a list, and in a D3 link the whole node."""
    if isinstance(value, dict):
        value = value.get("id")
    return as_text(json.dumps(value)) if isinstance(value, list | dict) else value


def _folded(fields: Fields) -> Fields:
    return {key.strip().casefold(): value for key, value in fields.items()}


def _objects(items: Any, name: str) -> list[Fields]:
    if not isinstance(items, list):
        raise InputError(f"{name}: should be a list, not {shown(items)}")
    for count, item in enumerate(items):
        if not isinstance(item, dict):
            raise InputError(f"{name}[{count}]: should be a JSON object, not {shown(item)}")
    return items
