"""How each action changes the debugger's state."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, Field

from dashboard.debugger.practice import Practice
from dashboard.debugger.state import (
    ANSWER,
    Changes,
    DebuggerState,
    Pane,
    opened,
    original,
    worked_out,
)
from dashboard.state.runs import Index, Runs
from dashboard.ui import typed
from dashboard.ui.actions import REFRESH, Actions
from lcsvne.errors import InputError
from lcsvne.explanation.could_fit import Finding
from lcsvne.explanation.narrate import Story
from lcsvne.explanation.situation import Situation
from lcsvne.formats.validation import check
from lcsvne.model.numbers import millionths
from lcsvne.model.request import NO_LIMIT
from lcsvne.practice.task import Task
from lcsvne.registry.plugins import find_algorithm


class _Edit(BaseModel):
    what: Literal["demand", "bandwidth", "free", "max_delay", "allow", "forbid", "algorithm"]
    index: Index = 0
    value: str = Field(max_length=100)


@dataclass
class DebuggerContext:
    runs: Runs
    state: DebuggerState

    @property
    def story(self) -> Story:
        return worked_out(self.runs, self.state).story


ACTIONS = Actions[DebuggerContext, DebuggerState]()
action = ACTIONS.declare()


def apply(runs: Runs, state: DebuggerState, name: str, value: Any) -> DebuggerState:
    """Carry out an action. Practice starts anew after a what-if, and its choice after a step."""
    new = ACTIONS.run(DebuggerContext(runs, state), name, value)
    if new.practice and new.changes != state.changes:
        return new.but(practice=Practice(topic=new.practice.topic))
    if new.practice and new.step != state.step:
        story = worked_out(runs, new).story
        return new.but(practice=new.practice.moved(story, state.step, new.step))
    return new


@ACTIONS.declare(**REFRESH)
@ACTIONS.declare("open", repeat="latest", quiet=True, aim="subject")
@ACTIONS.declare("export")
@ACTIONS.declare("shrink", slow=True, aim="whole")
def show(debugger: DebuggerContext) -> DebuggerState:
    return debugger.state


@ACTIONS.declare(**REFRESH)
def reloaded(debugger: DebuggerContext) -> DebuggerState:
    """After a plug-in was loaded again, what was found out about its old answer is void."""
    state = debugger.state
    run = state.run.but(algorithm=find_algorithm(state.run.algorithm).name)  # it may be renamed
    return opened(debugger.runs, state.but(run=run, finding=None, practice=None))


@ACTIONS.declare(repeat="latest")
def go(debugger: DebuggerContext, step: int) -> DebuggerState:
    """Go to a step. In another phase, the pane is again the one that suits it."""
    state, all_steps = debugger.state, debugger.story.steps
    step = min(max(step, ANSWER), len(all_steps) - 1)
    stays = state.pane == "what_if" or all_steps[step].phase == all_steps[state.step].phase
    return state.but(step=step, pane=state.pane if stays else None)


@ACTIONS.declare(repeat="add", prefetch=True)
def steps(debugger: DebuggerContext, count: int) -> DebuggerState:
    return go(debugger, debugger.state.step + count)


@ACTIONS.declare(repeat="again")
def phases(debugger: DebuggerContext, way: int) -> DebuggerState:
    now, names = debugger.state.step, [step.phase for step in debugger.story.steps]
    starts = [n for n in range(len(names)) if not n or names[n] != names[n - 1]]
    if way > 0:
        return go(debugger, min((start for start in starts if start > now), default=len(names)))
    return go(debugger, max((start for start in starts if start < now), default=ANSWER))


@action
def pane(debugger: DebuggerContext, name: Pane) -> DebuggerState:
    return debugger.state.but(pane=name)


@ACTIONS.declare("edit")
def edit_what_if(debugger: DebuggerContext, change: _Edit) -> DebuggerState:
    return _what_if(debugger, _edited(debugger.runs, debugger.state, change))


@action
def reset(debugger: DebuggerContext) -> DebuggerState:
    return _what_if(debugger, Changes())


@action
def found(debugger: DebuggerContext, finding: Finding) -> DebuggerState:
    """Add Exact's answer as the last step, and go to it."""
    debugger.state = debugger.state.but(finding=finding, pane=None)
    return debugger.state.but(step=len(debugger.story.steps) - 1)


@action
def practise(debugger: DebuggerContext) -> DebuggerState:
    return debugger.state.but(practice=None) if debugger.state.practice else question(debugger)


@action
def question(debugger: DebuggerContext) -> DebuggerState:
    practice = debugger.state.practice or Practice()
    step = practice.following(debugger.story, debugger.state.step)
    if step is None:
        raise InputError("there is nothing here to practise; MW-MC and MW-AC have the most")
    return go(debugger, step).but(practice=practice)


@action
def choose(debugger: DebuggerContext, option: int) -> DebuggerState:
    return _practised(debugger, lambda practice, task: practice.choose(task, option))


@ACTIONS.declare("check")
def mark(debugger: DebuggerContext) -> DebuggerState:
    return _practised(debugger, Practice.mark)


@action
def reveal(debugger: DebuggerContext) -> DebuggerState:
    return _practised(debugger, Practice.reveal)


def _practised(
    debugger: DebuggerContext, change: Callable[[Practice, Task], Practice]
) -> DebuggerState:
    """Apply `change` to the task on screen, if one is open."""
    state, practice = debugger.state, debugger.state.practice
    task = practice and practice.open_task(debugger.story, state.step)
    return state.but(practice=change(practice, task)) if practice and task else state


def _what_if(debugger: DebuggerContext, changes: Changes) -> DebuggerState:
    """Start the same phase again with `changes`, or go to the outcome if it is not reached."""
    phase = debugger.story.steps[debugger.state.step].phase
    debugger.state = debugger.state.but(changes=changes, finding=None)
    names = [step.phase for step in debugger.story.steps]
    if debugger.state.step == ANSWER or phase not in debugger.story.algorithm.phases:
        return debugger.state.but(step=ANSWER)
    return debugger.state.but(step=names.index(phase if phase in names else "outcome"))


def _edited(runs: Runs, state: DebuggerState, edit: _Edit) -> Changes:
    """Set one what-if value, or drop it if it is the run's own again."""
    was = original(runs, state.run, state.request)
    fields, request, index = state.changes.model_dump(), was.request, edit.index
    if edit.what == "algorithm":
        name = find_algorithm(edit.value).name
        return Changes(**fields | {"algorithm": None if name == state.run.algorithm else name})
    what = "candidates" if edit.what in ("allow", "forbid") else edit.what
    olds = {"bandwidth": request.bandwidth, "free": was.view.free, "max_delay": request.limits}
    old = olds.get(what, request.demand)
    if index >= len(old):
        raise InputError(f"{what}: number {index} does not exist here")
    if what == "candidates":
        site, sites = check(int, edit.value), request.candidates(index)
        new = set(fields[what].get(index, sites))
        fields[what][index] = sorted(new | {site} if edit.what == "allow" else new - {site})
        unchanged = fields[what][index] == sites
    elif what == "max_delay" and not edit.value.strip():
        fields.setdefault(what, {})[index], unchanged = None, old[index] == NO_LIMIT
    else:
        text = edit.value.strip().removesuffix("ms") if what == "max_delay" else edit.value
        fields.setdefault(what, {})[index] = typed.amount(text, _field_name(was, what, index))
        unchanged = millionths([fields[what][index]])[0] == old[index]
    if unchanged:
        del fields[what][index]
    return check(Changes, fields)


def _field_name(was: Situation, what: str, index: int) -> str:
    substrate = was.view.substrate
    if what == "demand":
        return f"demand of {was.request.nodes[index]}"
    if what == "bandwidth":
        return f"bandwidth of {was.request.link_label(index)}"
    if what == "max_delay":
        return f"delay limit of {was.request.link_label(index)}"
    if substrate.is_facility(index):
        return f"free capacity of {substrate.labels[index]}"
    return f"free bandwidth of {substrate.risk_label(index)}"
