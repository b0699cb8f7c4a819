"""Exercises on paper: a page for each student, and a separate key."""

from typing import Any

from lcsvne.drawing.camera import Viewport
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.svg import whole_map
from lcsvne.pages import render
from lcsvne.practice.exercises import Exercise, Order
from lcsvne.practice.task import RULES, TOPICS, Task
from lcsvne.wording import units

_MAP = Viewport(640, 300)


def sheet_html(order: Order, exercises: list[Exercise], is_key: bool) -> str:
    return render(
        "lcsvne.practice/sheet.html",
        title=TOPICS[order.topic],
        order=order,
        rule=RULES[order.topic],
        is_key=is_key,
        pages=[_page(order, exercise, is_key) for exercise in exercises],
    )


def _page(order: Order, exercise: Exercise, is_key: bool) -> dict[str, Any]:
    """One student's sheet, or its key. A question has the number that it has in the link."""
    substrate = exercise.scenario.substrate
    request = exercise.scenario.requests[0]
    numbered = dict(enumerate(exercise.tasks.values(), 1))
    printed = _printed(numbered)
    drawing = Drawing(substrate)
    drawing.show_capacities()
    drawing.show_bandwidths()
    is_on_map = order.topic in ("pruning", "spur", "tree")
    return {
        "map": whole_map(drawing, _MAP, "The substrate") if is_on_map and not is_key else "",
        "nodes": [
            (
                name,
                units(request.demand[node]),
                ", ".join(substrate.labels[s] for s in request.candidates(node)),
            )
            for node, name in enumerate(request.nodes)
            if order.topic in ("pruning", "grouping")
        ],
        "tasks": [
            {
                "number": number,
                # The nodes that are left would give the answer before away.
                "question": task.question.split(" Only ")[0],
                "givens": task.givens if task.is_chained else None,
                "answer": task.in_words(task.solution),
                "is_printed": number in printed,
            }
            for number, task in numbered.items()
            if is_key or number in printed
        ],
    }


def _printed(tasks: dict[int, Task]) -> list[int]:
    """The questions for paper. Where each would show the answer before it, only the hardest."""
    if not any(task.is_chained for task in tasks.values()):
        return list(tasks)
    return [max(tasks, key=lambda n: (tasks[n].is_telling, len(tasks[n].solution)))]
