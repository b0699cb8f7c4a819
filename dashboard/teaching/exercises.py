"""Exercises for a class: the dialog, and the links and sheets that it gives."""

import csv
import io
from typing import Any

from pydantic import BaseModel, Field

from dashboard.debugger.practice import Practice
from dashboard.debugger.state import DebuggerState
from dashboard.saving.links import link_to
from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.live import LiveState
from dashboard.state.runs import Run, Runs
from dashboard.teaching.editing import TalkContext
from dashboard.ui.actions import Actions
from dashboard.ui.markup import Node, button, dialog, select, tag
from lcsvne.practice.exercises import MOST_STUDENTS, Exercise, Order, exercises
from lcsvne.practice.sheet import sheet_html
from lcsvne.practice.task import TOPICS

ACTIONS = Actions[TalkContext, dict[str, Any] | None]()
_SIZES = {"small": "Small", "medium": "Medium", "large": "Large"}


class _Wish(BaseModel):
    order: Order
    address: str = Field(pattern=r"^https?://[^\s#]+$", max_length=500)  # that links start with


def exercise_dialog() -> Node:
    def number(label: str, name: str, usual: int) -> Node:
        return tag("label", label, tag("input", name=name, defaultValue=usual, inputMode="numeric"))

    about = (
        f"Each of up to {MOST_STUDENTS} students gets a different one. A link opens it in the "
        "debugger, which marks the answers. The same choices give the same exercises."
    )
    return dialog(
        "exercises",
        "Exercises",
        tag("p", about),
        tag(
            "form.toolbar",
            tag("label", "Topic", select(TOPICS, name="topic")),
            tag("label", "Size", select(_SIZES, name="size")),
            number("Students", "students", 30),
            number("Seed", "seed", 1),
        ),
        tag("p.hint", id="reach"),
        tag("p.status", role="alert"),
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
    """An exercise's link. It holds the whole scenario, so it outlasts changes to the generator."""
    design = Design.of(exercise.scenario, f"{TOPICS[order.topic]}, exercise {number}")
    run = Run(scenario=store.put(design), algorithm=order.algorithm)
    practice = Practice(topic=order.topic)
    step = DebuggerState(run=run, request=0, step=min(exercise.tasks), practice=practice)
    return link_to(runs, LiveState(run=run), {"debugger": step})
