"""What a user may say about a file, and what is shown so that they can."""

from typing import Any, Literal, NamedTuple, get_args

from pydantic import BaseModel, Field

from lcsvne.errors import InputError
from lcsvne.formats.validation import check, shown
from lcsvne.wording import listed

Part = Literal["links", "sites"]
Unit = Literal["bps", "kbps", "Mbps", "Gbps", "Tbps"]

ROLES: dict[Part, tuple[str, ...]] = {
    "links": ("source", "target", "bandwidth", "unit", "delay", "km"),
    "sites": ("id", "label", "capacity", "lon", "lat", "x", "y"),
}
BITS_PER = {unit: 1000.0**power for power, unit in enumerate(get_args(Unit))}


class Choices(BaseModel, frozen=True):
    """The user's choice of columns, sheets and unit. Whatever is left out is guessed."""

    columns: dict[str, str] = Field({}, max_length=20)  # role: heading, or "" for none
    sheet: str | None = None  # the table of links
    site_sheet: str | None = None  # the table of sites, or "" for none
    unit: Unit | None = None  # in which bandwidths are counted

    @classmethod
    def checked(cls, columns: Any = None, unit: Any = None, **sheets: Any) -> "Choices":
        """Check the choices. `columns` is a mapping, or texts such as "source=From"."""
        if isinstance(columns, str | list | tuple):
            columns = _pairs([columns] if isinstance(columns, str) else columns)
        if not hasattr(columns or {}, "items"):
            raise InputError(f"columns: should map roles to names, not {shown(columns)}")
        named = {_role(role): str(name or "") for role, name in (columns or {}).items()}
        spellings = {name.casefold(): name for name in BITS_PER}
        unit = spellings.get(str(unit).casefold().replace("bit/s", "bps"), unit)
        return check(cls, {"columns": named, "unit": unit, **sheets})

    def of(self, part: Part) -> dict[str, str]:
        return {role: name for role, name in self.columns.items() if role in ROLES[part]}


GUESS = Choices()


def _pairs(texts: Any) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        role, equals, name = str(text).partition("=")
        if not equals:
            raise InputError(f"column: should be ROLE=NAME, as in source=From, not {shown(text)}")
        if pairs.setdefault(_role(role), name) != name:
            raise InputError(f"column: the role {shown(role)} is given twice")
    return pairs


def _role(text: Any) -> str:
    role, roles = str(text).strip().casefold(), [*ROLES["links"], *ROLES["sites"]]
    if role not in roles:
        raise InputError(f"column: {shown(text)} is not a role; choose {listed(roles, 20, 'or')}")
    return role


class Listing(NamedTuple):
    """A table of a file, or the nodes or links of a graph, and what was made of it."""

    name: str
    use: Part | None  # None if it was passed over
    columns: dict[str, str | None]  # the role of each
    first_rows: list[list[str]]
    rows: int
    fixed: tuple[str, ...] = ()  # the roles that the format itself settles
