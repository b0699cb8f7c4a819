"""Homework for the lecturer: setting it, its links, and marking it. Nothing here is stored."""

import base64
import re
from typing import Any

from pydantic import Base64Bytes, BaseModel, Field

from dashboard.debugger.practice import Practice
from dashboard.saving.links import MAX_LINK
from dashboard.state import limits, store
from dashboard.state.runs import Index, Runs
from dashboard.teaching.exercises import Address, link_to_step
from dashboard.teaching.marks_form import marks_form
from dashboard.ui.actions import Actions
from dashboard.ui.channel import Command, reply
from lcsvne.errors import InputError, collecting_notes
from lcsvne.formats.text import decode, parse_json
from lcsvne.formats.validation import check, within
from lcsvne.practice.homework import (
    Assignment,
    Choice,
    Question,
    Recipient,
    Setting,
    chosen_options,
    read_assignment,
)
from lcsvne.practice.marks import mark
from lcsvne.practice.roster import read_roster, roster_csv
from lcsvne.practice.task import TOPICS
from lcsvne.wording import counted, file_stem

ACTIONS = Actions[Runs, dict[str, Any]]()
_AT_ONCE = 40  # questions that one command draws, so that a large class shows its progress


class _Draw(BaseModel):
    setting: Setting
    roster: str = Field(max_length=500_000)
    done: Index = 0  # students who have their questions


class _Assign(_Draw):
    questions: list[list[Question]]


class _Links(BaseModel):
    assignment: Base64Bytes
    address: Address


class _Files(BaseModel):
    assignment: tuple[str, Base64Bytes]  # its file's name and content
    files: dict[str, Base64Bytes]


class _Mistake(BaseModel):
    question: Question
    choice: Choice


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    try:
        fields = ACTIONS.run(runs, command.action, command.value)
    except InputError as error:
        return reply(command, None, str(error))
    return reply(command, None, fields.pop("message", ""), **fields)


def links_csv(assignment: Assignment, address: str) -> str:
    links = ([f"{address}#{_link(assignment, student)}"] for student in assignment.students)
    return roster_csv(assignment.students, ["link"], links)


def _link(assignment: Assignment, student: Recipient) -> str:
    """The name stands apart, so that `assets/debugger/homework.mjs` can keep it in the browser."""
    name = base64.urlsafe_b64encode(student.name.encode()).decode().rstrip("=")
    worksheet = store.packed(assignment.worksheet(student).model_dump_json())
    link = f"h1.{student.ticket}.{name}.{worksheet}"
    limits.at_most(len(link), MAX_LINK, "characters in a link")
    return link


@ACTIONS.declare()
def roster(runs: Runs, raw: Base64Bytes) -> dict[str, Any]:
    """The text of a roster's file, for the lecturer to see before it is used."""
    with collecting_notes() as notes:
        text = "\0" if raw.startswith((b"PK\3", b"%PDF")) else decode(raw)
    if re.search("[\0-\x08]", text):
        raise InputError("a roster is text or CSV; from a workbook, copy the cells and paste them")
    found = f"{counted(len(read_roster(text)), 'student')} on the roster"
    return {"roster": text, "message": "; ".join([found, *notes])}


@ACTIONS.declare(slow=True, quiet=True)
def draw(runs: Runs, wish: _Draw) -> dict[str, Any]:
    """The questions of the next few students."""
    count, setting = len(read_roster(wish.roster)), wish.setting
    more = max(_AT_ONCE // (len(setting.topics) * setting.each), 1)
    drawn = map(setting.questions, range(wish.done, min(wish.done + more, count)))
    return {"drawn": [[each.model_dump() for each in own] for own in drawn], "students": count}


@ACTIONS.declare(slow=True)
def assign(runs: Runs, wish: _Assign) -> dict[str, Any]:
    assignment = wish.setting.assignment(read_roster(wish.roster), wish.questions)
    text = assignment.model_dump_json() + "\n"
    name = f"{file_stem(assignment.title)}.assignment.json"
    return {
        "download": {"name": name, "text": text},
        "assignment": [name, base64.b64encode(text.encode()).decode()],
        "marks": marks_form(mark(assignment, {})),
    }


@ACTIONS.declare(slow=True)
def homework_links(runs: Runs, wish: _Links) -> dict[str, Any]:
    assignment = read_assignment(wish.assignment)
    name = f"{file_stem(assignment.title)}.links.csv"
    return {"download": {"name": name, "text": links_csv(assignment, wish.address)}}


@ACTIONS.declare("mark", slow=True)
def mark_files(runs: Runs, wish: _Files) -> dict[str, Any]:
    name, raw = wish.assignment
    with within(name):
        assignment = read_assignment(raw)
    marks = mark(assignment, wish.files)
    return {
        "assignment": [name, base64.b64encode(raw).decode()],
        "marks": marks_form(marks),
        "table": {"name": f"{file_stem(assignment.title)}.marks.csv", "text": marks.csv()},
    }


@ACTIONS.declare()
def mistake(runs: Runs, text: str) -> dict[str, Any]:
    """A link to a wrong answer, as practice shows it. It does not say whose it is."""
    wrong = check(_Mistake, parse_json(store.unpacked(text)))
    task, topic = wrong.question.task(), wrong.question.topic
    chosen = chosen_options(task, wrong.choice)
    practice = Practice(topic=topic, chosen=chosen, is_marked=bool(chosen))
    return {"link": link_to_step(runs, task, f"{TOPICS[topic]}, from homework", practice)}
