"""Adjacency matrices, plain or with the sites' names along their sides."""

import math

from lcsvne.errors import note
from lcsvne.formats.reading import headings, measures
from lcsvne.formats.reading.draft import as_text
from lcsvne.formats.reading.headings import TableRow
from lcsvne.formats.reading.roles import Table
from lcsvne.formats.reading.values import NUMBER, is_missing, is_quantity, is_speed
from lcsvne.formats.validation import shown
from lcsvne.wording import counted

FORMAT = "adjacency matrix"
_NO_LINK = {"inf", "infinity", "∞", "x", "-1", "false"}
_TITLES = 5  # rows that may stand above it
_HUGE = 10  # times the next largest entry


def matrix_table(rows: list[TableRow], sheet: str = "") -> Table | None:
    """A row for each link, if `rows` are a square in which no site is linked to itself."""
    body = [row for row in rows if row.filled and not headings.is_comment(row.texts)]
    if len(body) > max((len(row.cells) for row in body), default=0) + _TITLES + 1:
        return None
    margin = min((row.texts.index(row.filled[0]) for row in body), default=0) if sheet else 0
    body = [row._replace(cells=row.texts[margin:]) for row in body]
    comments = [" ".join(row.filled) for row in rows[:_TITLES] if headings.is_comment(row.texts)]
    for above in range(min(_TITLES + 1, len(body) - 1)):
        titles = [" ".join(row.filled) for row in body[:above]]
        corner = body[above].cells[0]
        said = [corner, *titles, *(comment.lstrip("#%/ ") for comment in comments), sheet]
        if square := _square(body[above:], any(map(measures.measure_in, said))):
            table = _links(*square, sheet)
            take_as_titled(table, [text for text in said if text not in table.sites])
            if unread := sum(title not in table.captions.get("entry", "") for title in titles):
                note(f"ignored {counted(unread, 'row')} above the matrix")
            return table
        if len(body[above].filled) > 2 and any(map(is_quantity, body[above].filled)):
            break
    return None


def take_as_titled(table: Table, titles: list[str]) -> None:
    """Take the entries for delays or lengths, if their units or one of the `titles` say so."""
    if table.captions or "bandwidth" not in table.suggested:
        return
    entries = list(table.values("entry"))
    telling = [title for title in titles if measures.measure_in(title)]
    measure = _measure_of(entries[0]) or next(map(measures.measure_in, telling), None)
    if not measure or any(map(is_speed, entries)):
        return
    table.suggested[measure] = table.suggested.pop("bandwidth")
    telling = [title for title in telling if measures.measure_in(title) == measure]
    table.captions["entry"] = ", ".join(telling) or "entry"
    table.caveats["entry"] = (
        f"the matrix's entries were taken for {'lengths' if measure == 'km' else 'delays'}, as "
        f"{shown(telling[0]) if telling else 'their unit'} suggests "
        "(--column bandwidth=entry makes them bandwidths)"
    )


def lend_entries(matrix: Table, links: Table, ends: tuple[str, str]) -> str | None:
    """Give a list of links a column with their entries in a matrix, and return its heading.

    `ends` are the list's columns for them. The matrix must have an entry for some link.
    """
    entries = {(cells["row"], cells["column"]): cells["entry"] for _, cells in matrix.rows}
    pairs = [(as_text(row.get(ends[0])), as_text(row.get(ends[1]))) for _, row in links.rows]
    lent = [entries.get(pair) or entries.get(pair[::-1]) for pair in pairs]
    column = matrix.name
    if not any(lent) or column in links.columns:
        return None
    for (_, cells), entry in zip(links.rows, lent, strict=True):
        cells[column] = entry
    links.columns = [*links.columns, column]
    links.captions[column] = matrix.captions["entry"]
    return column


def _measure_of(cell: object) -> measures.Measure | None:
    """The measure whose unit the cell has."""
    if measures.spelt(cell, "delay").factor:
        return "delay"
    return "km" if measures.spelt(cell, "km").factor else None


def _square(rows: list[TableRow], is_measured: bool) -> tuple[list[str], list[TableRow]] | None:
    """The sites' names, and the rows without them.

    Where a title says that it `is_measured`, a site may have an entry for itself, as a ping has.
    """
    top, sides = rows[0].filled, [row.cells[0] for row in rows]
    below = [row._replace(cells=row.cells[1:]) for row in rows[1:]]
    size = len(rows)
    readings = [([str(number) for number in range(size)], rows)]
    if top[-size + 1 :] == sides[1:]:  # names, or else the entries of a symmetric matrix
        if is_measured and not any(map(is_quantity, sides)):
            below = [
                row._replace(cells=[*row.cells[:at], "0", *row.cells[at + 1 :]])
                for at, row in enumerate(below)
            ]
        readings.insert(int(is_quantity(sides[0])), (sides[1:], below))
    if len(top) == size - 1 and not all(map(is_quantity, top)):
        readings.append((top, rows[1:]))
    if not all(map(is_quantity, sides)):
        readings.append((sides, [row._replace(cells=row.cells[1:]) for row in rows]))
    for names, square in readings:
        if len(names) == len(set(names)) > 2 and all(names) and _is_adjacency(square):
            return names, square
    return None


def _is_adjacency(rows: list[TableRow]) -> bool:
    size = len(rows)
    if any(any(row.cells[size:]) for row in rows) or max(len(row.cells) for row in rows) < size - 1:
        return False
    cells = (cell for row in rows for cell in row.cells)
    if not all(_is_gap(cell) or is_quantity(cell) or _measure_of(cell) for cell in cells):
        return False
    diagonal = {"".join(row.cells[at : at + 1]) for at, row in enumerate(rows)}
    is_full = all(len(row.cells) >= size for row in rows)
    if all(map(_is_gap, diagonal)) and (is_full or max(len(row.cells) for row in rows) >= size > 3):
        return True
    pairs = ((one, other) for one in range(size) for other in range(one))
    return is_full and all(rows[one].cells[other] == rows[other].cells[one] for one, other in pairs)


def _size(cell: str) -> float:
    if measure := _measure_of(cell):
        cell = measures.spelt(cell, measure).number
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else math.nan


def _is_gap(cell: str) -> bool:
    return is_missing(cell) or cell.casefold() in _NO_LINK or _size(cell) in (0, -1)


def _stand_in(rows: list[TableRow]) -> str:
    """The one huge entry, such as 9999, that says "no link" in a matrix without zeros for that."""
    entries = [
        cell
        for at, row in enumerate(rows)
        for n, cell in enumerate(row.cells[: len(rows)])
        if n != at
    ]
    sizes = sorted(
        {cell for cell in entries if _size(cell) > 0 and not _measure_of(cell)}, key=_size
    )
    if len(sizes) < 2:
        return ""
    largest = _size(sizes[-1])
    is_nines = largest >= 99 and set(f"{largest:.0f}") == {"9"}
    is_huge = largest >= _HUGE * _size(sizes[-2])
    has_gaps = any(map(_is_gap, entries))
    return sizes[-1] if (is_nines and is_huge) or (not has_gaps and (is_nines or is_huge)) else ""


def _links(names: list[str], rows: list[TableRow], sheet: str) -> Table:
    stand_in = _stand_in(rows)
    if stand_in:
        note(f'took the entry {stand_in} for "no link"')
    entries = {
        (source, target): (row.where, cell)
        for source, row in zip(names, rows, strict=True)
        for target, cell in zip(names, row.cells, strict=False)
        if source != target and cell != stand_in and not _is_gap(cell)
    }
    order = {name: at for at, name in enumerate(names)}
    links = [
        (where, {"row": source, "column": target, "entry": cell})
        for (source, target), (where, cell) in entries.items()
        if order[source] < order[target] or entries.get((target, source), ("", ""))[1] != cell
    ]
    table = Table(
        sheet or "matrix", links, ["row", "column", "entry"], sheet, FORMAT, directed=True
    )
    table.sites = names
    table.suggested = {"source": ["row"], "target": ["column"]}
    table.caveats["entry"] = "the entries are all 1, so they say only where the links are"
    if any(_size(cell) != 1 or _measure_of(cell) for _, cell in entries.values()):
        table.suggested["bandwidth"] = ["entry"]
        table.caveats["entry"] = (
            "the matrix's entries were taken for bandwidths (--column delay=entry or km=entry "
            "makes them delays or lengths, and --column bandwidth= leaves them out)"
        )
    if len({frozenset(pair) for pair in entries}) == math.comb(len(names), 2) > 6:
        table.caveats["entry"] += (
            "; every pair of sites has one, as in a matrix of traffic or distances"
        )
    return table
