"""Numbers as files spell them. A table's points and commas are judged by all its numbers."""

import math
import re
from collections.abc import Collection, Iterable
from typing import Any

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.draft import Fields
from lcsvne.formats.validation import shown

NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a fraction, or thousands
GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_MISSING = {"", "-", "–", "—", "?", "na", "n/a", "#n/a", "nan", "none", "null", "unknown"}
_SPEED = re.compile(
    r"([\d.,]+)\s*([kKmMgGtT]?)(?i:bps|bits?/s|b/s|bit)|([\d.,]+)\s*([KMGT])(?:bE|E|b)?"
)
_LARGEST = 1e15
Rows = list[tuple[str, Fields]]
_NUMERIC = ("bandwidth", "capacity", "x", "y", "lon", "lat")
_USUAL = "usual"  # no number proves the decimal mark, but nothing speaks against a point


def number(value: Any, where: str, key: str) -> float | None:
    """Read a number, or None where the file leaves a gap."""
    spelt = value
    if isinstance(value, str):
        text = value.strip().replace("−", "-")
        if text.casefold() in _MISSING:
            return None
        if "," in text and TWO_WAYS.fullmatch(text) and key not in ("lon", "lat"):
            raise two_ways(text, where, key)
        value = float(text.replace(",", ".")) if NUMBER.fullmatch(text) else text
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"{where}: {key} should be a number, not {shown(spelt)}")
    if abs(value) > _LARGEST:
        raise InputError(f"{where}: {key} should be at most {_LARGEST:g}, not {shown(spelt)}")
    return float(value)


def is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value.strip().casefold() in _MISSING)


def is_speed(value: Any) -> bool:
    """Whether it reads like "10 Gbps"."""
    return isinstance(value, str) and bool(_SPEED.fullmatch(value.strip()))


def is_quantity(value: Any) -> bool:
    """Whether it is a number or a speed, in any of the usual spellings."""
    if isinstance(value, str):
        text = value.strip()
        return bool(NUMBER.fullmatch(text) or GROUPED.fullmatch(text)) or is_speed(text)
    return isinstance(value, int | float) and not isinstance(value, bool)


def two_ways(text: str, where: str, key: str) -> InputError:
    whole, fraction = re.split("[.,]", text)
    decimals = fraction[:2] if fraction.endswith("0") else fraction + "0"
    return InputError(
        f"{where}: {key} {shown(text)} may be a fraction or thousands; "
        f"write {whole}.{decimals} or {whole}{fraction}"
    )


def amount(value: Any, where: str, key: str) -> float | None:
    size = number(value, where, key)
    if size is not None and size < 0:
        raise InputError(f"{where}: {key} should be 0 or more, not {shown(value)}")
    return size


def required(value: Any, where: str, key: str) -> float:
    size = amount(value, where, key)
    if size is None:
        raise InputError(f"{where}: has no {key}")
    return size


def whole(value: Any, where: str, key: str) -> int:
    size = required(value, where, key)
    if not size.is_integer():
        raise InputError(f"{where}: {key} should be a whole number, not {shown(value)}")
    return int(size)


def bit_rate(value: Any, where: str) -> float | None:
    """The bit/s of a value such as "2.5 Gbps" or "10G"; None if it has no unit."""
    match = _SPEED.fullmatch(value.strip()) if isinstance(value, str) else None
    if not match or "B/s" in value or "Bps" in value:  # those are bytes
        return None
    size, prefix = match[1] or match[3], match[2] or match[4] or " "
    return required(size, where, "bandwidth") * 1000 ** " kmgt".index(prefix.lower())


def settle_marks(rows: Rows, separator: str) -> Rows:
    """Spell each number in one way. The rows are under the names of their roles."""
    marks = {
        key: {_decimal_mark(fields.get(key), key) for _, fields in rows} - {""} for key in _NUMERIC
    }
    for key in _NUMERIC[:-2]:  # degrees have no thousands
        spelt = [(where, fields) for where, fields in rows if isinstance(fields.get(key), str)]
        texts = [fields[key].strip() for _, fields in spelt]
        proven = marks[key] or set().union(*marks.values())
        if not marks[key] and "," not in proven and _looks_grouped(texts):
            proven = set()
        elif not proven and separator != ";":
            proven = {_USUAL}
        for where, fields in spelt:
            fields[key] = _ungrouped(fields[key].strip(), proven, where, key)
    return rows


def table_marks(rows: Rows) -> frozenset[str]:
    """The decimal marks that any numbers of a table prove. The rows bear their roles' names."""
    keys = (*_NUMERIC, "delay", "km")
    cells = ((fields[key], key) for _, fields in rows for key in keys if key in fields)
    return frozenset(_decimal_mark(cell, key) for cell, key in cells) - {""}


def proven_marks(cells: Iterable[Any]) -> frozenset[str]:
    """The decimal marks that any of these numbers prove."""
    return frozenset(_decimal_mark(cell, "") for cell in cells) - {""}


def decimal_marks(column: list[Any], of_table: frozenset[str], separator: str | None) -> set[str]:
    """The decimal marks that a column proves, or else those of its table.

    Outside a table, which has no `separator`, it is the point unless there are commas.
    """
    texts = [cell.strip() for cell in column if isinstance(cell, str)]
    if separator is None and not any("," in text for text in texts):
        return {"."}
    if proven := proven_marks(column):
        return set(proven)
    if "," not in of_table and _looks_grouped([text for text in texts if "," not in text]):
        return set()
    return set(of_table) or ({_USUAL} if separator != ";" else set())


def settled(cell: Any, marks: set[str], where: str, key: str) -> Any:
    """A cell without its marks of thousands, given the `decimal_marks` of its column."""
    return _ungrouped(cell.strip(), marks, where, key) if isinstance(cell, str) else cell


def _looks_grouped(texts: Collection[str]) -> bool:
    """Whether 2.500 means thousands: nobody who writes 40 writes two and a half that way."""
    padded = any(TWO_WAYS.fullmatch(text) and text.endswith("0") for text in texts)
    return padded and any(text.isdigit() and text != "0" for text in texts)


def _decimal_mark(cell: Any, key: str) -> str:
    """The mark that this cell proves its table to use, if any."""
    text = cell.strip() if isinstance(cell, str) else ""
    if TWO_WAYS.fullmatch(text) and key not in ("lon", "lat"):
        return ""
    if NUMBER.fullmatch(text):
        return next((mark for mark in ".," if mark in text), "")
    grouped = GROUPED.fullmatch(text)
    return (grouped[3] or {".": ",", ",": "."}.get(grouped[2], "")) if grouped else ""


def _ungrouped(text: str, marks: set[str], where: str, key: str) -> str:
    grouped = GROUPED.fullmatch(text)
    if not grouped:
        return text
    if TWO_WAYS.fullmatch(text):
        if marks == {grouped[2]} or (marks == {_USUAL} and grouped[2] == "."):
            if marks == {_USUAL}:
                note(f"read the point in each {key} as a decimal point, not as thousands")
            return text.replace(",", ".")
        if len(marks) != 1 or marks == {_USUAL}:
            raise two_ways(text, where, key)
        note(f"read {shown(grouped[2])} as the mark of thousands, as the other numbers suggest")
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"
