"""The planner for customers: buy until each is admitted and meets its target.

Each round tries every candidate link alone, and all the upgrades that the blocked customers lack
together. It buys what helps most for its price. At the end it drops what has become needless.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lcsvne.experiments.workers import Workers
from lcsvne.model.availability import availabilities
from lcsvne.model.scenario import Scenario
from lcsvne.planning import buying, laying
from lcsvne.planning.assessment import Assessment, Verdict, assess
from lcsvne.planning.goal import Goal
from lcsvne.planning.obstacles import is_hopeless
from lcsvne.planning.purchases import Item, bought, cost_of, joined, links_in
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.decisions import Blocked
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.sentences import why_blocked

_MOST_ROUNDS = 8
_WORK = 3000  # customers × links that a round tries; work, not time, so that plans repeat
_FEWEST_LINKS = 12
_MOST_FOR_PAIRS = 1000  # customers × things that fail, for the search to go through pairs


class Grade(IntEnum):
    """How badly a customer is served. To admit one counts for more than several targets."""

    SERVED = 0  # admitted, and its target is met if it has one
    SHORT = 1  # admitted, and its target is missed or open
    BLOCKED = 10
    HOPELESS = 12  # blocked, and more capacity would not help


Grades = tuple[Grade, ...]  # per customer


class Service(NamedTuple):
    """What a list of purchases does for the customers. Each list has an entry per customer."""

    before: list[Assessment]
    after: list[Assessment]
    reasons: list[str]  # why it is still blocked after them, or ""
    without: list[Grades]  # per purchase: the grades with all the others, and not this one
    with_all: Grades  # judged as those are
    others: dict[str, Grades]  # by algorithm, with nothing bought


def customers_of(scenario: Scenario) -> Scenario:
    """The scenario with its customers alone, and nothing failing."""
    customers = scenario.requests.take(np.flatnonzero(scenario.requests.stay))
    return replace(scenario, requests=customers, failures=())


def grade(found: Assessment) -> Grade:
    if found.verdict == Verdict.BLOCKED:
        return Grade.BLOCKED
    return Grade.SHORT if found.verdict in (Verdict.MISSED, Verdict.OPEN) else Grade.SERVED


def _grades(scenario: Scenario, algorithm: str, is_exact: bool) -> Grades:
    """Judge by single failures, and by pairs where that leaves a target open.

    Unless it `is_exact`, such a target counts as met.
    """
    replay = Replay(scenario, find_algorithm(algorithm))
    decisions = replay.present(replay.last_arrival)
    grades = [Grade.BLOCKED if isinstance(each, Blocked) else Grade.SERVED for each in decisions]
    if any(each.min_availability is not None for each in scenario.requests.contracts.values()):
        found = assess(replay, replay.last_arrival, with_pairs=False)
        if is_exact and any(each.verdict == Verdict.OPEN for each in found):
            found = assess(replay, replay.last_arrival)
        grades = [
            Grade.SERVED if each.verdict == Verdict.OPEN and not is_exact else grade(each)
            for each in found
        ]
    for each in decisions:
        if isinstance(each, Blocked) and is_hopeless(replay, each):
            grades[each.number] = Grade.HOPELESS
    return tuple(grades)


class Planner:
    """Plans for the `customers_of` a scenario."""

    def __init__(self, scenario: Scenario, algorithm: str, goal: Goal, workers: Workers) -> None:
        self._scenario = customers_of(scenario)
        self._algorithm = algorithm
        self._goal = goal
        self._workers = workers
        self._known: dict[tuple[Item, ...], Grades] = {}
        count = len(self._scenario.requests)
        failing = np.count_nonzero(availabilities(scenario.substrate).shares < 1)
        self._is_exact = bool(count * failing <= _MOST_FOR_PAIRS)
        self._width = max(_WORK // count, _FEWEST_LINKS)  # links to try in the first round
        self._narrow = max(self._width // 4, _FEWEST_LINKS)  # and in each later one

    def choose(self, start: list[Item], progress: Callable[[float], None]) -> list[Item]:
        """The purchases, in the order to buy them. Those to `start` from are kept."""
        options = self._options(start, self._width)
        plan = self._pruned(self._grown(start, options, progress), start)
        # Buying by price can miss one dear link that does more than all the cheap things.
        best = min(options, key=self._rank, default=start)
        if self._rank(best) < self._rank(plan):
            grown = self._grown(best, self._options(best, self._narrow), progress)
            plan = self._pruned(min(best, grown, key=self._rank), start)
        return min(start, plan, key=self._rank)

    def _grown(
        self, items: list[Item], options: list[list[Item]], progress: Callable[[float], None]
    ) -> list[Item]:
        for round_number in range(1, _MOST_ROUNDS + 1):
            progress(1 - 0.5**round_number)
            helpful = [each for each in options if self._gain(items, each) > 0]
            if not helpful:
                break
            helpful.sort(key=lambda each: -self._gain(items, each) / self._extra(items, each))
            items = self._with_further_links(items, helpful)
            options = self._options(items, self._narrow)
        return items

    def _with_further_links(self, items: list[Item], helpful: list[list[Item]]) -> list[Item]:
        """The best option, and each link that came next and still helps as much on top of it."""
        chosen = helpful[0]
        for option in helpful[1:]:
            if option[:-1] != items or isinstance(option[-1], buying.Upgrade):
                break
            longer = [*chosen, option[-1]]
            is_new = all({*option[-1][:2]} != {*link[:2]} for link in links_in(chosen))
            if not is_new or not self._is_affordable(longer):
                continue
            if self._gain(chosen, longer) < self._gain(items, option):
                break
            chosen = longer
        return chosen

    def _options(self, items: list[Item], most_links: int) -> list[list[Item]]:
        """The lists that have one more link than `items`, or the upgrades that customers lack."""
        [grades] = self._judged([items])
        if not any(grades):
            return []
        scenario = bought(self._scenario, items)
        goal = self._goal.after_spending(cost_of(items)).but(target_blocking=None)
        wanting = [scenario.requests[n] for n, each in enumerate(grades) if each]
        additions: list[Sequence[Item]] = [
            [link] for link in laying.candidates(scenario.substrate, goal, wanting, most_links)
        ]
        if Grade.BLOCKED in grades:
            additions.append(buying.fitted(scenario, self._algorithm, goal))
        options = [joined(self._scenario.substrate, items, more) for more in additions if more]
        self._judged(options)
        return options

    def _pruned(self, items: list[Item], kept: list[Item]) -> list[Item]:
        """Drop what the others make needless, the dearest first. Those `kept` come first."""
        for item in sorted(items[len(kept) :], key=lambda each: -each.cost):
            fewer = [each for each in items if each is not item]
            if self._rank(fewer) <= self._rank(items):
                items = fewer
        return items

    def _judged(self, lists: list[list[Item]]) -> list[Grades]:
        new = [key for key in dict.fromkeys(map(tuple, lists)) if key not in self._known]
        calls = [
            partial(_grades, bought(self._scenario, key), self._algorithm, self._is_exact)
            for key in new
        ]
        found = self._workers.all(calls) if len(calls) > 1 else [call() for call in calls]
        self._known |= zip(new, found, strict=True)
        return [self._known[tuple(items)] for items in lists]

    def _gain(self, items: list[Item], longer: list[Item]) -> int:
        before, after = self._judged([items, longer])
        return sum(before) - sum(after)

    def _extra(self, items: list[Item], longer: list[Item]) -> float:
        return max(cost_of(longer) - cost_of(items), 1e-9)

    def _is_affordable(self, items: list[Item]) -> bool:
        return self._goal.budget is None or cost_of(items) <= self._goal.budget

    def _rank(self, items: list[Item]) -> tuple[int, int, float]:
        """Less is better: the customers blocked, those short of their target, and the cost."""
        [grades] = self._judged([items])
        blocked = sum(each >= Grade.BLOCKED for each in grades)
        return blocked, grades.count(Grade.SHORT), cost_of(items)

    def service(self, items: list[Item], others: list[str]) -> Service:
        """Assess the customers with and without `items`, and under the `others` with none."""
        lists = [[each for each in items if each is not item] for item in items]
        *without, with_all = self._judged([*lists, items])
        calls: list[Callable[[], Any]] = [
            partial(_assessed, self._scenario, self._algorithm),
            partial(_assessed, bought(self._scenario, items), self._algorithm),
            *(partial(_grades, self._scenario, name, True) for name in others),
        ]
        (before, _), (after, reasons), *grades = self._workers.all(calls)
        by_algorithm = dict(zip(others, grades, strict=True))
        return Service(before, after, reasons, without, with_all, by_algorithm)


def _assessed(scenario: Scenario, algorithm: str) -> tuple[list[Assessment], list[str]]:
    replay = Replay(scenario, find_algorithm(algorithm))
    found = assess(replay, replay.last_arrival)
    return found, [reason_of(replay, each.number) for each in found]


def reason_of(replay: Replay, number: int) -> str:
    """Why a request was blocked; nothing if it was not."""
    decision, scenario = replay.decision(number), replay.scenario
    if not isinstance(decision, Blocked):
        return ""
    return why_blocked(scenario.substrate, scenario.requests[number], decision.rejection)
