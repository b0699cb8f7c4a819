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
from lcsvne.model.substrate import NewLink
from lcsvne.planning.buying import Upgrade
from lcsvne.planning.choosing import Chooser
from lcsvne.planning.evidence import Sample, offered_load, upgraded
from lcsvne.planning.exposure import Exposure, exposure, single_points
from lcsvne.planning.goal import Goal
from lcsvne.planning.growth import Growth, Traffic, growth, rescaled
from lcsvne.planning.obstacles import obstacles
from lcsvne.planning.purchases import Item, as_amounts, bought, links_in, upgrades_in
from lcsvne.planning.serving import Service
from lcsvne.planning.trials import Forecast, Outcome, evenly, trial
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.metrics import Metrics, measure_run
from lcsvne.simulation.simulator import Simulator

Progress = Callable[[str, float], None]  # is told what is under way, and the share done

_SURVEYING = "Trying every failure"
_PLAN_SHARES = (0.25, 0.5, 0.75, 1)  # of its cost: where the plan's curve is measured
_EVEN_MULTIPLES = (1, 2, 3, 5)  # of the plan's cost
# Each with the most sites to try it on.
_OTHERS = {"MW-MC": 10**9, "FA": 1500, "FA-Link": 150, "FA-Risk": 150}
_FOR_CUSTOMERS = "FA-Link"  # most of their time down is from cut links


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
    links: list[NewLink]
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
    def items(self) -> list[Item]:
        return [*self.links, *self.upgrades]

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
    service: Service | None = None  # if there is a purchase, and there are customers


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
    for_customers = [
        name
        for name, most in _OTHERS.items()
        if name != algorithm.name and scenario.substrate.size <= most
    ]
    others = [name for name in for_customers if name != _FOR_CUSTOMERS]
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
        chooser = Chooser(scenario, longer or scenario, algorithm.name, goal, workers)
        choosing = partial(_staged, progress, "Choosing what to buy", 0.15, 0.7)
        chosen = chooser.choose(choosing)
        measuring = partial(_staged, progress, "Measuring the gain", 0.7, 1)
        purchase = _measure(
            scenario, traffic, algorithm.name, goal, *chosen, others, workers, measuring
        )
        service = chooser.service(purchase.items, for_customers)
    return Study(algorithm.name, survey, purchase, service)


def _staged(progress: Progress, stage: str, start: float, end: float, share: float) -> None:
    progress(stage, start + (end - start) * share)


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


def _measure(
    scenario: Scenario,
    traffic: Traffic,
    algorithm: str,
    goal: Goal,
    items: list[Item],
    forecast: Forecast | None,
    others: list[str],
    workers: Workers,
    progress: Callable[[float], None],
) -> Purchase:
    """Run the scenario with the purchases, with parts of them, and with the alternatives."""
    substrate = scenario.substrate
    items = [*links_in(items), *upgrades_in(items)]
    whole = as_amounts(substrate, items)
    prices = goal.prices(substrate) / UNIT
    spent = np.cumsum([0, *(item.cost for item in items)])
    lengths = sorted({0, *np.searchsorted(spent, spent[-1] * np.array(_PLAN_SHARES)).tolist()})
    even = evenly(substrate, whole, prices)
    multiples = _EVEN_MULTIPLES if items and not links_in(items) else ()

    def tried(variant: Scenario, name: str = algorithm) -> Callable[[], Outcome]:
        return partial(trial, Sample(variant), name)

    extended = bought(scenario, links_in(items))
    calls: dict[object, Callable[[], Any]] = {  # the longest first
        "before": partial(growth, traffic, [], algorithm, goal.acceptable),
        "after": partial(growth, traffic, items, algorithm, goal.acceptable),
        **{("other", name): tried(scenario, name) for name in reversed(others)},
        **{("plan", n): tried(bought(scenario, items[:n])) for n in lengths},
        **{("even", times): tried(upgraded(scenario, even * times)) for times in multiples},
        "ample": tried(upgraded(extended, _ample(extended))),
    }

    progress(0)
    found = dict(zip(calls, workers.all(list(calls.values()), progress), strict=True))

    def point(cost: float, *key: object) -> Point:
        return Point(float(cost), found[key].blocking, found[key].revenue)

    curve = [point(spent[length], "plan", length) for length in lengths]
    return Purchase(
        goal=goal,
        links=links_in(items),
        upgrades=upgrades_in(items),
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
