"""Finding the tables among the rows of a text file or a sheet."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from statistics import mode

from lcsvne.errors import note
from lcsvne.formats.reading import annex_names, headings, names
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.headings import TableRow
from lcsvne.formats.reading.limits import MAX_COLUMNS, MAX_LINKS, MAX_TABLES, at_most
from lcsvne.formats.reading.roles import Table
from lcsvne.formats.reading.values import is_missing, is_quantity
from lcsvne.formats.validation import shown
from lcsvne.wording import counted

_ROWS_ABOVE = 50  # how far down the first heading is looked for
_PAIR = re.compile(r"[(\[]\s*['\"]?([^,'\"]+)['\"]?\s*,\s*['\"]?([^,'\"]+)['\"]?\s*[)\]]")


@dataclass
class _Block:
    """The rows under one row of headings."""

    where: str
    headings: list[str]  # empty if it has none
    title: str = ""
    rows: list[TableRow] = field(default_factory=list)
    texts: set[str] = field(default_factory=set)  # of all its cells

    @cached_property
    def is_of_customers(self) -> bool:
        """Whether its rows may have many gaps and no number, and still belong to it."""
        has_ends = names.ends_among(self.headings)
        return bool(annex_names.customer_headings(self.headings)) and not has_ends


def find_tables(
    rows: list[TableRow], choices: Choices, separator: str = "", sheet: str = ""
) -> list[Table]:
    """Split rows into tables.

    Each row of headings starts a table. Without any, the columns are named 1, 2, 3 and so on.
    """
    start = _start(rows, separator, choices)
    if start is None:
        return []
    first, has_headings = start
    above = [row for row in rows[:first] if row.filled]
    titles = [" ".join(row.filled) for row in above[-1:] if len(row.filled) == 1]
    untitled = [row for row in above if not headings.is_comment(row.texts)]
    if untitled and not (len(untitled) == 1 and names.OF_LINKS.search("".join(titles))):
        note(f"ignored {counted(len(untitled), 'row')} above the table")
    first_headings = _headings_of(rows[first], separator) if has_headings else []
    block = _Block(rows[first].where, first_headings, "".join(titles))
    blocks = _blocks(block, rows[first + has_headings :], separator, choices)
    return [_table(block, separator, sheet, len(blocks) > 1) for block in blocks]


def _start(rows: list[TableRow], separator: str, choices: Choices) -> tuple[int, bool] | None:
    """The first row of the first table, and whether it holds headings."""
    numbers = [n for n, row in enumerate(rows[: 20 * _ROWS_ABOVE]) if row.filled][:_ROWS_ABOVE]
    known = [n for n in numbers if headings.meanings(rows[n].cells, separator, choices)]
    body = [
        n for n in numbers if len(rows[n].filled) > 1 and not headings.is_comment(rows[n].texts)
    ]
    before = [n for n in body if not known or n < known[0]]
    if known and not _is_a_table([rows[n] for n in before]):
        return known[0], True
    if not before:
        return None
    width = mode(_width(rows[n]) for n in before)
    first = next(n for n in before if _width(rows[n]) == width or _has_numbers(rows[n], 2))
    previous = [n for n in before if n < first and _width(rows[n]) > width]
    if previous and previous[-1] == first - 1 and separator != " ":  # its last column is empty
        first -= 1
    return first, _are_headings(
        rows[first], [rows[n] for n in before if n > first], rows, separator
    )


def _is_a_table(rows: list[TableRow]) -> bool:
    """Whether rows are more than a title: there are three alike, of names that recur."""
    if len(rows) < 3:
        return False
    width = mode(map(_width, rows))
    alike = [row for row in rows if _width(row) == width]
    texts = [text for row in alike for text in row.filled]
    return len(alike) >= 3 and (len(set(texts)) < len(texts) or all(map(_has_numbers, alike[1:])))


def _width(row: TableRow) -> int:
    return max(at for at, text in enumerate(row.texts, 1) if text)


def _has_numbers(row: TableRow, least: int = 1) -> bool:
    return sum(map(is_quantity, row.filled)) >= least


def _are_headings(
    row: TableRow, below: list[TableRow], rows: list[TableRow], separator: str
) -> bool:
    """Whether unknown words are headings: they stand above numbers, or never come again."""
    if _has_numbers(row) or not below:
        return False
    if any(map(_has_numbers, below)):
        return not any(set(row.filled) & set(other.filled) for other in below)
    words = set(row.filled)
    if any(words.intersection(other.texts) for other in rows if other is not row):
        return False
    if len(words) == 2:
        note(f"{row.where}: took this row for headings; if it is a link, put headings above it")
    return True


def _headings_of(row: TableRow, separator: str) -> list[str]:
    texts = row.texts[: _width(row)]
    return headings.uncommented(texts) if separator == " " or texts[0].startswith("# ") else texts


def _blocks(first: _Block, rows: list[TableRow], separator: str, choices: Choices) -> list[_Block]:
    blocks, title, apart = [first], "", False
    filled = [row for row in rows if row.filled]
    following = dict(zip(map(id, filled), filled[1:], strict=False))
    for row in rows:
        texts, block = row.texts, blocks[-1]
        if not any(texts):
            apart = True
            continue
        if _is_title(row, following.get(id(row)), block, separator, choices):
            title, apart = " ".join(row.filled).strip("#%=-[]*: "), True
            continue
        if _starts_table(row, block, bool(title), apart, separator, choices):
            blocks.append(_Block(row.where, _headings_of(row, separator), title))
        elif _is_aside(row, block, separator):
            if block.headings:
                note(f"{row.where}: ignored the row that starts {shown(row.filled[0])}")
            continue
        else:
            if title:
                blocks.append(_Block(row.where, [], title))
            blocks[-1].rows.append(row)
            blocks[-1].texts.update(row.filled)
            at_most(len(blocks[-1].rows), MAX_LINKS, "rows")
        at_most(len(blocks), MAX_TABLES, "tables")
        title, apart = "", False
    return blocks


def _is_title(
    row: TableRow, below: TableRow | None, block: _Block, separator: str, choices: Choices
) -> bool:
    """One cell, or a comment, that announces traffic or stands above new headings."""
    if below is None or not block.rows or not block.texts.isdisjoint(row.filled):
        return False
    is_words = separator == " " and len(row.filled) != len(block.rows[-1].filled)
    if len(row.filled) > 1 and not headings.is_comment(row.texts) and not is_words:
        return False
    if headings.meanings(row.cells, separator, choices) or headings.is_rule(row.texts):
        return False
    if names.OF_TRAFFIC.search(" ".join(row.filled)) and not block.is_of_customers:
        return True
    return _starts_table(below, block, False, True, separator, choices)


def _starts_table(
    row: TableRow, block: _Block, titled: bool, apart: bool, separator: str, choices: Choices
) -> bool:
    """Whether a row below the first table holds new headings. `apart`: a gap stands above it."""
    if len(row.filled) < 2 or _has_numbers(row) or not block.texts.isdisjoint(row.filled[:2]):
        return False
    texts = _headings_of(row, separator)
    if not block.texts.isdisjoint(names.ends_among(texts) or row.filled):
        return False
    if texts == block.headings or not block.rows:
        return titled and bool(block.rows)
    last = block.rows[-1]
    pairs = zip(last.texts, texts, strict=False)
    is_unlike = any(is_quantity(old) and not is_missing(new) for old, new in pairs)
    known = headings.meanings(row.cells, separator, choices)
    if block.is_of_customers:
        return apart and known > len(row.filled) / 2
    if not known:
        is_other_width = len(texts) != (len(block.headings) or _width(last))
        is_data = not headings.is_comment(row.texts) and not headings.is_rule(row.texts)
        return is_data and (titled or (apart and (is_unlike or is_other_width)))
    had_ends = not block.headings or bool(names.ends_among(block.headings))
    is_other_kind = bool(names.ends_among(texts)) != had_ends
    return apart or is_unlike or is_other_kind or len(texts) != len(block.headings or last.cells)


def _is_aside(row: TableRow, block: _Block, separator: str) -> bool:
    """Repeated headings, a comment, a rule, or a row of totals."""
    texts = row.texts
    if _headings_of(row, separator) == block.headings or headings.is_comment(texts):
        return True
    return headings.is_rule(texts) or headings.is_total(texts, block.headings)


def _table(block: _Block, separator: str, sheet: str, is_one_of_several: bool) -> Table:
    width = len(block.headings) or mode(map(_width, block.rows))
    if not block.headings and separator != " ":
        width = max(width, min(len(row.cells) for row in block.rows))
    at_most(width, MAX_COLUMNS, "columns")
    columns = headings.distinct(block.headings) or [str(number + 1) for number in range(width)]
    name = block.title or block.where.removeprefix(f"sheet {shown(sheet)}, ")
    if sheet:
        name = f"{sheet}, {name}" if is_one_of_several else sheet
    title = block.title if is_one_of_several or not sheet else sheet
    rows = [(row.where, dict(zip(columns, row.cells, strict=False))) for row in block.rows]
    kind = "Excel workbook" if sheet else "table" if block.headings else "edge list"
    table = Table(name, rows, columns, title or sheet, kind, separator)
    table.fault = next(
        filter(None, (_misfit(row, block, width, separator) for row in block.rows)), ""
    )
    table.is_headed = bool(block.headings)
    return _with_pairs_split(table)


def _misfit(row: TableRow, block: _Block, width: int, separator: str) -> str:
    """Why a row cannot be read: where blanks separate, a lost cell shifts the others."""
    texts = row.texts
    is_long = bool(separator) and any(texts[width:])
    is_short = separator == " " and len(texts) < width and len(texts) != len(block.rows[0].cells)
    if not is_long and not is_short:
        return ""
    others = f"under {width} headings" if block.headings else f"where most rows have {width}"
    advice = f"; put a value that holds {shown(separator)} in quotation marks" * is_long
    return f"{row.where}: has {counted(len(texts), 'cell')} {others}{advice}"


def _with_pairs_split(table: Table) -> Table:
    """A column of cells such as "(0, 1)" becomes two."""
    if names.ends_among(table.columns) or not table.rows:
        return table
    for column in table.columns:
        matches = (_PAIR.fullmatch(str(cells.get(column)).strip()) for _, cells in table.rows)
        pairs = [match.groups() for match in takewhile(bool, matches) if match]
        if len(pairs) == len(table.rows):
            ends = [f"{column}: first", f"{column}: second"]
            for (_, cells), pair in zip(table.rows, pairs, strict=True):
                del cells[column]
                cells.update(zip(ends, pair, strict=True))
            table.columns = [*ends, *(other for other in table.columns if other != column)]
            table.suggested = {"source": ends[:1], "target": ends[1:]}
            break
    return table
