"""What a browser tab remembers of the Live view, and how each action changes it."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from dashboard import store
from dashboard.limits import MAX_INJECTIONS
from dashboard.runs import Index, Run, Runs
from lcsvne.algorithms.plugins import find_algorithm
from lcsvne.errors import InputError
from lcsvne.formats.validation import check
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Event, Replay

Tab = Literal["active", "events", "details"]
_RUN = TypeAdapter(Run)


class LiveState(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    version: Literal[1] = 1
    run: Run
    rival: str | None = None  # an algorithm that runs beside it
    position: Index = 0
    request: Index | None = None  # chosen by the user; None follows the events
    resource: Index | None = None  # a facility, or a link counted on from the facilities
    tab: Tab = "active"
    horizon: Index | None = None  # where the list of events starts, if not at `position`

    def but(self, **changes: Any) -> "LiveState":
        return self.model_copy(update=changes)

    def at(self, position: int) -> "LiveState":
        return self.but(position=position, request=None, horizon=None)

    @property
    def rival_run(self) -> Run | None:
        return self.run.model_copy(update={"algorithm": self.rival}) if self.rival else None


_STATE = TypeAdapter(LiveState)


class Nothing(Exception):
    """An action that has nothing to act on. Its message tells the user so."""


def opening(runs: Runs, run: Run) -> LiveState:
    """Partly loaded, just after a request that makes a good picture."""
    replay = runs.replay(run)
    requests = replay.scenario.requests
    if not len(requests):
        return LiveState(run=run)
    settled = requests.arrival[0] + 2 * requests.lifetime.mean()
    first = min(int(np.searchsorted(requests.arrival, settled)), len(requests) // 4, 200)

    def appeal(number: int) -> tuple[bool, int]:
        return isinstance(replay.decision(number), Accepted), -abs(len(requests[number].ends) - 3)

    best = max(range(first, min(first + 20, len(requests))), key=appeal)
    return LiveState(run=run, position=replay.after_arrival(best))


def within_run(state: LiveState, replay: Replay) -> LiveState:
    substrate = replay.scenario.substrate
    limits = {
        "position": len(replay.schedule) + 1,
        "horizon": len(replay.schedule) + 1,
        "request": replay.arrivals_by(state.position),
        "resource": substrate.size + len(substrate.ends),
    }
    for name, limit in limits.items():
        if (value := getattr(state, name)) is not None and value >= limit:
            raise InputError(f"{name}: {value} is outside this run")
    return state


def restored(runs: Runs, data: Any) -> LiveState:
    """A state from a browser, a link or a file, checked against its run."""
    state = check(_STATE, data)
    state = within_run(state, runs.replay(state.run))
    for run in filter(None, (state.run, state.rival_run)):
        runs.replay(run).metrics(state.position)
    return state


def first_state(runs: Runs) -> LiveState:
    if runs.opening_text:
        store.put_text(runs.opening_text)
    return restored(runs, runs.start) if runs.start else opening(runs, runs.opening)


def _step_events(state: LiveState, replay: Replay, rival: Replay | None, count: int) -> LiveState:
    if count > 0:
        passed = list(islice(replay.events_after(state.position, rival), count))
        return state.at(passed[-1].position) if passed else state
    earlier = next(islice(replay.events_until(state.position, rival), -count, None), None)
    return state.at(earlier.position if earlier else 0)


def _step_arrivals(state: LiveState, replay: Replay, count: int) -> LiveState:
    if count < 0:  # the arrival on screen does not count as an earlier one
        return _seek(state, replay, replay.arrivals_by(state.position - 1) + count + 1)
    later = _seek(state, replay, replay.arrivals_by(state.position) + count)
    return later if later.position > state.position else state


def _seek(state: LiveState, replay: Replay, arrivals: int) -> LiveState:
    return state.at(replay.after_arrival(min(arrivals, len(replay.scenario.requests)) - 1))


def _find_blocked(state: LiveState, replay: Replay, direction: int) -> LiveState:
    events: Iterator[Event] = replay.events_after(state.position)
    if direction < 0:
        events = replay.events_until(max(state.position - 1, 0))
    if found := next(filter(replay.is_blocked, events), None):
        return state.at(found.position)
    raise Nothing(f"No request is blocked {'before' if direction < 0 else 'after'} this point.")


def _find_disagreement(
    state: LiveState, replay: Replay, rival: Replay | None, way: int
) -> LiveState:
    if not rival:
        raise Nothing("Choose an algorithm to run beside this one first.")
    numbers = range(replay.arrivals_by(state.position), len(replay.scenario.requests))
    if way < 0:
        numbers = range(replay.arrivals_by(state.position - 1) - 1, -1, -1)
    for number in numbers:
        if type(replay.decision(number)) is not type(rival.decision(number)):
            return state.at(replay.after_arrival(number))
    raise Nothing(f"They agree on every request {'before' if way < 0 else 'after'} this point.")


def _go_to_event(state: LiveState, replay: Replay, position: int) -> LiveState:
    return state.at(position).but(horizon=max(state.horizon or state.position, position))


def _inject(state: LiveState, replay: Replay, site: int, fails: bool) -> LiveState:
    if (site in replay.moment(state.position).failed) == fails:
        return state  # so a double click does no harm
    injections = state.run.injections
    if len(injections) == MAX_INJECTIONS:
        raise Nothing(f"A run holds {MAX_INJECTIONS} failures and repairs. Take one back first.")
    earlier = bisect_left(replay.schedule.injected, state.position)
    added = (state.position - earlier, site, fails)
    run = state.run.model_copy(
        update={"injections": (*injections[:earlier], added, *injections[earlier:])}
    )
    return state.at(state.position + 1).but(run=run, request=state.request, tab="active")


def _take_back(state: LiveState, replay: Replay, index: int | None) -> LiveState:
    """Remove an injection, the latest by default. A failure takes its repair with it."""
    injections, slots = state.run.injections, replay.schedule.injected
    if index is None:
        index = max(bisect_left(slots, state.position) - 1, 0)
    if index >= len(injections):
        raise Nothing("There is no failure to take back.")
    _, site, fails = injections[index]
    gone = {index}
    sequel = next((n for n in range(index + 1, len(slots)) if injections[n][1] == site), None)
    if fails and sequel is not None and not injections[sequel][2]:
        gone.add(sequel)
    kept = tuple(injection for n, injection in enumerate(injections) if n not in gone)
    position = state.position - sum(slots[n] < state.position for n in gone)
    run = state.run.model_copy(update={"injections": kept})
    return state.at(position).but(run=run, request=state.request)


def _select_resource(state: LiveState, replay: Replay, resource: int | None) -> LiveState:
    tab = "details" if resource is not None else "active" if state.tab == "details" else state.tab
    return state.but(resource=resource, tab=tab)


def _cycle_facility(state: LiveState, replay: Replay, count: int) -> LiveState:
    substrate = replay.scenario.substrate
    sites = sorted(np.flatnonzero(substrate.capacity).tolist(), key=substrate.labels.__getitem__)
    if not sites:
        raise Nothing("This substrate has no facility.")
    now = sites.index(state.resource) if state.resource in sites else -1 if count > 0 else 0
    return _select_resource(state, replay, sites[(now + count) % len(sites)])


def _outage(fails: bool) -> Callable[[LiveState, Replay, int | None], LiveState]:
    def act(state: LiveState, replay: Replay, site: int | None) -> LiveState:
        site, capacity = (
            state.resource if site is None else site,
            replay.scenario.substrate.capacity,
        )
        if site is None or site >= len(capacity) or not capacity[site]:
            raise Nothing("Select a facility first: click one, or press ].")
        return _inject(state, replay, site, fails)

    return act


def configure(runs: Runs, state: LiveState, changes: dict[str, Any]) -> LiveState:
    """Another algorithm keeps the moment; another load or length keeps the arrival."""
    old = state.run
    if "rival" in changes:
        rival = changes.pop("rival")
        state = state.but(rival=find_algorithm(rival).name if rival else None)
    if changes.get("scenario", old.scenario) != old.scenario:
        changes = {"load": runs.usual(str(changes["scenario"])).load, **changes}
    new = check(_RUN, old.model_dump() | changes)
    if (new.scenario, new.seed) != (old.scenario, old.seed):
        return opening(runs, new.untouched).but(rival=state.rival)
    if (new.load, new.requests) == (old.load, old.requests):
        return state.but(run=new)
    before, plain = runs.replay(old), runs.replay(new.untouched)
    arrivals = [before.arrivals_by(slot) for slot in before.schedule.injected]
    if arrivals and arrivals[-1] > new.requests:
        raise InputError(
            f"requests: {new.requests:,} would end the run before your failure or repair after "
            f"request {arrivals[-1]:,}; take that back first"
        )
    moved = tuple(
        (plain.after_arrival(count - 1), site, fails)
        for count, (_, site, fails) in zip(arrivals, old.injections, strict=True)
    )
    now = _seek(state, plain, before.arrivals_by(state.position)).position
    passed = bisect_left(before.schedule.injected, state.position)
    return state.at(now + passed).but(run=new.model_copy(update={"injections": moved}))


_Count = Annotated[int, Field(ge=-10_000, le=10_000)]

# Per action: the type of its value, and what it does.
_ACTIONS: dict[str, tuple[Any, Callable[[LiveState, Replay, Any], LiveState]]] = {
    "show": (None, lambda state, replay, _: state),
    "arrivals": (_Count, _step_arrivals),
    "seek": (Index, _seek),
    "blocked": (_Count, _find_blocked),
    "event": (Index, _go_to_event),
    "horizon": (Index, lambda state, replay, position: state.but(horizon=position)),
    "fail": (Index | None, _outage(True)),
    "repair": (Index | None, _outage(False)),
    "take_back": (Index | None, _take_back),
    "request": (Index | None, lambda state, replay, number: state.but(request=number)),
    "resource": (Index | None, _select_resource),
    "facility": (_Count, _cycle_facility),
    "tab": (Tab, lambda state, replay, tab: state.but(tab=tab)),
}
_PAIRED = {"events": _step_events, "differ": _find_disagreement}
_VALUES: dict[str, TypeAdapter[Any]] = {
    name: TypeAdapter(kind) for name, (kind, _) in _ACTIONS.items()
} | {
    "configure": TypeAdapter(dict[str, Any]),
    "open": _RUN,
    **dict.fromkeys(_PAIRED, TypeAdapter(_Count)),
}


def apply(runs: Runs, state: LiveState, action: str, value: Any) -> LiveState:
    if action not in _VALUES:
        raise InputError(f"action: {action!r} is unknown")
    value = check(_VALUES[action], value)
    if action == "configure":
        state = configure(runs, state, value)
    elif action == "open":  # a sweep's run, with all its requests arrived
        state = _seek(LiveState(run=value), runs.replay(value), value.requests)
    elif action in _PAIRED:
        rival = runs.replay(state.rival_run) if state.rival_run else None
        state = _PAIRED[action](state, runs.replay(state.run), rival, value)
    else:
        state = _ACTIONS[action][1](state, runs.replay(state.run), value)
    return within_run(state, runs.replay(state.run))
