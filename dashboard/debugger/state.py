"""What a tab remembers of the debugger, and how each action changes it."""

import operator
from functools import lru_cache
from threading import Lock
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from dashboard.debugger import practice as practising
from dashboard.debugger.bipartite import Bipartite
from dashboard.debugger.practice import Practice
from dashboard.state.runs import Index, Run, Runs
from dashboard.ui import typed
from lcsvne.errors import InputError
from lcsvne.explanation.could_fit import Finding, with_finding
from lcsvne.explanation.narrate import narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats.validation import Amount, check
from lcsvne.model.numbers import millionths
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Unfinished

Pane = Literal["substrate", "matrix", "what_if"]
_solving = Lock()


class Changes(BaseModel):
    """The what-if, by the number of the node, virtual link or resource."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    algorithm: str | None = None
    demand: dict[Index, Amount] = {}
    bandwidth: dict[Index, Amount] = {}
    candidates: dict[Index, list[Index]] = {}
    free: dict[Index, Amount] = {}


class DebuggerState(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    version: Literal[1] = 1
    run: Run
    request: Index
    changes: Changes = Changes()
    finding: Finding | None = None  # Exact's answer for a blocked request
    step: Index = 0
    pane: Pane | None = None  # None: the one that suits the phase
    practice: Practice | None = Field(None, exclude_if=operator.not_)


class _Edit(BaseModel):
    what: Literal["demand", "bandwidth", "free", "allow", "forbid", "algorithm"]
    index: Index = 0
    value: str = Field(max_length=100)


def original(runs: Runs, state: DebuggerState) -> Situation:
    return _original(runs, state.run, state.request)


def worked_out(runs: Runs, state: DebuggerState) -> Bipartite:
    is_slow = find_algorithm(state.changes.algorithm or state.run.algorithm).limit is not None
    if is_slow and not _solving.acquire(timeout=1):  # others' turns come before a longer wait
        raise Unfinished(state.request)
    try:
        graph = _worked_out(runs, state.run, state.request, state.changes.model_dump_json())
    finally:
        if is_slow:
            _solving.release()
    return Bipartite(with_finding(graph.story, state.finding)) if state.finding else graph


@lru_cache(maxsize=16)
def _original(runs: Runs, run: Run, request: int) -> Situation:
    replay = runs.replay(run)
    if request >= len(replay.scenario.requests):
        raise InputError(f"request: {request} is outside this run")
    return Situation.before(replay, request)


@lru_cache(maxsize=32)
def _worked_out(runs: Runs, run: Run, request: int, changed: str) -> Bipartite:
    was, changes = _original(runs, run, request), Changes.model_validate_json(changed)
    substrate, nodes = was.view.substrate, range(len(was.request.nodes))
    facilities = substrate.capacity.nonzero()[0].tolist()
    resources = [*facilities, *map(substrate.link_resource, range(len(substrate.ends)))]
    sites = [site for allowed in changes.candidates.values() for site in allowed]
    for name, used, known in (
        ("demand", changes.demand, nodes),
        ("bandwidth", changes.bandwidth, range(len(was.request.ends))),
        ("candidates", changes.candidates, nodes),
        ("candidates", sites, range(substrate.size)),
        ("free", changes.free, resources),
    ):
        if strangers := set(used).difference(known):
            raise InputError(f"{name}: number {min(strangers)} does not exist here")

    def exact(amounts: dict[int, float]) -> dict[int, int]:
        return dict(zip(amounts, millionths(list(amounts.values())).tolist(), strict=True))

    now = was.what_if(
        exact(changes.demand), exact(changes.bandwidth), changes.candidates, exact(changes.free)
    )
    return Bipartite(narrate(find_algorithm(changes.algorithm or run.algorithm), now))


def opened(runs: Runs, state: DebuggerState) -> DebuggerState:
    """A state that names no step opens on the first, or on the reason if the request is blocked."""
    lines = [step.line for step in worked_out(runs, state).story.steps]
    step = min(state.step, len(lines) - 1)
    if "step" not in state.model_fields_set and "proof" in lines:
        step = lines.index("proof")
    return state.model_copy(update={"step": step})


def apply(runs: Runs, state: DebuggerState, action: str, value: Any) -> DebuggerState:
    story = worked_out(runs, state).story
    practice = state.practice
    if action == "practise":
        if practice:
            return state.model_copy(update={"practice": None})
        action, practice = "question", Practice()
    if practice and action in practising.ACTIONS:
        return state.model_copy(
            update={"practice": practice.after(story, state.step, action, value)}
        )
    if practice and action == "question":
        action, value = "go", practice.following(story, state.step)
        if value is None:
            raise InputError("there is nothing here to practise; MW-MC and MW-AC have the most")
    new = _stepped(runs, state, action, value)
    if practice and new.changes != state.changes:
        practice = Practice(topic=practice.topic)
    elif practice and new.step != state.step:
        practice = practice.on_another_step()
    return new.model_copy(update={"practice": practice})


def _stepped(runs: Runs, state: DebuggerState, action: str, value: Any) -> DebuggerState:
    steps = worked_out(runs, state).story.steps
    now = min(state.step, len(steps) - 1)
    starts = [n for n, step in enumerate(steps) if not n or step.phase != steps[n - 1].phase]
    if action in ("edit", "reset"):
        changes = _edited(runs, state, value) if action == "edit" else Changes()
        state = state.model_copy(update={"changes": changes, "finding": None})
        return _retold(runs, state, steps[now].phase)
    if action == "found":
        state = state.model_copy(
            update={"finding": check(TypeAdapter(Finding), value), "pane": None}
        )
        return state.model_copy(update={"step": len(worked_out(runs, state).story.steps) - 1})
    if action == "pane":
        return state.model_copy(update={"pane": check(TypeAdapter(Pane), value)})
    if action in ("steps", "phases", "go"):
        count = check(TypeAdapter(int), value)
        if action == "phases":
            later = [start for start in starts if start > now] + [len(steps) - 1]
            target = later[0] if count > 0 else max([0, *(s for s in starts if s < now)])
        else:
            target = min(max(count + now * (action == "steps"), 0), len(steps) - 1)
        stays = state.pane == "what_if" or steps[target].phase == steps[now].phase
        return state.model_copy(update={"step": target, "pane": state.pane if stays else None})
    if action not in ("show", "open", "export"):
        raise InputError(f"action: {action!r} is unknown")
    return state.model_copy(update={"step": now})


def _retold(runs: Runs, state: DebuggerState, phase: str) -> DebuggerState:
    """Start the same phase again, or go to the outcome if it is no longer reached."""
    story = worked_out(runs, state).story
    phases = [step.phase for step in story.steps]
    if phase not in story.algorithm.phases:  # another algorithm, with other phases
        return state.model_copy(update={"step": 0})
    return state.model_copy(update={"step": phases.index(phase if phase in phases else "outcome")})


def _edited(runs: Runs, state: DebuggerState, data: Any) -> Changes:
    """A value that is set back to the run's is no longer a change."""
    edit, was = check(TypeAdapter(_Edit), data), original(runs, state)
    fields, request, index = state.changes.model_dump(), was.request, edit.index
    if edit.what == "algorithm":
        name = find_algorithm(edit.value).name
        return Changes(**fields | {"algorithm": None if name == state.run.algorithm else name})
    what = "candidates" if edit.what in ("allow", "forbid") else edit.what
    old = {"bandwidth": request.bandwidth, "free": was.view.free}.get(what, request.demand)
    if index >= len(old):
        raise InputError(f"{what}: number {index} does not exist here")
    if what == "candidates":
        site, sites = check(TypeAdapter(int), edit.value), request.candidates(index)
        new = set(fields[what].get(index, sites))
        fields[what][index] = sorted(new | {site} if edit.what == "allow" else new - {site})
        unchanged = fields[what][index] == sites
    else:
        fields[what][index] = typed.amount(edit.value, _field_name(was, what, index))
        unchanged = millionths([fields[what][index]])[0] == old[index]
    if unchanged:
        del fields[what][index]
    return check(TypeAdapter(Changes), fields)


def _field_name(was: Situation, what: str, index: int) -> str:
    substrate = was.view.substrate
    if what == "demand":
        return f"demand of {was.request.nodes[index]}"
    if what == "bandwidth":
        return f"bandwidth of {was.request.link_label(index)}"
    if substrate.is_facility(index):
        return f"free capacity of {substrate.labels[index]}"
    return f"free bandwidth of {substrate.risk_label(index)}"
