"""Exercises for a class: the dialog, and the links and sheets that it gives."""

import csv
import io
from typing import Any

from pydantic import BaseModel, Field, TypeAdapter

from dashboard.debugger.practice import Practice
from dashboard.debugger.state import DebuggerState
from dashboard.saving.links import link_to
from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.live import LiveState
from dashboard.state.runs import Run, Runs
from dashboard.ui.markup import Node, button, tag
from lcsvne.formats.validation import check
from lcsvne.practice.exercises import MOST_STUDENTS, Exercise, Order, exercises
from lcsvne.practice.sheet import sheet_html
from lcsvne.practice.task import TOPICS

ACTIONS = ("try", "links", "sheets", "key")
_SIZES = {"small": "Small", "medium": "Medium", "large": "Large"}


class _Wish(BaseModel):
    order: Order
    address: str = Field(pattern=r"^https?://[^\s#]+$", max_length=500)  # that links start with


def exercise_dialog() -> Node:
    def choice(label: str, name: str, titles: dict[Any, str]) -> Node:
        options = (tag("option", title, value=value) for value, title in titles.items())
        return tag("label", label, tag("select", *options, name=name))

    def number(label: str, name: str, usual: int) -> Node:
        return tag("label", label, tag("input", name=name, defaultValue=usual, inputMode="numeric"))

    about = (
        f"Each of up to {MOST_STUDENTS} students gets a different one. A link opens it in the "
        "debugger, which marks the answers. The same choices give the same exercises."
    )
    return tag(
        "dialog",
        tag("header", tag("h2", "Exercises"), button("Close", "close")),
        tag("p", about),
        tag(
            "form.toolbar",
            choice("Topic", "topic", TOPICS),
            choice("Size", "size", _SIZES),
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
        id="exercises",
        aria_label="Exercises",
    )


def answer(runs: Runs, action: str, value: Any) -> dict[str, Any]:
    wish = check(TypeAdapter(_Wish), value)
    order = wish.order.model_copy(update={"students": 1}) if action == "try" else wish.order
    made = exercises(order)
    name = f"{order.topic}-{order.size}-{order.seed}"
    if action in ("sheets", "key"):
        text = sheet_html(order, made, is_key=action == "key")
        return {"download": {"name": f"{name}.{action}.html", "text": text}}
    codes = [_link(runs, order, number, exercise) for number, exercise in enumerate(made, 1)]
    if action == "try":
        return {"link": codes[0]}
    table = io.StringIO()
    rows = ((number, f"{wish.address}#{code}") for number, code in enumerate(codes, 1))
    csv.writer(table).writerows([("exercise", "link"), *rows])
    return {"download": {"name": f"{name}.links.csv", "text": table.getvalue()}}


def _link(runs: Runs, order: Order, number: int, exercise: Exercise) -> str | None:
    """A link holds the whole scenario, so it outlasts any change to how exercises are drawn."""
    design = Design.of(exercise.scenario, f"{TOPICS[order.topic]}, exercise {number}")
    run = Run(scenario=store.put(design), algorithm=order.algorithm)
    practice = Practice(topic=order.topic)
    step = DebuggerState(run=run, request=0, step=min(exercise.tasks), practice=practice)
    return link_to(runs, LiveState(run=run), {"debugger": step})
