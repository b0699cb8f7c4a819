"""A class's roster: a name on each line, or a table under headings."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from pydantic import Field

from lcsvne.errors import InputError
from lcsvne.formats.text import as_text
from lcsvne.formats.validation import Frozen, check, shown, within

MOST_ON_ROSTER = 500
_NAME_HEADING = re.compile(r"((full|first|given|last|family|student|sur)[ _]?)?names?|students?")


class Student(Frozen):
    name: str = Field(min_length=1, max_length=200)
    details: dict[str, str] = Field({}, max_length=50)  # the roster's other cells, by heading


def read_roster(text: str) -> list[Student]:
    """The students in their order. Two whom nothing tells apart are refused."""
    lines: dict[str, int] = {}
    students = []
    for line, fields in _entries(text):
        with within(f"roster, line {line}"):
            student = check(Student, fields)
            if (first := lines.setdefault(student.model_dump_json(), line)) != line:
                raise InputError(
                    f"{shown(student.name)} is on line {first} too; add something that tells "
                    "them apart"
                )
        students.append(student)
    if not 1 <= len(students) <= MOST_ON_ROSTER:
        raise InputError(
            f"the roster should have 1 to {MOST_ON_ROSTER} students, and has {len(students):,}"
        )
    return students


def _entries(text: str) -> Iterable[tuple[int, dict[str, Any]]]:
    """Yield the number of each student's line, and the student's fields."""
    first = text.strip().partition("\n")[0]
    delimiter = max(",;\t", key=first.count)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, strict=True)
    try:
        rows = [(reader.line_num, [" ".join(cell.split()) for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"roster, line {reader.line_num}: check its quotes ({error})") from None
    rows = [(line, cells) for line, cells in rows if any(cells)]
    headings = rows[0][1] if rows else []
    naming = [heading for heading in headings if _NAME_HEADING.fullmatch(heading.lower())]
    if not naming:
        joint = " " if delimiter == "\t" else f"{delimiter} "
        yield from ((line, {"name": joint.join(filter(None, cells))}) for line, cells in rows)
        return
    for line, cells in rows[1:]:
        if any(cells[len(headings) :]):
            raise InputError(f"roster, line {line}: it has more cells than there are headings")
        details = dict(zip(headings, cells, strict=False))
        name = " ".join(filter(None, (details.pop(heading, "") for heading in naming)))
        if not name:
            raise InputError(f"roster, line {line}: it has no name")
        yield line, {"name": name, "details": details}


def roster_csv(
    students: Sequence[Student], headings: Sequence[str], rows: Iterable[Sequence[object]]
) -> str:
    """The roster with further columns. Its byte order mark tells Excel that it is UTF-8."""
    details = list(dict.fromkeys(heading for student in students for heading in student.details))
    table: list[list[object]] = [["name", *details, *headings]]
    for student, cells in zip(students, rows, strict=True):
        table.append([student.name, *(student.details.get(each, "") for each in details), *cells])
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [as_text(str(cell)) for cell in row] for row in table
    )
    return "\ufeff" + text.getvalue()
