"""What a browser tab remembers of the Live view."""

import operator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from dashboard.state import store
from dashboard.state.limits import MAX_INJECTIONS
from dashboard.state.runs import Index, Run, Runs, can_fail
from dashboard.state.solutions import solutions_of
from lcsvne.errors import InputError
from lcsvne.formats.validation import Frozen, check
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Replay

Tab = Literal["story", "networks", "events", "figures", "details"]
Pin = Annotated[str, Field(pattern=r"^(all|[nl](0|[1-9][0-9]{0,5}))$")]
Ranking = Literal["networks", "nodes", "revenue", "down", "pairs"]


class Bookmark(Frozen):
    """Where the user is in a lesson, or in a talk."""

    number: Index = 0
    talk: str | None = Field(None, pattern=f"^{store.NAME.pattern}$", exclude_if=operator.not_)
    page: Index = 0
    answer: Index | None = None  # to the question on the page before
    is_away: bool = Field(False, exclude_if=operator.not_)  # exploring, with the page kept


class LiveState(Frozen):
    version: Literal[2] = 2
    run: Run
    rival: str | None = None  # an algorithm that runs beside it
    position: Index = 0
    request: Index | None = None  # chosen by the user; None follows the events
    pin: Pin | None = None  # of that request: the key of a virtual node or link, or "all"
    resource: Index | None = None  # a facility, or a link counted on from the facilities
    tab: Tab | Literal["risk"] = "story"  # a stored state may have "risk", which opens Plan
    horizon: Index | None = None  # where the list of events starts, if not at `position`
    ranking: Ranking = "networks"  # goes with that tab
    supposed: tuple[Index, ...] = Field((), max_length=2)  # failures on show, and not in the run
    lesson: Bookmark | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_version_1(cls, data: Any) -> Any:
        """Migrate a stored state. Version 1 had no pin, and called the first tab "active"."""
        if not isinstance(data, dict) or data.get("version", 1) != 1:
            return data
        tab = data.get("tab", "active")
        return data | {"version": 2, "tab": "story" if tab == "active" else tab}

    def at(self, position: int) -> "LiveState":
        return self.but(position=position, request=None, pin=None, horizon=None, supposed=())

    @property
    def is_on_page(self) -> bool:
        """Whether a page of a lesson or a talk is on show."""
        return bool(self.lesson and not self.lesson.is_away)

    def off_page(self) -> "LiveState":
        """The state with its lesson or talk set aside, to come back to."""
        return self.but(lesson=self.lesson and self.lesson.but(is_away=True))

    @property
    def sides(self) -> list[Run]:
        """The run, and then the same under the algorithm beside it, if there is one."""
        return [self.run, *([self.run.but(algorithm=self.rival)] if self.rival else [])]


class Nothing(Exception):
    """An action that has nothing to act on. Its message tells the user so."""


def opening(runs: Runs, run: Run) -> LiveState:
    """The moment that a run opens on: partly loaded, after a request that draws well."""
    replay = runs.replay(run)
    requests = replay.scenario.requests
    if not len(requests):
        return LiveState(run=run)

    def appeal(number: int) -> tuple[bool, int]:
        return isinstance(replay.decision(number), Accepted), -abs(len(requests[number].ends) - 3)

    if customers := np.flatnonzero(requests.stay).tolist():  # Plan should find them all there
        position = replay.after_arrival(customers[-1])
        return LiveState(run=run, position=position, request=max(customers, key=appeal))
    settled = requests.arrival[0] + 2 * requests.lifetime.mean()
    first = min(int(np.searchsorted(requests.arrival, settled)), len(requests) // 4, 200)
    best = max(range(first, min(first + 20, len(requests))), key=appeal)
    return LiveState(run=run, position=replay.after_arrival(best))


def within_run(state: LiveState, replay: Replay) -> LiveState:
    substrate = replay.scenario.substrate
    limits = {
        "position": len(replay.schedule) + 1,
        "horizon": len(replay.schedule) + 1,
        "request": replay.arrivals_by(state.position),
        "resource": substrate.risks.resources,
    }
    for name, limit in limits.items():
        if (value := getattr(state, name)) is not None and value >= limit:
            raise InputError(f"{name}: {value} is outside this run")
    if state.pin:
        _check_pin(state.pin, state.request, replay)
    if not all(can_fail(substrate, risk) for risk in state.supposed):
        raise InputError("supposed: names no facility, link, site or group")
    if state.supposed and len(state.run.injections) + len(state.supposed) > MAX_INJECTIONS:
        raise InputError(
            f"a run holds {MAX_INJECTIONS} failures and repairs; remove one under Events"
        )
    return state


def _check_pin(pin: str, number: int | None, replay: Replay) -> None:
    if number is None:
        raise InputError("pin: needs a request")
    request = replay.scenario.requests[number]
    if pin != "all" and int(pin[1:]) >= len(request.nodes if pin[0] == "n" else request.ends):
        raise InputError(f"pin: request {request.id} has no {pin}")


def restored(runs: Runs, data: Any) -> LiveState:
    """A state from a browser, a link or a file, checked against its run."""
    state = check(LiveState, data)
    state = within_run(state, runs.replay(state.run))
    for run in state.sides:
        runs.replay(run).metrics(state.position)
    return state


def with_solutions(runs: Runs, state: LiveState) -> LiveState:
    """The state with all of Exact's answers in it, so that it shows the same run anywhere."""
    solutions = tuple(text for run in state.sides for text in solutions_of(runs.replay(run)))
    return state.but(run=state.run.but(solutions=solutions))


def first_state(runs: Runs) -> LiveState:
    if runs.opening_text:
        store.put_text(runs.opening_text)
    return restored(runs, runs.start) if runs.start else opening(runs, runs.opening)


def inject(state: LiveState, replay: Replay, risk: int, fails: bool) -> LiveState:
    """Add the failure or repair of `risk` just after the event on screen, and go to it."""
    if (risk in replay.moment(state.position).failed) == fails:
        return state
    injections = state.run.injections
    if len(injections) == MAX_INJECTIONS:
        raise Nothing(
            f"A run holds {MAX_INJECTIONS} failures and repairs. Remove one under Events."
        )
    earlier = replay.injections_by(state.position)
    added = (state.position - earlier, risk, fails)
    run = state.run.but(injections=(*injections[:earlier], added, *injections[earlier:]))
    return state.at(state.position + 1).but(run=run, request=state.request, tab="story")


def as_supposed(runs: Runs, state: LiveState) -> LiveState:
    """The state in which the failures that Plan has supposed really happen."""
    shown = state
    for risk in state.supposed:
        shown = inject(shown, runs.replay(shown.run), risk, True)
    return shown
