"""The facilities and the paper's paths in an answer, and whether it all fits."""

from collections.abc import Mapping, Sequence
from typing import Any

from lcsvne.accounting.reservations import Reservation, added, overbooked, reservation_of
from lcsvne.algorithms.checking.paths import checked_path
from lcsvne.algorithms.checking.recoveries import checked_recoveries
from lcsvne.errors import InputError
from lcsvne.formats.decision_log import log_entry
from lcsvne.formats.validation import shown
from lcsvne.model.embedding import (
    BOTH_FAILED,
    NO_RECOVERIES,
    PATHS_PER_LINK,
    ROLES,
    SOURCE_FAILED,
    TARGET_FAILED,
    WORKING,
    Embedding,
    Sharing,
)
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, NOTHING, Protection
from lcsvne.model.substrate import SubstrateView
from lcsvne.wording import units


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
        others = checked_recoveries(request, view, embedding, answer.get("recovery", []), protects)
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
            by_role[role] = checked_path(view, link, ROLES[role], start, goal)
        if turned:
            intact, one_failed, other_failed, both_failed = (path[::-1] for path in by_role)
            by_role = [intact, other_failed, one_failed, both_failed]
        paths += by_role
    if len(links) > len(request.ends):
        raise InputError(f"it routes {len(links)} links, but the request has {len(request.ends)}")
    return paths
