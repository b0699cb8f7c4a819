"""Lists of links with no headings: networkx's, SNAP's, Rocketfuel's and Matrix Market's."""

from lcsvne.formats.reading import headings
from lcsvne.formats.reading.draft import as_text
from lcsvne.formats.reading.headings import TableRow
from lcsvne.formats.reading.lines import miscount
from lcsvne.formats.reading.roles import Table
from lcsvne.formats.reading.values import NUMBER, is_quantity, is_speed

_OTHERWISE = "--column bandwidth"


def without_counts(rows: list[TableRow]) -> tuple[list[TableRow], bool]:
    """Drop the numbers of nodes and links that some lists start with, on one line or two."""
    body = [row for row in rows if row.filled and not headings.is_comment(row.texts)]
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


def is_edge_list(table: Table) -> bool:
    """Whether these lines are pairs of ends.

    Prose has lines of many lengths, and a list of places has fractions and no name twice.
    """
    if len(table.columns) < 2 or not table.rows:
        return False
    names = [as_text(cell) for column in table.columns[:2] for cell in table.values(column)]
    if sum(bool(NUMBER.fullmatch(name)) and not _is_whole(name) for name in names) > len(names) / 4:
        return False
    widths = [len(cells) for _, cells in table.rows]
    others = [all(map(is_quantity, table.values(column))) for column in table.columns[2:]]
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


def _is_whole(number: str) -> bool:
    return float(number.replace(",", ".")).is_integer()


def with_edge_roles(table: Table, is_counted: bool) -> None:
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
            "the bandwidth)"
        )
    else:
        table.suggested["bandwidth"] = [third]
        table.caveats[third] = (
            "the third column was taken for the bandwidth (if it is a length or a weight, "
            f"{_OTHERWISE}= leaves it out)"
        )
