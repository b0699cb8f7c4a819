"""Homework: the lecturer's assignment, each student's worksheet, and the file of their answers.

Each question is one step of an exercise of its own, so that none shows the answer to another.
"""

import hashlib
import json
import math
from typing import Annotated, Any, Literal, TypeVar

from pydantic import ConfigDict, Field

from lcsvne.errors import InputError
from lcsvne.explanation.narrate import narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats.scenario_reader import scenario_of
from lcsvne.formats.text import decode, parse_json
from lcsvne.formats.validation import Frozen, check, shown
from lcsvne.practice.exercises import Order, Size, exercises, tasks
from lcsvne.practice.roster import MOST_ON_ROSTER, Student
from lcsvne.practice.task import Task, Topic
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay, patience

ASSIGNMENT, ANSWERS = "lcsvne-assignment", "lcsvne-answers"
NOT_OFFERED = "is not among the choices."
MOST_QUESTIONS = 12  # so that a worksheet fits in a link
_MOST_SITES, _MOST_NODES = 26, 8

Code = Annotated[str, Field(pattern="^[0-9a-f]{16}$")]
Title = Annotated[str, Field(min_length=1, max_length=80)]
Choice = Annotated[list[Annotated[str, Field(max_length=100)]], Field(max_length=100)]
Choices = Annotated[list[Choice], Field(max_length=MOST_QUESTIONS)]


class Question(Frozen):
    """The `nth` step, from 0, that a scenario's one request has on a `line` of pseudocode."""

    topic: Topic
    line: str
    nth: int = Field(ge=0)
    scenario: dict[Literal["substrate", "requests"], Any]

    def task(self) -> Task:
        scenario = scenario_of(**{str(name): part for name, part in self.scenario.items()})
        requests, sites = scenario.requests, scenario.substrate.size
        if len(requests) != 1 or sites > _MOST_SITES or len(requests[0].nodes) > _MOST_NODES:
            raise InputError("a question should have one small request, on a small network")
        algorithm = ALGORITHMS[Order(topic=self.topic).algorithm]
        with patience(math.inf):  # the replay is not kept, so it could not go on after a break
            story = narrate(algorithm, Situation.before(Replay(scenario, algorithm), 0))
        asked = [task for task in tasks(story, self.topic).values() if task.step.line == self.line]
        if self.nth >= len(asked):
            raise InputError("a question is about a step that its scenario does not have")
        return asked[self.nth]


class Worksheet(Frozen):
    """All that a student's link holds for the engine. It has no name."""

    assignment: Code
    title: Title
    shows_answers: bool  # once it is handed in
    ticket: Code  # says whose it is, and cannot be guessed from another's
    questions: list[Question] = Field(min_length=1, max_length=MOST_QUESTIONS)


class Recipient(Student):
    ticket: Code
    questions: list[Question] = Field(min_length=1, max_length=MOST_QUESTIONS)


class Assignment(Frozen):
    """The lecturer's file. It holds every exercise whole, so it outlasts the generator."""

    format: Literal["lcsvne-assignment"] = "lcsvne-assignment"
    version: Literal[1] = 1
    id: Code
    title: Title
    shows_answers: bool = True
    students: list[Recipient] = Field(min_length=1, max_length=MOST_ON_ROSTER)

    def worksheet(self, student: Recipient) -> Worksheet:
        return Worksheet(
            assignment=self.id,
            title=self.title,
            shows_answers=self.shows_answers,
            ticket=student.ticket,
            questions=student.questions,
        )


class Answers(Frozen):
    """A student's file: for each question, the names of the options that they chose."""

    model_config = ConfigDict(extra="ignore")  # such as a score

    format: Literal["lcsvne-answers"] = "lcsvne-answers"
    version: Literal[1] = 1
    assignment: Code
    title: Title
    ticket: Code
    answers: Choices

    def text(self) -> str:
        return json.dumps(self.model_dump(), ensure_ascii=False) + "\n"


class Setting(Frozen):
    """What a lecturer asks for. All that is drawn follows from `secret`, which is not kept."""

    title: Title
    topics: list[Topic] = Field(min_length=1)
    size: Size = "small"
    each: int = Field(1, ge=1, le=MOST_QUESTIONS)  # questions of each topic
    shows_answers: bool = True
    secret: str = Field(min_length=16, max_length=100)

    def questions(self, student: int) -> list[Question]:
        """Draw the questions of the student with that number."""
        if (count := len(self.topics) * self.each) > MOST_QUESTIONS:
            raise InputError(f"that makes {count} questions, and a link holds {MOST_QUESTIONS}")
        questions = []
        for topic in dict.fromkeys(self.topics):
            seed = int(self._code(f"{topic} {student}")[:8], 16)
            order = Order(topic=topic, size=self.size, seed=seed, students=self.each)
            for exercise in exercises(order):
                found = list(exercise.tasks.values())
                telling = [each for each in found if each.is_telling]
                # A matching's later turns have more in them. Elsewhere, earlier steps give hints.
                task = telling[-1 if telling[0].is_chained else 0]
                line = task.step.line
                nth = [each for each in found if each.step.line == line].index(task)
                fields = {"topic": topic, "line": line, "nth": nth, "scenario": exercise.fields}
                questions.append(check(Question, fields))
        return questions

    def assignment(self, roster: list[Student], questions: list[list[Question]]) -> Assignment:
        """Give each student their `questions`."""
        if len(roster) != len(questions):
            raise InputError("the roster has changed since the questions were drawn")
        students = [
            Recipient(**dict(student), ticket=self._code(f"ticket {number}"), questions=drawn)
            for number, (student, drawn) in enumerate(zip(roster, questions, strict=True))
        ]
        return Assignment(
            id=self._code("assignment"),
            title=self.title,
            shows_answers=self.shows_answers,
            students=students,
        )

    def _code(self, purpose: str) -> str:
        return hashlib.sha256(ascii((self.secret, purpose)).encode()).hexdigest()[:16]


def chosen_options(task: Task, choice: Choice) -> frozenset[int]:
    """The numbers of the options that a choice names."""
    return frozenset(number for number, name in task.options.items() if name in choice)


def fault_in(task: Task, choice: Choice) -> str | None:
    """Why a choice is a wrong answer; nothing if it is a right one."""
    if not choice:
        return "There is no answer."
    if unknown := set(choice).difference(task.options.values()):
        return f"{shown(min(unknown))} {NOT_OFFERED}"
    return task.fault(chosen_options(task, choice))


def is_assignment(raw: bytes) -> bool:
    return f'"{ASSIGNMENT}"'.encode() in raw[:1000]


def read_assignment(raw: bytes) -> Assignment:
    assignment = _read(Assignment, ASSIGNMENT, "an assignment", raw)
    if len({student.ticket for student in assignment.students}) < len(assignment.students):
        raise InputError("two of its students have the same ticket")
    if len({tuple(q.topic for q in each.questions) for each in assignment.students}) > 1:
        raise InputError("its students do not all have the same topics")
    return assignment


def read_answers(raw: bytes) -> Answers:
    return _read(Answers, ANSWERS, "a file of answers", raw)


_File = TypeVar("_File", Assignment, Answers)


def _read(kind: type[_File], format_name: str, called: str, raw: bytes) -> _File:
    if f'"{format_name}"'.encode() not in raw.replace(b"\0", b""):
        raise InputError(f"it is not {called}" if raw.strip() else "it is empty")
    try:
        fields = parse_json(decode(raw))
        version = fields.get("version") if isinstance(fields, dict) else None
        if not isinstance(version, int) or version <= 1:
            return check(kind, fields)
    except InputError as error:
        raise InputError(f"it is damaged ({error})") from None
    raise InputError(f"it is of version {version}, which needs a later release of lcsvne")
