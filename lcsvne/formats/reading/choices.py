"""What a user may say about a file, and what is shown so that they can."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, Literal, NamedTuple, get_args

from pydantic import BaseModel, Field

from lcsvne.errors import InputError
from lcsvne.formats.validation import Unit, check, shown
from lcsvne.wording import listed

Part = Literal["links", "sites", "customers", "customer_links", "targets", "new_links"]

ROLES: dict[Part, tuple[str, ...]] = {
    "links": ("source", "target", "bandwidth", "unit", "delay", "km", "availability"),
    "sites": ("id", "label", "capacity", "lon", "lat", "x", "y", "availability"),
    "customers": (
        "customer", "min_availability", "part", "demand", "candidates", "near", "radius",
        "working", "backup", "linked_from", "linked_to", "bandwidth", "unit", "max_delay",
    ),
    "customer_links": ("customer", "source", "target", "bandwidth", "unit", "max_delay"),
    "targets": ("customer", "label", "min_availability", "max_delay"),
    "new_links": ("source", "target", "cost", "km", "bandwidth", "unit", "delay", "availability"),
}  # fmt: skip
NOUNS: dict[Part, str] = {part: part for part in ROLES}
NOUNS |= {"customer_links": "customers' links", "new_links": "new links"}
OF_CUSTOMERS: tuple[Part, ...] = ("customers", "customer_links", "targets")
ANNEX: tuple[Part, ...] = (*OF_CUSTOMERS, "new_links")
BITS_PER: dict[Unit, float] = {unit: 1000.0**power for power, unit in enumerate(get_args(Unit))}
_OF_EITHER = "availability"  # without a part, it is of the links, the sites or both


def key_of(part: Part, role: str) -> str:
    """A role's name in `Choices.columns`. It names its part unless that is the first to have it."""
    first = next(each for each, roles in ROLES.items() if role in roles)
    return role if part == first and role != _OF_EITHER else f"{part}.{role}"


KEYS = {key_of(part, role): (part, role) for part, roles in ROLES.items() for role in roles}


class Choices(BaseModel, frozen=True):
    """The user's choice of columns, sheets and unit. Whatever is left out is guessed."""

    columns: dict[str, str] = Field({}, max_length=len(KEYS) + 1)  # role: heading, or "" for none
    sheet: str | None = None  # the table of links
    site_sheet: str | None = None  # the table of sites, or "" for none
    tables: dict[Part, str] = Field({})  # of the parts of the annex, or "" for none
    unit: Unit | None = None  # in which bandwidths are counted

    @classmethod
    def checked(
        cls, columns: Any = None, unit: Any = None, tables: Any = None, **sheets: Any
    ) -> "Choices":
        """Check the choices. `columns` and `tables` are mappings, or texts like "source=From"."""
        spellings = {name.casefold(): name for name in BITS_PER}
        fields = {
            "columns": _pairs(columns, "column", "role", _role, "source=From"),
            "tables": _pairs(tables, "table", "kind", _part, "customers=Clients"),
            "unit": spellings.get(str(unit).casefold().replace("bit/s", "bps"), unit),
        }
        return check(cls, fields | sheets)

    def of(self, part: Part) -> dict[str, str]:
        keys = {key_of(part, role): role for role in ROLES[part]}
        return {keys[key]: name for key, name in self.columns.items() if key in keys}

    def only(self, parts: Collection[Part]) -> "Choices":
        """What is said of the tables and columns of these parts."""
        return Choices(
            columns={k: v for k, v in self.columns.items() if KEYS.get(k, ["links"])[0] in parts},
            sheet=self.sheet if "links" in parts else None,
            site_sheet=self.site_sheet if "sites" in parts else None,
            tables={part: name for part, name in self.tables.items() if part in parts},
            unit=self.unit if "links" in parts else None,
        )

    def settled(self, finders: Mapping[Part, Callable[[str], str | None]]) -> "Choices":
        """With a plain `availability` given to each part whose finder knows that column."""
        if (name := self.columns.get(_OF_EITHER)) is None:
            return self
        parts = [part for part, find in finders.items() if not name or find(name)]
        columns = {key_of(part, _OF_EITHER): name for part in parts or list(finders)[:1]}
        return self.model_copy(update={"columns": columns | self.columns})


GUESS = Choices()


def _pairs(
    given: Any, option: str, noun: str, key_for: Callable[[Any], str], example: str
) -> dict[str, str]:
    if not isinstance(given, str | list | tuple):
        if not hasattr(given or {}, "items"):
            raise InputError(f"{option}s: should map {noun}s to names, not {shown(given)}")
        return {key_for(key): str(name or "") for key, name in (given or {}).items()}
    pairs: dict[str, str] = {}
    for text in [given] if isinstance(given, str) else given:
        key, equals, name = str(text).partition("=")
        if not equals:
            raise InputError(
                f"{option}: should be {noun.upper()}=NAME, as in {example}, not {shown(text)}"
            )
        if pairs.setdefault(key_for(key), name) != name:
            raise InputError(f"{option}: the {noun} {shown(key)} is given twice")
    return pairs


def _spelt(text: Any) -> str:
    return str(text).strip().casefold().replace("-", "_").replace(" ", "_")


def _role(text: Any) -> str:
    key = _spelt(text)
    whole = {f"{part}.{role}": short for short, (part, role) in KEYS.items()}
    if key in KEYS or key in whole or key == _OF_EITHER:
        return whole.get(key, key)
    of_part = [each for each in whole if each.startswith(key.partition(".")[0] + ".")]
    roles = of_part or dict.fromkeys(role for _, role in KEYS.values())
    raise InputError(f"column: {shown(text)} is not a role; choose {listed(roles, 40, 'or')}")


def _part(text: Any) -> str:
    if _spelt(text) not in ANNEX:
        raise InputError(f"table: {shown(text)} is not a kind; choose {listed(ANNEX, joint='or')}")
    return _spelt(text)


class Listing(NamedTuple):
    """A table of a file, or the nodes or links of a graph, and what was made of it."""

    name: str
    use: Part | None  # None if it was passed over
    columns: dict[str, str | None]  # the role of each
    first_rows: list[list[str]]
    rows: int
    fixed: tuple[str, ...] = ()  # the roles that the format itself settles
