"""What the points and commas in a table's numbers mean, judged by all of them together."""

from collections.abc import Collection
from typing import Any

from lcsvne.errors import note
from lcsvne.formats.reading.draft import Fields
from lcsvne.formats.reading.values import GROUPED, NUMBER, TWO_WAYS, two_ways
from lcsvne.formats.validation import shown

Rows = list[tuple[str, Fields]]
_NUMERIC = ("bandwidth", "capacity", "x", "y", "lon", "lat")
_USUAL = "usual"  # no number proves the decimal mark, but nothing speaks against a point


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
