"""The one set of words for risks, causes and effects, on every screen and in every report.

Files, commands and the code say *facility*, as the paper does. People read *data centre*.
"""

from typing import NamedTuple

from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.request import Request, Requests
from lcsvne.model.risks import Protection, RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.simulation.effects import Effect
from lcsvne.wording import capitalised, counted, listed

DATA_CENTRE = "data centre"

KINDS = {
    RiskKind.FACILITY: DATA_CENTRE,
    RiskKind.LINK: "link",
    RiskKind.SITE: "site",
    RiskKind.GROUP: "group",
}

EFFECTS = {  # each follows "3 networks" or "Network r7"
    Effect.MOVED: "moved to a backup",
    Effect.REROUTED: "rerouted",
    Effect.CAME_BACK: "came back up",
    Effect.MOVED_BACK: "moved back",
    Effect.LOST_BACKUP: "lost a backup",
    Effect.REGAINED_BACKUP: "regained a backup",
    Effect.SLOWED: "became too slow",
    Effect.WENT_DOWN: "went down",
}
SUPPOSED_EFFECTS = EFFECTS | {  # of a failure that has not happened
    Effect.MOVED: "would move to a backup",
    Effect.REROUTED: "would reroute",
    Effect.LOST_BACKUP: "would lose a backup",
    Effect.SLOWED: "would become too slow",
    Effect.WENT_DOWN: "would go down",
}


class CauseWords(NamedTuple):
    """Why a request is blocked, each as a clause."""

    usual: str
    with_any_capacity: str


CAUSES = {
    Cause.CANDIDATES: CauseWords(
        "a node has too few data centres with room", "a node has too few allowed data centres"
    ),
    Cause.MATCHING: CauseWords(
        "there are too few data centres to go round",
        "the algorithm finds too few allowed data centres, or groups them badly",
    ),
    Cause.BANDWIDTH: CauseWords(
        "no route has room for one of its links", "no links join the data centres that it chose"
    ),
    Cause.RISK: CauseWords(
        "it could not survive one of the failures that it must",
        "a link, a site or a group leaves no way to recover",
    ),
    Cause.DELAY: CauseWords(
        "one of its links would be too slow",
        "the allowed data centres are too far apart for a limit on delay",
    ),
}


BROKEN_RULE = "a place that is fixed breaks a rule"


def cause(rejection: Rejection) -> str:
    """Why a request is blocked, as a clause without names or numbers."""
    return BROKEN_RULE if rejection.broken else CAUSES[rejection.cause].usual


def called(request: Request, noun: str) -> str:
    """A request in a sentence: "Larchwood Bank" if it has a name, and else as in "Network r7"."""
    return request.contract.label or f"{noun} {request.id}"


def has_names(requests: Requests) -> bool:
    return any(contract.label for contract in requests.contracts.values())


def fixed_places(substrate: Substrate, request: Request, node: int) -> str:
    """As in "fixed in Linz, backup fixed in Ried"; nothing for a node that is free."""
    places = zip(("fixed", "backup fixed"), request.places, strict=True)
    return ", ".join(
        f"{words} in {substrate.labels[sites[node]]}" for words, sites in places if sites[node] >= 0
    )


def any_one(protection: Protection) -> str:
    """Word what a protection covers, as in "any one data centre or link"."""
    kinds = listed((KINDS[kind] for kind in KINDS if kind in protection), joint="or")
    return f"any one {kinds}" if kinds else "no failure"


def thing(substrate: Substrate, *risks: int) -> str:
    """Name a risk, as in "data centre in Paris" or "link Paris–Lyon", to follow "the".

    Two make "links Paris–Lyon and Lyon–Nice", or "data centre in Paris and the link Lyon–Nice".
    """
    kind, *others = {substrate.risks.kind(risk) for risk in risks}
    if others or (kind == RiskKind.GROUP and len(risks) > 1):
        return " and the ".join(thing(substrate, risk) for risk in risks)
    names = " and ".join(map(substrate.risk_label, risks))
    where, s = "in" if substrate.geographic else "at", "s" * (len(risks) > 1)
    return {
        RiskKind.FACILITY: f"{DATA_CENTRE}{s} {where} {names}",
        RiskKind.LINK: f"link{s} {names}",
        RiskKind.SITE: f"whole site{s} {where} {names}",
        RiskKind.GROUP: f"region of {names}"
        if is_flood(substrate, risks[0])
        else f"group “{names}”",
    }[kind]


def brief(substrate: Substrate, *risks: int) -> str:
    """A name for lists, such as "Paris", "all of Paris" or "Paris and Lyon–Nice"."""
    return " and ".join(
        "all of " * (substrate.risks.kind(risk) == RiskKind.SITE) + substrate.risk_label(risk)
        for risk in risks
    )


def is_flood(substrate: Substrate, risk: int) -> bool:
    """Whether it is a region that nobody planned for."""
    group = substrate.risks.group(risk)
    return bool(group.disc) and not group.foreseen


def members(substrate: Substrate, risk: int) -> str:
    """What a group takes, as in "Paris and 4 links" or "2 sites and 7 links"."""
    group = substrate.risks.group(risk)
    names = [substrate.labels[site] for site in group.sites]
    names += (f"the {thing(substrate, site)}" for site in group.facilities)
    if len(names) > 1:
        names = [counted(len(names), "site" if group.sites else DATA_CENTRE)]
    if links := substrate.risks.links_among(substrate.risks.down([risk])):
        names.append(counted(len(links), "link"))
    return listed(names) or "nothing"


def outage(substrate: Substrate, risk: int, fails: bool) -> str:
    """A failure or a repair, as a sentence without its full stop."""
    if not fails:
        return f"The {thing(substrate, risk)} is repaired"
    if is_flood(substrate, risk):
        return f"{capitalised(substrate.risk_label(risk))} takes {members(substrate, risk)}"
    verb = "is cut" if substrate.risks.kind(risk) == RiskKind.LINK else "has failed"
    return f"The {thing(substrate, risk)} {verb}"
