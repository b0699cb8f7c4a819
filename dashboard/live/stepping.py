"""The actions that move through a run."""

from itertools import islice
from typing import Annotated

from pydantic import Field

from dashboard.live.context import LiveContext
from dashboard.state.live import LiveState
from dashboard.state.runs import Index
from dashboard.ui.actions import Actions

Count = Annotated[int, Field(ge=-10_000, le=10_000)]

ACTIONS = Actions[LiveContext, LiveState]()


@ACTIONS.declare(repeat="add", prefetch=True, pauses=True, animates=True)
def events(live: LiveContext, count: Count) -> LiveState:
    position = live.state.position
    if count > 0:
        passed = list(islice(live.replay.events_after(position, live.rival), count))
        return _step_to(live, passed[-1].position) if passed else live.state
    earlier = next(islice(live.replay.events_until(position, live.rival), -count, None), None)
    return _step_to(live, earlier.position if earlier else 0)


@ACTIONS.declare(repeat="add", prefetch=True, pauses=True)
def arrivals(live: LiveContext, count: Count) -> LiveState:
    position = live.state.position
    if count < 0:  # the arrival on screen does not count as an earlier one
        target = seek(live, live.replay.arrivals_by(position - 1) + count + 1)
    else:
        target = seek(live, live.replay.arrivals_by(position) + count)
    is_past_the_last = count >= 0 and target.position <= position
    return live.state if is_past_the_last else _step_to(live, target.position)


def _step_to(live: LiveContext, position: int) -> LiveState:
    """Go to `position`, and keep the pin while its network is active or has just left."""
    state, number = live.state, live.state.request
    moved = state.at(position).but(resource=state.resource if state.tab == "details" else None)
    if number is None or state.pin in (None, "all") or number >= live.replay.arrivals_by(position):
        return moved
    earlier = min(state.position, position)
    moments = (live.runs.replay(run).moment(earlier) for run in state.sides)
    is_active = any(network.number == number for moment in moments for network in moment.active)
    return moved.but(request=number, pin=state.pin) if is_active else moved


@ACTIONS.declare(repeat="latest", pauses=True)
def seek(live: LiveContext, count: Index) -> LiveState:
    """Go to where so many requests have arrived."""
    replay = live.replay
    return live.state.at(replay.after_arrival(min(count, len(replay.scenario.requests)) - 1))


@ACTIONS.declare(pauses=True, animates=True)
def event(live: LiveContext, position: Index) -> LiveState:
    """Go to an event of the list, and keep the later ones in it."""
    state = live.state
    return state.at(position).but(horizon=max(state.horizon or state.position, position))


@ACTIONS.declare()
def horizon(live: LiveContext, position: Index) -> LiveState:
    return live.state.but(horizon=position)
