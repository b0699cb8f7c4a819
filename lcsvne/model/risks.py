"""Risks: the sets of things that fail together, and how they are numbered.

Resources are numbered facilities first, then links. Risks are numbered facilities, links, sites
and then groups, so the risk that takes one resource alone has that resource's number.
"""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from lcsvne.model.numbers import Ints

Point = tuple[float, float]


class RiskKind(StrEnum):
    """What a risk takes down."""

    FACILITY = "facility"  # one facility; its switch works, as in the paper
    LINK = "link"
    SITE = "site"  # one facility, its switch, and so all its links
    GROUP = "group"  # any facilities, sites and links that the scenario names together


# The kinds of risk, any one of which a network survives.
Protection = frozenset[RiskKind]
NOTHING = Protection()
ANY_FACILITY = Protection({RiskKind.FACILITY})
ANY_FACILITY_OR_LINK = Protection({RiskKind.FACILITY, RiskKind.LINK})
ANY_RISK = Protection(RiskKind)


class Group(NamedTuple):
    """Things that fail together, such as the links in one duct or all that a flood reaches."""

    id: str
    facilities: tuple[int, ...] = ()
    sites: tuple[int, ...] = ()
    links: tuple[int, ...] = ()
    foreseen: bool = True  # otherwise it can fail, but no algorithm plans for it
    disc: tuple[Point, Point] | None = None  # for maps: its middle, and a point on its rim
    availability: float | None = None  # as its file gives it


class Risks:
    """All the risks of one substrate, known by number."""

    def __init__(self, sites: int, ends: Ints, groups: tuple[Group, ...]) -> None:
        self._ends = ends
        self._groups = groups
        self.resources = sites + len(ends)  # how many there are
        self.count = self.resources + sites + len(groups)
        self._numbers = {
            RiskKind.FACILITY: range(sites),
            RiskKind.LINK: range(sites, self.resources),
            RiskKind.SITE: range(self.resources, self.resources + sites),
            RiskKind.GROUP: range(self.resources + sites, self.count),
        }

    def number(self, kind: RiskKind, index: int) -> int:
        """The risk of the facility, link, site or group that has `index` among its own kind."""
        return self._numbers[kind][index]

    def split(self, risk: int) -> tuple[RiskKind, int]:
        """The kind and the index of `risk`: the reverse of `number`."""
        for kind, numbers in self._numbers.items():
            if risk in numbers:
                return kind, risk - numbers.start
        raise IndexError(f"there is no risk {risk}")

    def kind(self, risk: int) -> RiskKind:
        return self.split(risk)[0]

    def members(self, risk: int) -> list[int]:
        """The resources that `risk` names. Unlike `down`, it leaves out the links of a site."""
        group = self.group(risk)
        links = (self.number(RiskKind.LINK, link) for link in group.links)
        return [*group.facilities, *group.sites, *links]

    def group(self, risk: int) -> Group:
        """What `risk` is made of. Any risk can be seen as a group."""
        kind, index = self.split(risk)
        if kind == RiskKind.FACILITY:
            return Group("", facilities=(index,))
        if kind == RiskKind.LINK:
            return Group("", links=(index,))
        return Group("", sites=(index,)) if kind == RiskKind.SITE else self._groups[index]

    def down(self, failed: Iterable[int]) -> frozenset[int]:
        """The resources that are lost when the risks in `failed` strike."""
        links = self._numbers[RiskKind.LINK]
        lost: set[int] = set()
        for group in map(self.group, failed):
            lost.update(group.facilities, group.sites)
            lost.update(links[link] for link in group.links)
            for site in group.sites:
                lost.update(links[link] for link in (self._ends == site).nonzero()[0].tolist())
        return frozenset(lost)

    def links_among(self, resources: Iterable[int]) -> frozenset[int]:
        """Those of `resources` that are links, each by its index among the links."""
        links = self._numbers[RiskKind.LINK]
        return frozenset(resource - links.start for resource in resources if resource in links)

    def is_covered(self, risk: int, protection: Protection) -> bool:
        """Whether a network with `protection` is promised to survive `risk`."""
        return self.kind(risk) in protection and self.group(risk).foreseen

    def covered(self, protection: Protection) -> list[int]:
        """All the risks that `protection` covers, in order."""
        groups = self._numbers[RiskKind.GROUP]
        kinds = (numbers for kind, numbers in self._numbers.items() if kind in protection)
        risks = (risk for numbers in kinds for risk in numbers)
        return [risk for risk in risks if risk not in groups or self.group(risk).foreseen]
