"""The search for a smallest case: take parts away for as long as the outcome stays the same."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from random import Random
from time import monotonic
from typing import Any, NamedTuple

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.errors import AlgorithmFault, InputError
from lcsvne.model.numbers import indices
from lcsvne.model.scenario import Scenario
from lcsvne.shrinking.arrival import Arrival, OutOfTime, arrival_at, last_request, run_case
from lcsvne.shrinking.folding import foldings
from lcsvne.shrinking.parts import EARLIER_REQUESTS, KINDS, SITES, PartKind
from lcsvne.shrinking.sentences import describe
from lcsvne.shrinking.triviality import can_fit, components, is_split, tightest_fit
from lcsvne.simulation.replay import Moment

# Per attempt: the kinds of part that it tries in a random order. Taking the sites from afar is best
# on average, but now and then chance does much better.
_ATTEMPTS = [(), *[KINDS, tuple(kind for kind in KINDS if kind is not SITES)] * 4]


@dataclass(frozen=True, repr=False)
class Shrunk:
    """A small scenario in which a request has the same outcome as it had in a larger one."""

    scenario: Scenario
    number: int  # of that request, which keeps its id
    is_minimal: bool  # False if the time ran out first
    text: str  # what it shows, and how much smaller it is

    def __repr__(self) -> str:
        return self.text


def shrink(
    scenario: Scenario,
    number: int,
    algorithm: Algorithm,
    beside: Algorithm | None = None,
    seconds: float = inf,
    *,
    moments: Sequence[Moment] = (),
) -> Shrunk:
    """Shrink `scenario` around request `number`, which an algorithm blocks or fails on.

    The request keeps its outcome under `algorithm`, and under `beside` if that is given. After
    `seconds` the best case so far is returned, but the run up to the request is always finished.
    A caller that has made that run can save it: `moments` has each algorithm's moment just before
    the request.
    """
    deadline = monotonic() + seconds
    algorithms = [algorithm, beside] if beside else [algorithm]
    case = replace(scenario, requests=scenario.requests.take(indices(range(number + 1))))
    if moments:
        pairs = zip(moments, algorithms, strict=True)
        arrivals = [arrival_at(moment, case, each) for moment, each in pairs]
    else:
        arrivals = [_first_run(case, each) for each in algorithms]
    if all(arrival.outcome.is_accepted for arrival in arrivals):
        who = f"both {algorithm.name} and {beside.name}" if beside else algorithm.name
        raise InputError(
            f"request: {last_request(case).id} is accepted by {who}, so there is no block, "
            "disagreement or fault to shrink"
        )
    search = _Search(case, arrivals, deadline)
    best, is_minimal = search.smallest()
    text = describe(scenario, best.case, best.arrivals, search.fits, is_minimal)
    return Shrunk(best.case, len(best.case.requests) - 1, is_minimal, text)


def _first_run(case: Scenario, algorithm: Algorithm) -> Arrival:
    try:
        return run_case(case, algorithm)
    except AlgorithmFault as fault:
        raise InputError(
            f"request: {algorithm.name} never gets to {last_request(case).id}, as it fails on "
            f"{fault.request} ({fault.cause}); shrink that one"
        ) from fault


class _Confirmed(NamedTuple):
    """A case that has the wanted outcomes, with each algorithm's run of it."""

    case: Scenario
    arrivals: list[Arrival]

    def size(self) -> tuple[int, ...]:
        """What makes one case smaller than another, the most important first."""
        substrate, requests = self.case.substrate, self.case.requests
        parts = requests.demand, substrate.ends, requests.ends, requests.candidate_pool
        return len(requests), substrate.size, *map(len, parts)


class _Search:
    """Shrinks one case several times over, as the order of the cuts decides where they end."""

    def __init__(self, case: Scenario, arrivals: list[Arrival], deadline: float) -> None:
        self._current = _Confirmed(case, arrivals)
        self._deadline = deadline
        self._random = Random(0)
        self._original = case.substrate
        self._components = components(case.substrate)
        self.fits = [
            None if arrival.outcome.is_accepted else tightest_fit(case.substrate, case, arrival)
            for arrival in arrivals
        ]

    def smallest(self) -> tuple[_Confirmed, bool]:
        """The smallest case that was found in the time, and whether it is minimal."""
        minimal = []
        with suppress(OutOfTime):
            self._fold()
            self._check_repeatable()
            self._take_away(EARLIER_REQUESTS, shuffles=False)
            start = self._current
            for shuffled in _ATTEMPTS:
                self._current = start
                self._minimise(shuffled)
                minimal.append(self._current)
        return min(minimal or [self._current], key=_Confirmed.size), bool(minimal)

    def _minimise(self, shuffled: Sequence[PartKind]) -> None:
        """Go round all the ways to shrink, until a whole round changes nothing."""
        before = None
        while self._current is not before:
            before = self._current
            self._fold()
            for kind in KINDS:
                self._take_away(kind, shuffles=kind in shuffled)
        self._check_repeatable()

    def _check_repeatable(self) -> None:
        if not self._adopt(self._current.case):
            names = " or ".join(arrival.algorithm.name for arrival in self._current.arrivals)
            raise InputError(
                f"algorithm: {names} decides the same case differently each time, so it cannot be "
                "shrunk. It should keep nothing between calls, and draw only from its seed"
            )

    def _fold(self) -> None:
        for case in foldings(*self._current, self._random):
            if self._adopt(case):
                return

    def _take_away(self, kind: PartKind, shuffles: bool) -> None:
        """Try the case without all parts of one kind, then without each half, down to each one."""

        def listed() -> Sequence[Any]:
            parts = kind.parts(self._current.case)
            return self._random.sample(parts, len(parts)) if shuffles else parts

        parts = listed()
        count = len(parts)
        while count:
            start = 0
            while start < len(parts):
                if self._adopt(kind.without(self._current.case, parts[start : start + count])):
                    parts = listed()
                else:
                    start += count
            count = min(count, len(parts) + 1) // 2

    def _adopt(self, case: Scenario | None) -> bool:
        """Go on from `case`, if it has the same outcomes and is not trivial."""
        if monotonic() > self._deadline:
            raise OutOfTime
        if case is None or is_split(self._components, case.substrate):
            return False
        arrivals = []
        for wanted, fit in zip(self._current.arrivals, self.fits, strict=True):
            try:
                arrival = run_case(case, wanted.algorithm, self._deadline)
            except AlgorithmFault:  # at an earlier request
                return False
            if arrival.outcome != wanted.outcome:
                return False
            if fit and not can_fit(fit, self._original, case, arrival):
                return False
            arrivals.append(arrival)
        self._current = _Confirmed(case, arrivals)
        return True
