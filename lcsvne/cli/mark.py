"""`lcsvne mark`"""

from pathlib import Path
from typing import Annotated

import typer

from lcsvne.cli.console import option, print_note, refuse_overwriting
from lcsvne.errors import InputError
from lcsvne.formats.text import readable, writing
from lcsvne.formats.validation import within
from lcsvne.practice import marks as marking
from lcsvne.practice.homework import read_assignment
from lcsvne.practice.task import TOPICS


def mark(
    assignment_file: Annotated[
        Path, typer.Argument(metavar="ASSIGNMENT", help="The file that setting the homework gave.")
    ],
    handed_in: Annotated[
        list[Path],
        typer.Argument(
            metavar="ANSWERS...", help="The students' files, or folders or zips of them."
        ),
    ],
    out: Annotated[
        Path | None, option("CSV", "Where to write the marks. Default: standard output.")
    ] = None,
) -> None:
    """Mark homework, and say who is missing and which steps the class got wrong most."""
    with within(assignment_file), readable():
        assignment = read_assignment(assignment_file.read_bytes())
    if absent := [path for path in handed_in if not path.exists()]:
        raise InputError(f"{absent[0]}: there is no such file or folder")
    if out:
        for path in (assignment_file, *handed_in):
            refuse_overwriting(path, out, "--out")
    files, unread = _contents(handed_in, out)
    marks = marking.mark(assignment, files)
    if out:
        with writing(out) as file:
            file.write(marks.csv())
    else:
        print(marks.csv().removeprefix("\ufeff"), end="")
    lines = [marks.summary, *(f"{name}: {text}" for name, text in unread + marks.problems)]
    if marks.missing:
        lines.append(f"Missing: {'; '.join(marks.missing)}")
    lines += (f"{TOPICS[each.topic]}: {each.text}" for each in marks.hardest())
    for line in lines:  # a student chooses a file's name, which must not steer the terminal
        print_note("".join(letter if letter.isprintable() else "?" for letter in line))


def _contents(
    paths: list[Path], out: Path | None
) -> tuple[dict[str, bytes], list[tuple[str, str]]]:
    """The files in and under `paths`, and those that cannot be read, with the cause."""
    files, unread = {}, []
    for given in paths:
        for path in sorted(given.rglob("*")) if given.is_dir() else [given]:
            if path.is_dir() or (out and path.resolve() == out.resolve() and path.suffix == ".csv"):
                continue
            if out:
                refuse_overwriting(path, out, "--out")
            name = path.as_posix().encode(errors="replace").decode()
            try:
                with readable():
                    files[name] = path.read_bytes()
            except InputError as error:
                unread.append((name, f"Not marked: it {error}."))
    return files, unread
