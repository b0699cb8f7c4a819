"""An assignment in the dialog of exercises, with what its files have come to."""

import json

from dashboard.state import store
from dashboard.ui.markup import Node, button, group, row, table, tag
from lcsvne.practice.marks import Difficulty, Marks, Verdict
from lcsvne.practice.task import TOPICS
from lcsvne.wording import counted

_EXAMPLES = 3  # of the hardest kind of step; each of the others has one


def marks_form(marks: Marks) -> Node:
    assignment = marks.assignment
    title = tag("h3", assignment.title)
    if not marks.papers and not marks.problems:
        students = counted(len(assignment.students), "student")
        questions = counted(len(assignment.students[0].questions), "question")
        text = (
            f"{students}, with {questions} each. Keep the assignment's file, since marking needs "
            "it. Send each student their link. When their files come back, drop them here."
        )
        return group(title, tag("p", text))
    problems = [tag("li", tag("b", file), " ", text) for file, text in marks.problems]
    hardest = [_difficulty(each, 1 if n else _EXAMPLES) for n, each in enumerate(marks.hardest())]
    return group(
        title,
        tag("p", marks.summary, id="marked"),
        _part("Files to look at", tag("ul", *problems, id="problems")) if problems else None,
        _part("Missing", tag("p", "; ".join(marks.missing), id="missing"))
        if marks.missing
        else None,
        _part("Most often wrong", tag("ol", *hardest, id="hardest")) if hardest else None,
        tag("details", tag("summary", "Each student's mark"), _table(marks)),
    )


def _part(title: str, content: Node) -> Node:
    return tag("section", tag("h4", title), content)


def _difficulty(difficulty: Difficulty, most: int) -> Node:
    examples = tag("ul", *map(_example, difficulty.wrong[:most]))
    return tag("li", tag("b", TOPICS[difficulty.topic]), f": {difficulty.text}", examples)


def _example(verdict: Verdict) -> Node:
    """A wrong answer without its student's name, since the class may be watching."""
    mistake = json.dumps({"question": verdict.question.model_dump(), "choice": verdict.choice})
    chose = f"Answer: {'; '.join(verdict.choice)}. " if verdict.choice else ""
    opener = button("Open in the debugger", "mistake", store.packed(mistake), "link")
    return tag("li", f"{chose}{verdict.fault} ", opener)


def _table(marks: Marks) -> Node:
    papers = ((each.name, marks.papers.get(each.ticket)) for each in marks.assignment.students)
    rows = [row(name, str(paper.score) if paper else "missing") for name, paper in papers]
    return table("numbers", ["Student", "Mark"], rows)
