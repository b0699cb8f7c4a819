"""Sheets, and text that names no format: tables, lists of links, matrices and ViNEYard's files.

The lists have no headings, as networkx's, SNAP's, Rocketfuel's and Matrix Market's.
"""

import io
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.delimited import rows_of, separator_of
from lcsvne.formats.reading.draft import Draft, NotANetwork, as_text
from lcsvne.formats.reading.headings import TableRow, is_comment, meanings
from lcsvne.formats.reading.limits import MAX_ITEMS, MAX_TABLES, at_most
from lcsvne.formats.reading.lines import TextLine, lines_of, miscount
from lcsvne.formats.reading.matrix import matrix_table
from lcsvne.formats.reading.measures import spelt
from lcsvne.formats.reading.peers import read_vineyard
from lcsvne.formats.reading.roles import Table
from lcsvne.formats.reading.tables import find_tables
from lcsvne.formats.reading.values import NUMBER, is_quantity, is_speed
from lcsvne.formats.validation import shown

WHAT_TO_DO = "save it as a table with a row for each link, under the headings source and target"
_OTHERWISE = "--column bandwidth"


def read_plain(text: str, choices: Choices) -> Draft | list[Table]:
    separator = separator_of(text, choices)
    if separator == " " or _starts_with_numbers(text):
        lines = list(lines_of(text))
        if draft := _vineyard(lines):
            return draft
    tables = _tables_in(rows_of(text, separator), choices, separator)
    if not tables:
        raise NotANetwork(f"seems to be plain text, in no format that lcsvne reads; {WHAT_TO_DO}")
    return tables


def _tables_in(
    rows: list[TableRow], choices: Choices, separator: str = "", sheet: str = ""
) -> list[Table]:
    """The tables of a text or a sheet; none if it is prose."""
    if matrix := matrix_table(rows, sheet):
        return [matrix]
    rows, counts = _without_counts(rows)
    tables = find_tables(rows, choices, separator, sheet)
    if not tables:
        return []
    first = tables[0]
    if not first.is_headed:
        if not _is_edge_list(first) and not choices.of("links"):
            return [first] if separator != " " and len(first.rows) > 1 and not first.fault else []
        _with_edge_roles(first, counts)
    elif not meanings(first.columns, separator, choices) and not first.suggested:
        is_prose = not first.rows or (separator == " " and not _is_edge_list(first))
        return [] if is_prose else tables
    return tables


def _starts_with_numbers(text: str) -> bool:
    first = next(lines_of(text[:10_000]), None)
    return first is not None and len(first.words) > 1 and all(map(NUMBER.fullmatch, first.words))


def _vineyard(lines: list[TextLine]) -> Draft | None:
    """Whether the lines are in ViNE-Yard's format.

    Its first line counts the others. A list of links has one width, or counts its links.
    """
    if not lines or len(lines[0].words) < 2 or not all(map(NUMBER.fullmatch, lines[0].words)):
        return None
    header, *rest = lines
    counts = [int(word) if word.isdecimal() and len(word) < 10 else -1 for word in header.words]
    widths = Counter(len(line.words) for line in rest)
    is_like_the_rest = not rest or widths.most_common(1)[0][0] == len(header.words)
    if counts[0] > 0 and sum(counts[:2]) == len(rest):
        try:
            draft = read_vineyard(lines)
        except InputError:
            if is_like_the_rest:
                return None
            raise
        ends = {end for link in draft.links for end in (link.source, link.target)}
        is_sound = bool(ends) and ends <= {node.id for node in draft.nodes}
        return draft if is_sound or not is_like_the_rest else None
    counts_links = (
        len(counts) < 4 and len(widths) == 1 and len(rest) in (counts[-1], 2 * counts[-1])
    )
    has_words = not all(NUMBER.fullmatch(line.words[0]) for line in rest)
    if is_like_the_rest or counts_links or has_words or min(counts[:2]) < 0:
        return None
    return read_vineyard(lines)


def _without_counts(rows: list[TableRow]) -> tuple[list[TableRow], bool]:
    """Drop the numbers of nodes and links that some lists start with, on one line or two."""
    body = [row for row in rows if row.filled and not is_comment(row.texts)]
    if len(body) < 3:
        return rows, False
    is_market = rows[0].texts[:1] == ["%%MatrixMarket"]
    lines = 2 if len(body[0].filled) == len(body[1].filled) == 1 else 1
    counts = [text for row in body[:lines] for text in row.filled]
    if not all(text.isdecimal() and len(text) < 10 for text in counts):
        return rows, False
    listed, stated = len(body) - lines, int(counts[-1])
    if len(counts) >= len(body[lines].filled) and lines == 1 and not is_market:
        # Among pairs, a first line that counts the nodes and the others is no link.
        names = {text for row in body[1:] for text in row.filled[:2]}
        if len(counts) != 2 or stated != listed or int(counts[0]) != len(names):
            return rows, False
    if len(counts) > 1 and listed not in (stated, 2 * stated):
        if lines == 1 and not is_market:
            return rows, False
        raise miscount(body[lines - 1].where, stated, listed, "link")
    return [row for row in rows if row not in body[:lines]], not is_market


def _is_edge_list(table: Table) -> bool:
    """Whether these lines are pairs of ends.

    Prose has lines of many lengths, and a list of places has fractions and no name twice.
    """
    if len(table.columns) < 2 or not table.rows:
        return False
    names = [as_text(cell) for column in table.columns[:2] for cell in table.values(column)]
    if sum(bool(NUMBER.fullmatch(name)) and not _is_whole(name) for name in names) > len(names) / 4:
        return False
    widths = [len(cells) for _, cells in table.rows]
    others = [all(map(_is_number, table.values(column))) for column in table.columns[2:]]
    recur = len(set(names)) < len(names)
    if table.separator == " " and (
        widths.count(len(table.columns)) < 0.7 * len(widths) or others.count(False) > 1
    ):
        return False
    return recur or (
        len(table.rows) == 1
        and not table.fault
        and (others == [True] or all(map(str.isdecimal, names)))
    )


def _is_number(cell: Any) -> bool:
    return is_quantity(cell) or bool(spelt(cell, "delay").factor or spelt(cell, "km").factor)


def _is_whole(number: str) -> bool:
    return float(number.replace(",", ".")).is_integer()


def _with_edge_roles(table: Table, is_counted: bool) -> None:
    """Take the first two columns as the ends. What a third one is, only the user knows."""
    table.suggested = {"source": table.columns[:1], "target": table.columns[1:2]}
    if len(table.columns) < 3:
        return
    third = table.columns[2]
    values = list(map(as_text, table.values(third)))
    if not values or not all(map(is_quantity, values)):
        return
    ways = {(as_text(cells.get("1")), as_text(cells.get("2"))) for _, cells in table.rows}
    if all(map(is_speed, values)):
        other = ""
    elif is_counted:
        other = "a length"
    elif all(way[::-1] in ways for way in ways) or any(value.startswith("-") for value in values):
        other = "a weight"
    else:
        other = "a weight" if set(values) <= {"0", "1", "1.0"} else ""
    if other:
        table.caveats[third] = (
            f"the third column was taken for {other} and not used ({_OTHERWISE}=3 makes it "
            "the bandwidth, and km=3 or delay=3 a length or a delay)"
        )
    else:
        table.suggested["bandwidth"] = [third]
        table.caveats[third] = (
            "the third column was taken for the bandwidth (if it is a length or a weight, "
            f"{_OTHERWISE}= leaves it out)"
        )


def read_workbook(raw: bytes, choices: Choices) -> list[Table]:
    tables = []
    for title, rows in _sheets(raw).items():
        found = _tables_in(rows, choices, sheet=title)
        if not found:
            note(f"ignored the sheet {shown(title)}: it holds no table")
        tables += found
    if not tables:
        raise NotANetwork(f"is a workbook without a table; {WHAT_TO_DO}")
    at_most(len(tables), MAX_TABLES, "tables")
    return tables


def _sheets(raw: bytes) -> dict[str, list[TableRow]]:
    sheets: dict[str, list[TableRow]] = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles, which are not read
            both = zip(_rows(raw, True), _rows(raw, False), strict=True)
            for (title, number, values), (_, _, formulas) in both:
                # A formula that was never worked out must not pass for an empty cell.
                cells = [f if v is None else v for v, f in zip(values, formulas, strict=True)]
                if title in sheets or any(cell is not None for cell in cells):
                    row = TableRow(f"sheet {shown(title)}, row {number}", cells)
                    sheets.setdefault(title, []).append(row)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"is a damaged workbook ({type(error).__name__})") from None
    return sheets


def _rows(raw: bytes, worked_out: bool) -> Iterator[tuple[str, int, tuple[Any, ...]]]:
    import openpyxl  # slow to import

    book = openpyxl.load_workbook(
        io.BytesIO(raw), read_only=True, data_only=worked_out, keep_links=False
    )
    cells = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            note(f"ignored the hidden sheet {shown(sheet.title)}")
            continue
        sheet.reset_dimensions()  # some programs state them wrongly
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells += len(values) or 1
            at_most(cells, MAX_ITEMS, "cells")
            yield sheet.title, number, values
