"""From a scenario file, or data of its shape, to a `Scenario`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from pydantic import ValidationError

from lcsvne.errors import InputError, note
from lcsvne.formats.risk_fields import groups_from, risk_from
from lcsvne.formats.scenario_schema import (
    FORMAT,
    REQUEST,
    SCENARIOS,
    PackedRequest,
    SiteData,
    SubstrateData,
    packed,
)
from lcsvne.formats.text import FilePath, parse_json, read_text, scan_json
from lcsvne.formats.validation import check_file, shown, within
from lcsvne.model.numbers import Ints, frozen, indices, instants, millionths
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Failure, Scenario
from lcsvne.model.substrate import Substrate

_LONGEST_LINE = 20_000  # characters; bounds the search in a file that is all one line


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
        request = REQUEST.validate_json(line, extra="forbid")
        fields = len(request) + sum(map(len, request["nodes"])) + sum(map(len, request["links"]))
        if fields == line.count(":"):  # pydantic itself lets a repeated field pass
            return packed(request), start + len(line)
    data, end = scan_json(text, start)
    with suppress(ValidationError):
        data = packed(REQUEST.validate_json(text[start:end], extra="forbid"))
    return data, end


def scenario_from(data: Any) -> Scenario:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'format: a scenario is a JSON object with "format": "{FORMAT}"')
    version = data.get("version")
    if version not in list(SCENARIOS) or isinstance(version, bool):
        raise InputError(f"version: this release reads versions 1 to 3, not {shown(version)}")
    if version == 1:
        _point_to_version_2(data)
    checked = check_file(SCENARIOS[int(data["version"])], data)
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
    _check_links(sources, targets, index, "substrate.links", "site")
    return Substrate(
        ids=tuple(index),
        labels=tuple(site.get("label") or site["id"] for site in sites),
        capacity=millionths([site["capacity"] for site in sites]),
        positions=frozen(np.array(positions, np.float64)),
        geographic=geographic,
        ends=_ends([index[site] for site in sources], [index[site] for site in targets]),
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
    sites = set(substrate.ids)
    sources: list[int] = []
    targets: list[int] = []
    for number in order:
        request, where = listed[number], f"requests[{number}]"
        if request.nodes not in node_indexes:
            node_indexes[request.nodes] = _index(request.nodes, f"{where}.nodes")
        if not sites.issuperset(request.candidates):
            nodes = np.repeat(range(len(request.nodes)), request.candidate_counts)
            for node, site in zip(nodes, request.candidates, strict=True):
                if site not in sites:
                    field = f"{where}.nodes[{node}].candidates"
                    raise InputError(f"{field}: {shown(site)} is not a site")
        index, noun = node_indexes[request.nodes], "node of this request"
        _check_links(request.sources, request.targets, index, f"{where}.links", noun)
        sources += map(index.__getitem__, request.sources)
        targets += map(index.__getitem__, request.targets)
    requests = [listed[number] for number in order]
    first_candidate, candidate_pool = _candidates(requests, substrate)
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
        ends=_ends(sources, targets),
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


def _offsets(groups: Iterable[Sequence[object]]) -> Ints:
    return indices(np.cumsum([0, *map(len, groups)]))


def _ends(sources: list[int], targets: list[int]) -> Ints:
    return frozen(np.column_stack([indices(sources), indices(targets)]))


def _amounts(groups: Iterable[Sequence[float]]) -> Ints:
    return millionths(np.fromiter(chain.from_iterable(groups), np.float64))


def _index(ids: Iterable[str], where: str) -> dict[str, int]:
    index: dict[str, int] = {}
    for number, name in enumerate(ids):
        if index.setdefault(name, number) != number:
            raise InputError(f"{where}[{number}].id: {shown(name)} is used twice")
    return index


def _check_links(
    sources: Sequence[str], targets: Sequence[str], index: dict[str, int], where: str, noun: str
) -> None:
    """Refuse a link with an end that is not in `index`, a loop, or a second link between two."""
    joined = set()
    for number, (source, target) in enumerate(zip(sources, targets, strict=True)):
        if source not in index:
            raise InputError(f"{where}[{number}].source: {shown(source)} is not a {noun}")
        if target not in index:
            raise InputError(f"{where}[{number}].target: {shown(target)} is not a {noun}")
        if source == target:
            raise InputError(f"{where}[{number}]: joins {shown(source)} to itself")
        pair = (source, target) if source < target else (target, source)
        if pair in joined:
            raise InputError(
                f"{where}[{number}]: {shown(source)} and {shown(target)} are joined "
                "already; give one link with the whole bandwidth"
            )
        joined.add(pair)
