"""networkx graphs, to and from the shape of a scenario file."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from math import inf
from numbers import Real
from typing import Any

from lcsvne.errors import InputError, note
from lcsvne.formats import scenario_writer
from lcsvne.formats.scenario_writer import (
    Fields,
    all_group_fields,
    failure_fields,
    request_fields,
)
from lcsvne.formats.validation import shown
from lcsvne.lazy import nx
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted

GROUPS = "risk_groups"  # these four are attributes of a substrate's graph
NEW_LINKS = "new_links"
FAILURES = "risk_failures"
SEED = "scenario_seed"
ORDER = "link_order"  # of any graph, where networkx would list or turn its links otherwise
_OF_A_REQUEST = "id", "label", "arrival", "lifetime", "min_availability"


def substrate_fields(graph: nx.Graph) -> Fields:
    """Turn a graph into the fields of a scenario's substrate.

    A missing capacity or bandwidth stays missing, for the caller to draw or refuse.
    """
    _require_graph(graph, "substrate")
    nodes = []
    for node, attributes in graph.nodes(data=True):
        fields = {"id": str(node), **_pick(attributes, "capacity", "x", "y", "lon", "lat")}
        fields |= _measures([attributes], ["availability"], "site")
        if "label" in attributes:
            fields["label"] = str(attributes["label"])
        if "pos" in attributes and not fields.keys() & {"x", "y", "lon", "lat"}:
            try:
                fields["x"], fields["y"] = attributes["pos"]
            except (TypeError, ValueError):
                raise InputError(f"node {node!r}: pos should be a pair of numbers") from None
        nodes.append(fields)
    whole: Fields = {"nodes": nodes, "links": _links(graph, "delay", "km", "availability")}
    if new_links := graph.graph.get(NEW_LINKS):
        whole["new_links"] = list(map(named_as_text, new_links))
    return whole


def groups_of(graph: nx.Graph) -> list[Fields]:
    """The groups that a graph carries, as in a scenario file."""
    return [named_as_text(group) for group in graph.graph.get(GROUPS, ())]


def named_as_text(fields: Mapping[str, Any]) -> Fields:
    """A group, a failure or a new link, with the graph's nodes in it turned into ids."""
    if not isinstance(fields, Mapping):
        raise InputError(f"a group or a failure should be a dict, not {shown(fields)}")

    def text(value: Any, depth: int) -> Any:
        if not depth:
            return value if value is None else str(value)
        is_list = isinstance(value, Iterable) and not isinstance(value, str)
        return [text(item, depth - 1) for item in value] if is_list else value

    depths = dict.fromkeys(["facility", "site", "source", "target"], 0)
    depths |= {"link": 1, "facilities": 1, "sites": 1, "links": 2}
    return {
        key: text(value, depths[key]) if key in depths else value for key, value in fields.items()
    }


def request_from(graph: nx.Graph, number: int) -> Fields:
    _require_graph(graph, f"requests[{number}]")
    nodes = []
    for node, attributes in graph.nodes(data=True):
        fields = {"id": str(node), **_pick(attributes, "demand", "candidates")}
        sites = fields.get("candidates")
        if isinstance(sites, Iterable) and not isinstance(sites, str):
            fields["candidates"] = [str(site) for site in sites]
        places = _pick(attributes, "working", "backup").items()
        nodes.append(fields | {role: str(site) for role, site in places if site is not None})
    header = {"id": f"r{number + 1}", **_pick(graph.graph, *_OF_A_REQUEST)}
    if isinstance(header.get("lifetime"), float) and header["lifetime"] == inf:
        del header["lifetime"]
    return {**header, "nodes": nodes, "links": _links(graph, "max_delay")}


def substrate_graph(substrate: Substrate) -> nx.Graph:
    graph = _graph(scenario_writer.substrate_fields(substrate))
    if substrate.groups:
        graph.graph[GROUPS] = all_group_fields(substrate)
    return graph


def whole_graphs(scenario: Scenario) -> tuple[nx.Graph, list[nx.Graph]]:
    """The substrate and the requests, with all that it takes to make the scenario again.

    Ties go by the order of links, which a networkx graph does not keep.
    """
    substrate = scenario.substrate
    whole = _ordered(substrate_graph(substrate), substrate.ids, substrate.ends)
    if scenario.failures:
        whole.graph[FAILURES] = list(failure_fields(scenario))
    if scenario.seed:
        whole.graph[SEED] = scenario.seed
    requests = [
        _ordered(request_graph(substrate, request), request.nodes, request.ends)
        for request in scenario.requests
    ]
    return whole, requests


def _ordered(graph: nx.Graph, names: tuple[str, ...], ends: Ints) -> nx.Graph:
    pairs = [(names[source], names[target]) for source, target in ends.tolist()]
    if pairs != list(graph.edges):
        graph.graph[ORDER] = pairs
    return graph


def request_graph(substrate: Substrate, request: Request) -> nx.Graph:
    times = {"arrival": request.arrival, "lifetime": request.lifetime}
    return _graph(request_fields(substrate, request) | times)


def _graph(fields: Fields) -> nx.Graph:
    graph = nx.Graph(**_pick(fields, *_OF_A_REQUEST, NEW_LINKS))
    graph.add_nodes_from((node.pop("id"), node) for node in fields["nodes"])
    graph.add_edges_from((link.pop("source"), link.pop("target"), link) for link in fields["links"])
    return graph


def _require_graph(graph: object, where: str) -> None:
    if not isinstance(graph, nx.Graph):
        raise InputError(f"{where}: should be a networkx graph, not {type(graph).__name__}")


def _pick(attributes: Mapping[str, Any], *names: str) -> Fields:
    return {name: attributes[name] for name in names if name in attributes}


def _links(graph: nx.Graph, *measures: str) -> list[Fields]:
    """List a graph's links, with their bandwidth and those of the `measures` that they have.

    Parallel links add up, a link listed in both directions counts once, loops go.
    """
    directions: dict[frozenset[Hashable], dict[tuple[Hashable, Hashable], list[Any]]] = {}
    for source, target, bandwidth in graph.edges(data="bandwidth"):
        if source != target:
            both = directions.setdefault(frozenset((source, target)), {})
            both.setdefault((source, target), []).append(bandwidth)
    noted = {frozenset(pair): pair for pair in graph.graph.get(ORDER, ())}
    links = []
    for ends in dict.fromkeys([*filter(directions.get, noted), *directions]):
        both = directions[ends]
        source, target = noted.get(ends) or next(iter(both))
        fields: Fields = {"source": str(source), "target": str(target)}
        odd = [size for sizes in both.values() for size in sizes if not _is_within(size, inf)]
        bandwidth = odd[0] if odd else max(map(sum, both.values()))
        if bandwidth is not None:
            fields["bandwidth"] = bandwidth
        links.append(fields | _measures(_edges(graph, both), measures))
    if dropped := graph.number_of_edges() - len(links):
        note(f"{counted(dropped, 'edge')} merged with a parallel one, or dropped as a self-loop")
    return links


def _edges(graph: nx.Graph, ways: Iterable[Any]) -> list[Fields]:
    edges = [graph[source][target] for source, target in ways]
    if graph.is_multigraph():
        return [edge for parallel in edges for edge in parallel.values()]
    return edges


def _measures(parts: list[Fields], names: Iterable[str], noun: str = "link") -> Fields:
    """Of parallel edges the worst counts: the longest delay, or the tightest limit."""
    fields = {}
    for name in names:
        given = [part[name] for part in parts if part.get(name) is not None]
        most, span = (1, "to 1") if name == "availability" else (inf, "up")
        if odd := [value for value in given if not _is_within(value, most)]:
            note(
                f"a {noun}'s {name} should be a number from 0 {span}, so {shown(odd[0])} is ignored"
            )
        elif given:
            fields[name] = max(given) if name in ("delay", "km") else min(given)
    return fields


def _is_within(value: Any, most: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= most
