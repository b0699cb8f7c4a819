"""The debugger: a command from the browser in, the picture of one step out."""

from itertools import zip_longest
from typing import Any

from dashboard.debugger import cases, homework, practice, what_if
from dashboard.debugger.actions import ACTIONS, apply
from dashboard.debugger.bipartite import Bipartite
from dashboard.debugger.comparisons import comparisons, invariant
from dashboard.debugger.graph_panel import graph_panel, matrix
from dashboard.debugger.state import (
    ANSWER,
    Changes,
    DebuggerState,
    answer_in,
    dissenter,
    opened,
    original,
    worked_out,
)
from dashboard.debugger.step_pictures import request_at, step_drawing
from dashboard.maps.frame import map_frame
from dashboard.maps.screen import Screen
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from dashboard.ui.markup import (
    Node,
    button,
    chip,
    group,
    headline,
    row,
    table,
    tabs,
    tag,
)
from dashboard.ui.menus import algorithm_options
from dashboard.ui.terms import OF_THE_METHOD, Terms, method_terms
from lcsvne.algorithms.algorithm import Family
from lcsvne.algorithms.steps import Excerpt, Line, Step
from lcsvne.errors import AlgorithmFault, InputError
from lcsvne.explanation.could_fit import SECONDS
from lcsvne.explanation.kinds import STEP_KINDS
from lcsvne.explanation.narrate import Story
from lcsvne.explanation.pseudocode import IN_TIME, KEEP_FIXED
from lcsvne.explanation.summary import Summary, summary
from lcsvne.formats.validation import check
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.practice.exercises import tasks
from lcsvne.practice.links import LinkTask
from lcsvne.registry.pooled import SUFFIX
from lcsvne.simulation.terms import called
from lcsvne.wording import counted

__all__ = ["ACTIONS", "answer"]

_PANES = {"substrate": "Map", "matrix": "Matrix", "what_if": "What if…"}
_QUESTIONS = {
    "accepted": "Why these data centres",
    "blocked": "Why it is blocked",
    "stopped": "Why the run stops here",
}


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Carry out a command. A reply without a state sends the browser back to Live."""
    if isinstance(command.state, dict) and "homework" in command.state:
        return homework.answer(command)
    message, download, live = "", None, None
    try:
        state = opened(runs, check(DebuggerState, command.state))
    except InputError as error:
        return reply(command, None, f"The debugger could not be opened ({error}).")
    try:
        state = apply(runs, state, command.action, command.value)
        if command.action == "export":
            download = cases.exported(runs, state)
        elif command.action == "shrink":
            state, small, message = cases.shrunk(runs, state)
            live = small.model_dump(mode="json")
    except InputError as error:
        message = str(error)
    frame = _frame(runs, state, worked_out(runs, state), Screen.of(command.screen))
    return reply(command, state, message, download=download, live=live, **frame)


def _frame(runs: Runs, state: DebuggerState, graph: Bipartite, screen: Screen) -> dict[str, Any]:
    story, is_answer = graph.story, state.step == ANSWER
    step = story.outcome if is_answer else story.steps[state.step]
    answer = summary(story) if is_answer or step.line == "proof" else None
    has_bars = bool(answer and answer.comparisons)
    task = state.practice.open_task(story, state.step) if state.practice else None
    if state.practice and task:
        step = task.asked(state.practice.choice(task))
    pane = state.pane or ("matrix" if step.phase == "matching" else "substrate")
    sheet = map_part = None
    if pane == "substrate":
        map_part = map_frame({story.algorithm.name: step_drawing(graph, step)}, screen)
    elif pane == "matrix":
        sheet = matrix(graph, step)
    else:
        sheet = what_if.form(story.situation, original(runs, state.run, state.request))
    is_routing = step.focus.link is not None or step.focus.failure is not None or step.board.paths
    is_about_map = is_routing or step.focus.measured or step.focus.fit or step.focus.scores
    graph_tab = button("Why" if has_bars else "Graph", "graph", kind="graph-tab")
    count = len(story.steps)
    return {
        "steps": count,
        "stops": {name: kind.among(story.steps) for name, kind in STEP_KINDS.items()},
        "pane": pane,
        "drawing": isinstance(task, LinkTask),
        "about_graph": has_bars or not is_about_map,
        "algorithm": story.algorithm.name,
        "map": map_part,
        "panels": {
            "step_setup": _setup(runs, state, story),
            "step_headline": headline("Your turn", step.text, terms=method_terms)
            if task
            else _sentence(story, step, answer),
            "invariant": invariant(story, step),
            "practice": state.practice and practice.panel(state.practice, story, state.step),
            "step_request": _request(runs, state, story, step),
            "pseudocode": None if is_answer and step.line != "fault" else _code(story, step),
            "numbers": None if is_answer and has_bars else _numbers(step),
            "bipartite": comparisons(story, answer)
            if answer and has_bars
            else graph_panel(graph, step),
            "panes": group(graph_tab, *tabs(_PANES, "pane", pane)),
            "sheet": sheet,
            "phases": _phases(story, None if is_answer else step.phase),
            "step_count": counted(count, "step follows", "steps follow")
            if is_answer
            else f"Step {state.step + 1} of {count}",
        },
    }


def _setup(runs: Runs, state: DebuggerState, story: Story) -> Node:
    """Which request this is, and under which algorithm."""
    pooled = sorted({n for n in (state.run.algorithm, story.algorithm.name) if n.endswith(SUFFIX)})
    options = *(tag("option", name) for name in pooled), algorithm_options(is_brief=True)
    return group(
        tag("span.roomy", tag("b", runs.title(state.run))),
        tag("select", *options, id="variant", data_edit="algorithm", aria_label="Algorithm"),
    )


def _request(runs: Runs, state: DebuggerState, story: Story, step: Step) -> Node:
    """The request with its fate, whether that is still the run's, and what can be asked of it."""
    supposing, verdict = None, _verdict(story.answer)
    if state.changes != Changes():
        real = _verdict(answer_in(runs, state.run, state.request))
        text = f"What if: {verdict} (in the run: {real}). "
        supposing = tag("p.supposing", text, button("Reset", "reset", kind="link"))
    elif other := dissenter(runs, state):
        supposing = tag("p.hint", f"{other} {'blocks' if verdict == 'accepted' else 'accepts'} it.")
    hint = "Save this moment as a scenario that gives this decision"
    buttons = tag(
        "p.buttons",
        _ask(story),
        _shrink() if cases.can_shrink(runs, state) else None,
        _practise(state, story),
        button("Save this case", "export", title=hint),
    )
    title = tag("h3", f"{called(story.situation.request, 'Request')} ", chip(verdict))
    return group(request_at(story, step), tag("div", title, supposing, buttons))


def _shrink() -> Node:
    hint = "Find a smallest scenario in which this still happens"
    return button("Shrink the case", "shrink", id="shrink", title=hint)


def _practise(state: DebuggerState, story: Story) -> Node:
    if state.practice:
        return button("Stop practising", "practise")
    hint = "Take the next steps yourself, and have them marked"
    return button("Practise the steps", "practise", title=hint) if tasks(story) else None


def _verdict(answer: Embedding | Rejection | AlgorithmFault) -> str:
    if isinstance(answer, AlgorithmFault):
        return "stopped"
    return "accepted" if isinstance(answer, Embedding) else "blocked"


def _sentence(story: Story, step: Step, answer: Summary | None) -> Node:
    kind = _verdict(story.answer) if step.phase == "outcome" else "plain"
    terms = Terms(OF_THE_METHOD, story.situation.view.substrate.labels)
    if answer:
        return headline(_QUESTIONS[_verdict(story.answer)], answer.text, answer.detail, kind, terms)
    return headline(step.code.phase.title, step.text, step.detail, kind, terms)


def _ask(story: Story) -> Node:
    if not isinstance(story.answer, Rejection) or story.answer.broken:
        return None
    hint = f"Ask whether any placement fits; the solver has up to {SECONDS:g} s"
    return button("Could it fit elsewhere?", "ask", kind="primary", id="ask", title=hint)


def _code(story: Story, step: Step) -> Node:
    def item(line: Line) -> Node:
        text = line.text
        kind = "li" + ".inner" * text.startswith(" ")
        words = terms(text.strip())
        return tag(kind, words, aria_current="step" if line == step.code else None)

    if step.focus.source:
        return _source(step.focus.source)
    terms = Terms(OF_THE_METHOD)
    lines = [step.code] if step.line == "fault" else story.algorithm.phases[step.phase]
    request = story.situation.request
    unused = IN_TIME * (not request.is_limited) + KEEP_FIXED * (not request.is_placed)
    return tag("ol", *(item(line) for line in lines if line not in unused))


def _source(excerpt: Excerpt) -> Node:
    """The plug-in's own lines, in the place of pseudocode."""

    def item(number: int, text: str) -> Node:
        current = "step" if number == excerpt.number else None
        return tag("li", tag("i", str(number)), tag("code", text), aria_current=current)

    lines = map(item, excerpt.lines, excerpt.lines.values())
    return group(tag("p.hint", f"{excerpt.file}, line {excerpt.number}"), tag("ol.source", *lines))


def _numbers(step: Step) -> Node:
    if not step.table or not step.table.rows:
        return None
    headings, rows, keys = step.table
    rows = [tuple(cell.replace(" (", "\N{NO-BREAK SPACE}(") for cell in cells) for cells in rows]
    lines = [row(*cells, data_keys=key) for cells, key in zip_longest(rows, keys)]
    return table("numbers", list(map(method_terms, headings)), lines)


def _phases(story: Story, current: str | None) -> Node:
    """A button for the answer, and one per phase, greyed out if the request never reached it.

    A plug-in has only the phases that it went through, in their order.
    """
    first = {step.phase: number for number, step in reversed(list(enumerate(story.steps)))}
    phases = story.algorithm.phases
    if story.algorithm.family in (Family.BASELINE, Family.OWN):
        phases = {step.phase: [step.code] for step in story.steps}
    return group(
        button("Answer", "go", ANSWER, pressed=current is None),
        *(
            button(
                group(str(number), tag("span", f" {lines[0].phase.title}")),
                "go",
                first.get(phase),
                pressed=phase == current,
                disabled=phase not in first,
                title=lines[0].phase.title,
            )
            for number, (phase, lines) in enumerate(phases.items(), 1)
        ),
    )
