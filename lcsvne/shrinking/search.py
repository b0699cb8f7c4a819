"""The search for a smallest case: take parts away for as long as the outcome stays the same."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from time import monotonic

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.errors import AlgorithmFault, InputError
from lcsvne.model.numbers import indices
from lcsvne.model.scenario import Scenario
from lcsvne.shrinking.arrival import Arrival, OutOfTime, arrival_at, last_request, run_case
from lcsvne.shrinking.folding import foldings
from lcsvne.shrinking.parts import KINDS, PartKind
from lcsvne.shrinking.sentences import describe
from lcsvne.shrinking.triviality import can_fit, components, is_split, tightest_fit
from lcsvne.simulation.replay import Moment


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
    try:
        search.run()
        is_minimal = True
    except OutOfTime:
        is_minimal = False
    text = describe(scenario, search.case, search.arrivals, search.fits, is_minimal)
    return Shrunk(search.case, len(search.case.requests) - 1, is_minimal, text)


def _first_run(case: Scenario, algorithm: Algorithm) -> Arrival:
    try:
        return run_case(case, algorithm)
    except AlgorithmFault as fault:
        raise InputError(
            f"request: {algorithm.name} never gets to {last_request(case).id}, as it fails on "
            f"{fault.request} ({fault.cause}); shrink that one"
        ) from fault


class _Search:
    """Holds the smallest case so far, and each algorithm's run of it."""

    def __init__(self, case: Scenario, arrivals: list[Arrival], deadline: float) -> None:
        self.case = case
        self.arrivals = arrivals
        self._deadline = deadline
        self._original = case.substrate
        self._components = components(case.substrate)
        self.fits = [
            None if arrival.outcome.is_accepted else tightest_fit(case.substrate, case, arrival)
            for arrival in arrivals
        ]

    def run(self) -> None:
        """Go round all the ways to shrink, until a whole round changes nothing."""
        before = None
        while self.case is not before:
            before = self.case
            any(map(self._adopt, foldings(self.case, self.arrivals)))
            for kind in KINDS:
                self._take_away(kind)
        if not self._adopt(self.case):
            names = " or ".join(arrival.algorithm.name for arrival in self.arrivals)
            raise InputError(
                f"algorithm: {names} decides the same case differently each time, so it cannot be "
                "shrunk. It should keep nothing between calls, and draw only from its seed"
            )

    def _take_away(self, kind: PartKind) -> None:
        """Try the case without all parts of one kind, then without each half, down to each one."""
        parts = kind.parts(self.case)
        count = len(parts)
        while count:
            start = 0
            while start < len(parts):
                if self._adopt(kind.without(self.case, parts[start : start + count])):
                    parts = kind.parts(self.case)
                else:
                    start += count
            count = min(count, len(parts) + 1) // 2

    def _adopt(self, case: Scenario | None) -> bool:
        """Make `case` the smallest so far, if it has the same outcomes and is not trivial."""
        if monotonic() > self._deadline:
            raise OutOfTime
        if case is None or is_split(self._components, case.substrate):
            return False
        arrivals = []
        for wanted, fit in zip(self.arrivals, self.fits, strict=True):
            try:
                arrival = run_case(case, wanted.algorithm, self._deadline)
            except AlgorithmFault:  # at an earlier request
                return False
            if arrival.outcome != wanted.outcome:
                return False
            if fit and not can_fit(fit, self._original, case, arrival):
                return False
            arrivals.append(arrival)
        self.case, self.arrivals = case, arrivals
        return True
