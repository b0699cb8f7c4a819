"""From a scenario file, or data of its shape, to a `Scenario`."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, repeat
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from lcsvne.errors import InputError, note
from lcsvne.formats.risk_fields import groups_from, risk_from, site_from
from lcsvne.formats.scenario_schema import (
    EARLIER_REQUEST,
    FORMAT,
    REQUEST,
    SCENARIOS,
    STORED,
    VERSION,
    LinkData,
    NewLinkData,
    RequestData,
    SiteData,
    SubstrateData,
    fields_of_version_3,
)
from lcsvne.formats.text import FilePath, parse_json, read_text, scan_json
from lcsvne.formats.validation import check_file, schema_of, shown, within
from lcsvne.model.delays import check_delays
from lcsvne.model.numbers import Floats, Ints, frozen, indices, instants, millionths
from lcsvne.model.request import NO_CONTRACT, NO_LIMIT, Contract, Requests
from lcsvne.model.scenario import Failure, Scenario
from lcsvne.model.substrate import NewLink, Substrate
from lcsvne.wording import listed

_LONGEST_LINE = 20_000  # characters; bounds the search in a file that is all one line
# How our own files start. In any other, a request with a limit is checked after the parse.
_HEAD_OF_VERSION_3 = re.compile(r'\s*\{\s*"format": "[\w-]*",\s*"version": 3,')


class _Links:
    """The links of the substrate, or of one request after another, by column."""

    def __init__(self) -> None:
        self.counts: list[int] = []
        self.sources: list[str] = []
        self.targets: list[str] = []
        self.bandwidths: list[float] = []

    def add(self, links: Sequence[LinkData]) -> None:
        self.counts.append(len(links))
        for link in links:
            self.sources.append(link["source"])
            self.targets.append(link["target"])
            self.bandwidths.append(link["bandwidth"])


class _Columns:
    """Checked requests in the file's order, in a fraction of the memory that their dicts take."""

    def __init__(self) -> None:
        self.ids: list[str] = []
        self.arrivals: list[float] = []
        self.lifetimes: list[float] = []
        self.node_names: list[tuple[str, ...]] = []
        self.demands: list[float] = []
        self.candidate_counts: list[int] = []
        self.candidates: list[str] = []
        self.links = _Links()
        self.limits: dict[int, float] = {}  # by the link's place among all
        self.contracted: dict[int, RequestData] = {}  # those that may have a `Contract`, by number
        self.schema: TypeAdapter[Any] = EARLIER_REQUEST
        self._is_storing = True

    def add(self, request: RequestData) -> None:
        lifetime = request.get("lifetime")
        has_contract = "label" in request or "min_availability" in request
        self.ids.append(request["id"])
        self.arrivals.append(request.get("arrival") or 0)
        self.lifetimes.append(math.inf if lifetime is None else lifetime)
        names = []
        for node in request["nodes"]:
            has_contract = has_contract or "working" in node or "backup" in node
            names.append(node["id"])
            self.demands.append(node["demand"])
            self.candidate_counts.append(len(node["candidates"]))
            self.candidates += node["candidates"]
        if has_contract:
            self.contracted[len(self.node_names)] = request
        self.node_names.append(tuple(names))
        for place, link in enumerate(request["links"], len(self.links.sources)):
            if (limit := link.get("max_delay")) is not None:
                self.limits[place] = limit
        self.links.add(request["links"])

    def scan(self, text: str, start: int) -> tuple[Any, int]:
        """Parse the request at `start` and store it at once; return `STORED` and where it ends.

        From the first with a fault or an unknown field on, they stay dicts, to be checked later.
        """
        if self._is_storing:
            try:
                request, end = _checked_request(self.schema, text, start)
            except ValidationError:
                self._is_storing = False
            else:
                self.add(request)
                return STORED, end
        return scan_json(text, start)


def _checked_request(schema: TypeAdapter[Any], text: str, start: int) -> tuple[RequestData, int]:
    # If it has a line to itself, as in our own files, its end is known without a first parse.
    line_end = text.find("\n", start, start + _LONGEST_LINE)
    line = text[start : max(start, line_end)].removesuffix(",")
    with suppress(ValidationError):
        request = schema.validate_json(line)
        if line.count(":") == sum(map(len, [request, *request["nodes"], *request["links"]])):
            return request, start + len(line)  # so no field is unknown or repeated
    _, end = scan_json(text, start)
    return schema.validate_json(text[start:end], extra="forbid"), end


def read_scenario(path: FilePath) -> Scenario:
    with within(path):
        columns = _Columns()
        return _scenario(_parsed(read_text(path), columns), columns)


def _parsed(text: str, columns: _Columns) -> Any:
    if not text or text.isspace():
        raise InputError("is empty")
    if _HEAD_OF_VERSION_3.match(text):
        columns.schema = REQUEST
    return parse_json(text, requests=columns.scan)


def scenario_of(**fields: Any) -> Scenario:
    """Make a scenario from the fields of a file of the latest version."""
    return scenario_from({"format": FORMAT, "version": VERSION, **fields})


def scenario_from(data: Any) -> Scenario:
    return _scenario(data, _Columns())


def _scenario(data: Any, columns: _Columns) -> Scenario:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'format: a scenario is a JSON object with "format": "{FORMAT}"')
    version = data.get("version")
    if version not in list(SCENARIOS) or isinstance(version, bool):
        raise InputError(f"version: this release reads versions 1 to 3, not {shown(version)}")
    if version == 1:
        _point_to_version_2(data)
    if version < 3 and (later := fields_of_version_3(data)):
        note(f'{listed(later, 9)} {"are" if later[1:] else "is"} read only with "version": 3')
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
    for request in checked["requests"]:
        if request is not STORED:
            columns.add(request)
    if columns.limits:
        check_delays(substrate)
    return Scenario(substrate, _requests(columns, substrate), failures, checked.get("seed", 0))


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
    sites, links = data["nodes"], _Links()
    links.add(data["links"])
    index = _index((site["id"] for site in sites), "substrate.nodes")
    geographic = any(site.get("lon") is not None or site.get("lat") is not None for site in sites)
    positions = [_position(site, geographic, number) for number, site in enumerate(sites)]
    substrate = Substrate(
        ids=tuple(index),
        labels=tuple(site.get("label") or site["id"] for site in sites),
        capacity=millionths([site["capacity"] for site in sites]),
        positions=frozen(np.array(positions, np.float64)),
        geographic=geographic,
        ends=_ends(links, [index], "substrate", "site"),
        bandwidth=millionths(links.bandwidths),
        given_delay=_given([link.get("delay") for link in data["links"]]),
        given_km=_given([link.get("km") for link in data["links"]]),
        given_availability=_given([part.get("availability") for part in (*sites, *data["links"])]),
    )
    offered = enumerate(data.get("new_links") or ())
    new_links = [_new_link(substrate, link, f"substrate.new_links[{n}]") for n, link in offered]
    return replace(substrate, new_links=tuple(new_links)) if new_links else substrate


def _new_link(substrate: Substrate, data: NewLinkData, where: str) -> NewLink:
    source = site_from(substrate, data["source"], f"{where}.source")
    target = site_from(substrate, data["target"], f"{where}.target")
    if source == target:
        raise InputError(f"{where}: joins {shown(data['source'])} to itself")
    size = data.get("bandwidth")
    bandwidth = None if size is None else millionths([size]).item()
    measures = data.get("delay"), data.get("km"), data.get("availability")
    return NewLink(source, target, data["cost"], bandwidth, *measures)


def _given(values: list[float | None]) -> Floats | None:
    return frozen(np.array(values, np.float64)) if values.count(None) < len(values) else None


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


def _requests(columns: _Columns, substrate: Substrate) -> Requests:
    """The requests in order of arrival, with their names resolved to numbers."""
    _index(columns.ids, "requests")
    indexes: dict[tuple[str, ...], dict[str, int]] = {}  # most requests name their nodes alike
    for number, names in enumerate(columns.node_names):
        if names not in indexes:
            indexes[names] = _index(names, f"requests[{number}].nodes")
    of_each = [indexes[names] for names in columns.node_names]
    first_node = _offsets(map(len, of_each))
    first_candidate, candidate_pool = _candidates(columns, first_node, substrate)
    limits = np.full(len(columns.links.sources) if columns.limits else 0, NO_LIMIT, np.int64)
    limits[list(columns.limits)] = millionths(list(columns.limits.values()))
    requests = Requests(
        ids=columns.ids,
        arrival=frozen(np.array(columns.arrivals, np.float64)),
        lifetime=frozen(np.array(columns.lifetimes, np.float64)),
        node_names=columns.node_names,
        first_node=first_node,
        demand=millionths(columns.demands),
        first_candidate=first_candidate,
        candidate_pool=candidate_pool,
        first_link=_offsets(columns.links.counts),
        ends=_ends(columns.links, of_each, "requests[{}]", "node of this request"),
        bandwidth=millionths(columns.links.bandwidths),
        max_delay=frozen(limits),
        contracts={
            number: contract
            for number, data in columns.contracted.items()
            if (contract := _contract(substrate, data, f"requests[{number}]")) != NO_CONTRACT
        },
    )
    times = instants(requests.arrival)
    is_sorted = (np.diff(times) >= 0).all()
    return requests if is_sorted else requests.take(np.argsort(times, kind="stable"))


def _contract(substrate: Substrate, data: RequestData, where: str) -> Contract:
    def places(role: str) -> list[int]:
        names: list[Any] = [node.get(role) for node in data["nodes"]]
        return [
            -1 if name is None else site_from(substrate, name, f"{where}.nodes[{node}].{role}")
            for node, name in enumerate(names)
        ]

    contract = Contract(data.get("label") or "", data.get("min_availability"))
    return contract.with_places(places("working"), places("backup"))


def _candidates(columns: _Columns, first_node: Ints, substrate: Substrate) -> tuple[Ints, Ints]:
    """Make `first_candidate` and `candidate_pool`, with each node's sites sorted and once each."""
    names, counts = columns.candidates, columns.candidate_counts
    sites = np.fromiter(map(substrate.index.get, names, repeat(-1)), np.int64, len(names))
    for unknown in np.flatnonzero(sites < 0).tolist():
        number, node = _place(_place(unknown, _offsets(counts))[0], first_node)
        where = f"requests[{number}].nodes[{node}].candidates"
        raise InputError(f"{where}: {shown(names[unknown])} is not a site")
    # With a key for each pair of a node and a site, one sort does it for all the nodes.
    node_keys = np.arange(len(counts) + 1, dtype=np.int64) * substrate.size
    keys = np.repeat(node_keys[:-1], counts)
    keys += sites
    keys.sort(kind="stable")
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return indices(keys.searchsorted(node_keys)), frozen(keys % substrate.size)


def _offsets(counts: Iterable[int]) -> Ints:
    return indices(np.cumsum([0, *counts]))


def _place(item: int, offsets: Ints) -> tuple[int, int]:
    """The part of a column that holds `item`, and its number there."""
    part = int(offsets.searchsorted(item, "right")) - 1
    return part, item - offsets[part]


def _index(ids: Iterable[str], where: str) -> dict[str, int]:
    index: dict[str, int] = {}
    for number, name in enumerate(ids):
        if index.setdefault(name, number) != number:
            raise InputError(f"{where}[{number}].id: {shown(name)} is used twice")
    return index


def _ends(links: _Links, indexes: list[dict[str, int]], where: str, noun: str) -> Ints:
    """Number the ends of all links. Refuse an unknown end, a loop, or a second link between two.

    `indexes` number the nodes of each graph, and `where` is a template for a graph's place.
    """
    ends = np.empty((len(links.sources), 2), np.int64)
    for side, names in enumerate((links.sources, links.targets)):
        of_each = chain.from_iterable(map(repeat, indexes, links.counts))
        ends[:, side] = np.fromiter(map(dict.get, of_each, names, repeat(-1)), np.int64)
    low, high = np.minimum(*ends.T), np.maximum(*ends.T)
    size = high.max(initial=0) + 2
    pairs = (np.repeat(np.arange(len(indexes)), links.counts) * size + low) * size + high
    is_repeated = np.ones(len(ends), bool)
    is_repeated[np.unique(pairs, return_index=True)[1]] = False
    for link in np.flatnonzero((low < 0) | (low == high) | is_repeated).tolist():
        graph, number = _place(link, _offsets(links.counts))
        place = f"{where.format(graph)}.links[{number}]"
        source, target = shown(links.sources[link]), shown(links.targets[link])
        if low[link] < 0:
            key, end = ("source", source) if ends[link, 0] < 0 else ("target", target)
            raise InputError(f"{place}.{key}: {end} is not a {noun}")
        if low[link] == high[link]:
            raise InputError(f"{place}: joins {source} to itself")
        raise InputError(
            f"{place}: {source} and {target} are joined already; "
            "give one link with the whole bandwidth"
        )
    return frozen(ends)
