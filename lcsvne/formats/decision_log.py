"""The decision log: JSON Lines, one request to a line, in order of arrival.

A line that names no version is version 1. Version 2 adds recoveries from risks beyond the facility.
"""

import json
from collections.abc import Iterator
from typing import Any, NotRequired

from pydantic import StrictBool
from typing_extensions import TypedDict

from lcsvne.errors import InputError
from lcsvne.formats.risk_fields import risk_fields
from lcsvne.formats.scenario_schema import RiskData
from lcsvne.formats.text import FilePath, parse_json, read_lines
from lcsvne.formats.validation import Name, check, schema_of, shown, within
from lcsvne.model.embedding import ROLES, Cause, Embedding, Rejection
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, RiskKind
from lcsvne.model.substrate import Substrate

VERSIONS = (1, 2)


class LoggedLink(TypedDict):
    source: Name
    target: Name
    working: NotRequired[list[Name]]
    source_failed: NotRequired[list[Name]]
    target_failed: NotRequired[list[Name]]
    both_failed: NotRequired[list[Name] | None]


class LoggedPath(TypedDict):
    source: Name
    target: Name
    path: NotRequired[list[Name]]


class LoggedRecovery(TypedDict):
    risk: RiskData
    moved: NotRequired[dict[str, Name] | None]
    links: NotRequired[list[LoggedPath] | None]


class LoggedDecision(TypedDict):
    """A line of a log. What an acceptance lacks is for `verify` to report."""

    request: Name
    accepted: StrictBool
    protected: NotRequired[StrictBool]
    working: NotRequired[dict[str, Name] | None]
    backup: NotRequired[dict[str, Name] | None]
    links: NotRequired[list[LoggedLink] | None]
    protects: NotRequired[list[RiskKind]]
    recovery: NotRequired[list[LoggedRecovery] | None]


def log_entry(
    substrate: Substrate, request: Request, answer: Embedding | Rejection
) -> dict[str, Any]:
    more: dict[str, Any] = {}
    if answer.solved:
        more = {"solver": str(answer.solved.status), "gap": round(answer.solved.gap, 6)}
    if isinstance(answer, Rejection):
        more.pop("gap", None)
        if answer.cause == Cause.RISK:
            more |= {"version": 2, "risks": [risk_fields(substrate, risk) for risk in answer.risks]}
        return {"request": request.id, "accepted": False, "cause": str(answer.cause), **more}
    if not len(answer.backup):
        more["protected"] = False
    if answer.protects > ANY_FACILITY:
        more["version"] = 2
        more["protects"] = [str(kind) for kind in RiskKind if kind in answer.protects]
        more["recovery"] = list(_recoveries(substrate, request, answer))
    ids, nodes = substrate.ids, request.nodes
    sites = [ids[site] for site in answer.sites.tolist()]
    first = answer.first_site.tolist()
    links = []
    for link, (source, target) in enumerate(request.ends.tolist()):
        fields: dict[str, Any] = {"source": nodes[source], "target": nodes[target]}
        for slot, role in enumerate(ROLES, link * len(ROLES)):
            if path := sites[first[slot] : first[slot + 1]]:
                fields[role] = path
        links.append(fields)
    return {
        "request": request.id,
        "accepted": True,
        "working": {nodes[n]: ids[site] for n, site in enumerate(answer.working.tolist())},
        "backup": {nodes[n]: ids[site] for n, site in enumerate(answer.backup.tolist())},
        "links": links,
        **more,
    }


def _recoveries(substrate: Substrate, request: Request, answer: Embedding) -> Iterator[Any]:
    """The recoveries from all risks but the facilities, which the paths by role stand for."""
    ids = substrate.ids
    ends = [[request.nodes[node] for node in pair] for pair in request.ends.tolist()]
    for risk, (moved, paths) in answer.recoveries.by_risk():
        if substrate.risks.kind(risk) != RiskKind.FACILITY:
            links = [
                {"source": ends[link][0], "target": ends[link][1], "path": [ids[s] for s in path]}
                for link, path in sorted(paths.items())
            ]
            hosts = {request.nodes[node]: ids[answer.backup[node]] for node in moved}
            yield {"risk": risk_fields(substrate, risk), "moved": hosts, "links": links}


def log_line(entry: dict[str, Any]) -> str:
    return json.dumps(entry, ensure_ascii=False) + "\n"


def read_log(path: FilePath) -> Iterator[LoggedDecision]:
    with within(path):
        for number, line in enumerate(read_lines(path), 1):
            if line.lstrip().startswith("["):
                raise InputError(f"line {number}: a log has one JSON object to a line, not a list")
            if line.strip():
                data = parse_json(line, number)
                with within(f"line {number}"):
                    yield check_entry(data)


def check_entry(data: Any) -> LoggedDecision:
    if isinstance(data, dict) and data.get("version", 1) not in VERSIONS:
        found = shown(data["version"])
        raise InputError(f"version: this release reads versions 1 and 2, not {found}")
    return check(schema_of(LoggedDecision), data)
