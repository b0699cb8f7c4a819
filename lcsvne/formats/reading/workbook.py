"""The tables of an Excel workbook."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.draft import NotANetwork
from lcsvne.formats.reading.limits import MAX_ITEMS, MAX_TABLES, at_most
from lcsvne.formats.reading.plain import WHAT_TO_DO, tables_in
from lcsvne.formats.reading.roles import Table
from lcsvne.formats.reading.rows import TableRow
from lcsvne.formats.validation import shown


def read_workbook(raw: bytes, choices: Choices) -> list[Table]:
    tables = []
    for title, rows in _sheets(raw).items():
        found = tables_in(rows, choices, sheet=title)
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
