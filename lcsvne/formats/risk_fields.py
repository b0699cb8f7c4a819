"""Risks and groups as files name them, by the ids of their sites."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lcsvne.errors import InputError
from lcsvne.formats.scenario_schema import GroupData
from lcsvne.formats.validation import shown
from lcsvne.model.risks import Group, Protection, RiskKind
from lcsvne.model.substrate import Substrate

KINDS = "facility, link, site or group"


def risk_fields(substrate: Substrate, risk: int) -> dict[str, Any]:
    """Name a risk as files do, such as {"site": "A"} or {"link": ["A", "B"]}."""
    kind, index = substrate.risks.split(risk)
    if kind == RiskKind.LINK:
        return {str(kind): _link_ids(substrate, index)}
    return {
        str(kind): substrate.groups[index].id if kind == RiskKind.GROUP else substrate.ids[index]
    }


def risk_in_words(substrate: Substrate, risk: int) -> str:
    """Name a risk by its ids, as in "site A" or "link A–B"."""
    [(kind, name)] = risk_fields(substrate, risk).items()
    return f"{kind} {'–'.join(name) if kind == RiskKind.LINK else name}"


def risk_from(substrate: Substrate, fields: Mapping[str, Any], where: str) -> int:
    """The risk that `fields` name under one of the kinds. `where` is their place, for errors."""
    kinds = [kind for kind in RiskKind if fields.get(kind) is not None]
    if len(kinds) != 1:
        found = f", not both {kinds[0]} and {kinds[1]}" if kinds else ""
        raise InputError(f"{where}: should name one {KINDS}{found}")
    [kind] = kinds
    name = fields[kind]
    where = f"{where}.{kind}"
    if kind == RiskKind.LINK:
        return substrate.risks.number(kind, _link(substrate, name, where))
    if kind == RiskKind.GROUP:
        ids = [group.id for group in substrate.groups]
        if name not in ids:
            raise InputError(f"{where}: {shown(name)} is not a group")
        return substrate.risks.number(kind, ids.index(name))
    site = site_from(substrate, name, where)
    if kind == RiskKind.FACILITY and not substrate.capacity[site]:
        raise InputError(f"{where}: {shown(name)} is a switch with no facility")
    return substrate.risks.number(kind, site)


def group_fields(substrate: Substrate, group: Group) -> dict[str, Any]:
    """One group as in a scenario file, without what is empty or usual."""
    members = {
        "facilities": [substrate.ids[site] for site in group.facilities],
        "sites": [substrate.ids[site] for site in group.sites],
        "links": [_link_ids(substrate, link) for link in group.links],
    }
    fields: dict[str, Any] = {"id": group.id}
    fields |= {name: listed for name, listed in members.items() if listed}
    if not group.foreseen:
        fields["foreseen"] = False
    if group.disc:
        fields["disc"] = [list(point) for point in group.disc]
    if group.availability is not None:
        fields["availability"] = group.availability
    return fields


def groups_from(substrate: Substrate, data: Iterable[GroupData]) -> tuple[Group, ...]:
    groups: dict[str, Group] = {}
    for number, fields in enumerate(data):
        where = f"groups[{number}]"
        if fields["id"] in groups:
            raise InputError(f"{where}.id: {shown(fields['id'])} is used twice")
        facilities = {
            site_from(substrate, n, f"{where}.facilities") for n in fields.get("facilities", ())
        }
        sites = {site_from(substrate, name, f"{where}.sites") for name in fields.get("sites", ())}
        links = {_link(substrate, ends, f"{where}.links") for ends in fields.get("links", ())}
        groups[fields["id"]] = Group(
            fields["id"],
            tuple(sorted(facilities)),
            tuple(sorted(sites)),
            tuple(sorted(links)),
            fields.get("foreseen", True),
            fields.get("disc"),
            fields.get("availability"),
        )
    return tuple(groups.values())


def protection_from(kinds: str | Iterable[str], where: str) -> Protection:
    """Read kinds of risk from a list, or from text such as "facility,link"."""
    if not isinstance(kinds, Iterable):
        raise InputError(f"{where}: should list kinds of risk, not be {shown(kinds)}")
    names = kinds.replace(",", " ").split() if isinstance(kinds, str) else list(kinds)
    for name in names or [""]:
        if str(name).lower() not in list(RiskKind):
            raise InputError(f"{where}: {shown(name)} is not one of {KINDS}")
    return Protection(RiskKind(name.lower()) for name in names)


def _link_ids(substrate: Substrate, link: int) -> list[str]:
    return [substrate.ids[site] for site in substrate.ends[link].tolist()]


def site_from(substrate: Substrate, name: str, where: str) -> int:
    if name not in substrate.index:
        raise InputError(f"{where}: {shown(name)} is not a site")
    return substrate.index[name]


def _link(substrate: Substrate, ends: Sequence[str], where: str) -> int:
    try:
        [link] = substrate.links_on([site_from(substrate, name, where) for name in ends])
    except KeyError:
        raise InputError(f"{where}: no link joins {shown(ends[0])} and {shown(ends[1])}") from None
    return link
