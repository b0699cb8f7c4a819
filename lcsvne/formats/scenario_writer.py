"""From a `Scenario` to its file: one site, link, request or failure to a line."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from lcsvne.formats.risk_fields import group_fields, risk_fields
from lcsvne.formats.scenario_schema import FORMAT
from lcsvne.formats.text import FilePath, writing
from lcsvne.model.numbers import Ints, amount
from lcsvne.model.request import NO_LIMIT, Request
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import NewLink, Substrate

Fields = dict[str, Any]


def write_scenario(scenario: Scenario, path: FilePath) -> None:
    with writing(path) as file:
        file.writelines(scenario_text(scenario))


def _version_of(scenario: Scenario) -> int:
    """The earliest version of the file that can hold `scenario`."""
    substrate = scenario.substrate
    requests = scenario.requests
    measures = [substrate.given_delay, substrate.given_km, substrate.given_availability]
    is_measured = any(each is not None for each in measures) or bool(substrate.new_links)
    is_measured |= any(group.availability is not None for group in substrate.groups)
    is_ordered = any(failure.is_ordered for failure in scenario.failures)
    has_terms = requests.are_limited or requests.contracts or requests.has_customers
    if is_measured or is_ordered or has_terms:
        return 3
    only_facilities = all(substrate.is_facility(failure.risk) for failure in scenario.failures)
    return 1 if only_facilities and not substrate.groups else 2


def scenario_text(scenario: Scenario) -> Iterator[str]:
    substrate = scenario.substrate
    version = _version_of(scenario)
    yield f'{{\n  "format": "{FORMAT}",\n  "version": {version},\n  "seed": {scenario.seed},\n'
    yield '  "substrate": {\n'
    fields = substrate_fields(substrate)
    for name, items in fields.items():
        yield from _list(name, items, "    ", "," * (name != list(fields)[-1]))
    yield "  },\n"
    if substrate.groups:
        yield from _list("groups", all_group_fields(substrate), "  ", ",")
    requests = (request_fields(substrate, request) for request in scenario.requests)
    yield from _list("requests", requests, "  ", ",")
    yield from _list("failures", failure_fields(scenario), "  ")
    yield "}\n"


def substrate_fields(substrate: Substrate) -> Any:
    sites = list(site_fields(substrate))
    links = link_fields(substrate.ids, substrate.ends, substrate.bandwidth)
    for name, parts, given in (
        ("delay", links, substrate.given_delay),
        ("km", links, substrate.given_km),
        ("availability", sites + links, substrate.given_availability),
    ):
        for part, value in zip(parts, [] if given is None else given.tolist(), strict=False):
            if not math.isnan(value):
                part[name] = value
    fields = {"nodes": sites, "links": links}
    if substrate.new_links:
        fields["new_links"] = [new_link_fields(substrate, link) for link in substrate.new_links]
    return fields


def new_link_fields(substrate: Substrate, link: NewLink) -> Fields:
    fields = {name: value for name, value in link._asdict().items() if value is not None}
    fields |= {"source": substrate.ids[link.source], "target": substrate.ids[link.target]}
    return fields if link.bandwidth is None else fields | {"bandwidth": amount(link.bandwidth)}


def all_group_fields(substrate: Substrate) -> list[Fields]:
    return [group_fields(substrate, group) for group in substrate.groups]


def site_fields(substrate: Substrate) -> Iterator[Fields]:
    axes = ("lon", "lat") if substrate.geographic else ("x", "y")
    for site, name in enumerate(substrate.ids):
        fields: Fields = {"id": name, "capacity": amount(substrate.capacity[site])}
        if substrate.labels[site] != name:
            fields["label"] = substrate.labels[site]
        if not math.isnan(substrate.positions[site, 0]):
            fields.update(zip(axes, substrate.positions[site].tolist(), strict=True))
        yield fields


def link_fields(names: Sequence[str], ends: Ints, bandwidth: Ints) -> list[Fields]:
    return [
        {"source": names[source], "target": names[target], "bandwidth": amount(size)}
        for (source, target), size in zip(ends.tolist(), bandwidth.tolist(), strict=True)
    ]


def request_fields(substrate: Substrate, request: Request) -> Fields:
    links = link_fields(request.nodes, request.ends, request.bandwidth)
    for link, limit in zip(links, request.max_delay.tolist(), strict=False):
        if limit != NO_LIMIT:
            link["max_delay"] = amount(limit)
    nodes: list[Fields] = [
        {
            "id": name,
            "demand": amount(request.demand[node]),
            "candidates": [substrate.ids[site] for site in request.candidates(node)],
        }
        for node, name in enumerate(request.nodes)
    ]
    contract = request.contract
    for role, sites in ("working", contract.working), ("backup", contract.backup):
        for node, site in zip(nodes, sites, strict=False):
            if site >= 0:
                node[role] = substrate.ids[site]
    head = {
        "id": request.id,
        "label": contract.label or None,
        "arrival": request.arrival if request.arrival or not request.stays else None,
        "lifetime": None if request.stays else request.lifetime,
        "min_availability": contract.min_availability,
    }
    given = {name: value for name, value in head.items() if value is not None}
    return given | {"nodes": nodes, "links": links}


def failure_fields(scenario: Scenario) -> Iterator[Fields]:
    for failure in scenario.failures:
        fields = {name: value for name, value in failure._asdict().items() if value is not None}
        yield risk_fields(scenario.substrate, fields.pop("risk")) | fields


def _list(name: str, items: Iterable[Fields], indent: str, after: str = "") -> Iterator[str]:
    yield f'{indent}"{name}": ['
    separator = ""
    for item in items:
        yield f"{separator}\n{indent}  {json.dumps(item, ensure_ascii=False)}"
        separator = ","
    yield f"\n{indent}]{after}\n" if separator else f"]{after}\n"
