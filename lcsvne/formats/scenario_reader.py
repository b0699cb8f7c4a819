"""From a scenario file, or data of its shape, to a `Scenario`."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from lcsvne.errors import InputError, collecting_notes, note
from lcsvne.formats import quick_requests
from lcsvne.formats.risk_fields import groups_from, risk_from
from lcsvne.formats.scenario_schema import (
    FORMAT,
    SCENARIOS,
    LinkData,
    RequestData,
    SiteData,
    SubstrateData,
)
from lcsvne.formats.text import FilePath, parse_json, read_bytes, text_from
from lcsvne.formats.validation import check_file, shown, within
from lcsvne.model.numbers import Ints, frozen, indices, instants, millionths
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Failure, Scenario
from lcsvne.model.substrate import Substrate


def read_scenario(path: FilePath) -> Scenario:
    with within(path):
        raw = read_bytes(path)
        with suppress(quick_requests.Unusual):
            return _read_quickly(raw)
        text = text_from(raw)
        if not text.strip():
            raise InputError("is empty")
        return scenario_from(parse_json(text))


def _read_quickly(raw: bytes) -> Scenario:
    with quick_requests.quickly(), collecting_notes() as notes:
        rest, requests = quick_requests.split(raw)
        try:
            scenario = scenario_from(parse_json(rest.decode()))
        except InputError:
            raise quick_requests.Unusual from None
        index = scenario.substrate.index
        scenario = replace(scenario, requests=quick_requests.requests_from(requests, index))
    for message in notes:
        note(message)
    return scenario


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
    return Substrate(
        ids=tuple(index),
        labels=tuple(site.get("label") or site["id"] for site in sites),
        capacity=millionths([site["capacity"] for site in sites]),
        positions=frozen(np.array(positions, np.float64)),
        geographic=geographic,
        ends=indices(_ends(links, index, "substrate.links", "site")).reshape(-1, 2),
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


def _requests(data: list[RequestData], substrate: Substrate) -> Requests:
    _index((request["id"] for request in data), "requests")
    order = np.argsort(instants([request["arrival"] for request in data]), kind="stable").tolist()
    names, candidates, ends = [], [], []
    for number in order:
        request, where = data[number], f"requests[{number}]"
        index = _index((node["id"] for node in request["nodes"]), f"{where}.nodes")
        names.append(tuple(index))
        for node, fields in enumerate(request["nodes"]):
            field = f"{where}.nodes[{node}].candidates"
            sites = {_find(substrate.index, site, field, "site") for site in fields["candidates"]}
            candidates.append(sorted(sites))
        ends += _ends(request["links"], index, f"{where}.links", "node of this request")
    data = [data[number] for number in order]
    return Requests(
        ids=[request["id"] for request in data],
        arrival=frozen(np.array([request["arrival"] for request in data], np.float64)),
        lifetime=frozen(np.array([request["lifetime"] for request in data], np.float64)),
        node_names=names,
        first_node=_offsets(names),
        demand=millionths([node["demand"] for request in data for node in request["nodes"]]),
        first_candidate=_offsets(candidates),
        candidate_pool=indices([site for sites in candidates for site in sites]),
        first_link=_offsets([request["links"] for request in data]),
        ends=indices(ends).reshape(-1, 2),
        bandwidth=millionths([link["bandwidth"] for request in data for link in request["links"]]),
    )


def _offsets(groups: Sequence[Sequence[object]]) -> Ints:
    return indices(np.cumsum([0, *map(len, groups)]))


def _index(ids: Iterable[str], where: str) -> dict[str, int]:
    index: dict[str, int] = {}
    for number, name in enumerate(ids):
        if index.setdefault(name, number) != number:
            raise InputError(f"{where}[{number}].id: {shown(name)} is used twice")
    return index


def _find(index: dict[str, int], name: str, where: str, noun: str) -> int:
    if name not in index:
        raise InputError(f"{where}: {shown(name)} is not a {noun}")
    return index[name]


def _ends(
    links: list[LinkData], index: dict[str, int], where: str, noun: str
) -> list[tuple[int, int]]:
    ends: dict[frozenset[int], tuple[int, int]] = {}
    for number, link in enumerate(links):
        here = f"{where}[{number}]"
        source = _find(index, link["source"], f"{here}.source", noun)
        target = _find(index, link["target"], f"{here}.target", noun)
        pair = frozenset((source, target))
        if source == target:
            raise InputError(f"{here}: joins {shown(link['source'])} to itself")
        if pair in ends:
            raise InputError(
                f"{here}: {shown(link['source'])} and {shown(link['target'])} are joined "
                "already; give one link with the whole bandwidth"
            )
        ends[pair] = source, target
    return list(ends.values())
