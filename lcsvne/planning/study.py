"""A study: the findings on one scenario under one algorithm, as plain data."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from lcsvne.algorithms.algorithm import Algorithm, Embed
from lcsvne.errors import InputError
from lcsvne.experiments.workers import Workers
from lcsvne.model.embedding import Cause
from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Ints
from lcsvne.model.request import Request
from lcsvne.model.scenario import Scenario
from lcsvne.planning import buying
from lcsvne.planning.buying import Upgrade
from lcsvne.planning.evidence import Evidence, Sample, offered_load
from lcsvne.planning.exposure import Exposure, exposure, single_points
from lcsvne.planning.goal import Goal
from lcsvne.planning.growth import Growth, Traffic, growth, rescaled
from lcsvne.planning.obstacles import obstacles
from lcsvne.planning.trials import Forecast, Outcome, as_amounts, evenly, gain, trial
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.metrics import Metrics, measure_run
from lcsvne.simulation.simulator import Simulator

Progress = Callable[[str, float], None]  # is told what is under way, and the share done

_SURVEYING = "Trying every failure"
_PLAN_SHARES = (0.25, 0.5, 0.75, 1)  # of its cost: where the plan's curve is measured
_EVEN_MULTIPLES = (1, 2, 3, 5)  # of the plan's cost
_CLEAR_GAIN = 0.01  # a smaller fall in a run's blocking has to show on held-out requests too
_OTHERS = {"MW-MC": 10**9, "FA": 1500, "FA-Risk": 150}  # each with the most sites to try it on


class Obstacle(NamedTuple):
    """A facility or a link, with its share of the blocked requests and of their revenue."""

    resource: int
    blocked: float
    lost: float


class Survey(NamedTuple):
    """The answers that need no goal. They are about the whole run, without its failures."""

    exposure: Exposure
    single_points: list[int]  # risks
    obstacles: list[Obstacle]  # by revenue lost, the most first
    hopeless: dict[str, int]  # as in `Obstacles`
    metrics: Metrics
    load: float  # in Erlangs
    too_far: int  # as in `Obstacles`

    @property
    def misplaced(self) -> int:
        """The requests that stay too slow with ample room, though their candidates may be near."""
        return self.hopeless.get(Cause.DELAY, 0) - self.too_far


class Point(NamedTuple):
    """What some spending gives."""

    cost: float
    blocking: float
    revenue: float


class Purchase(NamedTuple):
    """What to buy. All figures but the `forecast` are of the scenario's own run, all counted."""

    goal: Goal
    upgrades: list[Upgrade]
    failures: int  # how many the run has; the forecast and the growth leave them out
    forecast: Forecast | None  # None if there are too few requests to hold any out
    curve: list[Point]  # from nothing to the whole list
    even: list[Point]  # the same for an even upgrade
    floor: float  # the blocking that is left with no lack of capacity
    others: dict[str, Point]  # by algorithm, with no purchase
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
    traffic: Traffic | None = None,
    processes: int = 1,
    progress: Progress = lambda stage, share: None,
) -> Study:
    """Survey `scenario`, and plan for it if there is a `goal`.

    Where the scenario was drawn from a workload, `longer` is the same with more requests, and
    `traffic` draws it at other loads. Otherwise its own requests are split and rescaled.
    """
    if not len(scenario.requests):
        raise InputError("a plan needs requests, and this scenario has none")
    algorithm.check_size(scenario)
    healthy = replace(scenario, failures=())
    traffic = traffic or Traffic(offered_load(scenario), partial(rescaled, healthy))
    others = [
        name
        for name, most in _OTHERS.items()
        if name != algorithm.name and scenario.substrate.size <= most
    ]
    progress(_SURVEYING, 0)
    if not goal:
        watched = _reporting(algorithm, len(_SURVEY) * len(healthy.requests), progress)
        found = (part(healthy, watched) for part in _SURVEY)
        return Study(algorithm.name, _survey(healthy, traffic.load, *found), None)
    if processes > 1:
        _compile(healthy, [algorithm.name, *others])
    with Workers(processes) as workers:
        calls = [partial(_named, part, healthy, algorithm.name) for part in _SURVEY]
        survey = _survey(healthy, traffic.load, *workers.all(calls))
        evidence = Evidence.of(longer or scenario)
        chosen = _choose(scenario, evidence, algorithm.name, goal, workers, progress)
        purchase = _measure(
            scenario, traffic, algorithm.name, goal, *chosen, others, workers, progress
        )
    return Study(algorithm.name, survey, purchase)


def _compile(scenario: Scenario, algorithms: list[str]) -> None:
    """Compile the kernels once here, rather than in every worker at the same time."""
    tiny = replace(scenario, requests=scenario.requests.take(np.arange(1)))
    for name in algorithms:
        _named(_metrics, tiny, name)


def _metrics(scenario: Scenario, algorithm: Algorithm) -> Metrics:
    return measure_run(Simulator(scenario, algorithm))


_SURVEY: tuple[Callable[[Scenario, Algorithm], Any], ...] = (exposure, obstacles, _metrics)


def _reporting(algorithm: Algorithm, requests: int, progress: Progress) -> Algorithm:
    """The same algorithm, which tells `progress` of each hundredth of so many requests."""
    decided, last = 0, ""

    def embed(request: Request, *rest: Any) -> Any:
        nonlocal decided, last
        if request.id != last:  # `obstacles` asks again about a blocked request
            decided, last = decided + 1, request.id
            if decided % (requests // 100 + 1) == 0:
                progress(_SURVEYING, decided / requests)
        return algorithm.embed(request, *rest)

    return replace(algorithm, embed=cast(Embed, embed))


def _named(function: Callable[[Scenario, Algorithm], Any], scenario: Scenario, name: str) -> Any:
    """Call `function` with the algorithm of that name, since a plug-in cannot be sent whole."""
    return function(scenario, find_algorithm(name))


def _survey(scenario: Scenario, load: float, *results: Any) -> Survey:
    """Put together the results of the parts of `_SURVEY`."""
    exposed, found, metrics = results
    ranked = [
        Obstacle(resource, found.blocked.item(resource), found.lost.item(resource))
        for resource in np.argsort(-found.lost, kind="stable").tolist()
        if found.blocked[resource]
    ]
    splits = single_points(scenario.substrate)
    return Survey(exposed, splits, ranked, found.hopeless, metrics, load, found.too_far)


def _choose(
    scenario: Scenario,
    evidence: Evidence | None,
    algorithm: str,
    goal: Goal,
    workers: Workers,
    progress: Progress,
) -> tuple[list[Upgrade], Forecast | None]:
    """The upgrades, or none if they are not needed or gain nothing, and their forecast."""

    def choosing(share: float) -> None:
        progress("Choosing the upgrades", 0.15 + 0.55 * share)

    def outcomes(sample: Sample, *lists: list[Upgrade]) -> list[Outcome]:
        samples = (sample.upgraded(as_amounts(scenario.substrate, each)) for each in lists)
        return workers.all([partial(trial, each, algorithm) for each in samples])

    choosing(0)
    draft: list[Upgrade] = []
    upgrades: list[Upgrade] = []
    fall = 0.0
    (today,) = outcomes(Sample(scenario), [])
    if today.blocking > (goal.target_blocking or 0):
        draft, upgrades = buying.choose(scenario, evidence, algorithm, goal, workers, choosing)
        fall = today.blocking - outcomes(Sample(scenario), upgrades)[0].blocking
    if not evidence:
        return upgrades if fall > 0 else [], None
    is_of_draft = draft != upgrades and len(scenario.requests) > evidence.training
    before, after = outcomes(evidence.held_out(), [], draft if is_of_draft else upgrades)
    load = offered_load(scenario)
    is_real = fall >= _CLEAR_GAIN or gain(before, after, load).low > 0
    if fall <= 0 or (goal.target_blocking is None and not is_real):
        upgrades, after, is_of_draft = [], before, False
    return upgrades, Forecast(
        len(after.blocked), after.blocking, gain(before, after, load), is_of_draft
    )


def _measure(
    scenario: Scenario,
    traffic: Traffic,
    algorithm: str,
    goal: Goal,
    upgrades: list[Upgrade],
    forecast: Forecast | None,
    others: list[str],
    workers: Workers,
    progress: Progress,
) -> Purchase:
    """Run the scenario with the upgrades, with parts of them, and with the alternatives."""
    substrate = scenario.substrate
    whole = as_amounts(substrate, upgrades)
    nothing = np.zeros_like(whole)
    prices = goal.prices(substrate) / UNIT
    spent = np.cumsum([0, *(upgrade.cost for upgrade in upgrades)])
    lengths = sorted({0, *np.searchsorted(spent, spent[-1] * np.array(_PLAN_SHARES)).tolist()})
    even = evenly(substrate, whole, prices)
    multiples = _EVEN_MULTIPLES if upgrades else ()

    def tried(more: Ints, name: str = algorithm) -> Callable[[], Outcome]:
        return partial(trial, Sample(scenario).upgraded(more), name)

    calls: dict[object, Callable[[], Any]] = {  # the longest first
        "before": partial(growth, traffic, nothing, algorithm, goal.acceptable),
        "after": partial(growth, traffic, whole, algorithm, goal.acceptable),
        **{("other", name): tried(nothing, name) for name in reversed(others)},
        **{("plan", n): tried(as_amounts(substrate, upgrades[:n])) for n in lengths},
        **{("even", times): tried(even * times) for times in multiples},
        "ample": tried(_ample(scenario)),
    }

    def measuring(share: float) -> None:
        progress("Measuring the gain", 0.7 + 0.3 * share)

    measuring(0)
    found = dict(zip(calls, workers.all(list(calls.values()), measuring), strict=True))

    def point(cost: float, *key: object) -> Point:
        return Point(float(cost), found[key].blocking, found[key].revenue)

    curve = [point(spent[length], "plan", length) for length in lengths]
    return Purchase(
        goal=goal,
        upgrades=upgrades,
        failures=len(scenario.failures),
        forecast=forecast,
        curve=curve,
        even=[curve[0], *(point(times * spent[-1], "even", times) for times in multiples)],
        floor=found["ample"].blocking,
        others={name: point(0, "other", name) for name in others},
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
