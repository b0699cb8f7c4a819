"""A study: the findings on one scenario under one algorithm, as plain data."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.errors import InputError
from lcsvne.experiments.statistics import Estimate
from lcsvne.experiments.workers import Workers
from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Ints
from lcsvne.model.scenario import Scenario
from lcsvne.planning import buying
from lcsvne.planning.buying import Upgrade
from lcsvne.planning.evidence import Evidence
from lcsvne.planning.exposure import Exposure, exposure, single_points
from lcsvne.planning.goal import Goal
from lcsvne.planning.growth import Growth, growth
from lcsvne.planning.obstacles import obstacles
from lcsvne.planning.trials import Outcome, as_amounts, evenly, gain, trial
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.metrics import Metrics, measure_run
from lcsvne.simulation.simulator import Simulator

Progress = Callable[[str, float], None]  # is told what is under way, and the share done

_PLAN_SHARES = (0.25, 0.5, 0.75, 1)  # of its cost: where the plan's curve is measured
_EVEN_MULTIPLES = (1, 2, 3, 5)  # of the plan's cost
_OTHERS = {"MW-MC": 10**9, "FA": 1500, "FA-Risk": 150}  # each with the most sites to try it on


class Obstacle(NamedTuple):
    """A facility or a link, with its share of the blocked requests and of their revenue."""

    resource: int
    blocked: float
    lost: float


class Survey(NamedTuple):
    """The answers that need no goal. They are about the whole run."""

    exposure: Exposure
    single_points: list[int]  # risks
    obstacles: list[Obstacle]  # by revenue lost, the most first
    hopeless: dict[str, int]  # as in `Obstacles`
    metrics: Metrics


class Point(NamedTuple):
    """What some spending gives."""

    cost: float
    blocking: float
    revenue: float


class Purchase(NamedTuple):
    """What to buy. All its figures are from the same `requests`."""

    goal: Goal
    upgrades: list[Upgrade]
    requests: int
    gain: Estimate | None  # the fall in blocking; None if the planner saw those requests
    curve: list[Point]  # from nothing to the whole list
    even: list[Point]  # the same for an even upgrade
    floor: float  # the blocking that is left with no lack of capacity
    others: dict[str, Point]  # by algorithm, with no purchase
    load: float  # today's, in Erlangs
    growth_before: Growth
    growth_after: Growth

    @property
    def before(self) -> Point:
        return self.curve[0]

    @property
    def after(self) -> Point:
        return self.curve[-1]

    @property
    def is_reachable(self) -> bool:
        """Whether some capacity would meet the target, if there is one."""
        target = self.goal.target_blocking
        return target is None or min(self.floor, self.after.blocking) <= target

    @property
    def even_cost(self) -> float | None:
        """What an even upgrade to the plan's blocking costs; None if more than was tried."""
        wanted = self.after.blocking
        for worse, better in zip(self.even, self.even[1:], strict=False):
            if better.blocking <= wanted < worse.blocking:
                # Blocking falls about exponentially with spending; the offset allows for none.
                levels = -np.log(np.array([wanted, worse.blocking, better.blocking]) + 1e-3)
                return float(np.interp(levels[0], levels[1:], [worse.cost, better.cost]))
        return None


class Study(NamedTuple):
    algorithm: str
    survey: Survey
    purchase: Purchase | None


def study(
    scenario: Scenario,
    algorithm: Algorithm,
    goal: Goal | None = None,
    *,
    longer: Scenario | None = None,
    processes: int = 1,
    progress: Progress = lambda stage, share: None,
) -> Study:
    """Survey `scenario` without its failures, and with a `goal` plan for it.

    `longer` is the same scenario with more requests, for the plan to rest on.
    """
    if not len(scenario.requests):
        raise InputError("a plan needs requests, and this scenario has none")
    algorithm.check_size(scenario)
    scenario = replace(scenario, failures=())
    evidence = Evidence.of(replace(longer or scenario, failures=()))
    others = [
        name
        for name, most in _OTHERS.items()
        if goal and name != algorithm.name and scenario.substrate.size <= most
    ]
    progress("Trying every failure", 0)
    if processes > 1:
        _compile(scenario, [algorithm.name, *others])
    with Workers(processes) as workers:
        survey = _survey(scenario, algorithm.name, workers)
        purchase = None
        if goal:
            purchase = _purchase(evidence, algorithm.name, goal, others, workers, progress)
    return Study(algorithm.name, survey, purchase)


def _compile(scenario: Scenario, algorithms: list[str]) -> None:
    """Once here, rather than in every worker at the same time."""
    tiny = replace(scenario, requests=scenario.requests.take(np.arange(1)))
    for name in algorithms:
        _metrics(tiny, name)


def _metrics(scenario: Scenario, algorithm: str) -> Metrics:
    return measure_run(Simulator(scenario, find_algorithm(algorithm)))


def _named(function: Callable[[Scenario, Algorithm], Any], scenario: Scenario, name: str) -> Any:
    """Call `function` with the algorithm of that name, since a plug-in cannot be sent whole."""
    return function(scenario, find_algorithm(name))


def _survey(scenario: Scenario, algorithm: str, workers: Workers) -> Survey:
    calls = [partial(_named, function, scenario, algorithm) for function in (exposure, obstacles)]
    exposed, found, metrics = workers.all([*calls, partial(_metrics, scenario, algorithm)])
    ranked = [
        Obstacle(resource, found.blocked.item(resource), found.lost.item(resource))
        for resource in np.argsort(-found.lost, kind="stable").tolist()
        if found.blocked[resource]
    ]
    return Survey(exposed, single_points(scenario.substrate), ranked, found.hopeless, metrics)


def _purchase(
    evidence: Evidence,
    algorithm: str,
    goal: Goal,
    others: list[str],
    workers: Workers,
    progress: Progress,
) -> Purchase:
    def choosing(share: float) -> None:
        progress("Choosing the upgrades", 0.15 + 0.45 * share)

    choosing(0)
    upgrades = buying.choose(evidence, algorithm, goal, workers, choosing)
    substrate = evidence.scenario.substrate
    whole = as_amounts(substrate, upgrades)
    nothing = np.zeros_like(whole)
    prices = goal.prices(substrate) / UNIT
    spent = np.cumsum([0, *(upgrade.cost for upgrade in upgrades)])
    lengths = sorted({0, *np.searchsorted(spent, spent[-1] * np.array(_PLAN_SHARES)).tolist()})
    even = evenly(substrate, whole, prices)
    multiples = _EVEN_MULTIPLES if upgrades else ()
    test = evidence.test()

    def tried(more: Ints, name: str = algorithm) -> Callable[[], Outcome]:
        return partial(trial, test.upgraded(more), name)

    calls: dict[object, Callable[[], Any]] = {  # the longest first
        "before": partial(growth, evidence, nothing, algorithm, goal.acceptable),
        "after": partial(growth, evidence, whole, algorithm, goal.acceptable),
        **{("other", name): tried(nothing, name) for name in reversed(others)},
        **{("plan", n): tried(as_amounts(substrate, upgrades[:n])) for n in lengths},
        **{("even", times): tried(even * times) for times in multiples},
        "ample": tried(_ample(evidence.scenario)),
    }

    def measuring(share: float) -> None:
        progress("Measuring the gain", 0.6 + 0.4 * share)

    measuring(0)
    found = dict(zip(calls, workers.all(list(calls.values()), measuring), strict=True))

    def point(cost: float, *key: object) -> Point:
        return Point(float(cost), found[key].blocking, found[key].revenue)

    curve = [point(spent[length], "plan", length) for length in lengths]
    return Purchase(
        goal=goal,
        upgrades=upgrades,
        requests=len(found["plan", 0].blocked),
        gain=gain(evidence, found["plan", 0], found["plan", lengths[-1]]),
        curve=curve,
        even=[curve[0], *(point(times * spent[-1], "even", times) for times in multiples)],
        floor=found["ample"].blocking,
        others={name: point(0, "other", name) for name in others},
        load=evidence.load,
        growth_before=found["before"],
        growth_after=found["after"],
    )


def _ample(scenario: Scenario) -> Ints:
    """More for each facility and link than all the requests together could use."""
    substrate = scenario.substrate
    requests = scenario.requests
    asked = 4 * (requests.demand.sum(dtype=float) + requests.bandwidth.sum(dtype=float))
    is_there = np.append(substrate.capacity > 0, np.ones(len(substrate.ends), np.bool_))
    return is_there * int(min(asked, MAX_AMOUNT * UNIT))
