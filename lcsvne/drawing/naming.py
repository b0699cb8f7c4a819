"""Risks in the plain words of the screens and reports."""

from lcsvne.drawing.lettering import short
from lcsvne.model.risks import RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted, listed

DATA_CENTRE = "data centre"  # the screens' word for a facility


def thing(substrate: Substrate, *risks: int) -> str:
    """As in "data centre in Paris" or "link Paris–Lyon". Several risks are all facilities."""
    kind = substrate.risks.kind(risks[0])
    names = " and ".join(map(substrate.risk_label, risks))
    where = "in" if substrate.geographic else "at"
    return {
        RiskKind.FACILITY: f"{DATA_CENTRE}{'s' * (len(risks) > 1)} {where} {names}",
        RiskKind.LINK: f"link {names}",
        RiskKind.SITE: f"whole site {where} {names}",
        RiskKind.GROUP: "flooded region" if is_flood(substrate, risks[0]) else f"group “{names}”",
    }[kind]


def brief(substrate: Substrate, risk: int) -> str:
    """A name for lists, such as "Paris", "Paris–Lyon" or "all of Paris"."""
    kind = substrate.risks.kind(risk)
    return "all of " * (kind == RiskKind.SITE) + substrate.risk_label(risk)


def on_button(substrate: Substrate, risk: int) -> str:
    """A name that fits after a button's verb."""
    kind = substrate.risks.kind(risk)
    if kind == RiskKind.LINK:
        return "the link"
    if kind == RiskKind.SITE:
        return "the whole site"
    if kind == RiskKind.GROUP:
        return "the region" if is_flood(substrate, risk) else "the group"
    return short(substrate.risk_label(risk), 14)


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
