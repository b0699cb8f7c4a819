"""The groups of a design: their form, and the changes to them."""

from itertools import count
from typing import Any

from dashboard.editor.forms import ASSUMED, availability, field, remover
from dashboard.state.runs import Region
from dashboard.ui import typed
from dashboard.ui.markup import Node, adder, button, group, tag
from lcsvne.errors import InputError
from lcsvne.formats.risk_fields import group_fields
from lcsvne.model.risks import Group, RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted, listed

_MOST_OPTIONS = 400  # in the menu of members; on a larger substrate they are clicked on the map
_FIELDS = {RiskKind.SITE: "sites", RiskKind.FACILITY: "facilities", RiskKind.LINK: "links"}


class GroupEditor:
    """Changes `fields`, which are those of a design whose groups are all given."""

    def __init__(self, fields: dict[str, Any], substrate: Substrate) -> None:
        self.fields = fields
        self.substrate = substrate
        self.renamed: dict[str, str] = {}  # new ids by old ones

    def add(self) -> None:
        taken = {risk_group["id"] for risk_group in self.fields["groups"]}
        name = typed.unused((f"group {number}" for number in count(1)), taken)
        self.fields["groups"].append({"id": name})

    def remove(self, index: int) -> None:
        """Remove a group, and its failures."""
        name = self._group(index).id
        del self.fields["groups"][index]
        self.fields["failures"] = [f for f in self.fields["failures"] if f.get("group") != name]
        if not self.fields["groups"]:
            self.fields["workload"]["group_mtbf"] = 0

    def rename(self, index: int, text: str) -> None:
        old = self._group(index).id
        new = typed.name(text, {risk_group.id for risk_group in self.substrate.groups} - {old})
        self.fields["groups"][index]["id"] = self.renamed[old] = new
        for failure in self.fields["failures"]:
            if failure.get("group") == old:
                failure["group"] = new

    def set_foreseen(self, index: int, foreseen: bool) -> None:
        self._store(index, self._group(index)._replace(foreseen=foreseen))

    def set_availability(self, index: int, text: str) -> None:
        share = typed.availability(text, "availability")
        self._store(index, self._group(index)._replace(availability=share))

    def toggle(self, index: int, risk: int) -> None:
        """Put a facility, a link or a whole site in a group, or take it out."""
        old = self._group(index)
        if risk >= self.substrate.risks.count - len(self.substrate.groups):
            raise InputError("that is no longer there")
        kind, member = self.substrate.risks.split(risk)
        members = {name: set(getattr(old, name)) for name in _FIELDS.values()}
        is_new = member not in members[_FIELDS[kind]]
        for name in ["links"] if kind == RiskKind.LINK else ["sites", "facilities"]:
            members[name].discard(member)
        if is_new:
            members[_FIELDS[kind]].add(member)
        changes: dict[str, Any] = {name: tuple(sorted(own)) for name, own in members.items()}
        self._store(index, old._replace(disc=None, **changes))

    def tap_site(self, index: int, site: int) -> None:
        """Cycle a site's membership: the whole site, its data centre alone, or nothing."""
        old = self._group(index)
        has_facility = typed.item(self.substrate.capacity.tolist(), site)
        is_taken = site in old.facilities or (site in old.sites and has_facility)
        kind = RiskKind.FACILITY if is_taken else RiskKind.SITE
        self.toggle(index, self.substrate.risks.number(kind, site))

    def add_region(self, region: Region) -> None:
        if not region.sites and not region.links:
            raise InputError("that region has no site or link in it")
        self.add()
        name = self.fields["groups"][-1]["id"]
        self._store(-1, Group(name, sites=region.sites, links=region.links, disc=region.disc))

    def _group(self, index: int) -> Group:
        return typed.item(list(self.substrate.groups), index)

    def _store(self, index: int, changed: Group) -> None:
        self.fields["groups"][index] = group_fields(self.substrate, changed)


def form(substrate: Substrate, chosen: int | None) -> Node:
    """A row per group, with the members of the `chosen` one under it."""
    rows = []
    for index, risk_group in enumerate(substrate.groups):
        opener = button(
            _size(risk_group), "group", index, "link", index == chosen, title="Show and edit"
        )
        name = field("group", index, risk_group.id, f"Name of {risk_group.id}")
        risk = substrate.risks.number(RiskKind.GROUP, index)
        share = tag("label", "Availability (%)", availability("group", index, substrate, risk))
        head = tag("div.head", name, opener, share, remover("remove_group", index, risk_group.id))
        members = _members(substrate, index) if index == chosen else None
        rows.append(tag("div.risk-group" + ".chosen" * (index == chosen), head, members, key=index))
    return group(*rows, tag("p.hint", ASSUMED if rows else "There are no groups yet."))


def actions() -> Node:
    hint = "Drag a disc over the map: what it reaches becomes a group"
    return group(
        button("Add a group", "add_group"),
        button("Draw a region", "disc", pressed=False, title=hint),
    )


def _size(members: Group) -> str:
    kinds = {"site": members.sites, "data centre": members.facilities, "link": members.links}
    return listed(counted(len(own), noun) for noun, own in kinds.items() if own) or "empty"


def _members(substrate: Substrate, index: int) -> Node:
    risk_group, risks = substrate.groups[index], substrate.risks
    inside = [
        risks.number(kind, n) for kind, name in _FIELDS.items() for n in getattr(risk_group, name)
    ]
    chips = (
        button(f"{_name(substrate, risk)} ×", "member", risk, "member", title="Take it out")
        for risk in inside
    )
    outside = [risk for risk in range(risks.count - len(substrate.groups)) if risk not in inside]
    menu = None
    if len(outside) <= _MOST_OPTIONS:
        names = {risk: _name(substrate, risk) for risk in outside}
        menu = adder(names, data_member=True, aria_label="Add a member")
    box = tag(
        "input", type="checkbox", data_on=risk_group.foreseen, data_set="foreseen", data_index=index
    )
    return group(tag("div.members", *chips, menu), tag("label", box, " FA-Risk plans for it"))


def _name(substrate: Substrate, risk: int) -> str:
    kind = substrate.risks.kind(risk)
    note = {RiskKind.SITE: ", whole site", RiskKind.FACILITY: ", data centre"}.get(kind, "")
    return substrate.risk_label(risk) + note
