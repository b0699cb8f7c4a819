"""Marks, worked out from the files that a class has handed in."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache, cached

from lcsvne.errors import InputError, collecting_notes
from lcsvne.formats.validation import shown, within
from lcsvne.practice.homework import (
    MOST_QUESTIONS,
    NOT_OFFERED,
    Assignment,
    Choice,
    Question,
    Recipient,
    fault_in,
    is_assignment,
    read_answers,
)
from lcsvne.practice.roster import MOST_ON_ROSTER, roster_csv
from lcsvne.practice.task import TOPICS, Topic
from lcsvne.wording import counted


class Verdict(NamedTuple):
    student: Recipient
    question: Question
    choice: Choice
    fault: str | None  # why it is wrong


class Paper(NamedTuple):
    """A marked file."""

    file: str
    verdicts: list[Verdict]

    @property
    def score(self) -> int:
        return sum(not verdict.fault for verdict in self.verdicts)


class Difficulty(NamedTuple):
    """How a class did on one kind of step."""

    topic: Topic
    asked: int
    wrong: list[Verdict]  # those with an answer come first

    @property
    def text(self) -> str:
        blank = sum(not verdict.choice for verdict in self.wrong)
        left = f", {blank} of them left empty" if blank else ""
        return f"{len(self.wrong)} of {counted(self.asked, 'answer')} wrong{left}"


@dataclass
class Marks:
    assignment: Assignment
    papers: dict[str, Paper] = field(default_factory=dict)  # by ticket
    problems: list[tuple[str, str]] = field(default_factory=list)  # a file, and what is the matter
    remarks: dict[str, list[str]] = field(default_factory=dict)  # for the table, by ticket

    @property
    def missing(self) -> list[str]:
        return [each.name for each in self.assignment.students if each.ticket not in self.papers]

    @property
    def summary(self) -> str:
        students = self.assignment.students
        text = f"{len(self.papers)} of {counted(len(students), 'student')} marked."
        if not self.papers:
            return text
        mean = sum(paper.score for paper in self.papers.values()) / len(self.papers)
        return f"{text} Their mean is {mean:.1f} of {len(students[0].questions)}."

    def hardest(self) -> list[Difficulty]:
        """The kinds of step that someone got wrong, by the share of wrong answers."""
        verdicts = [verdict for paper in self.papers.values() for verdict in paper.verdicts]
        asked = Counter(verdict.question.topic for verdict in verdicts)
        wrong = sorted((each for each in verdicts if each.fault), key=lambda each: not each.choice)
        found = [
            Difficulty(topic, count, [each for each in wrong if each.question.topic == topic])
            for topic, count in asked.items()
        ]
        return sorted((d for d in found if d.wrong), key=lambda d: -len(d.wrong) / d.asked)

    def csv(self) -> str:
        """A row per student. One who is missing has no mark, which is not a mark of 0."""
        students = self.assignment.students
        questions = [f"{n}. {TOPICS[q.topic]}" for n, q in enumerate(students[0].questions, 1)]

        def cells(student: Recipient) -> list[object]:
            if not (paper := self.papers.get(student.ticket)):
                return ["", len(questions), *[""] * len(questions), "", "missing"]
            points = (int(not verdict.fault) for verdict in paper.verdicts)
            remarks = " ".join(self.remarks.get(student.ticket, []))
            return [paper.score, len(questions), *points, paper.file, remarks]

        headings = ["mark", "out of", *questions, "file", "note"]
        return roster_csv(students, headings, map(cells, students))


def mark(assignment: Assignment, files: Mapping[str, bytes]) -> Marks:
    """Mark `files`, which are given by their paths and may be zips. No file stops the others."""
    marks = Marks(assignment)
    students = {student.ticket: student for student in assignment.students}
    words = {student.ticket: _words(student.name) for student in assignment.students}
    handed_in: dict[str, list[Paper]] = {}
    misnamed: set[str] = set()
    for file, raw in sorted(_unzipped(files, marks)):
        try:
            student, paper = _marked(assignment, students, file, raw)
        except InputError as error:
            marks.problems.append((file, f"Not marked: {error}."))
            continue
        handed_in.setdefault(student.ticket, []).append(paper)
        if any((verdict.fault or "").endswith(NOT_OFFERED) for verdict in paper.verdicts):
            text = f"It has answers that the questions of {student.name} do not offer."
            marks.problems.append((file, f"{text} They count as wrong."))
        if other := _named_in(file, assignment.title, words, student.ticket):
            misnamed.add(file)
            name = students[other].name
            text = f"It is under the name of {name}, but was made for {student.name}."
            marks.problems.append((file, f"{text} It is not marked for {name}."))
            marks.remarks.setdefault(student.ticket, []).append(f"Handed in as {name}.")
    for ticket, papers in handed_in.items():
        _count_one(marks, students[ticket], papers, misnamed)
    return marks


def _unzipped(files: Mapping[str, bytes], marks: Marks) -> Iterator[tuple[str, bytes]]:
    """Yield the files, less those that a system hides and the assignment's own."""
    for file, raw in files.items():
        members = {file: raw}
        try:
            if file.lower().endswith(".zip"):
                from lcsvne.formats.reading import archive  # it loads the readers

                members = {f"{file}/{name}": each for name, each in archive.unpack(raw).items()}
        except InputError as error:
            marks.problems.append((file, f"Not marked: it {error}."))
            continue
        for name, content in members.items():
            is_own = is_assignment(content) and marks.assignment.id.encode() in content[:1000]
            if not is_own and not PurePosixPath(name).name.startswith("."):
                yield name, content


def _marked(
    assignment: Assignment, students: Mapping[str, Recipient], file: str, raw: bytes
) -> tuple[Recipient, Paper]:
    with collecting_notes():  # on its encoding
        answers = read_answers(raw)
    if answers.assignment != assignment.id:
        same = " that has the same title" * (answers.title == assignment.title)
        raise InputError(f"it was made for another assignment{same}, {shown(answers.title)}")
    if not (student := students.get(answers.ticket)):
        raise InputError("it was made for nobody on this roster")
    if len(answers.answers) != len(student.questions):
        raise InputError(
            f"it has {counted(len(answers.answers), 'answer')}, and {student.name} had "
            f"{counted(len(student.questions), 'question')}"
        )
    with within(f"the assignment's questions for {student.name}"):
        verdicts = [
            Verdict(student, question, choice, _fault(question, choice))
            for question, choice in zip(student.questions, answers.answers, strict=True)
        ]
    return student, Paper(file, verdicts)


def _digest(question: Question, choice: Choice) -> bytes:
    return hashlib.sha256(f"{question.model_dump_json()}{choice!a}".encode()).digest()


@cached(LRUCache[bytes, str | None](2 * MOST_ON_ROSTER * MOST_QUESTIONS), _digest, Lock())
def _fault(question: Question, choice: Choice) -> str | None:
    """It is cached, since a dashboard marks all the files again when one is added."""
    return fault_in(question.task(), choice)


def _count_one(marks: Marks, student: Recipient, papers: list[Paper], misnamed: set[str]) -> None:
    """Count a student's lowest file, since a later one may follow a look at the answers.

    A `misnamed` file may be a classmate's work, so it counts only if they have no other.
    """
    counting = min(papers, key=lambda paper: (paper.file in misnamed, paper.score, len(paper.file)))
    marks.papers[student.ticket] = counting
    for paper in papers:
        if paper is counting:
            continue
        text = f"It repeats {counting.file}, and {student.name} is marked once."
        if paper.verdicts != counting.verdicts:
            text = (
                f"{student.name} has other answers in {counting.file}. That file counts, with "
                f"{counting.score} right, and this has {paper.score}."
            )
            remark = f"Another file has {paper.score} right."
            marks.remarks.setdefault(student.ticket, []).append(remark)
        marks.problems.append((paper.file, text))


def _words(text: str) -> set[str]:
    """A text's words without case or accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return set(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def _named_in(file: str, title: str, words: Mapping[str, set[str]], owner: str) -> str | None:
    """The ticket of another student whose name is in the name of a file or of its folder.

    Course systems put there who has handed it in.
    """
    present = _words(" ".join(PurePosixPath(file).parts[-2:]))
    expected = words[owner] | _words(f"{title} answers json")
    for ticket, name in words.items():
        if name <= present and not all(word in expected or word.isdigit() for word in name):
            return ticket
    return None
