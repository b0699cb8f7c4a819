"""One network from a table of links, and a table of sites if there is one."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from typing import Any

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.draft import Draft, Fields, as_text
from lcsvne.formats.reading.tables import Table
from lcsvne.formats.reading.values import NUMBER, TWO_WAYS, two_ways
from lcsvne.formats.validation import shown

Rows = list[tuple[str, Fields]]
_NUMERIC = ("bandwidth", "speed", "capacity", "x", "y", "lon", "lat")
_USUAL = "usual"  # no number proves the decimal mark, but nothing speaks against a point
_FLOATED = re.compile(r"\d{1,15}[.,]0{1,2}|\d([.,]\d{1,15})?[eE]\+\d\d", re.ASCII)
_NO_NAME = re.compile(r"#[A-Z/0]+[!?]|#N/A|n/a|NaN|nan")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")


def join_tables(tables: list[Table]) -> Draft:
    links = [table for table in tables if table.of_links]
    sites = [table for table in tables if not table.of_links]
    if not links:
        raise InputError(
            "seems to be a table of sites; give it together with a table of links, "
            'which has the headings "source" and "target"'
        )
    for own, noun in ((links, "links"), (sites, "sites")):
        if len(own) > 1:
            starts = " and ".join(where for table in own[:2] for where, _ in _rows(table)[:1])
            raise InputError(f"has {len(own)} tables of {noun} ({starts}); give one")
    draft = Draft("table" if links[0].separator else "Excel workbook")
    link_rows = _rows(links[0])
    ends = {}
    for where, fields in link_rows:
        for key in ("source", "target"):
            fields[key] = _name(fields.get(key))
            if _NO_NAME.fullmatch(fields[key]):
                raise InputError(f"{where}: {key} should be a site, not {shown(fields[key])}")
            if fields[key] and fields[key] not in ends:
                ends[fields[key]] = where
    ids = _listed_sites(draft, _rows(sites[0]), ends) if sites else _implied_sites(draft, ends)
    for where, fields in link_rows:
        source, target = (ids.get(fields[key], fields[key]) for key in ("source", "target"))
        draft.add_link(where, source, target, fields)
    return draft


def _implied_sites(draft: Draft, ends: dict[str, str]) -> dict[str, str]:
    spellings: dict[str, str] = {}
    for name, where in ends.items():
        if (first := spellings.setdefault(_loosely(name), name)) != name:
            raise InputError(
                f"{where}: {shown(name)} may be {shown(first)} of {ends[first]}; "
                "spell them alike, or list both in a table of sites"
            )
        draft.add_node(where, name, {})
    return {}


def _listed_sites(draft: Draft, rows: Rows, ends: Iterable[str]) -> dict[str, str]:
    """The ids of the ends that are written another way, or as a site's name."""
    for where, fields in rows:
        draft.add_node(where, _name(fields.get("id", fields.get("label"))), fields)
    ids = {node.id for node in draft.nodes}
    meanings: dict[str, set[str]] = {}
    for node in draft.nodes:
        for name in (node.id, _name(node.fields.get("label"))):
            meanings.setdefault(_loosely(name), set()).add(node.id)
    matched = {
        end: next(iter(own))
        for end in ends
        if end not in ids and len(own := meanings.get(_loosely(end), set())) == 1
    }
    if matched:
        end, name = next(iter(matched.items()))
        note(f"matched links to sites by name or spelling, such as {shown(end)} to {shown(name)}")
    return matched


def _name(cell: Any) -> str:
    """Whole numbers come out of pandas as 1.0, and out of a spreadsheet perhaps as 1E+00."""
    text = " ".join(as_text(cell).replace("\u200b", "").split())
    if _FLOATED.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer():
        return as_text(number)
    return text


def _loosely(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().lstrip("0").rstrip(".")


def _rows(table: Table) -> Rows:
    """With each place complete, and each number spelt in one way."""
    prefix = f"{table.name}, " if table.name else ""
    rows = [(prefix + where, dict(fields)) for where, fields in table.rows]
    marks = {key: {_decimal_mark(own.get(key), key) for _, own in rows} - {""} for key in _NUMERIC}
    for key in _NUMERIC[:-2]:  # degrees have no thousands
        texts = {where: own[key].strip() for where, own in rows if isinstance(own.get(key), str)}
        proven = marks[key] or set().union(*marks.values())
        if not marks[key] and "," not in proven and _looks_grouped(texts.values()):
            proven = set()
        elif not proven and table.separator != ";":
            proven = {_USUAL}
        for where, fields in rows:
            if where in texts:
                fields[key] = _ungrouped(texts[where], proven, where, key)
    return rows


def _looks_grouped(texts: Collection[str]) -> bool:
    """Nobody who writes 40 writes two and a half as 2.500."""
    padded = any(TWO_WAYS.fullmatch(text) and text.endswith("0") for text in texts)
    return padded and any(text.isdigit() and text != "0" for text in texts)


def _decimal_mark(cell: Any, key: str) -> str:
    """The mark that this cell proves its table to use, if any."""
    text = cell.strip() if isinstance(cell, str) else ""
    if TWO_WAYS.fullmatch(text) and key not in ("lon", "lat"):
        return ""
    if NUMBER.fullmatch(text):
        return next((mark for mark in ".," if mark in text), "")
    grouped = _GROUPED.fullmatch(text)
    return (grouped[3] or {".": ",", ",": "."}.get(grouped[2], "")) if grouped else ""


def _ungrouped(text: str, marks: set[str], where: str, key: str) -> str:
    grouped = _GROUPED.fullmatch(text)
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
