"""Nodes that run somewhere already, or have a backup already. Every algorithm leaves them there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from lcsvne.lazy import nx
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.numbers import Flags
from lcsvne.model.request import Request
from lcsvne.model.substrate import Substrate, SubstrateView
from lcsvne.wording import so_many_units, units


def broken_rule(
    request: Request, view: SubstrateView, has_backups: bool, is_pooled: bool
) -> Rejection | None:
    """The rejection for a request whose given places break a rule, if they do."""
    flaws = _flaws(request, view, has_backups, is_pooled)
    return next(
        (Rejection(Cause.CANDIDATES, (node,), (site,), broken=flaw) for node, site, flaw in flaws),
        None,
    )


def _flaws(
    request: Request, view: SubstrateView, has_backups: bool, is_pooled: bool
) -> Iterator[tuple[int, int, str]]:
    """Yield each node and its site that break a rule, with the rule in words."""
    homes, backups = request.places
    given = [(node, site, False) for node, site in enumerate(homes)]
    given += [(node, site, True) for node, site in enumerate(backups) if has_backups]
    for node, site, is_backup in given:
        if site < 0:
            continue
        name = request.nodes[node]
        who = f"the backup of {name}" if is_backup else f"node {name}"
        said = f"{who} is fixed in {view.substrate.labels[site]}"
        demand, free = request.demand.item(node), view.capacity.item(site)
        if not view.substrate.capacity[site]:
            yield node, site, f"{said}, which has no data centre"
        elif site not in request.candidates(node):
            yield node, site, f"{said}, which is not among its allowed sites"
        elif site in homes and (is_backup or homes.index(site) != node):
            yield node, site, f"{said}, where {request.nodes[homes.index(site)]} runs"
        elif site in view.down:
            yield node, site, f"{said}, which is down"
        elif free < max(demand, 1) and not (is_backup and is_pooled):
            needs = f"it needs {so_many_units(demand)}"
            yield node, site, f"{said}, where {needs} and finds {units(free)} free"


def options(request: Request, usable: Flags) -> tuple[Flags, Flags]:
    """Narrow `usable`, node by site, to where each node may work and where its backup may be."""
    if not request.is_placed:
        return usable, usable
    homes, backups = request.places
    for_work, for_backup = usable.copy(), usable.copy()
    for_work[:, [site for site in (*homes, *backups) if site >= 0]] = False
    for_backup[:, [site for site in homes if site >= 0]] = False
    for allowed, sites in (for_work, homes), (for_backup, backups):
        for node, site in enumerate(sites):
            if site >= 0:
                allowed[node] = False
                allowed[node, site] = True
    return for_work, for_backup


def crowded_out(request: Request, usable: Flags) -> Rejection | None:
    """The rejection for a node that the given places leave without a facility or a backup."""
    for allowed, lack in zip(options(request, usable), ("to run in", "for a backup"), strict=True):
        for node in np.flatnonzero(~allowed.any(axis=1)).tolist():
            flaw = f"the fixed nodes leave {request.nodes[node]} no data centre {lack}"
            sites = tuple(usable[node].nonzero()[0].tolist())
            return Rejection(Cause.MATCHING, (node,), sites, broken=flaw)
    return None


def keep_clear(wanted: nx.Graph, is_narrowed: bool) -> None:
    """In the request that a plug-in gets, take the settled sites from the other nodes.

    If `is_narrowed`, a node that runs already keeps that candidate alone.
    """
    nodes = [node for _, node in wanted.nodes(data=True)]
    taken = {node.get(role) for node in nodes for role in ("working", "backup")}
    for node in nodes:
        if "working" not in node:
            node["candidates"] = [site for site in node["candidates"] if site not in taken]
        elif is_narrowed:
            node["candidates"] = [node["working"]]


def as_placed(request: Request, substrate: Substrate, answer: Any, has_backups: bool) -> Any:
    """A plug-in's answer with the settled places in it.

    If that changes the answer, its own backups and paths no longer fit, and are left out.
    """
    if not request.is_placed or not isinstance(answer, Mapping):
        return answer
    if not isinstance(answer.get("working"), Mapping):
        return answer
    homes, backups = (
        {
            name: substrate.ids[site]
            for name, site in zip(request.nodes, sites, strict=True)
            if site >= 0
        }
        for sites in request.places
    )
    settled = {"working": homes, "backup": backups if has_backups else {}}
    if all(
        isinstance(given := answer.get(role, {}), Mapping) and sites.items() <= given.items()
        for role, sites in settled.items()
    ):
        return answer
    return settled | {"working": {**answer["working"], **homes}}
