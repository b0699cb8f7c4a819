"""The request in the debugger as a scenario of its own: as it is, or shrunk."""

import math
import re
from threading import Lock
from typing import NamedTuple

from dashboard.debugger.state import Changes, DebuggerState, dissenter, worked_out
from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.live import LiveState
from dashboard.state.runs import Run, Runs
from lcsvne.errors import InputError
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.model.scenario import Scenario
from lcsvne.registry.plugins import find_algorithm
from lcsvne.shrinking import shrink
from lcsvne.simulation.replay import patience

_SECONDS = 20
_shrinking = Lock()  # one at a time in a worker, which leaves its other threads to everyone else


class SmallCase(NamedTuple):
    """A shrunk scenario, as the states of the two views that show it."""

    debugger: DebuggerState
    live: LiveState
    text: str


def exported(runs: Runs, state: DebuggerState) -> dict[str, str]:
    story, changes = worked_out(runs, state).story, state.changes
    name = re.sub(r"[^\w-]+", "_", f"{story.situation.request.name[:60]}-{story.algorithm.name}")
    edited = changes != Changes(algorithm=changes.algorithm)
    return {
        "name": f"{name}{'-what-if' * edited}.json",
        "text": "".join(scenario_text(_case(runs, state))),
    }


def _case(runs: Runs, state: DebuggerState) -> Scenario:
    """A scenario that ends with this request, and gives the decisions that are on screen."""
    story, changes = worked_out(runs, state).story, state.changes
    if not (story.algorithm.sees_past or dissenter(runs, state)):
        return story.situation.alone()
    if (changes.algorithm and story.situation.moment.arrivals) or changes.free:
        raise InputError(
            f"{story.algorithm.name} looks at the networks that are active, so only a moment "
            "of its own run can be saved or shrunk, with what is free left as it is."
        )
    return story.situation.with_its_past(runs.replay(state.run))


def can_shrink(runs: Runs, state: DebuggerState) -> bool:
    """Whether there is a block, a fault or a disagreement. A broken rule is small already."""
    answer = worked_out(runs, state).story.answer
    if isinstance(answer, Rejection) and answer.broken:
        return False
    return not isinstance(answer, Embedding) or bool(dissenter(runs, state))


def shrunk(runs: Runs, state: DebuggerState) -> SmallCase:
    story, beside = worked_out(runs, state).story, dissenter(runs, state)
    case, moments = _case(runs, state), []
    if state.changes == Changes():  # the runs so far need not be made again
        case = story.situation.with_its_past(runs.replay(state.run))
        sides = [state.run, *([state.run.but(algorithm=beside)] if beside else [])]
        moments = [runs.replay(side).before_arrival(state.request) for side in sides]
    algorithms = story.algorithm, find_algorithm(beside) if beside else None
    if not _shrinking.acquire(blocking=False):
        raise InputError("Another case is being shrunk. Try again shortly.")
    try:
        with patience(math.inf):
            small = shrink(case, len(case.requests) - 1, *algorithms, _SECONDS, moments=moments)
    finally:
        _shrinking.release()
    title = f"Smallest case of {story.situation.request.name}"
    run = Run(scenario=store.put(Design.of(small.scenario, title)), algorithm=story.algorithm.name)
    slot = runs.replay(run).arrival_slots.item(small.number)
    is_decided = story.outcome.line != "fault"
    return SmallCase(
        DebuggerState(run=run, request=small.number, beside=beside),
        LiveState(run=run, rival=beside, position=slot + is_decided),
        small.text,
    )
