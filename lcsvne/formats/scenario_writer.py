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
from lcsvne.model.substrate import Substrate

Fields = dict[str, Any]


def write_scenario(scenario: Scenario, path: FilePath) -> None:
    with writing(path) as file:
        file.writelines(scenario_text(scenario))


def _version_of(scenario: Scenario) -> int:
    """The earliest version of the file that can hold `scenario`."""
    substrate = scenario.substrate
    has_lengths = substrate.given_delay is not None or substrate.given_km is not None
    is_ordered = any(failure.is_ordered for failure in scenario.failures)
    if has_lengths or is_ordered or scenario.requests.are_limited:
        return 3
    only_facilities = all(substrate.is_facility(failure.risk) for failure in scenario.failures)
    return 1 if only_facilities and not substrate.groups else 2


def scenario_text(scenario: Scenario) -> Iterator[str]:
    substrate = scenario.substrate
    version = _version_of(scenario)
    yield f'{{\n  "format": "{FORMAT}",\n  "version": {version},\n  "seed": {scenario.seed},\n'
    yield '  "substrate": {\n'
    fields = substrate_fields(substrate)
    yield from _list("nodes", fields["nodes"], "    ", ",")
    yield from _list("links", fields["links"], "    ")
    yield "  },\n"
    if substrate.groups:
        yield from _list("groups", all_group_fields(substrate), "  ", ",")
    requests = (request_fields(substrate, request) for request in scenario.requests)
    yield from _list("requests", requests, "  ", ",")
    yield from _list("failures", failure_fields(scenario), "  ")
    yield "}\n"


def substrate_fields(substrate: Substrate) -> Any:
    links = link_fields(substrate.ids, substrate.ends, substrate.bandwidth)
    for name, given in (("delay", substrate.given_delay), ("km", substrate.given_km)):
        for link, value in zip(links, [] if given is None else given.tolist(), strict=False):
            if not math.isnan(value):
                link[name] = value
    return {"nodes": list(site_fields(substrate)), "links": links}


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
    return {
        "id": request.id,
        "arrival": request.arrival,
        "lifetime": request.lifetime,
        "nodes": [
            {
                "id": name,
                "demand": amount(request.demand[node]),
                "candidates": [substrate.ids[site] for site in request.candidates(node)],
            }
            for node, name in enumerate(request.nodes)
        ],
        "links": links,
    }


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
