"""Finding the tables of links and of sites among the rows of a text file or a sheet."""

import csv
import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.draft import (
    LINK_NAMES,
    NODE_NAMES,
    Fields,
    Names,
    NotANetwork,
    as_text,
    plain_key,
)
from lcsvne.formats.reading.limits import MAX_ITEMS, MAX_LINKS, at_most
from lcsvne.formats.reading.values import NUMBER
from lcsvne.formats.validation import shown
from lcsvne.wording import counted, listed

Row = tuple[str, list[Any]]  # its place, and its cells
Columns = dict[str, list[int]]
NO_HEADINGS = 'a table needs the headings "source" and "target", or "id" and "cpu", "lat" or "x"'
_ROWS_ABOVE = 50  # how far down the first heading is looked for


def _end_names(words: str, marks: str) -> tuple[str, ...]:
    nouns = ("", "node", "site", "id", "city")
    named = [f"{word}{noun}" for word in words.split() for noun in nouns]
    return (*named, *(f"{noun}{mark}" for noun in ("node", "site", "end") for mark in marks))


_LINK_COLUMNS: Names = {
    "source": _end_names("source from src origin start aend", "1a"),
    "target": _end_names("target to dst dest destination end zend bend", "2bz"),
    "bandwidth": (*LINK_NAMES["bandwidth"], "linkspeed"),
    "speed": LINK_NAMES["speed"],
}
_SITE_COLUMNS: Names = {
    "id": ("id", "nodeid", "siteid", "node", "site"),
    **{key: NODE_NAMES[key] for key in ("label", "capacity", "lon", "lat", "x", "y", "junction")},
}
_HEADINGS = {
    name for names in (_LINK_COLUMNS, _SITE_COLUMNS) for own in names.values() for name in own
}


class Table(NamedTuple):
    of_links: bool
    separator: str  # empty for a sheet
    rows: list[tuple[str, Fields]]
    name: str = ""  # of its file, where there are several


def read_delimited(text: str) -> list[Table]:
    """The separator is the one under which most headings have a meaning, or else blanks."""
    scores = {separator: _score(text[:100_000], separator) for separator in ",;\t|"}
    separator = max(scores, key=scores.__getitem__) if any(scores.values()) else " "
    if not _score(text[:100_000], separator):
        raise NotANetwork(f"is in no format that lcsvne reads ({NO_HEADINGS})")
    cells = len(text.split(maxsplit=MAX_ITEMS)) if separator == " " else text.count(separator)
    at_most(text.count("\n") + cells, MAX_ITEMS, "cells")
    return find_tables(_rows(text, separator), separator)


def _score(text: str, separator: str) -> int:
    with suppress(InputError):
        for _, cells in islice(_rows(text, separator), _ROWS_ABOVE):
            if columns := _columns(cells, separator):
                return len(columns)
    return 0


def _rows(text: str, separator: str) -> Iterator[Row]:
    if separator == " ":
        text = "\n".join(" ".join(line.split()) for line in text.removeprefix("#").split("\n"))
    reader = csv.reader(io.StringIO(text + "\n"), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quotation mark that is left open swallows the rows below it.
            if any("\n" in cell and cell.count(separator) > cell.count("\n") for cell in cells) or (
                cells and cells[-1].endswith("\n")
            ):
                raise InputError(f"line {line}: a quotation mark is not closed on its line")
            yield f"line {line}", cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a cell is too long; is a quotation mark open?") from None


def find_tables(rows: Iterable[Row], separator: str = "") -> list[Table]:
    """A row of headings starts a table. One of links and one of sites may follow each other."""
    tables: list[Table] = []
    columns: Columns = {}
    headings: list[str] = []
    above = 0
    for where, cells in rows:
        texts = list(map(as_text, cells))
        if not any(texts):
            continue
        found = _columns(cells, separator)
        if found and (not tables or ("source" in found) != tables[-1].of_links):
            _check_headings(where, cells, found)
            tables.append(Table("source" in found, separator, []))
            columns, headings = found, texts
        elif not tables:
            above += 1
            if above > _ROWS_ABOVE:
                break
        elif texts == headings or _is_aside(texts, columns):
            note(f"{where}: ignored the row that starts {shown(next(filter(None, texts)))}")
        else:
            _check_width(where, texts, len(headings), separator)
            fields = {key: cells[at[0]] for key, at in columns.items() if at[0] < len(cells)}
            tables[-1].rows.append((where, fields))
            at_most(len(tables[-1].rows), MAX_LINKS, "rows")
    if above and tables:
        note(f"ignored {counted(above, 'row')} above the headings")
    return tables


def _check_width(where: str, texts: list[str], width: int, separator: str) -> None:
    if (separator and any(texts[width:])) or (separator == " " and len(texts) < width):
        advice = f"; put a value that holds {shown(separator)} in quotation marks"
        raise InputError(
            f"{where}: has {counted(len(texts), 'cell')} under {width} headings"
            + advice * (len(texts) > width)
        )


def _columns(cells: list[Any], separator: str) -> Columns:
    """If these are headings: for each meaning its columns, the most telling first."""
    keys = [plain_key(cell) if isinstance(cell, str) else "" for cell in cells]
    if len(_HEADINGS.intersection(keys)) < 2:
        return {}
    if any(NUMBER.fullmatch(as_text(cell)) for cell in cells):  # the link "Node A,Node B,10"
        return {}
    if separator == " " and not _HEADINGS.issuperset(keys[:2]):  # prose has "from" and "to" too
        return {}
    links, sites = (
        {
            ours: at
            for ours, theirs in names.items()
            if (at := [n for name in theirs for n, key in enumerate(keys) if key == name])
        }
        for names in (_LINK_COLUMNS, _SITE_COLUMNS)
    )
    if "source" in links and "target" in links:
        if "speed" in links and "linkspeed" in keys:  # the Zoo's, whose unit varies by row
            links.pop("bandwidth")
        return links
    is_sites = len(sites) > 1 and sites.keys() & {"id", "label"}
    return sites if is_sites and not links.keys() & {"source", "target"} else {}


def _check_headings(where: str, cells: list[Any], columns: Columns) -> None:
    for key, at in columns.items():
        same = len(at) > 1 and plain_key(cells[at[0]]) == plain_key(cells[at[1]])
        if same or (len(at) > 1 and key in ("bandwidth", "capacity", "lon", "lat")):
            both = listed(shown(cells[n]) for n in sorted(at))
            raise InputError(f"{where}: the columns {both} each give the {key}; keep one")
    used = {at[0] for at in columns.values()}
    if others := [
        shown(text) for n, c in enumerate(cells) if n not in used and (text := as_text(c))
    ]:
        note(f"ignored the column{'s' * (len(others) > 1)} {listed(others)}")


def _is_aside(texts: list[str], columns: Columns) -> bool:
    """A comment, a rule, or a row of totals."""
    filled = list(filter(None, texts))
    if all(not text.strip("-=:+ ") for text in filled) or filled[0].startswith("# "):
        return True
    if filled[0] == "#" or (filled[0].startswith("#") and len(filled) == 1):
        return True
    ends = [columns[key][0] for key in ("source", "target") if key in columns]
    is_link = bool(ends) and all(at < len(texts) and texts[at] for at in ends)
    return plain_key(filled[0]) in ("total", "totals", "sum", "grandtotal") and not is_link
