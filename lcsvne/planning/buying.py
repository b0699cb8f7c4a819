"""The planner: run, enlarge what blocks the most requests for its price, and repeat.

It first drafts a list on shuffled training requests, so that the plan suits traffic of this kind.
It then fits the list to the scenario's own run, so that this run meets the target.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from lcsvne.experiments.workers import Workers
from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Floats, Ints
from lcsvne.model.scenario import Scenario
from lcsvne.planning.evidence import Evidence, upgraded
from lcsvne.planning.goal import Goal
from lcsvne.planning.obstacles import Obstacles, obstacles
from lcsvne.registry.plugins import find_algorithm

MOST_ROUNDS = 40
_FEW_ROUNDS = 12
_SAMPLES = 2  # per round, however many cores there are, so that every machine makes the same plan
_SAMPLE_LENGTH = 1500  # requests
_MEMORY = 0.5  # the weight of the rounds before, against the latest
_NEARLY = 0.6  # a round buys all that is at least this good, against the best
_LISTED_BONUS = 1.6  # favours resources that are on the list already, to keep it short
_Progress = Callable[[float], None]  # is told the share done


class Upgrade(NamedTuple):
    resource: int
    amount: int  # millionths
    cost: float


def choose(
    scenario: Scenario,
    evidence: Evidence | None,
    algorithm: str,
    goal: Goal,
    workers: Workers,
    progress: _Progress,
) -> tuple[list[Upgrade], list[Upgrade]]:
    """The draft, and the final upgrades in the order to buy them."""
    basket = _Basket(evidence.scenario if evidence else scenario, goal)
    if evidence:
        _draft(basket, evidence, algorithm, workers, progress)
    draft = basket.upgrades()
    return draft, _fit(basket, scenario, algorithm)


def fitted(scenario: Scenario, algorithm: str, goal: Goal) -> list[Upgrade]:
    """The upgrades for one run alone, after a few rounds. Ask again for more."""
    return _fit(_Basket(scenario, goal), scenario, algorithm, _FEW_ROUNDS)


def _draft(
    basket: "_Basket", evidence: Evidence, algorithm: str, workers: Workers, progress: _Progress
) -> None:
    """Buy until the training samples are under the target by a standard error."""
    goal = basket.goal
    pressure = np.zeros(len(basket.more))  # per resource: the share of requests that it blocks
    at_first = done = 0.0
    for round_number in range(MOST_ROUNDS):
        numbers = range(round_number * _SAMPLES, (round_number + 1) * _SAMPLES)
        calls = [partial(_sampled, evidence, algorithm, basket.more, number) for number in numbers]
        found = [each for run in workers.all(calls) for each in run]
        requests = sum(each.requests for each in found)
        latest = sum((each.blocked for each in found), np.zeros_like(pressure)) / requests
        hopeless = sum(sum(each.hopeless.values()) for each in found) / requests
        pressure = _MEMORY * pressure + (1 - _MEMORY) * latest if round_number else latest
        curable = float(max(latest.sum(), pressure.sum()))
        excess = _excess(goal, curable, hopeless)
        margin = math.sqrt((excess + (goal.target_blocking or 0)) / evidence.training)
        if not latest.any() or excess + margin <= 0:
            break
        bought = basket.buy(pressure, round_number)
        if not bought:
            break
        pressure[bought] /= 2
        at_first = at_first or curable
        spent = basket.cost / goal.budget if goal.budget else 0
        done = max(done, spent, (1 - min(curable / at_first, 1)) ** 3, round_number / MOST_ROUNDS)
        progress(done)


def _sampled(evidence: Evidence, algorithm: str, more: Ints, number: int) -> list[Obstacles]:
    """The obstacles in one training sample, or in several if the training part is short."""
    runs = max(_SAMPLE_LENGTH // evidence.training, 1)
    samples = (evidence.training_sample(number * runs + run, _SAMPLE_LENGTH) for run in range(runs))
    chosen = find_algorithm(algorithm)
    return [obstacles(sample.upgraded(more).scenario, chosen, sample.first) for sample in samples]


def _fit(
    basket: "_Basket", scenario: Scenario, algorithm: str, rounds: int = MOST_ROUNDS
) -> list[Upgrade]:
    """Drop the upgrades that the run never uses, and buy until it meets the target.

    A resource is dropped once at most: unused room can still steer an algorithm to a choice that
    fits, and then it is bought again. Of the lists tried, the first that blocks least is returned.
    """
    dropped = np.zeros(len(basket.more), np.bool_)
    tried: list[tuple[int, list[Upgrade]]] = []  # each with how many requests it blocks
    while True:
        found = obstacles(upgraded(scenario, basket.more), find_algorithm(algorithm))
        idle = (basket.more > 0) & (found.least_free >= basket.more) & ~dropped
        if idle.any():
            basket.more[idle] = 0
            dropped |= idle
            continue
        curable, hopeless = round(found.blocked.sum()), sum(found.hopeless.values())
        excess = _excess(basket.goal, curable / found.requests, hopeless / found.requests)
        too_many = math.ceil(excess * found.requests - 1e-6)
        tried.append((curable + hopeless, basket.upgrades()))
        if len(tried) > rounds or not basket.buy(found.blocked, len(tried) - 1, too_many):
            return min(tried, key=lambda each: each[0])[1]


def _excess(goal: Goal, curable: float, hopeless: float) -> float:
    """How far blocking is over the target. Hopeless requests that alone pass it do not count."""
    target = goal.target_blocking or 0
    return curable + hopeless * (hopeless <= target) - target


class _Basket:
    """What has been chosen so far. It never costs more than the budget."""

    def __init__(self, scenario: Scenario, goal: Goal) -> None:
        substrate = scenario.substrate
        requests = scenario.requests
        self.goal = goal
        self._budget = math.inf if goal.budget is None else goal.budget
        self._prices = goal.prices(substrate) / UNIT
        self._room = MAX_AMOUNT * UNIT - substrate.sizes
        steps = (
            _step(substrate.capacity, requests.demand),
            _step(substrate.bandwidth, requests.bandwidth),
        )
        self._steps = np.repeat(steps, [substrate.size, len(substrate.ends)])
        self._order: list[int] = []
        self.more = np.zeros(len(self._prices), np.int64)

    @property
    def cost(self) -> float:
        return sum(upgrade.cost for upgrade in self.upgrades())

    def upgrades(self) -> list[Upgrade]:
        """Each resource once, with all its steps, in the order in which it was first wanted."""
        return [
            Upgrade(resource, self.more.item(resource), self._cost_of(resource))
            for resource in dict.fromkeys(self._order)
            if self.more[resource]
        ]

    def buy(self, pressure: Floats, round_number: int, most: float = math.inf) -> list[int]:
        """Add a step to up to `most` resources that are nearly the best buy, and return them."""
        nearly = _NEARLY * (1 - round_number / MOST_ROUNDS)
        merit = pressure / (self._steps * self._prices) * np.where(self.more, _LISTED_BONUS, 1)
        bought: list[int] = []
        for resource in np.argsort(-merit, kind="stable").tolist():
            is_worse = bought and merit[resource] < nearly * merit[bought[0]]
            if not merit[resource] or is_worse or len(bought) >= most:
                break
            if self._add_step(resource):
                bought.append(resource)
        return bought

    def _add_step(self, resource: int) -> bool:
        """Add a step if the budget allows. Steps grow where many have been needed already."""
        usual = self._steps.item(resource)
        before = self.more.item(resource)
        steps = [usual * max(before // (3 * usual), 1), usual]
        if not self.more.any():  # a small budget should still buy something
            steps.append(round_down(min(self._budget / self._prices[resource], usual)))
        self._order.append(resource)
        for step in steps:
            self.more[resource] = before + step
            if 0 < step <= self._room[resource] - before and self.cost <= self._budget:
                return True
        self.more[resource] = before
        self._order.pop()
        return False

    def _cost_of(self, resource: int) -> float:
        return float(f"{self.more[resource] * self._prices[resource]:.12g}")


def _step(sizes: Ints, demands: Ints) -> int:
    """A round amount: about a large demand, or a tenth of the usual size if that is more."""
    usual = np.median(sizes[sizes > 0]) if sizes.any() else 0
    large = np.quantile(demands, 0.95) if len(demands) else 0
    return round_down(max(1.25 * large, usual / 10, 1))


def round_down(amount: float) -> int:
    """The largest of 1, 2, 5, 10, 20 and so on that is no more than `amount`; 0 under 1."""
    if amount < 1:
        return 0
    power = 10 ** (len(str(int(amount))) - 1)
    return max(digit * power for digit in (1, 2, 5) if digit * power <= amount)
