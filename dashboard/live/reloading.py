"""What a new text of a plug-in's file has changed in the run on screen."""

from typing import Annotated

from pydantic import Field

from dashboard.live.context import Debugged, LiveContext
from dashboard.state.live import LiveState
from dashboard.ui.actions import Actions
from lcsvne.errors import AlgorithmFault
from lcsvne.formats.decision_log import log_entry
from lcsvne.formats.validation import Frozen
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.terms import called
from lcsvne.wording import counted, listed

ACTIONS = Actions[LiveContext, LiveState]()

_Entry = dict[str, object] | None  # a line of the decision log; None where the run had stopped


class _Reload(Frozen):
    files: list[Annotated[str, Field(max_length=300)]] = Field(max_length=50)
    debugged: Debugged | None = None


@ACTIONS.declare(repeat="again", pauses=True, aim="reveal")
def reloaded(live: LiveContext, reload: _Reload) -> LiveState:
    """Stay where we are, and say how the new code decides."""
    state, debugged = live.state, reload.debugged
    number = live.replay.arrivals_by(state.position) - 1 if state.request is None else state.request
    live.message = f"Loaded {listed(reload.files)} again."
    for run in [debugged.run] if debugged else state.sides:
        if old := live.runs.superseded(run):
            now = live.runs.replay(run)
            last = min(debugged.request if debugged else number, len(now.scenario.requests) - 1)
            live.message += f" {_difference(old, now, last)}" if last >= 0 else ""
    names = {side.algorithm: find_algorithm(side.algorithm).name for side in state.sides}
    for name, successor in names.items():
        live.message += f" {name} is gone, and {successor} takes its place." * (name != successor)
    live.change, run = "", state.run.but(algorithm=names[state.run.algorithm])
    return state.but(run=run, rival=names.get(state.rival or ""))


def _difference(old: Replay, new: Replay, last: int) -> str:
    """Compare the decisions up to request `last`, and that one above all."""
    *before, was = _entries(old, last)
    *after, now = _entries(new, last)
    subject = f"Under {new.algorithm.name}, {called(new.scenario.requests[last], 'request')}"
    if _fate(was) != _fate(now):
        text = f"{subject} is now {_fate(now)}; it was {_fate(was)}."
    elif was and now and was != now and now["accepted"]:
        what = "has its nodes elsewhere" if was["working"] != now["working"] else "is routed anew"
        text = f"{subject} now {what}."
    else:
        text = f"{subject} is {_fate(now)}, as before."
    changed = sum(one != other for one, other in zip(before, after, strict=True))
    earlier = f" Of the {counted(last, 'decision')} before it, {changed or 'none'} changed."
    return text + earlier * bool(last)


def _entries(replay: Replay, last: int) -> list[_Entry]:
    scenario, entries = replay.scenario, list[_Entry]()
    for number in range(last + 1):
        try:
            answer = replay.decision(number).answer
        except AlgorithmFault:
            break
        entries.append(log_entry(scenario.substrate, scenario.requests[number], answer))
    return entries + [None] * (last + 1 - len(entries))


def _fate(entry: _Entry) -> str:
    if not entry:
        return "stopped by a fault"
    return "accepted" if entry["accepted"] else f"blocked for {entry['cause']}"
