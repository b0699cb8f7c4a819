"""The debugger: a command from the browser in, the picture of one step out."""

import re
from typing import Any

from pydantic import TypeAdapter

from dashboard.debugger import step_panels, what_if
from dashboard.debugger.bipartite import Bipartite
from dashboard.debugger.matrix import matrix
from dashboard.debugger.state import Changes, DebuggerState, apply, original, worked_out
from dashboard.debugger.step_pictures import request_picture, substrate_picture
from dashboard.maps.request_graph import request_base
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from dashboard.ui.ids import Id
from dashboard.ui.markup import Node, button, group, tag
from lcsvne.errors import InputError
from lcsvne.explanation.narrate import Story
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.formats.validation import check
from lcsvne.registry.plugins import algorithms
from lcsvne.wording import instant

_STATE = TypeAdapter(DebuggerState)
_PANES = {"substrate": "Substrate", "matrix": "Matrix", "what_if": "What if…"}


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """A reply without a state sends the browser back to the Live view."""
    message, download = "", None
    try:
        state = apply(runs, check(_STATE, command.state), "show", None)
    except InputError as error:
        return reply(command, None, f"The debugger could not be opened ({error}).")
    try:
        state = apply(runs, state, command.action, command.value)
        if command.action == "export":
            download = _export(runs, state)
    except InputError as error:
        message = str(error)
    graph = worked_out(runs, state)
    return reply(command, state, message, download=download, **_frame(runs, state, graph, command))


def _frame(runs: Runs, state: DebuggerState, graph: Bipartite, command: Command) -> dict[str, Any]:
    story, step = graph.story, graph.story.steps[state.step]
    situation = story.situation
    pane = state.pane or ("matrix" if step.phase == "matching" else "substrate")
    graphs = {
        Id.BIPARTITE: graph.picture(step).over(graph.base, command.drawn),
        Id.REQUEST_GRAPH: request_picture(graph, step).over(request_base(situation.request)),
    }
    sheet = None
    if pane == "substrate":
        graphs[Id.SUBSTRATE] = substrate_picture(graph, step).finish(command.drawn)
    elif pane == "matrix":
        sheet = matrix(graph, step)
    else:
        sheet = what_if.form(situation, original(runs, state))
    tabs = (button(title, "pane", name, pressed=name == pane) for name, title in _PANES.items())
    return {
        "steps": len(story.steps),
        "pane": pane,
        "algorithm": story.algorithm.name,
        "graphs": graphs,
        "panels": {
            Id.SUBJECT: _subject(runs, state, story),
            Id.STEP_SENTENCE: step_panels.sentence(story, step),
            Id.STEP_TITLE: step_panels.title(story),
            Id.PSEUDOCODE: step_panels.code(story, step),
            Id.NUMBERS: step_panels.numbers(step),
            Id.PANES: group(*tabs),
            Id.SHEET: sheet,
            Id.PHASES: step_panels.phases(story, step),
            Id.STEP_COUNT: f"Step {state.step + 1} of {len(story.steps)}",
        },
    }


def _subject(runs: Runs, state: DebuggerState, story: Story) -> Node:
    """Which moment this is, and whether it is still the run's."""
    request = story.situation.request
    about: Node = tag("span", f"{runs.title(state.run)} at time {instant(request.arrival)}")
    if state.changes != Changes():
        real = step_panels.verdict(runs.replay(state.run).decision(state.request).answer)
        text = f"What if: {step_panels.verdict(story.answer)} (in the run: {real})"
        about = tag("span.supposing", text, button("Reset", "reset"))
    options = (tag("option", name, title=own.summary) for name, own in algorithms().items())
    return group(
        about,
        tag("label", "Algorithm ", tag("select", *options, id="variant", data_edit="algorithm")),
        button("Export", "export", title="Save this moment as a scenario that gives this decision"),
    )


def _export(runs: Runs, state: DebuggerState) -> dict[str, str]:
    story, changes = worked_out(runs, state).story, state.changes
    scenario = story.situation.alone()
    if story.algorithm.sees_past:
        if (changes.algorithm and story.situation.moment.arrivals) or changes.free:
            raise InputError(
                f"{story.algorithm.name} looks at the networks that are active, so only a moment "
                "of its own run can be exported, with what is free left as it is."
            )
        scenario = story.situation.with_its_past(runs.replay(state.run))
    name = re.sub(r"[^\w-]+", "_", f"{story.situation.request.id[:60]}-{story.algorithm.name}")
    edited = changes != Changes(algorithm=changes.algorithm)
    return {
        "name": f"{name}{'-what-if' * edited}.json",
        "text": "".join(scenario_text(scenario)),
    }
