"""Breakpoints: running to the next or the previous request that meets a condition."""

from collections.abc import Callable
from typing import Literal
from weakref import WeakKeyDictionary

from pydantic import Field

from dashboard.live.context import Debugged, LiveContext
from dashboard.live.selecting import resource_named
from dashboard.state.live import LiveState, Nothing
from dashboard.ui.actions import Actions
from lcsvne.explanation.kinds import STEP_KINDS
from lcsvne.formats.validation import Frozen, check, within
from lcsvne.model.embedding import Cause
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation import terms
from lcsvne.simulation.decisions import Accepted, Blocked
from lcsvne.simulation.replay import Replay, check_patience
from lcsvne.wording import counted

ACTIONS = Actions[LiveContext, LiveState]()

_Test = Callable[[int], bool]  # of a request, by its number
_steps_found = WeakKeyDictionary[Replay, dict[int, dict[str, list[int]]]]()


class Breakpoint(Frozen):
    """The form in `dashboard/ui/breakpoint_form.py`, and where the search starts."""

    when: Literal["blocked", "uses", "size", "differs", "step"] = "blocked"
    which: str = Field("", max_length=200)  # the cause, place, size, algorithm or kind of step
    way: Literal[1, -1] = 1
    debugged: Debugged | None = None  # the request in the debugger, if that is on screen


@ACTIONS.declare(repeat="again", pauses=True, aim="subject")
def run_to(live: LiveContext, stop: Breakpoint) -> LiveState:
    """Go to the nearest such request. The debugger shows it if it is open, or for a step."""
    state, run = live.state, stop.debugged.run if stop.debugged else live.state.run
    if run not in state.sides:
        state = LiveState(run=run)
    replay = live.runs.replay(run)
    if stop.when == "differs":
        state = _beside(state, run.algorithm, stop.which)
        other = next(side for side in reversed(state.sides) if side != run)
        test, words = _differs(replay, live.runs.replay(other))
    else:
        test, words = _CONDITIONS[stop.when](replay, stop.which)
    number = next(filter(test, _ahead(replay, state.position, stop)), None)
    if number is None:
        raise Nothing(f"No request {'before' if stop.way < 0 else 'after'} this point {words}.")
    if stop.when == "step":
        steps = _steps_of(replay, number)[stop.which]
        live.debug(state, run, number, step=steps[0 if stop.way > 0 else -1])
    elif stop.debugged:
        live.debug(state, run, number)
    return state.at(replay.after_arrival(number))


def _ahead(replay: Replay, position: int, stop: Breakpoint) -> range:
    """The numbers of the requests to try, the nearest first. The one on screen is left out."""
    count = len(replay.scenario.requests)
    if stop.debugged:
        later = min(stop.debugged.request + 1, count)
        earlier = later - 2
    else:
        later, earlier = replay.arrivals_by(position), replay.arrivals_by(position - 1) - 1
    return range(later, count) if stop.way > 0 else range(earlier, -1, -1)


def _beside(state: LiveState, own: str, other: str) -> LiveState:
    """The state with `other` running beside `own`. Without a name, the one that is there stays."""
    name = find_algorithm(other).name if other else None
    if name == own or not (name or len(set(state.sides)) > 1):
        raise Nothing(f"Choose another algorithm for {own} to differ from.")
    if not name or name in (state.run.algorithm, state.rival):
        return state
    return state.but(run=state.run.but(algorithm=own), rival=name).off_page()


def _differs(replay: Replay, other: Replay) -> tuple[_Test, str]:
    def test(number: int) -> bool:
        return type(replay.decision(number)) is not type(other.decision(number))

    return test, f"is accepted by only one of {replay.algorithm.name} and {other.algorithm.name}"


def _blocked(replay: Replay, which: str) -> tuple[_Test, str]:
    with within("cause"):
        cause = check(Cause, which) if which else None

    def test(number: int) -> bool:
        decision = replay.decision(number)
        return isinstance(decision, Blocked) and cause in (None, decision.rejection.cause)

    return test, f"is blocked because {terms.CAUSES[cause].usual}" if cause else "is blocked"


def _uses(replay: Replay, which: str) -> tuple[_Test, str]:
    """A reservation on a data centre or a link. A site without a data centre has its links."""
    substrate = replay.scenario.substrate
    resource = resource_named(substrate, which)
    wanted = {resource}
    if substrate.is_facility(resource) and not substrate.capacity[resource]:
        links = (substrate.ends == resource).any(axis=1).nonzero()[0].tolist()
        wanted = set(map(substrate.link_resource, links))

    def test(number: int) -> bool:
        decision = replay.decision(number)
        used = decision.reservation.rows[:, 0].tolist() if isinstance(decision, Accepted) else []
        return not wanted.isdisjoint(used)

    return test, f"uses {substrate.risk_label(resource)}"


def _size(replay: Replay, which: str) -> tuple[_Test, str]:
    with within("number of nodes"):
        size = check(int, which)
    requests = replay.scenario.requests
    return lambda number: len(requests[number].nodes) == size, f"has {counted(size, 'node')}"


def _step(replay: Replay, which: str) -> tuple[_Test, str]:
    if which not in STEP_KINDS:
        raise Nothing("Choose a kind of step.")
    kind = STEP_KINDS[which]
    if not kind.occurs_in(replay.algorithm):
        raise Nothing(f"There is never a {kind.words} in {replay.algorithm.name}.")
    return lambda number: bool(_steps_of(replay, number)[which]), f"has a {kind.words}"


def _steps_of(replay: Replay, number: int) -> dict[str, list[int]]:
    """A request's steps by kind. They are kept, so that a long search can go on in turns."""
    from lcsvne.explanation.narrate import narrate  # a site loads these only when they are needed
    from lcsvne.explanation.situation import Situation

    found = _steps_found.setdefault(replay, {})
    if number not in found:
        replay.decision(number)  # a plug-in's fault stops the search
        steps = narrate(replay.algorithm, Situation.before(replay, number)).steps
        found[number] = {name: kind.among(steps) for name, kind in STEP_KINDS.items()}
        check_patience(number + 1, len(replay.scenario.requests))
    return found[number]


_CONDITIONS = {"blocked": _blocked, "uses": _uses, "size": _size, "step": _step}
