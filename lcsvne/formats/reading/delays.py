"""Turns a column of delays or lengths into ms or km. A bad value is named, and left out."""

from typing import Any, NamedTuple

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import measures
from lcsvne.formats.reading.measures import Measure, Spelt
from lcsvne.formats.reading.values import Rows, amount, decimal_marks, is_missing, settled
from lcsvne.formats.validation import shown
from lcsvne.model.delays import MAX_DELAY, MAX_KM
from lcsvne.wording import counted

_NOUNS: dict[Measure, str] = {"delay": "delay", "km": "length", "max_delay": "limit"}
_MOST_NAMED = 10  # of the bad values in a column


class Reading(NamedTuple):
    """What is known of a column besides its values."""

    heading: str  # or the title of its matrix
    file: str = ""  # for messages, unless the rows' places name it
    separator: str | None = None  # of a table, whose numbers may have marks of thousands
    marks: frozenset[str] = frozenset()  # the decimal marks of that table
    usual_unit: str = ""  # in place of ms or km, where the file states none
    reason: str = ""  # for that unit
    exact: bool = False  # written by us


def convert(rows: Rows, measure: Measure, reading: Reading) -> None:
    """Replace the `measure` of each row by its ms or km, or take it out."""
    cells = [(where, fields, fields.pop(measure, None)) for where, fields in rows]
    cells = [(where, fields, value) for where, fields, value in cells if not is_missing(value)]
    values = [measures.spelt(value, measure) for _, _, value in cells]
    marks = decimal_marks([value.number for value in values], reading.marks, reading.separator)
    stated = measures.stated_factor(reading.heading, measure)
    unit = reading.usual_unit or ("km" if measure == "km" else "ms")
    usual = stated or measures.factor_of(unit, measure) or 1
    share = 0.5 if measure != "km" and measures.is_round_trip(reading.heading) else 1
    faults, kept, is_assumed = [], [], False
    for (where, fields, cell), value in zip(cells, values, strict=True):
        try:
            size = size_of(cell, value, usual, marks, where, measure)
        except InputError as fault:
            faults.append(f"{reading.file}, {fault}" if reading.file else str(fault))
        else:
            kept.append((fields, size * share))
            is_assumed |= not (stated or value.factor)
    note_faults(faults)
    name = shown(reading.heading)
    if reading.exact or any(size for _, size in kept):
        for fields, size in kept:
            fields[measure] = size
        if is_assumed and not reading.exact:
            note(f"{name} states no unit, so it was read in {unit}{reading.reason}")
        if share < 1:
            note(f"{name} is a round trip, so it was halved: delays are one way")
    elif kept:
        note(f"{name} is 0 throughout, which was taken for none given")


def size_of(
    cell: Any, value: Spelt, usual: float, marks: set[str], where: str, measure: Measure
) -> float:
    noun = _NOUNS[measure]
    unit, most = ("km", MAX_KM) if measure == "km" else ("ms", MAX_DELAY)
    number = settled(value.number, marks, where, noun)
    try:
        size = amount(number, where, noun)
    except InputError:
        size = None
    factor = value.factor or usual
    if size is None or size * factor > most:
        raise InputError(f"{where}: {noun} should be from 0 to {most:,} {unit}, not {shown(cell)}")
    return size if factor == 1 else round(size * factor, 9)


def note_faults(faults: list[str]) -> None:
    for fault in faults[:_MOST_NAMED]:
        note(f"{fault}; it was left out")
    if others := faults[_MOST_NAMED:]:
        note(f"left out {counted(len(others), 'more bad value')} after those")
