"""Exercises for a class: the dialog, and the links and sheets that it gives."""

import csv
import io
import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel

from dashboard.debugger.practice import Practice
from dashboard.debugger.state import DebuggerState
from dashboard.saving.links import link_to
from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.live import LiveState
from dashboard.state.runs import Run, Runs
from dashboard.teaching.editing import TalkContext
from dashboard.ui.actions import Actions
from dashboard.ui.markup import Node, button, dialog, select, tabs, tag
from lcsvne.practice.exercises import MOST_STUDENTS, Exercise, Order, exercises
from lcsvne.practice.sheet import sheet_html
from lcsvne.practice.task import TOPICS, Task

ACTIONS = Actions[TalkContext, dict[str, Any] | None]()
_SIZES = {"small": "Small", "medium": "Medium", "large": "Large"}


def _checked(address: str) -> str:
    if not re.fullmatch(r"https?://[^\s#]{1,500}", address):
        raise ValueError("should be like https://example.org/course/")
    return address


Address = Annotated[str, AfterValidator(_checked)]  # that links start with


class _Wish(BaseModel):
    order: Order
    address: Address


def exercise_dialog() -> Node:
    kinds = {"practice": "For practice", "homework": "As homework"}
    consent = tag("input", type="checkbox", id="is_my_server")
    return dialog(
        "exercises",
        "Exercises",
        tag("p.tabs", *tabs(kinds, "exercises", "practice")),
        tag("p.status", role="alert"),
        tag(
            "label.homework.tick",
            consent,
            "This server is my own, and may be sent the students' names. It stores none.",
            id="my_server",
        ),
        _practice(),
        _setting(),
        _assignment(),
        tag("p.hint", id="reach"),
    )


def _number(label: str, name: str, usual: int) -> Node:
    return tag("label", label, tag("input", name=name, defaultValue=usual, inputMode="numeric"))


def _practice() -> Node:
    about = (
        f"Each of up to {MOST_STUDENTS} students gets a different one. A link opens it in the "
        "debugger, which marks the answers. The same choices give the same exercises."
    )
    return tag(
        "section.practice",
        tag("p", about),
        tag(
            "form.toolbar",
            tag("label", "Topic", select(TOPICS, name="topic")),
            tag("label", "Size", select(_SIZES, name="size")),
            _number("Students", "students", 30),
            _number("Seed", "seed", 1),
        ),
        tag(
            "p.toolbar",
            button("Try the first", "exercise", "try", "primary"),
            button(
                "Save the links", "exercise", "links", title="A CSV file, with a row per student"
            ),
            button("Save the sheets", "exercise", "sheets", title="To print: a page per student"),
            button("Save the key", "exercise", "key"),
        ),
    )


def _setting() -> Node:
    """The form that sets homework. `assets/teaching/homework.mjs` reads it."""

    def tick(label: str, name: str, value: str = "on") -> Node:
        box = tag("input", type="checkbox", name=name, value=value, defaultChecked=True)
        return tag("label.tick", box, label)

    about = (
        "Each student gets a link to questions of their own, and hands in a small file. "
        "Drop those files here, with the assignment's, to mark them."
    )
    names = "A name on each line, or a table with headings such as Name and Email"
    form = tag(
        "form",
        tag(
            "p.toolbar",
            tag("label.wide", "Title", tag("input", name="title", defaultValue="Homework 1")),
            tag("label", "Size", select(_SIZES, name="size")),
            _number("Per topic", "each", 1),
        ),
        tag(
            "p.topics",
            *(tick(title, "topics", topic) for topic, title in TOPICS.items()),
            role="group",
            aria_label="Topics",
        ),
        tag("label", "Roster", tag("textarea", name="roster", id="roster", placeholder=names)),
        tick("Show students the answers once they have handed in", "shows_answers"),
        id="setting",
    )
    buttons = tag(
        "p.toolbar",
        button("Set the homework", "set_homework", kind="primary"),
        button("Open a roster, or files to mark…", "pick", "file_picker"),
    )
    return tag("section.homework.unassigned", tag("p", about), form, buttons)


def _assignment() -> Node:
    address = tag("label.wide", "Links open at", tag("input", id="homework_address"))
    hint = "A CSV file, with a row per student"
    links = button("Save the links", "homework_links", kind="primary", title=hint)
    return tag(
        "section.homework.assigned",
        tag("div", id="marks"),
        tag("p.toolbar.links", address, links),
        tag(
            "p.toolbar",
            button("Save the marks", "save_marks", kind="primary", id="save_marks"),
            button("Add files to mark…", "pick", "file_picker"),
            button("Save the assignment", "save_assignment"),
            button("Start again", "close_assignment"),
        ),
    )


@ACTIONS.declare("try")
def try_first(context: TalkContext, wish: _Wish) -> dict[str, Any]:
    [first] = exercises(wish.order.model_copy(update={"students": 1}))
    return {"link": _link(context.runs, wish.order, 1, first)}


@ACTIONS.declare(slow=True)
def links(context: TalkContext, wish: _Wish) -> dict[str, Any]:
    table = io.StringIO()
    rows = (
        (number, f"{wish.address}#{_link(context.runs, wish.order, number, exercise)}")
        for number, exercise in enumerate(exercises(wish.order), 1)
    )
    csv.writer(table).writerows([("exercise", "link"), *rows])
    return _file(wish.order, "links.csv", table.getvalue())


@ACTIONS.declare(slow=True)
def sheets(context: TalkContext, wish: _Wish) -> dict[str, Any]:
    text = sheet_html(wish.order, exercises(wish.order), is_key=False)
    return _file(wish.order, "sheets.html", text)


@ACTIONS.declare(slow=True)
def key(context: TalkContext, wish: _Wish) -> dict[str, Any]:
    return _file(wish.order, "key.html", sheet_html(wish.order, exercises(wish.order), is_key=True))


def _file(order: Order, ending: str, text: str) -> dict[str, Any]:
    return {"download": {"name": f"{order.topic}-{order.size}-{order.seed}.{ending}", "text": text}}


def _link(runs: Runs, order: Order, number: int, exercise: Exercise) -> str | None:
    title = f"{TOPICS[order.topic]}, exercise {number}"
    first = exercise.tasks[min(exercise.tasks)]
    return link_to_step(runs, first, title, Practice(topic=order.topic))


def link_to_step(runs: Runs, task: Task, title: str, practice: Practice) -> str | None:
    """A link to a task. It holds the whole scenario, so it outlasts changes to the generator."""
    design = Design.of(task.story.situation.scenario, title)
    run = Run(scenario=store.put(design), algorithm=task.story.algorithm.name)
    step = DebuggerState(run=run, request=0, step=task.number, practice=practice)
    return link_to(runs, LiveState(run=run), {"debugger": step})
