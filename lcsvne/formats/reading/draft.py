"""A graph as its file gives it: what every reader hands to the normalising step."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from lcsvne.errors import InputError
from lcsvne.formats.reading.limits import MAX_LINKS, MAX_SITES, at_most
from lcsvne.formats.validation import shown

Fields = dict[str, Any]
Names = Mapping[str, tuple[str, ...]]

# What we call a field, and what files call it, the most telling name first.
NODE_NAMES: Names = {
    "label": ("label", "name", "sitename", "nodename", "city"),
    "capacity": ("capacity", "cpu", "cpus", "cpucapacity", "nodecapacity", "cores", "compute"),
    "demand": ("demand",),
    "lon": ("lon", "longitude", "lng", "long"),
    "lat": ("lat", "latitude"),
    "x": ("x", "posx", "xpos"),
    "y": ("y", "posy", "ypos"),
    "pos": ("pos", "position"),
    "junction": ("hyperedge",),
    "gpu": ("gpu",),
    "ram": ("ram",),
}
LINK_NAMES: Names = {
    "bandwidth": ("bandwidth", "bw", "capacity", "linkbandwidth", "linkcapacity", "speed"),
    "speed": ("linkspeedraw",),
    "weight": ("weight",),
}
HEADER_NAMES: Names = {
    "arrival": ("arrivaltime", "arrival"),
    "lifetime": ("lifetime",),
    "creator": ("creator",),
}
_UNIT = re.compile(r"\(.*\)|\[.*\]|[\s_](in[\s_])?[kmgt]?(bps|b(it)?/s|bits?)\s*$")


class NotANetwork(InputError):
    """A file in none of the formats, as opposed to a damaged one."""


class Node(NamedTuple):
    where: str
    id: str
    fields: Fields


class Link(NamedTuple):
    where: str
    source: str
    target: str
    fields: Fields


@dataclass
class Draft:
    format: str
    directed: bool | None = None  # None: the format does not say
    header: Fields = field(default_factory=dict)
    nodes: list[Node] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    exact: bool = False  # written by us, so nothing is to be second-guessed

    @property
    def is_request(self) -> bool:
        return "arrival" in self.header or "lifetime" in self.header

    def add_node(self, where: str, name: Any, fields: Fields) -> None:
        self.nodes.append(Node(where, self._name(where, "id", name), fields))
        at_most(len(self.nodes), MAX_SITES, "sites")

    def add_link(self, where: str, source: Any, target: Any, fields: Fields) -> None:
        ends = self._name(where, "source", source), self._name(where, "target", target)
        self.links.append(Link(where, *ends, fields))
        at_most(len(self.links), MAX_LINKS, "links")

    def _name(self, where: str, key: str, value: Any) -> str:
        if not isinstance(value, str | int | float | None):
            raise InputError(f"{where}: {key} should be one name or number, not {shown(value)}")
        name = value if self.exact and isinstance(value, str) else as_text(value)
        if not name:
            raise InputError(f"{where}: has no {key}")
        return name


def as_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else str(value).encode(errors="replace").decode()
    return unicodedata.normalize("NFC", text).strip()


@lru_cache(maxsize=1024)
def plain_key(key: str) -> str:
    """In lower case, without blanks, punctuation or a unit: "Link BW (Mbps)" is "linkbw"."""
    return re.sub(r"[\W_]", "", _UNIT.sub("", key[:100].casefold()))


def known(fields: Iterable[tuple[str, Any]], names: Names) -> Fields:
    """The fields that have a meaning, under our names for them."""
    given = {plain_key(key): value for key, value in fields if value is not None and value != ""}
    return {
        ours: given[name]
        for ours, theirs in names.items()
        for name in reversed(theirs)
        if name in given
    }
