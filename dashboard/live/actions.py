"""How each action changes the Live state."""

import unicodedata
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, TypeAdapter

from dashboard.lessons import book
from dashboard.live.subject import Subject, subject_of
from dashboard.state import store
from dashboard.state.live import (
    Bookmark,
    LiveState,
    Nothing,
    Pin,
    Ranking,
    Tab,
    as_supposed,
    inject,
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
    is_active = any(network.number == number for own in moments for network in own.active)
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
    return state.at(position).but(run=run, resource=None)


def _select_resource(state: LiveState, replay: Replay, resource: int | None) -> LiveState:
    if state.tab == "risk":  # a facility on the map is as good as its row
        substrate = replay.scenario.substrate
        stands = resource is not None and resource < substrate.size and substrate.capacity[resource]
        stands = stands and resource not in replay.moment(state.position).failed
        return _suppose(state, replay, (resource,) if stands and resource is not None else ())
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
    chosen = state.supposed[0] if state.supposed else state.resource
    if state.tab == "risk":
        sites = [
            site for site in sites if site not in replay.moment(state.position).failed
        ] or sites
    now = sites.index(chosen) if chosen in sites else -1 if count > 0 else 0
    return _select_resource(state, replay, sites[(now + count) % len(sites)])


def _outage(state: LiveState, replay: Replay, site: int | None, fails: bool) -> LiveState:
    """Fail or repair `site`; by default the selected one, or for a repair the only failed one."""
    failed, capacity = replay.moment(state.position).failed, replay.scenario.substrate.capacity
    if site is None:
        site = state.supposed[0] if state.supposed else state.resource
    if site is None and not fails and len(failed) == 1:
        (site,) = failed
    if site is None or site >= len(capacity) or not capacity[site]:
        raise Nothing("Select a data centre first: click one, or press ].")
    active = (n for n in replay.moment(state.position).active if n.number == state.request)
    if not any(site in network.embedding.working for network in active):
        state = state.but(request=None, pin=None)  # so the worst hit network is told first
    return inject(state, replay, site, fails).but(resource=site)


def _fail_under(state: LiveState, replay: Replay, chosen: tuple[int, int]) -> LiveState:
    """Fail a site, and tell it by the network that was on screen."""
    site, number = chosen
    return _outage(state, replay, site, fails=True).but(request=number)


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
        (plain.after_arrival(count - 1), site, fails)
        for count, (_, site, fails) in zip(arrivals, old.injections, strict=True)
    )
    now = _seek(state, plain, before.arrivals_by(state.position)).position
    passed = bisect_left(before.schedule.injected, state.position)
    return state.at(now + passed).but(run=new.model_copy(update={"injections": moved}))


def _turn_to(state: LiveState, replay: Replay, tab: Tab) -> LiveState:
    """In the ranking a facility is chosen by supposing its failure."""
    return state.but(tab=tab, supposed=(), resource=state.resource if tab == "details" else None)


def _suppose(state: LiveState, replay: Replay, sites: tuple[int, ...]) -> LiveState:
    """The same row again goes back to the ranking."""
    supposed = () if sites == state.supposed else sites
    return state.but(supposed=supposed, request=None, pin=None, resource=None)


class _SweptRun(Run):
    mtbf: float = 0
    mttr: float = 0.1


def _open(runs: Runs, swept: _SweptRun) -> LiveState:
    """A sweep's run, with all its requests arrived."""
    run = Run(**swept.model_dump(exclude={"mtbf", "mttr"}))
    if swept.mtbf:
        plain = runs.design(run)
        workload = plain.workload.but(mtbf=swept.mtbf, mttr=swept.mttr)
        changes = {"workload": workload, "title": f"{plain.title}, with failures"}
        run = run.but(scenario=store.put(plain.model_copy(update=changes)))
    return _seek(LiveState(run=run), runs.replay(run), run.requests)


_Sites = Annotated[
    tuple[Index, ...], Field(max_length=2), BeforeValidator(lambda text: str(text).split())
]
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
    "fail": (Index | None, partial(_outage, fails=True)),
    "fail_under": (_Pair, _fail_under),
    "repair": (Index | None, partial(_outage, fails=False)),
    "take_back": (Index | None, _take_back),
    "request": (Index | None, lambda state, replay, number: state.but(request=number, pin=None)),
    "resource": (Index | None, _select_resource),
    "find": (Annotated[str, Field(max_length=200)], _find_site),
    "facility": (_Count, _cycle_facility),
    "tab": (Tab, _turn_to),
    "ranking": (Ranking, lambda state, replay, by: state.but(ranking=by, supposed=())),
    "suppose": (_Sites, _suppose),
}
_PAIRED = {"events": _step_events, "arrivals": _step_arrivals, "differ": _find_disagreement}
_VALUES: dict[str, TypeAdapter[Any]] = {
    name: TypeAdapter(kind) for name, (kind, _) in _ACTIONS.items()
} | {
    "configure": TypeAdapter(dict[str, Any]),
    "open": TypeAdapter(_SweptRun),
    "lesson": TypeAdapter(Bookmark | None),
    "keep": TypeAdapter(None),
    "pin": TypeAdapter(Pin),
    "hit": TypeAdapter(_Count),
    **dict.fromkeys(_PAIRED, TypeAdapter(_Count)),
}


def apply(runs: Runs, state: LiveState, action: str, value: Any) -> LiveState:
    if action not in _VALUES:
        raise InputError(f"action: {action!r} is unknown")
    value = check(_VALUES[action], value)
    if action == "configure":
        state = configure(runs, state, value)
    elif action == "open":
        state = _open(runs, value)
    elif action == "lesson":
        state = book.page(runs, value).state.but(lesson=value) if value else state.but(lesson=None)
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
