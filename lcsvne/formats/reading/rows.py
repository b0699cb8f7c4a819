"""The rows of a table: reading them from text, and telling headings, data and asides apart."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from lcsvne.errors import InputError
from lcsvne.formats.reading import names
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.draft import as_text
from lcsvne.formats.reading.limits import MAX_COLUMNS, MAX_ITEMS, at_most
from lcsvne.formats.reading.names import plain_key
from lcsvne.formats.reading.values import NUMBER, is_quantity

_OF_SITES = {name for spellings in names.SITE_NAMES.values() for name in spellings}
_KNOWN = _OF_SITES | {name for spellings in names.LINK_NAMES.values() for name in spellings}
_SEPARATORS = ",;\t| "  # the blank stands for any run of blanks
_ROWS_TRIED = 60
_HEAD = 100_000  # characters


class TableRow(NamedTuple):
    where: str
    cells: list[Any]

    @property
    def texts(self) -> list[str]:
        return list(map(as_text, self.cells))

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.texts))


def uncommented(texts: list[str]) -> list[str]:
    """Take the comment mark off headings such as "# source target"."""
    first = texts[0].lstrip("#% ") if texts else ""
    return texts[1:] if texts[:1] in (["#"], ["%"]) else [first, *texts[1:]]


def meanings(cells: list[Any], separator: str, choices: Choices) -> int:
    """How many of these cells are headings that we or the user know; 0 if they are not headings."""
    texts = list(map(as_text, cells))
    texts = uncommented(texts) if separator == " " else texts
    if len(texts) > MAX_COLUMNS or any(map(is_quantity, texts)):  # the link "Node A,Node B,10"
        return 0
    ends = names.ends_among(texts) or ()
    chosen = {plain_key(name) for name in choices.columns.values()} - {""}
    keys = list(map(plain_key, texts))
    understood = [
        key in _KNOWN or key in chosen or text in ends or bool(names.SITE_COLUMN.fullmatch(key))
        for text, key in zip(texts, keys, strict=True)
    ]
    if separator == " " and not all(understood[:2]):  # prose has "from" and "to" too
        return 0
    if ends and all(len(end) == 1 for end in ends) and not are_letters_headings(texts):
        return 0
    return sum(understood) if sum(understood) > 1 else 0


def are_letters_headings(texts: list[str]) -> bool:
    """Whether single letters are headings: "u,v" are, and "a,b" is a link."""
    return {"u", "v"} <= set(map(str.casefold, texts)) or len(list(filter(None, texts))) > 2


def is_comment(texts: list[str]) -> bool:
    filled = list(filter(None, texts))
    if not filled:
        return False
    is_alone = len(filled) == 1 and filled[0].startswith("#")
    return is_alone or filled[0] in ("#", "//") or filled[0].startswith(("# ", "%", "// "))


def is_rule(texts: list[str]) -> bool:
    return all(not text.strip("-=:+ ") for text in texts)


def is_total(texts: list[str], headings: list[str]) -> bool:
    ends = [headings.index(end) for end in names.ends_among(headings) or ()]
    is_link = bool(ends) and all(at < len(texts) and texts[at] for at in ends)
    first = next(filter(None, texts))
    return plain_key(first) in ("total", "totals", "sum", "grandtotal") and not is_link


def distinct(texts: list[str]) -> list[str]:
    """Headings with a name each: an empty or repeated one gets its column's number."""
    headings: list[str] = []
    for number, text in enumerate(texts, 1):
        text = " ".join(text.split())
        headings.append(text if text and text not in headings else f"{text} [{number}]".strip())
    return headings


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
