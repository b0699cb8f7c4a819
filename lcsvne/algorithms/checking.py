"""The check of a plug-in's answer, be it in the shape of a log's line or an `Embedding`."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

from pydantic import TypeAdapter

from lcsvne.accounting.reservations import Reservation, added, overbooked, reservation_of
from lcsvne.algorithms.limits import slow_paths
from lcsvne.errors import InputError
from lcsvne.formats.decision_log import LoggedRecovery, log_entry
from lcsvne.formats.placement import Placement
from lcsvne.formats.risk_fields import risk_in_words
from lcsvne.formats.validation import check, shown
from lcsvne.model.delays import delay_of
from lcsvne.model.embedding import NO_RECOVERIES, Cause, Embedding, Rejection, Sharing, causes_under
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, NOTHING, Protection
from lcsvne.model.substrate import SubstrateView
from lcsvne.wording import milliseconds, units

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
    substrate = view.substrate
    placed = Placement(
        request, substrate, view.down, answer, protects, sharing is Sharing.DEDICATED
    )
    others = {}
    if protects > ANY_FACILITY:
        given = check(_RECOVERIES, {"recovery": answer.get("recovery", [])})["recovery"]
        others = placed.recoveries(given, is_whole=False)
    paths = [path for by_role in placed.paths for path in by_role]
    for path in chain(paths, *(recovery.paths.values() for recovery in others.values())):
        if len(set(path)) < len(path):
            names = "–".join(substrate.ids[site] for site in path)
            raise InputError(f"the path {names} visits a site twice")
    embedding = Embedding.of(request, placed.working, placed.backup, paths, sharing, others)
    recoveries = embedding.recoveries if protects else NO_RECOVERIES
    embedding = embedding._replace(recoveries=recoveries, protects=protects)
    for link, path in slow_paths(substrate, request, embedding):
        delay, limit = delay_of(substrate, path), request.limit(link)
        raise InputError(
            f"the path {'–'.join(substrate.ids[site] for site in path)} of "
            f"{request.link_label(link)} takes {milliseconds(delay, limit)}, over its limit of "
            f"{milliseconds(limit, delay)}"
        )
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


def checked_rejection(
    request: Request, view: SubstrateView, rejection: Rejection, protects: Protection
) -> Rejection:
    """Check that a rejection which a plug-in made itself names a cause and things that exist."""
    if rejection.cause not in causes_under(protects, request.is_limited):
        raise InputError(f"{shown(rejection.cause)} is not a cause for which it can block")
    for what, named, count in (
        ("node", rejection.nodes, len(request.nodes)),
        ("site", rejection.sites, view.substrate.size),
        ("risk", rejection.risks, view.substrate.risks.count),
        ("link", [rejection.link] * (rejection.link != -1), len(request.ends)),
    ):
        if strangers := [number for number in named if number not in range(count)]:
            raise InputError(f"its rejection names {what} number {strangers[0]}, and there is none")
    return rejection._replace(cause=Cause(rejection.cause))


def _check_fit(view: SubstrateView, reservation: Reservation) -> None:
    """Raise an `InputError` that names the first resource with too little free."""
    resource = overbooked(view, reservation)
    if resource is None:
        return
    name = risk_in_words(view.substrate, resource)
    row = reservation.rows[:, 0].tolist().index(resource)
    more = added(view, reservation)[row]
    free = view.free[resource]
    raise InputError(f"it would reserve {units(more)} on {name}, which has {units(free)} free")
