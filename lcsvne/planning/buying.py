"""The planner: run, add a step where blocked requests ran into most for its price, and repeat."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from lcsvne.experiments.workers import Workers
from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Floats, Ints
from lcsvne.planning.evidence import Evidence
from lcsvne.planning.goal import Goal
from lcsvne.planning.obstacles import Obstacles, obstacles
from lcsvne.registry.plugins import find_algorithm

MOST_ROUNDS = 40
_SAMPLES = 2  # per round, however many cores there are, so that every machine makes the same plan
_SAMPLE_LENGTH = 1500  # requests
_MEMORY = 0.5  # the weight of the rounds before, against the latest
_NEARLY = 0.6  # a round buys all that is at least this good, against the best
_LOYALTY = 1.6  # how much better a resource that is on the list counts, which keeps the list short


class Upgrade(NamedTuple):
    """More capacity on one facility, or more bandwidth on one link."""

    resource: int
    amount: int  # millionths
    cost: float


def choose(
    evidence: Evidence,
    algorithm: str,
    goal: Goal,
    workers: Workers,
    progress: Callable[[float], None],
) -> list[Upgrade]:
    """The upgrades for `goal`, in the order to buy them. `progress` is told the share done."""
    basket = _Basket(evidence, goal)
    pressure = np.zeros(len(basket.more))  # per resource: the share of requests that it blocks
    at_first = done = 0.0
    for round_number in range(MOST_ROUNDS):
        numbers = range(round_number * _SAMPLES, (round_number + 1) * _SAMPLES)
        calls = [partial(_learn, evidence, algorithm, basket.more, number) for number in numbers]
        found = [
            each
            for run in workers.all(calls[: _SAMPLES if evidence.is_split else 1])
            for each in run
        ]
        requests = sum(each.requests for each in found)
        latest = sum((each.blocked for each in found), np.zeros_like(pressure)) / requests
        hopeless = sum(sum(each.hopeless.values()) for each in found) / requests
        is_noisy = evidence.is_split and round_number > 0
        pressure = _MEMORY * pressure + (1 - _MEMORY) * latest if is_noisy else latest
        curable = float(max(latest.sum(), pressure.sum()))
        if not latest.any() or _is_met(goal, evidence, curable, hopeless):
            break
        bought = basket.buy(pressure, _NEARLY * (1 - round_number / MOST_ROUNDS))
        if not bought:
            break
        pressure[bought] /= 2
        at_first = at_first or curable
        spent = basket.cost / goal.budget if goal.budget else 0
        done = max(done, spent, (1 - min(curable / at_first, 1)) ** 3, round_number / MOST_ROUNDS)
        progress(done)
    return basket.upgrades()


def _learn(evidence: Evidence, algorithm: str, more: Ints, number: int) -> list[Obstacles]:
    """Find the obstacles in one lesson, or in several where few requests have been seen."""
    runs = max(_SAMPLE_LENGTH // evidence.seen, 1) if evidence.is_split else 1
    samples = (evidence.training_sample(number * runs + run, _SAMPLE_LENGTH) for run in range(runs))
    chosen = find_algorithm(algorithm)
    return [obstacles(sample.upgraded(more).scenario, chosen, sample.first) for sample in samples]


def _is_met(goal: Goal, evidence: Evidence, curable: float, hopeless: float) -> bool:
    """Whether the blocking is far enough under the target to stay there on other requests.

    Where the hopeless requests alone pass the target, it is applied to the rest.
    """
    target = goal.target_blocking
    if target is None:
        return False
    blocking = curable + hopeless * (hopeless < target)
    margin = 2 * math.sqrt(blocking / evidence.seen) if evidence.is_split else 0
    return blocking + margin <= target + 1e-12


class _Basket:
    """What has been chosen so far. It never costs more than the budget."""

    def __init__(self, evidence: Evidence, goal: Goal) -> None:
        substrate = evidence.scenario.substrate
        requests = evidence.scenario.requests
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
        ]

    def buy(self, pressure: Floats, nearly: float) -> list[int]:
        """Add a step to the resources that are `nearly` the best buy, and return them."""
        merit = pressure / (self._steps * self._prices) * np.where(self.more, _LOYALTY, 1)
        bought: list[int] = []
        for resource in np.argsort(-merit, kind="stable").tolist():
            if not merit[resource] or (bought and merit[resource] < nearly * merit[bought[0]]):
                break
            if self._add_step(resource):
                bought.append(resource)
        return bought

    def _add_step(self, resource: int) -> bool:
        """Add a step if the budget allows. Steps grow where many have been needed already."""
        usual = self._steps.item(resource)
        before = self.more.item(resource)
        steps = [usual * max(before // (3 * usual), 1), usual]
        if not self._order:  # a small budget should still buy something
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
