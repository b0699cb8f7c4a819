"""Homework in the debugger: its questions take the place of the steps, and nothing is marked.

It belongs to no run, so no other view, link or export can show how an exercise goes on.
"""

from functools import lru_cache
from typing import Any, Literal

from pydantic import Field

from dashboard.debugger import practice
from dashboard.debugger.bipartite import Bipartite
from dashboard.debugger.graph_panel import graph_panel, matrix
from dashboard.debugger.step_pictures import step_drawing
from dashboard.maps.frame import map_frame
from dashboard.maps.screen import Screen
from dashboard.state import store
from dashboard.state.runs import Index
from dashboard.ui.actions import Actions
from dashboard.ui.channel import Command, reply
from dashboard.ui.markup import Node, button, group, headline, row, table, tabs, tag
from dashboard.ui.terms import method_terms
from lcsvne.algorithms.steps import Step
from lcsvne.errors import InputError
from lcsvne.formats.text import parse_json
from lcsvne.formats.validation import Frozen, check
from lcsvne.practice.homework import Answers, Choices, Worksheet, chosen_options, fault_in
from lcsvne.practice.links import LinkTask
from lcsvne.practice.task import RULES, TOPICS, Task
from lcsvne.wording import counted, file_stem, listed

_Pane = Literal["substrate", "matrix"]
_PANES = {"substrate": "Map", "matrix": "Matrix"}


class HomeworkState(Frozen):
    version: Literal[1] = 1
    homework: str = Field(max_length=8000)  # the worksheet, packed as in its link
    answers: Choices = Field([])
    is_handed_in: bool = False
    step: Index = 0  # the question on screen
    pane: _Pane | None = None
    is_confirming: bool = False  # whether it asks if the student is ready to hand in

    @property
    def worksheet(self) -> Worksheet:
        return _unpacked(self.homework)

    @property
    def task(self) -> Task:
        return _tasks(self.homework)[self.step]

    @property
    def shows_answers(self) -> bool:
        return self.is_handed_in and self.worksheet.shows_answers


@lru_cache(maxsize=64)
def _unpacked(code: str) -> Worksheet:
    return check(Worksheet, parse_json(store.unpacked(code)))


@lru_cache(maxsize=64)
def _tasks(code: str) -> list[Task]:
    return [question.task() for question in _unpacked(code).questions]


# The page knows how each behaves from the debugger's action of the same name.
_ACTIONS = Actions[HomeworkState, HomeworkState]()
action = _ACTIONS.declare()


def answer(command: Command) -> dict[str, Any]:
    """Carry out a command. A reply without a state sends the browser back to Live."""
    message, download = "", None
    try:
        state = _opened(check(HomeworkState, command.state))
    except InputError as error:
        return reply(command, None, f"This homework could not be opened ({error}).")
    try:
        state = _ACTIONS.run(state, command.action, command.value)
        download = _file(state) if command.action == "hand_in" else None
    except InputError as error:
        message = str(error)
    frame = _frame(state, Screen.of(command.screen))
    return reply(command, state, message, download=download, **frame)


def _opened(state: HomeworkState) -> HomeworkState:
    """The state with a choice for each question. A question that cannot be asked is refused."""
    count = len(_tasks(state.homework))
    return state.but(
        answers=(state.answers + [[]] * count)[:count], step=min(state.step, count - 1)
    )


@_ACTIONS.declare("open")
@action
def show(state: HomeworkState) -> HomeworkState:
    return state


@action
def go(state: HomeworkState, number: int) -> HomeworkState:
    number = min(max(number, 0), len(state.answers) - 1)
    return state.but(step=number, pane=None, is_confirming=False)


@_ACTIONS.declare("phases")
@action
def steps(state: HomeworkState, count: int) -> HomeworkState:
    return go(state, state.step + count)


@action
def pane(state: HomeworkState, name: _Pane) -> HomeworkState:
    return state.but(pane=name)


@action
def choose(state: HomeworkState, option: int) -> HomeworkState:
    if state.is_handed_in:
        raise InputError("this is handed in, so its answers cannot be changed")
    task, answers = state.task, list(state.answers)
    before = practice.Practice(chosen=chosen_options(task, answers[state.step]))
    answers[state.step] = [task.options[n] for n in sorted(before.choose(task, option).chosen)]
    return state.but(answers=answers, is_confirming=False)


@action
def finish(state: HomeworkState) -> HomeworkState:
    return state.but(is_confirming=True)


@action
def hand_in(state: HomeworkState) -> HomeworkState:
    return state.but(is_handed_in=True, is_confirming=False)


def _file(state: HomeworkState) -> dict[str, str]:
    """The browser puts the student's name in place of the star."""
    sheet = state.worksheet
    answers = Answers(
        assignment=sheet.assignment, title=sheet.title, ticket=sheet.ticket, answers=state.answers
    )
    return {"name": f"{file_stem(sheet.title)}-*.answers.json", "text": answers.text()}


def _frame(state: HomeworkState, screen: Screen) -> dict[str, Any]:
    task, count = state.task, len(state.answers)
    chosen = chosen_options(task, state.answers[state.step])
    step = task.step if state.shows_answers else task.asked(chosen)
    # Rows that are yet to come would give the number of groups away.
    known = max(len(task.request.nodes), max(step.board.rows, default=0) + 1)
    story = task.story._replace(rows=task.story.rows[:known])
    graph = Bipartite(story)
    panes = _PANES if step.phase == "matching" else {"substrate": "Map"}
    shown = state.pane if state.pane in panes else list(panes)[-1]
    is_map = shown == "substrate"
    drawings = {story.algorithm.name: step_drawing(graph, step)} if is_map else None
    kicker = f"Question {state.step + 1} · {TOPICS[task.topic]}"
    detail = step.text if state.shows_answers else ""
    panels = {
        "step_setup": _title(state.worksheet),
        "step_headline": headline(kicker, task.question, detail, terms=method_terms),
        "practice": group(_answering(state, chosen), _handing_in(state)),
        "invariant": None,
        "step_request": None,
        "pseudocode": None,
        "numbers": group(_givens(step), tag("p.hint.rule", method_terms(RULES[task.topic]))),
        "bipartite": graph_panel(graph, step),
        "panes": group(button("Graph", "graph", kind="graph-tab"), *tabs(panes, "pane", shown)),
        "sheet": None if is_map else matrix(graph, step),
        "phases": group(*(_question_button(state, number) for number in range(count))),
        "step_count": f"Question {state.step + 1} of {count}",
    }
    return {
        "steps": count,
        "stops": {},
        "pane": shown,
        "drawing": isinstance(task, LinkTask) and not state.is_handed_in,
        "about_graph": not isinstance(task, LinkTask),
        "map": drawings and map_frame(drawings, screen),
        "panels": {name: _without_pointing(panel) for name, panel in panels.items()},
    }


def _without_pointing(node: Node) -> Node:
    """Pointing at a node lights up the candidates that it keeps, and the group that it joins."""
    if not isinstance(node, list):
        return node
    name, props, *children = node
    kept = {key: value for key, value in props.items() if key != "data-keys"}
    return [name, kept, *map(_without_pointing, children)]


def _title(worksheet: Worksheet) -> Node:
    leave = button("Leave", "leave_homework", title="Your link brings you back to your answers")
    return group(tag("span", tag("b", worksheet.title), tag("small", id="student")), leave)


def _givens(step: Step) -> Node:
    if not step.table or not step.table.rows:
        return None
    headings = list(map(method_terms, step.table.headings))
    return table("numbers", headings, [row(*cells) for cells in step.table.rows])


def _question_button(state: HomeworkState, number: int) -> Node:
    done = "answered" if state.answers[number] else "not answered"
    kind, title = "answered" * bool(state.answers[number]), f"Question {number + 1}: {done}"
    return button(str(number + 1), "go", number, kind, number == state.step, aria_label=title)


def _answering(state: HomeworkState, chosen: frozenset[int]) -> Node:
    """The choices; once it is handed in, the answer that was given."""
    if not state.is_handed_in:
        return None if state.is_confirming else practice.options(state.task, chosen)
    choice = state.answers[state.step]
    given = f"Your answer: {'; '.join(choice)}. " if choice else ""
    if not state.shows_answers:
        return tag("p.mark", given or "You gave no answer.")
    if fault := fault_in(state.task, choice):
        return tag("p.mark.wrong", tag("b", "Not right. "), given, fault)
    return tag("p.mark.right", tag("b", "Right. "), given)


def _handing_in(state: HomeworkState) -> Node:
    count = len(state.answers)
    empty = [str(number) for number, choice in enumerate(state.answers, 1) if not choice]
    if state.is_handed_in:
        text = "Hand in the saved file as your lecturer has asked: nothing has been sent."
        if state.shows_answers:
            faults = map(fault_in, _tasks(state.homework), state.answers)
            text = f"{sum(not fault for fault in faults)} of {count} right. {text}"
        again = button("Save the file again", "hand_in")
        return group(tag("p.handed-in", text, role="status"), tag("p.buttons", again))
    if state.is_confirming:
        which = "Question {} has" if len(empty) == 1 else "Questions {} have"
        left = f"{which.format(listed(empty, count))} no answer. " if empty else ""
        text = f"{left}This saves your answers as a file, and you cannot change them afterwards."
        buttons = (
            button("Save my answers", "hand_in", kind="primary"),
            button("Not yet", "go", state.step),
        )
        return group(tag("p.mark", text, role="status"), tag("p.buttons", *buttons))
    is_ready = not empty or state.step == count - 1
    return tag(
        "p.buttons",
        button("Hand in…", "finish", kind="primary" * is_ready),
        tag("small", f"{count - len(empty)} of {counted(count, 'question')} answered"),
    )
