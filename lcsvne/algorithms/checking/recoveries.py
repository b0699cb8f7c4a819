"""The recoveries in an answer that claims to survive more than a facility's failure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from lcsvne.algorithms.checking.paths import checked_path
from lcsvne.errors import InputError
from lcsvne.formats.decision_log import LoggedRecovery
from lcsvne.formats.risk_fields import risk_from
from lcsvne.formats.validation import check, within
from lcsvne.graph.paths import label_parts
from lcsvne.model.embedding import WORKING, Embedding, Recovery
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, Protection
from lcsvne.model.substrate import Substrate, SubstrateView

_RECOVERIES = TypeAdapter(dict[str, list[LoggedRecovery]])


def checked_recoveries(
    request: Request, view: SubstrateView, embedding: Embedding, given: Any, protects: Protection
) -> dict[int, Recovery]:
    """Read a recovery for each covered risk that touches `embedding`, but for the facilities.

    Raises an `InputError` that names the first that is missing or wrong.
    """
    substrate = view.substrate
    logged: dict[int, LoggedRecovery] = {}
    for number, fields in enumerate(check(_RECOVERIES, {"recovery": given})["recovery"]):
        risk = risk_from(substrate, fields["risk"], f"recovery[{number}].risk")
        if logged.setdefault(risk, fields) is not fields:
            raise InputError(f"it has two recoveries for {substrate.risk_name(risk)}")
    paths = [embedding.path(link, WORKING) for link in range(len(request.ends))]
    used = set(embedding.working.tolist()).union(*map(substrate.resources_on, paths))
    recoveries = {}
    for risk in substrate.risks.covered(protects - ANY_FACILITY):
        if used.isdisjoint(substrate.risks.down([risk])):
            continue
        if risk not in logged:
            raise InputError(f"it has no recovery for {substrate.risk_name(risk)}")
        with within(f"if {substrate.risk_name(risk)} fails"):
            recoveries[risk] = _recovery(request, view, embedding, risk, logged[risk])
    return recoveries


def _recovery(
    request: Request, view: SubstrateView, embedding: Embedding, risk: int, logged: LoggedRecovery
) -> Recovery:
    """Read one recovery, in which the whole network must run on what `risk` leaves."""
    substrate = view.substrate
    lost = substrate.risks.down([risk])
    moved = _moved(request, substrate, embedding, logged.get("moved") or {})
    hosts = [
        (embedding.backup if node in moved else embedding.working).item(node)
        for node in range(len(request.nodes))
    ]
    part = np.empty(substrate.size, np.int64)  # per site: equal for those that stay connected
    no_link = np.zeros(len(substrate.ends), np.bool_)
    label_parts(substrate.adjacency_without(lost | view.down), no_link, part)
    for node, name in enumerate(request.nodes):
        home = embedding.working.item(node)
        if hosts[node] in lost:
            raise InputError(f"node {name} is on {substrate.ids[hosts[node]]}, which is down then")
        if hosts.count(hosts[node]) > 1:
            raise InputError(f"two nodes run on {substrate.ids[hosts[node]]}; each needs its own")
        if node in moved and home not in lost and (part[hosts] == part[home]).all():
            raise InputError(f"it moves {name}, whose facility is neither lost nor cut off")

    given = {
        frozenset((route["source"], route["target"])): route for route in logged.get("links") or ()
    }
    paths = {}
    for link, (source, target) in enumerate(request.ends.tolist()):
        path = embedding.path(link, WORKING)
        if fields := given.pop(frozenset((request.nodes[source], request.nodes[target])), None):
            way = 1 if fields["source"] == request.nodes[source] else -1
            start, goal = (hosts[source], hosts[target])[::way]
            path = paths[link] = checked_path(view, fields, "path", start, goal)[::way]
        joins = (path[0], path[-1]) == (hosts[source], hosts[target])
        if not joins or not lost.isdisjoint(substrate.resources_on(path)):
            flaw = "a new path over what has failed" if fields else "no new path"
            raise InputError(f"link {request.link_label(link)} has {flaw}")
    for ends in given:
        raise InputError(f"it reroutes {'–'.join(sorted(ends))}, which is not one of its links")
    return Recovery(moved, paths)


def _moved(
    request: Request, substrate: Substrate, embedding: Embedding, moved: Mapping[str, str]
) -> tuple[int, ...]:
    """The nodes that a recovery moves, each of which must go to its one backup."""
    backups = {name: substrate.ids[embedding.backup[n]] for n, name in enumerate(request.nodes)}
    for name, site in moved.items():
        if backups.get(name) != site:
            raise InputError(f"it moves {name} to {site}, which is not its backup")
    return tuple(sorted(map(request.nodes.index, moved)))
