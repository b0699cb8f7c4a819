"""A graph as its file gives it: what every reader hands on, under the file's own names."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lcsvne.errors import InputError
from lcsvne.formats.reading.limits import MAX_LINKS, MAX_SITES, at_most
from lcsvne.formats.validation import shown

Fields = dict[str, Any]
DRAWN_AT = "drawn at"  # the field for a place in a drawing, which counts if there is no other
_FLOATED = re.compile(r"\d{1,15}[.,]0{1,2}|\d([.,]\d{1,15})?[eE]\+\d\d", re.ASCII)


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
    requests: list["Draft"] = field(default_factory=list)  # that the same file holds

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

    def add_unlisted_ends(self) -> None:
        """Add the nodes that only links name, for the formats that allow this."""
        ids = {node.id for node in self.nodes}
        for link in self.links:
            for end in (link.source, link.target):
                if end not in ids:
                    ids.add(end)
                    self.add_node(link.where, end, {})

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


def as_name(cell: Any) -> str:
    """A cell as a name. A whole number may come as 1.0 from pandas, or 1E+00 from a sheet."""
    text = " ".join(as_text(cell).replace("\u200b", "").split())
    if _FLOATED.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer():
        return as_text(number)
    return text


def flat(fields: Fields, without: Iterable[str] = ()) -> Fields:
    """Flatten nested values, as in "properties.cpu", and drop the empty ones."""
    result: Fields = {}
    for key, value in fields.items():
        if key in without or value is None or value == "":
            continue
        if isinstance(value, dict):
            result |= {f"{key}.{name}": inner for name, inner in flat(value).items()}
        else:
            result[as_text(key)] = value
    return result
