"""Text that names no format: tables, lists of links, matrices and ViNEYard's files."""

from collections import Counter

from lcsvne.errors import InputError
from lcsvne.formats.reading import headings
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.delimited import rows_of, separator_of
from lcsvne.formats.reading.draft import Draft, NotANetwork
from lcsvne.formats.reading.edge_list import is_edge_list, with_edge_roles, without_counts
from lcsvne.formats.reading.lines import TextLine, lines_of
from lcsvne.formats.reading.matrix import matrix_table
from lcsvne.formats.reading.roles import Table
from lcsvne.formats.reading.tables import find_tables
from lcsvne.formats.reading.values import NUMBER
from lcsvne.formats.reading.vineyard import read_vineyard

WHAT_TO_DO = "save it as a table with a row for each link, under the headings source and target"


def read_plain(text: str, choices: Choices) -> Draft | list[Table]:
    separator = separator_of(text, choices)
    if separator == " " or _starts_with_numbers(text):
        lines = list(lines_of(text))
        if draft := _vineyard(lines):
            return draft
    tables = tables_in(rows_of(text, separator), choices, separator)
    if not tables:
        raise NotANetwork(f"seems to be plain text, in no format that lcsvne reads; {WHAT_TO_DO}")
    return tables


def tables_in(
    rows: list[headings.TableRow], choices: Choices, separator: str = "", sheet: str = ""
) -> list[Table]:
    """The tables of a text or a sheet; none if it is prose."""
    if matrix := matrix_table(rows, sheet):
        return [matrix]
    rows, counts = without_counts(rows)
    tables = find_tables(rows, choices, separator, sheet)
    if not tables:
        return []
    first = tables[0]
    if not first.is_headed:
        if not is_edge_list(first) and not choices.of("links"):
            return [first] if separator != " " and len(first.rows) > 1 and not first.fault else []
        with_edge_roles(first, counts)
    elif not headings.meanings(first.columns, separator, choices) and not first.suggested:
        is_prose = not first.rows or (separator == " " and not is_edge_list(first))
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
