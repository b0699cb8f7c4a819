"""From a scenario file, or data of its shape, to a `Scenario`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from lcsvne.errors import InputError, note
from lcsvne.formats.risk_fields import groups_from, risk_from
from lcsvne.formats.scenario_schema import (
    FORMAT,
    REQUEST,
    SCENARIOS,
    VERSION,
    PackedRequest,
    SiteData,
    SubstrateData,
    packed,
)
from lcsvne.formats.text import FilePath, parse_json, read_text, scan_json
from lcsvne.formats.validation import check_file, schema_of, shown, within
from lcsvne.model.numbers import Ints, frozen, indices, instants, millionths
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Failure, Scenario
from lcsvne.model.substrate import Substrate

_LONGEST_LINE = 20_000  # characters; bounds the search in a file that is all one line


class _Links(NamedTuple):
    """The links of the substrate or of one request, with their ends by name."""

    where: str
    nodes: dict[str, int]  # with their numbers
    sources: Sequence[str]
    targets: Sequence[str]


def read_scenario(path: FilePath) -> Scenario:
    with within(path):
        return scenario_from(_parsed(read_text(path)))


def _parsed(text: str) -> Any:
    if not text or text.isspace():
        raise InputError("is empty")
    return parse_json(text, requests=_scan_request)


def _scan_request(text: str, start: int) -> tuple[Any, int]:
    """Parse the request at `start` and pack it at once; return it and where it ends.

    One with a fault or an unknown field stays a dict, for `scenario_from` to report.
    """
    # If it has a line to itself, as in our own files, its end is known without a first parse.
    line_end = text.find("\n", start, start + _LONGEST_LINE)
    line = text[start : max(start, line_end)].removesuffix(",")
    with suppress(ValidationError):
        request = REQUEST.validate_json(line)
        fields = len(request) + sum(map(len, request["nodes"])) + sum(map(len, request["links"]))
        if fields == line.count(":"):  # so no field is unknown or repeated
            return packed(request), start + len(line)
    data, end = scan_json(text, start)
    with suppress(ValidationError):
        data = packed(REQUEST.validate_json(text[start:end], extra="forbid"))
    return data, end


def scenario_of(**fields: Any) -> Scenario:
    """Make a scenario from the fields of a file of the latest version."""
    return scenario_from({"format": FORMAT, "version": VERSION, **fields})


def scenario_from(data: Any) -> Scenario:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'format: a scenario is a JSON object with "format": "{FORMAT}"')
    version = data.get("version")
    if version not in list(SCENARIOS) or isinstance(version, bool):
        raise InputError(f"version: this release reads versions 1 to 3, not {shown(version)}")
    if version == 1:
        _point_to_version_2(data)
    checked = check_file(schema_of(SCENARIOS[version]), data)
    substrate = substrate_from(checked["substrate"])
    substrate = replace(substrate, groups=groups_from(substrate, checked.get("groups") or ()))
    failures = tuple(
        Failure(
            risk_from(substrate, fields, f"failures[{n}]"),
            *map(fields.get, ("time", "duration", "order", "repair_order")),
        )
        for n, fields in enumerate(checked.get("failures") or ())
    )
    requests = _requests(checked["requests"], substrate)
    return Scenario(substrate, requests, failures, checked.get("seed", 0))


def _point_to_version_2(data: dict[str, Any]) -> None:
    """Say so if a file of version 1 has what only version 2 can."""
    failures = data.get("failures")
    for number, failure in enumerate(failures if isinstance(failures, list) else ()):
        if isinstance(failure, dict) and "facility" not in failure:
            for kind in sorted(failure.keys() & {"link", "site", "group"}):
                raise InputError(f'failures[{number}]: the failure of a {kind} needs "version": 2')
    if data.get("groups"):
        note('groups are read only with "version": 2')


def substrate_from(data: SubstrateData) -> Substrate:
    sites, links = data["nodes"], data["links"]
    index = _index((site["id"] for site in sites), "substrate.nodes")
    geographic = any(site.get("lon") is not None or site.get("lat") is not None for site in sites)
    positions = [_position(site, geographic, number) for number, site in enumerate(sites)]
    sources, targets = [link["source"] for link in links], [link["target"] for link in links]
    return Substrate(
        ids=tuple(index),
        labels=tuple(site.get("label") or site["id"] for site in sites),
        capacity=millionths([site["capacity"] for site in sites]),
        positions=frozen(np.array(positions, np.float64)),
        geographic=geographic,
        ends=_ends([_Links("substrate", index, sources, targets)], "site"),
        bandwidth=millionths([link["bandwidth"] for link in links]),
    )


def _position(site: SiteData, geographic: bool, number: int) -> tuple[float, float]:
    across, up = ("lon", "lat") if geographic else ("x", "y")
    fields: Mapping[str, Any] = site
    where = f"substrate.nodes[{number}]"
    if fields.get(across) is not None and fields.get(up) is not None:
        return fields[across], fields[up]
    if fields.get(across) is not None or fields.get(up) is not None:
        raise InputError(f"{where}: give both {across} and {up}, or neither")
    if site.get("x") is not None or site.get("y") is not None:
        raise InputError(f"{where}: has x and y, but other sites have lon and lat")
    return math.nan, math.nan


def _requests(listed: list[PackedRequest], substrate: Substrate) -> Requests:
    """Store the requests by column, in order of arrival, with their names resolved to numbers."""
    _index((request.id for request in listed), "requests")
    order = np.argsort(instants([request.arrival for request in listed]), kind="stable").tolist()
    node_indexes: dict[tuple[str, ...], dict[str, int]] = {}  # most requests name their nodes alike
    links = []
    for number in order:
        request, where = listed[number], f"requests[{number}]"
        if request.nodes not in node_indexes:
            node_indexes[request.nodes] = _index(request.nodes, f"{where}.nodes")
        links.append(_Links(where, node_indexes[request.nodes], request.sources, request.targets))
    requests = [listed[number] for number in order]
    try:
        first_candidate, candidate_pool = _candidates(requests, substrate)
    except KeyError as error:
        raise _not_a_site(error.args[0], listed) from None
    return Requests(
        ids=[request.id for request in requests],
        arrival=frozen(np.array([request.arrival for request in requests], np.float64)),
        lifetime=frozen(np.array([request.lifetime for request in requests], np.float64)),
        node_names=[request.nodes for request in requests],
        first_node=_offsets(request.nodes for request in requests),
        demand=_amounts(request.demands for request in requests),
        first_candidate=first_candidate,
        candidate_pool=candidate_pool,
        first_link=_offsets(request.sources for request in requests),
        ends=_ends(links, "node of this request"),
        bandwidth=_amounts(request.bandwidths for request in requests),
    )


def _candidates(requests: list[PackedRequest], substrate: Substrate) -> tuple[Ints, Ints]:
    """Make `first_candidate` and `candidate_pool`, with each node's sites sorted and once each."""
    counts = list(chain.from_iterable(request.candidate_counts for request in requests))
    names = chain.from_iterable(request.candidates for request in requests)
    # With a key for each pair of a node and a site, one sort does it for all the nodes.
    node_keys = np.arange(len(counts) + 1, dtype=np.int64) * substrate.size
    keys = np.repeat(node_keys[:-1], counts)
    keys += np.fromiter(map(substrate.index.__getitem__, names), np.int64, len(keys))
    keys.sort(kind="stable")
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return indices(keys.searchsorted(node_keys)), frozen(keys % substrate.size)


def _not_a_site(name: str, listed: list[PackedRequest]) -> InputError:
    number, request = next(pair for pair in enumerate(listed) if name in pair[1].candidates)
    nodes = np.repeat(range(len(request.nodes)), request.candidate_counts)
    field = f"requests[{number}].nodes[{nodes[request.candidates.index(name)]}].candidates"
    return InputError(f"{field}: {shown(name)} is not a site")


def _offsets(groups: Iterable[Sequence[object]]) -> Ints:
    return indices(np.cumsum([0, *map(len, groups)]))


def _amounts(groups: Iterable[Sequence[float]]) -> Ints:
    return millionths(np.fromiter(chain.from_iterable(groups), np.float64))


def _index(ids: Iterable[str], where: str) -> dict[str, int]:
    index: dict[str, int] = {}
    for number, name in enumerate(ids):
        if index.setdefault(name, number) != number:
            raise InputError(f"{where}[{number}].id: {shown(name)} is used twice")
    return index


def _ends(graphs: list[_Links], noun: str) -> Ints:
    """Number the ends of all links. Refuse an unknown end, a loop, or a second link between two."""
    sources: list[int] = []
    targets: list[int] = []
    for graph in graphs:
        sources += map(graph.nodes.get, graph.sources, repeat(-1))
        targets += map(graph.nodes.get, graph.targets, repeat(-1))
    ends = np.column_stack([indices(sources), indices(targets)])
    low, high = np.minimum(*ends.T), np.maximum(*ends.T)
    first = _offsets(graph.sources for graph in graphs)
    owner = np.repeat(np.arange(len(graphs)), np.diff(first))
    size = high.max(initial=0) + 2
    is_repeated = np.ones(len(ends), bool)
    is_repeated[np.unique((owner * size + low) * size + high, return_index=True)[1]] = False
    for link in np.flatnonzero((low < 0) | (low == high) | is_repeated):
        raise _link_fault(graphs[owner[link]], link - first[owner[link]], noun)
    return frozen(ends)


def _link_fault(graph: _Links, number: int, noun: str) -> InputError:
    where = f"{graph.where}.links[{number}]"
    source, target = graph.sources[number], graph.targets[number]
    for field, end in (("source", source), ("target", target)):
        if end not in graph.nodes:
            return InputError(f"{where}.{field}: {shown(end)} is not a {noun}")
    if source == target:
        return InputError(f"{where}: joins {shown(source)} to itself")
    return InputError(
        f"{where}: {shown(source)} and {shown(target)} are joined already; "
        "give one link with the whole bandwidth"
    )
