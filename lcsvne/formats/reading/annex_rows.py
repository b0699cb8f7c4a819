"""The rows of a table of customers or new links, and the amounts in their cells."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import bandwidths, delays, measures, values
from lcsvne.formats.reading.choices import BITS_PER
from lcsvne.formats.reading.draft import Fields, as_name, as_text
from lcsvne.formats.reading.measures import Measure
from lcsvne.formats.reading.normalise import countable
from lcsvne.formats.reading.roles import Roles, Table, in_roles
from lcsvne.formats.validation import Unit, shown

_NUMERIC = ("demand", "bandwidth", "max_delay", "delay", "km", "radius", "min_availability")
_AROUND = re.compile(r"\A(?:[<≤=~\s]|max\b\.?|up to)+|\s*(?:%|v?cpus?|v?cores?|units?)\Z", re.I)
_NUMBER_AND_UNIT = re.compile(r"([\d.,][\d.,'’\s]{0,30}?)\s*([^\W\d][\w/]{0,11})")
_MONIES = r"pln|zł|czk|kč|huf|ft|ron|lei|sek|nok|dkk|kr|[acr]\$|aud|cad|nzd|brl|inr|jpy|cny|zar"
_CURRENCY = re.compile(
    rf"(?<![^\W\dkm])(?:{_MONIES})(?![^\W\d])\.?|[€$£¥₹₩₺₴₪]|eur(os?)?|usd|gbp|chf|[.,]-\Z", re.I
)
_MULTIPLES = {"k": 1e3, "thousand": 1e3, "000": 1e3, "m": 1e6, "mio": 1e6, "million": 1e6}
_MULTIPLE = re.compile(rf"(?<![a-z\d])({'|'.join(_MULTIPLES)})s?(?![a-z\d])", re.I)
_NO_LIMIT = ("any", "no limit", "unlimited", "best effort")


class Row(NamedTuple):
    where: str
    cells: Fields  # under their roles' names, without the gaps

    def name(self, role: str) -> str:
        return as_name(self.cells.get(role))


class RoledTable:
    """A table whose columns have their roles. A cell that cannot be read raises `InputError`."""

    def __init__(self, table: Table, roles: Roles, noun: str) -> None:
        self.table, self.roles, self._noun = table, roles, noun

    @cached_property
    def rows(self) -> list[Row]:
        rows = [
            Row(self.table.place(where), dict(_filled(in_roles(cells, self.roles))))
            for where, cells in self.table.rows
        ]
        return [row for row in rows if row.cells]

    def heading(self, role: str) -> str:
        return next(iter(self.roles.get(role, ())), "")

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        columns = {
            role: [_split(row.cells[role])[0] for row in self.rows if role in row.cells]
            for role in _NUMERIC
        }
        proven = values.proven_marks(cell for column in columns.values() for cell in column)
        return {
            role: values.decimal_marks(column, proven, self.table.separator)
            for role, column in columns.items()
        }

    def _number(self, row: Row, role: str, cell: Any) -> float:
        settled = values.settled(cell, self._marks[role], row.where, role)
        return values.required(settled, row.where, role)

    def demand(self, row: Row) -> float:
        size = self._number(row, "demand", _bare(row.cells["demand"]))
        return countable(size, row.where, "demand")

    def measure(self, row: Row, role: str, measure: Measure) -> float | None:
        """A delay or a limit in ms, or a length in km."""
        if role not in row.cells or as_text(row.cells[role]).casefold() in _NO_LIMIT:
            return None
        cell, heading = row.cells[role], self.heading(role)
        value = measures.spelt(_bare(cell), measure)
        stated = measures.stated_factor(heading, measure)
        size = delays.size_of(cell, value, stated or 1, self._marks[role], row.where, measure)
        if not (stated or value.factor):
            unit = "km" if measure == "km" else "ms"
            note(f"{shown(heading)} states no unit, so it was read in {unit}")
        if measure != "km" and measures.is_round_trip(heading):
            note(f"{shown(heading)} is a round trip, so it was halved: delays are one way")
            return size / 2
        return size

    def bandwidth_unit(self, row: Row) -> Unit | None:
        """The unit that the row's cell, its column of units or the heading states."""
        written = _split(row.cells["bandwidth"])[1] or row.name("unit")
        if not written:
            return bandwidths.unit_in(self.heading("bandwidth"))
        if unit := bandwidths.unit_named(written):
            return unit
        raise InputError(
            f"{row.where}: the bandwidth's unit should be one such as Mbps or Gbit/s, "
            f"not {shown(written)}"
        )

    def bandwidth(self, row: Row, wanted: Unit | None) -> float | None:
        """The bandwidth in the `wanted` unit, which is None only if no row states any."""
        if "bandwidth" not in row.cells:
            return None
        unit = self.bandwidth_unit(row)
        size = self._number(row, "bandwidth", _split(row.cells["bandwidth"])[0])
        about = f"the bandwidths of the {self._noun}"
        if wanted and not unit:
            note(f"{about} were read in {wanted} where they state no unit")
        elif wanted and unit and unit != wanted:
            note(f"{about} were converted to {wanted}")
            size = round(size * BITS_PER[unit] / BITS_PER[wanted], 9)
        return countable(size, row.where, "bandwidth")

    def cost(self, row: Row) -> float:
        """A sum of money, such as "€540,000" or "1.2M". The heading may count in thousands."""
        cell = row.cells.get("cost")
        multiple = _MULTIPLE.search(_CURRENCY.sub(" ", self.heading("cost").replace("_", " ")))
        word = multiple[1].casefold() if multiple else ""
        if isinstance(cell, str):
            digits, suffix = _split(_CURRENCY.sub("", cell).strip())
            if suffix.casefold() in _MULTIPLES or not suffix:
                cell, word = digits, suffix.casefold() or word
            if values.TWO_WAYS.fullmatch(cell) and not word:  # no price has three decimals
                cell = re.sub("[.,]", "", cell)
            cell = values.settled(cell, self._marks["km"], row.where, "cost")
        size = values.required(cell, row.where, "cost") * _MULTIPLES.get(word, 1)
        return values.required(round(size, 6), row.where, "cost")


def _filled(cells: Fields) -> Iterator[tuple[str, Any]]:
    """The cells that are no gaps. A customer or a part may well be called "NA"."""
    for role, cell in cells.items():
        is_name = role in ("customer", "part") and as_text(cell).isalpha()
        if is_name or not values.is_missing(cell):
            yield role, cell


def _bare(cell: Any) -> Any:
    """A cell without the words around its amount, as in "≤ 20 ms" or "8 vCPU"."""
    return _AROUND.sub("", cell[:100].strip()) or cell if isinstance(cell, str) else cell


def _split(cell: Any) -> tuple[Any, str]:
    """A cell's number, and any word behind it."""
    cell = _bare(cell)
    is_text = isinstance(cell, str) and not values.NUMBER.fullmatch(cell)
    match = _NUMBER_AND_UNIT.fullmatch(cell) if is_text else None
    return (match[1], match[2]) if match else (cell, "")
