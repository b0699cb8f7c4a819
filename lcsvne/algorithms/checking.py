"""The check of a plug-in's answer, be it in the shape of a log's line or an `Embedding`."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from lcsvne.accounting.reservations import Reservation, added, overbooked, reservation_of
from lcsvne.errors import InputError
from lcsvne.formats.decision_log import LoggedRecovery, log_entry
from lcsvne.formats.risk_fields import risk_from
from lcsvne.formats.validation import check, shown, within
from lcsvne.graph.paths import label_parts
from lcsvne.model.embedding import (
    BOTH_FAILED,
    NO_RECOVERIES,
    PATHS_PER_LINK,
    ROLES,
    SOURCE_FAILED,
    TARGET_FAILED,
    WORKING,
    Embedding,
    Recovery,
    Sharing,
)
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, NOTHING, Protection
from lcsvne.model.substrate import Substrate, SubstrateView
from lcsvne.wording import units

_RECOVERIES = TypeAdapter(dict[str, list[LoggedRecovery]])


def checked_embedding(
    request: Request,
    view: SubstrateView,
    answer: Any,
    sharing: Sharing,
    protects: Protection = ANY_FACILITY,
) -> Embedding:
    """Turn `answer` into an embedding that meets Eqs. 1 to 4, `protects` and fits in `view`.

    Raises an `InputError` that names the first rule that is broken.
    """
    if not isinstance(answer, Mapping):
        raise InputError(f"should give working, backup and links, not {shown(answer)}")
    working = _hosts(request, view, answer, "working")
    backup = _hosts(request, view, answer, "backup") if protects else []
    substrate = view.substrate
    for node, name in enumerate(request.nodes):
        if working.index(working[node]) != node:
            raise InputError(
                f"two nodes work on {substrate.ids[working[node]]}; each needs its own"
            )
        if backup and backup[node] in working:
            site = substrate.ids[backup[node]]
            raise InputError(f"the backup of {name}, {site}, is a working facility too")
    paths = _paths(request, view, answer.get("links", ()), working, backup, sharing)
    embedding = Embedding.of(request, working, backup, paths, sharing)
    if not protects:
        embedding = embedding._replace(recoveries=NO_RECOVERIES, protects=protects)
    elif protects > ANY_FACILITY:
        others = _recoveries(request, view, embedding, answer.get("recovery", []), protects)
        embedding = Embedding.of(request, working, backup, paths, sharing, others)
        embedding = embedding._replace(protects=protects)
    _check_fit(view, reservation_of(substrate, request, embedding))
    return embedding


def rechecked(request: Request, view: SubstrateView, embedding: Embedding) -> Embedding:
    """Put an embedding that a plug-in made itself through `checked_embedding`."""
    substrate = view.substrate
    for sites in embedding.working, embedding.backup, embedding.sites, embedding.recoveries.sites:
        for site in sites:
            if site not in range(substrate.size):
                raise InputError(f"it uses site number {site}, which the substrate lacks")
    try:
        answer = log_entry(substrate, request, embedding)
    except (AttributeError, IndexError, TypeError):
        raise InputError("its arrays do not match the request's nodes and links") from None
    protects = embedding.protects | ANY_FACILITY if len(embedding.backup) else NOTHING
    checked = checked_embedding(request, view, answer, embedding.sharing, protects)
    return checked._replace(protects=embedding.protects, solved=embedding.solved)


def _check_fit(view: SubstrateView, reservation: Reservation) -> None:
    """Raise an `InputError` that names the first resource with too little free."""
    resource = overbooked(view, reservation)
    if resource is None:
        return
    substrate = view.substrate
    if substrate.is_facility(resource):
        name = f"facility {substrate.ids[resource]}"
    else:
        ends = substrate.ends[substrate.link_of(resource)]
        name = "link " + "–".join(substrate.ids[end] for end in ends)
    row = reservation.rows[:, 0].tolist().index(resource)
    more = added(view, reservation)[row]
    free = view.free[resource]
    raise InputError(f"it would reserve {units(more)} on {name}, which has {units(free)} free")


def _hosts(
    request: Request, view: SubstrateView, answer: Mapping[str, Any], role: str
) -> list[int]:
    """Read each node's working or backup facility, which must be up and in its Φ (Eq. 2)."""
    hosts = answer.get(role)
    if not isinstance(hosts, Mapping):
        raise InputError(f'"{role}" should map each node to a facility, not be {shown(hosts)}')
    if strangers := [name for name in hosts if name not in request.nodes]:
        raise InputError(f'"{role}" places {shown(strangers[0])}, which is not one of its nodes')
    sites = []
    for node, name in enumerate(request.nodes):
        if name not in hosts:
            raise InputError(f"node {name} has no {role} facility")
        site = view.substrate.index.get(str(hosts[name]), -1)
        subject = f"the {role} facility of {name}, {shown(hosts[name])},"
        if site not in request.candidates(node):
            raise InputError(f"{subject} is not among its candidates")
        if site in view.down or not view.substrate.capacity[site]:
            raise InputError(f"{subject} is {'down' if site in view.down else 'a switch alone'}")
        sites.append(site)
    return sites


def _paths(
    request: Request,
    view: SubstrateView,
    links: Any,
    working: list[int],
    backup: list[int],
    sharing: Sharing,
) -> list[list[int]]:
    """Read the paths of every virtual link, in the order in which `Embedding` holds them."""
    if not isinstance(links, Sequence) or not all(isinstance(link, Mapping) for link in links):
        raise InputError(f'"links" should be a list with a dict per link, not {shown(links)}')
    given = {(str(link.get("source")), str(link.get("target"))): link for link in links}
    roles = [WORKING, SOURCE_FAILED, TARGET_FAILED] if backup else [WORKING]
    paths: list[list[int]] = []
    for number, ends in enumerate(request.ends.tolist()):
        source, target = (request.nodes[node] for node in ends)
        turned = (source, target) not in given  # the answer names its ends the other way round
        link = given.get((target, source) if turned else (source, target))
        if link is None:
            raise InputError(f"link {request.link_label(number)} has no paths")
        one, other = ends[::-1] if turned else ends
        by_role: list[list[int]] = [[] for _ in range(PATHS_PER_LINK)]
        has_fourth = backup and sharing is Sharing.DEDICATED and ROLES[BOTH_FAILED] in link
        for role in [*roles, BOTH_FAILED] if has_fourth else roles:
            start = (backup if role & SOURCE_FAILED else working)[one]
            goal = (backup if role & TARGET_FAILED else working)[other]
            by_role[role] = _path(view, link, ROLES[role], start, goal)
        if turned:
            intact, one_failed, other_failed, both_failed = (path[::-1] for path in by_role)
            by_role = [intact, other_failed, one_failed, both_failed]
        paths += by_role
    if len(links) > len(request.ends):
        raise InputError(f"it routes {len(links)} links, but the request has {len(request.ends)}")
    return paths


def _recoveries(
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
            path = paths[link] = _path(view, fields, "path", start, goal)[::way]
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


def _path(
    view: SubstrateView, link: Mapping[str, Any], role: str, start: int, goal: int
) -> list[int]:
    """Read one path, which must lead from `start` to `goal` over links and visit no site twice."""
    substrate = view.substrate
    names = link.get(role)
    subject = f"the {'new' if role == 'path' else role} path of {link['source']}–{link['target']}"
    if not isinstance(names, list | tuple) or not names:
        raise InputError(f"{subject} should be a list of sites, not {shown(names)}")
    path = [substrate.index.get(str(name), -1) for name in names]
    if (path[0], path[-1]) != (start, goal):
        raise InputError(
            f"{subject} runs from {names[0]} to {names[-1]}, "
            f"not from {substrate.ids[start]} to {substrate.ids[goal]}"
        )
    for hop, shown_as in zip(pairwise(path), pairwise(names), strict=True):
        try:
            [taken] = substrate.links_on(list(hop))
        except KeyError:
            raise InputError(
                f"{subject} uses {shown_as[0]}–{shown_as[1]}, which is no link"
            ) from None
        if substrate.link_resource(taken) in view.down:
            raise InputError(f"{subject} uses {shown_as[0]}–{shown_as[1]}, which is down")
    if len(set(path)) < len(path):
        raise InputError(f"{subject} visits a site twice")
    return path
