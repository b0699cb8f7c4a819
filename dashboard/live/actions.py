"""How each action changes the Live state."""

import unicodedata
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, TypeAdapter

from dashboard.lessons import book
from dashboard.live import failing
from dashboard.live.subject import Subject, subject_of
from dashboard.maps.disc import Disc
from dashboard.maps.screen import Screen
from dashboard.state import store
from dashboard.state.live import (
    Bookmark,
    LiveState,
    Nothing,
    Pin,
    Tab,
    as_supposed,
    opening,
    within_run,
)
from dashboard.state.runs import Index, Run, Runs
from lcsvne.errors import InputError
from lcsvne.formats.validation import check
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Event, Replay

_RUN = TypeAdapter(Run)


def _step_events(state: LiveState, replay: Replay, rival: Replay | None, count: int) -> LiveState:
    if count > 0:
        passed = list(islice(replay.events_after(state.position, rival), count))
        return _step_to(state, replay, rival, passed[-1].position) if passed else state
    earlier = next(islice(replay.events_until(state.position, rival), -count, None), None)
    return _step_to(state, replay, rival, earlier.position if earlier else 0)


def _step_arrivals(state: LiveState, replay: Replay, rival: Replay | None, count: int) -> LiveState:
    if count < 0:  # the arrival on screen does not count as an earlier one
        target = _seek(state, replay, replay.arrivals_by(state.position - 1) + count + 1)
    else:
        target = _seek(state, replay, replay.arrivals_by(state.position) + count)
    is_past_the_last = count >= 0 and target.position <= state.position
    return state if is_past_the_last else _step_to(state, replay, rival, target.position)


def _step_to(state: LiveState, replay: Replay, rival: Replay | None, position: int) -> LiveState:
    """A step keeps the pin, from its network's arrival until the step after it has left."""
    moved = state.at(position).but(resource=state.resource if state.tab == "details" else None)
    number = state.request
    if number is None or state.pin in (None, "all") or number >= replay.arrivals_by(position):
        return moved
    earlier = min(state.position, position)
    moments = (run.moment(earlier) for run in (replay, rival) if run)
    is_active = any(network.number == number for moment in moments for network in moment.active)
    return moved.but(request=number, pin=state.pin) if is_active else moved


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


def _select_resource(state: LiveState, replay: Replay, resource: int | None) -> LiveState:
    state = _unsuppose(state)
    if resource is None:  # one layer at a time: first the site, and then the network
        if state.tab == "details":
            return state.but(resource=None, tab="story")
        return state.but(resource=None, request=None, pin=None)
    return state.but(resource=resource, tab="details")


def _find_site(state: LiveState, replay: Replay, text: str) -> LiveState:
    """Select the site of that name, or else the first whose name has it. Accents do not count."""

    def plain(name: str) -> str:
        letters = unicodedata.normalize("NFD", name.strip().casefold())
        return "".join(letter for letter in letters if not unicodedata.combining(letter))

    names, wanted = list(map(plain, replay.scenario.substrate.labels)), plain(text)
    found = [site for site, name in enumerate(names) if wanted in name]
    if not found:
        raise Nothing(f"No site is called “{text}”.")
    site = min(found, key=lambda site: names[site] != wanted)
    return state.but(resource=site, tab="details", supposed=())


def _cycle_facility(state: LiveState, replay: Replay, count: int) -> LiveState:
    substrate = replay.scenario.substrate
    sites = sorted(np.flatnonzero(substrate.capacity).tolist(), key=substrate.labels.__getitem__)
    if not sites:
        raise Nothing("This substrate has no facility.")
    chosen = state.resource
    now = sites.index(chosen) if chosen in sites else -1 if count > 0 else 0
    return _select_resource(state, replay, sites[(now + count) % len(sites)])


def _pin(subject: Subject, key: str) -> LiveState:
    """The same pin again lets go."""
    state = subject.state
    if subject.number is None or subject.number >= subject.scene.moment.arrivals:
        return state
    if key != state.pin:
        return state.but(request=subject.number, pin=key, resource=None)
    return state.but(pin=None, request=None if subject.is_news else state.request)


def _turn_to_hit(subject: Subject, count: int) -> LiveState:
    """Go on among the networks that an outage touched."""
    if subject.number not in subject.hit:
        return subject.state
    place = min(max(subject.hit.index(subject.number) + count, 0), len(subject.hit) - 1)
    return subject.state.but(request=subject.hit[place], pin=None)


def configure(runs: Runs, state: LiveState, changes: dict[str, Any]) -> LiveState:
    """Another algorithm keeps the moment; another load or length keeps the arrival."""
    old, state = state.run, state.but(lesson=None)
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
        (plain.after_arrival(count - 1), risk, fails)
        for count, (_, risk, fails) in zip(arrivals, old.injections, strict=True)
    )
    now = _seek(state, plain, before.arrivals_by(state.position)).position
    passed = bisect_left(before.schedule.injected, state.position)
    return state.at(now + passed).but(run=new.model_copy(update={"injections": moved}))


def _turn_to(state: LiveState, replay: Replay, tab: Tab) -> LiveState:
    return state.but(tab=tab, supposed=(), resource=state.resource if tab == "details" else None)


def _unsuppose(state: LiveState) -> LiveState:
    """Go back to the run as it is."""
    return state.at(state.position).but(resource=None) if state.supposed else state


class _SweptRun(Run):
    """A run of a sweep, with the numbers of its random failures."""

    mtbf: float = 0
    link_mtbf: float = 0
    site_mtbf: float = 0
    mttr: float = 0.1


def _open(runs: Runs, swept: _SweptRun) -> LiveState:
    """A sweep's run, with all its requests arrived."""
    run = Run(**swept.model_dump(include=set(Run.model_fields)))
    if swept.mtbf or swept.link_mtbf or swept.site_mtbf:
        plain = runs.design(run)
        workload = plain.workload.but(**swept.model_dump(exclude=set(Run.model_fields)))
        changes = {"workload": workload, "title": f"{plain.title}, with failures"}
        run = run.but(scenario=store.put(plain.model_copy(update=changes)))
    return _seek(LiveState(run=run), runs.replay(run), run.requests)


_Pair = Annotated[tuple[Index, Index], BeforeValidator(lambda text: str(text).split())]
_Count = Annotated[int, Field(ge=-10_000, le=10_000)]

# Per action: the type of its value, and what it does.
_ACTIONS: dict[str, tuple[Any, Callable[[LiveState, Replay, Any], LiveState]]] = {
    # The browser's camera tells these three apart.
    **dict.fromkeys(("show", "adopt", "start"), (None, lambda state, replay, _: state)),
    "seek": (Index, _seek),
    "blocked": (_Count, _find_blocked),
    "event": (Index, _go_to_event),
    "horizon": (Index, lambda state, replay, position: state.but(horizon=position)),
    "fail": (Index | None, failing.fail),
    "fail_under": (_Pair, failing.fail_under),
    "fail_site": (None, failing.fail_site),
    "repair": (Index | None, failing.repair),
    "take_back": (Index | None, failing.take_back),
    "request": (Index | None, lambda state, replay, number: state.but(request=number, pin=None)),
    "resource": (Index | None, _select_resource),
    "find": (Annotated[str, Field(max_length=200)], _find_site),
    "facility": (_Count, _cycle_facility),
    "tab": (Tab, _turn_to),
    "unsuppose": (None, lambda state, replay, _: _unsuppose(state)),
}
_PAIRED = {"events": _step_events, "arrivals": _step_arrivals, "differ": _find_disagreement}
_VALUES: dict[str, TypeAdapter[Any]] = {
    name: TypeAdapter(kind) for name, (kind, _) in _ACTIONS.items()
} | {
    "configure": TypeAdapter(dict[str, Any]),
    "open": TypeAdapter(_SweptRun),
    "lesson": TypeAdapter(Bookmark | None),
    "flood": TypeAdapter(Disc),
    "foresee": TypeAdapter(Index),
    "keep": TypeAdapter(None),
    "pin": TypeAdapter(Pin),
    "hit": TypeAdapter(_Count),
    **dict.fromkeys(_PAIRED, TypeAdapter(_Count)),
}


def apply(runs: Runs, state: LiveState, action: str, value: Any, screen: Screen) -> LiveState:
    if action not in _VALUES:
        raise InputError(f"action: {action!r} is unknown")
    value = check(_VALUES[action], value)
    if action == "configure":
        state = configure(runs, state, value)
    elif action == "open":
        state = _open(runs, value)
    elif action == "lesson":
        state = book.page(runs, value).state.but(lesson=value) if value else state.but(lesson=None)
    elif action == "flood":
        state = failing.flood(runs, state, value, screen)
    elif action == "foresee":
        state = failing.plan_for_flood(runs, state, value)
    elif action == "keep":
        state = as_supposed(runs, state)
    elif action == "pin":
        state = _pin(subject_of(runs, state), value)
    elif action == "hit":
        state = _turn_to_hit(subject_of(runs, state), value)
    elif action in _PAIRED:
        rival = runs.replay(state.rival_run) if state.rival_run else None
        state = _PAIRED[action](state, runs.replay(state.run), rival, value)
    else:
        state = _ACTIONS[action][1](state, runs.replay(state.run), value)
    return within_run(state, runs.replay(state.run))
