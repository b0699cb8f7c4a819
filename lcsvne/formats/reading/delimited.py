"""Text with separators between its cells, as rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from lcsvne.errors import InputError
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.headings import TableRow, is_comment, meanings
from lcsvne.formats.reading.limits import MAX_ITEMS, at_most
from lcsvne.formats.reading.values import NUMBER

_SEPARATORS = ",;\t| "  # the blank stands for any run of blanks
_ROWS_TRIED = 60
_HEAD = 100_000  # characters


def separator_of(text: str, choices: Choices) -> str:
    """Guess the separator: the one that gives most known headings, or rows most like links."""
    samples = {separator: _sample(text[:_HEAD], separator) for separator in _SEPARATORS}
    scores = {
        separator: max((meanings(cells, separator, choices) for cells in rows), default=0)
        for separator, rows in samples.items()
    }
    best = max(_SEPARATORS[:-1], key=scores.__getitem__)
    if scores[best]:
        return best
    likeliest = max(_SEPARATORS, key=lambda separator: _likeness(samples[separator]))
    # A comment such as "# from to" may stand above rows that have commas.
    return " " if scores[" "] and _likeness(samples[" "])[0] else likeliest


def _sample(text: str, separator: str) -> list[list[str]]:
    rows = []
    with suppress(InputError):
        for row in islice((row for row in _rows(text, separator) if any(row.cells)), _ROWS_TRIED):
            rows.append(row.cells)
    return rows


def _likeness(rows: list[list[str]]) -> tuple[bool, bool, int, float]:
    """Whether most rows are of one width, whether names recur, the numbers, and that share."""
    rows = [cells for cells in rows if not is_comment(cells) and len(cells) > 1]
    widths = Counter(map(len, rows))
    if not rows:
        return False, False, 0, 0
    width, count = widths.most_common(1)[0]
    alike = [cells for cells in rows if len(cells) == width]
    recur = bool({cells[0] for cells in alike} & {cells[1] for cells in alike})
    numbers = sum(bool(NUMBER.fullmatch(cell.strip())) for cells in rows for cell in cells)
    return count > 1 or len(rows) <= 2, recur and count > 1, count + numbers, count / len(rows)


def rows_of(text: str, separator: str) -> list[TableRow]:
    cells = len(text.split(maxsplit=MAX_ITEMS)) if separator == " " else text.count(separator)
    at_most(text.count("\n") + cells, MAX_ITEMS, "cells")
    return list(_rows(text, separator))


def _rows(text: str, separator: str) -> Iterator[TableRow]:
    if separator == " ":
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    text = re.sub(r"\Asep=.\n", "\n", text)  # for Excel
    reader = csv.reader(io.StringIO(text + "\n"), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quotation mark that is left open swallows the rows below it.
            if any("\n" in cell and cell.count(separator) > cell.count("\n") for cell in cells) or (
                cells and cells[-1].endswith("\n")
            ):
                raise InputError(f"line {line}: a quotation mark is not closed on its line")
            yield TableRow(f"line {line}", cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a cell is too long; is a quotation mark open?") from None
