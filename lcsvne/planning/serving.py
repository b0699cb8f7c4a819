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
from lcsvne.model.substrate import NewLink
from lcsvne.planning import buying, laying
from lcsvne.planning.assessment import Assessment, Verdict, assess
from lcsvne.planning.goal import Goal
from lcsvne.planning.obstacles import is_hopeless
from lcsvne.planning.purchases import Item, bought, cost_of, joined, links_in
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.decisions import Blocked
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.sentences import why_blocked

_MOST_ROUNDS = 12
_WORK = 3000  # customers × links that a round tries; work, not time, so that plans repeat
_FEWEST_LINKS = 12
_SMALL = 1000  # customers × things that fail, up to which every option is assessed in full
_ROUNDS_FOR_TARGETS = 2  # in a larger scenario, once no more customers can be admitted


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
    unused: list[bool]  # per purchase: whether it is a new link on which nothing is reserved


def customers_of(scenario: Scenario) -> Scenario:
    """The scenario with its customers alone, and nothing failing."""
    customers = scenario.requests.take(np.flatnonzero(scenario.requests.stay))
    return replace(scenario, requests=customers, failures=())


def grade(found: Assessment) -> Grade:
    if found.verdict == Verdict.BLOCKED:
        return Grade.BLOCKED
    return Grade.SHORT if found.verdict in (Verdict.MISSED, Verdict.OPEN) else Grade.SERVED


class _Depth(IntEnum):
    """How closely a list of purchases is judged. Each takes about ten times the one before."""

    ADMISSION = 0  # targets count as met
    SINGLES = 1  # so do those that single failures leave open
    PAIRS = 2


def _grades(scenario: Scenario, algorithm: str, depth: _Depth) -> Grades:
    replay = Replay(scenario, find_algorithm(algorithm))
    decisions = replay.present(replay.last_arrival)
    grades = [Grade.BLOCKED if isinstance(each, Blocked) else Grade.SERVED for each in decisions]
    contracts = scenario.requests.contracts.values()
    if depth > _Depth.ADMISSION and any(each.min_availability is not None for each in contracts):
        found = assess(replay, replay.last_arrival, with_pairs=False)
        if depth == _Depth.PAIRS and any(each.verdict == Verdict.OPEN for each in found):
            found = assess(replay, replay.last_arrival)
        grades = [
            Grade.SERVED if each.verdict == Verdict.OPEN and depth < _Depth.PAIRS else grade(each)
            for each in found
        ]
    for each in decisions:
        if isinstance(each, Blocked) and is_hopeless(replay, each):
            grades[each.number] = Grade.HOPELESS
    return tuple(grades)


def _blocked(grades: Grades) -> int:
    return sum(each >= Grade.BLOCKED for each in grades)


class Planner:
    """Plans for the `customers_of` a scenario."""

    def __init__(self, scenario: Scenario, algorithm: str, goal: Goal, workers: Workers) -> None:
        self._scenario = customers_of(scenario)
        self._algorithm = algorithm
        self._goal = goal
        self._workers = workers
        self._known: dict[tuple[_Depth, tuple[Item, ...]], Grades] = {}
        count = len(self._scenario.requests)
        failing = np.count_nonzero(availabilities(scenario.substrate).shares < 1)
        self._depth = _Depth.PAIRS if count * failing <= _SMALL else _Depth.SINGLES
        self._width = max(_WORK // count, _FEWEST_LINKS)  # links to try in the first round
        self._narrow = max(self._width // 4, _FEWEST_LINKS)  # and in each later one

    def choose(self, start: list[Item], progress: Callable[[float], None]) -> list[Item]:
        """The purchases, in the order to buy them. Those to `start` from are kept."""
        if self._depth < _Depth.PAIRS:
            admitting = self._grown(start, _Depth.ADMISSION, _MOST_ROUNDS, progress)
            plan = self._pruned(self._grown(admitting, self._depth, _ROUNDS_FOR_TARGETS), start)
            return min(start, plan, key=self._rank)
        plan = self._pruned(self._grown(start, self._depth, _MOST_ROUNDS, progress), start)
        # Buying by price can miss one dear link that does more than all the cheap things.
        best = min(self._options(start, self._width, self._depth), key=self._rank, default=start)
        if self._rank(best) < self._rank(plan):
            grown = self._grown(best, self._depth, _MOST_ROUNDS)
            plan = self._pruned(min(best, grown, key=self._rank), start)
        return min(start, plan, key=self._rank)

    def _grown(
        self,
        items: list[Item],
        depth: _Depth,
        rounds: int,
        progress: Callable[[float], None] | None = None,
    ) -> list[Item]:
        """Add to `items` while anything helps. A first search, which tells `progress`, is wider."""
        for number in range(rounds):
            width = self._width if progress and not number else self._narrow
            options = self._options(items, width, depth)
            merits = {
                tuple(option): gain / max(cost_of(option) - cost_of(items), 1e-9)
                for option in options
                if (gain := self._gain(items, option, depth)) > 0
            }
            if not merits:
                break
            helpful = sorted(merits, key=merits.__getitem__, reverse=True)
            items = self._with_further_links(items, list(map(list, helpful)), depth)
            if progress:
                progress(1 - 0.6 ** (number + 1))
        return items

    def _with_further_links(
        self, items: list[Item], helpful: list[list[Item]], depth: _Depth
    ) -> list[Item]:
        """The best option, and each link that came next and still helps as much on top of it."""
        chosen = helpful[0]
        for option in helpful[1:]:
            link, longer = option[-1], [*chosen, option[-1]]
            if option[:-1] != items or not isinstance(link, NewLink):
                break
            is_laid = any({*link[:2]} == {*other[:2]} for other in links_in(chosen))
            if is_laid or (self._goal.budget is not None and cost_of(longer) > self._goal.budget):
                continue
            if self._gain(chosen, longer, depth) < self._gain(items, option, depth):
                break
            chosen = longer
        return chosen

    def _options(self, items: list[Item], most_links: int, depth: _Depth) -> list[list[Item]]:
        """The lists that have one more link than `items`, or the upgrades that customers lack."""
        [grades] = self._judged([items], depth)
        if not any(grades):
            return []
        scenario = bought(self._scenario, items)
        goal = self._goal.after_spending(cost_of(items)).but(target_blocking=None)
        wanting = [scenario.requests[n] for n, each in enumerate(grades) if each]
        links = laying.candidates(scenario.substrate, goal, wanting, most_links)
        additions: list[Sequence[Item]] = [[link] for link in links]
        if Grade.BLOCKED in grades:
            additions.append(buying.fitted(scenario, self._algorithm, goal))
        options = [joined(self._scenario.substrate, items, more) for more in additions if more]
        self._judged(options, depth)
        return options

    def _pruned(self, items: list[Item], kept: list[Item]) -> list[Item]:
        """Drop what the others make needless, the dearest first. Those `kept` come first."""
        for item in sorted(items[len(kept) :], key=lambda each: -each.cost):
            fewer = [each for each in items if each is not item]
            if self.serves_as_well(fewer, items):
                items = fewer
        return items

    def serves_as_well(self, fewer: list[Item], items: list[Item]) -> bool:
        return not self._blocks_more(fewer, items) and self._rank(fewer) <= self._rank(items)

    def _judged(self, lists: list[list[Item]], depth: _Depth) -> list[Grades]:
        keys = [(depth, tuple(items)) for items in lists]
        new = [key for key in dict.fromkeys(keys) if key not in self._known]
        scenarios = (bought(self._scenario, items) for _, items in new)
        calls = [partial(_grades, each, self._algorithm, depth) for each in scenarios]
        found = self._workers.all(calls) if len(calls) > 1 else [call() for call in calls]
        self._known |= zip(new, found, strict=True)
        return [self._known[key] for key in keys]

    def _gain(self, items: list[Item], longer: list[Item], depth: _Depth) -> int:
        before, after = self._judged([items, longer], depth)
        return sum(before) - sum(after)

    def _blocks_more(self, items: list[Item], other: list[Item]) -> bool:
        these, those = (self._judged([each], _Depth.ADMISSION)[0] for each in (items, other))
        return _blocked(these) > _blocked(those)

    def _rank(self, items: list[Item]) -> tuple[int, int, float]:
        """Less is better: the customers blocked, those short of their target, and the cost."""
        [grades] = self._judged([items], self._depth)
        return _blocked(grades), grades.count(Grade.SHORT), cost_of(items)

    def _without(self, item: Item, items: list[Item]) -> Grades:
        """The grades without one purchase. Where that blocks someone, targets are left out."""
        fewer = [each for each in items if each is not item]
        depth = _Depth.ADMISSION if self._blocks_more(fewer, items) else self._depth
        return self._judged([fewer], depth)[0]

    def service(self, items: list[Item], others: list[str]) -> Service:
        """Assess the customers with and without `items`, and under the `others` with none."""
        calls: list[Callable[[], Any]] = [
            *(partial(_grades, self._scenario, name, _Depth.PAIRS) for name in others),
            partial(_assessed, self._scenario, self._algorithm),
            partial(_assessed, bought(self._scenario, items), self._algorithm),
        ]
        *grades, (before, _, _), (after, reasons, idle) = self._workers.all(calls)
        unused = [isinstance(item, NewLink) and {*item[:2]} in idle for item in items]
        without = [self._without(item, items) for item in items]
        [with_all] = self._judged([items], self._depth)
        by_algorithm = dict(zip(others, grades, strict=True))
        return Service(before, after, reasons, without, with_all, by_algorithm, unused)


def _assessed(
    scenario: Scenario, algorithm: str
) -> tuple[list[Assessment], list[str], list[set[int]]]:
    """The customers, why each is blocked, and the ends of the links that none of them uses."""
    replay = Replay(scenario, find_algorithm(algorithm))
    found = assess(replay, replay.last_arrival)
    substrate, reserved = scenario.substrate, replay.moment(replay.last_arrival).reserved
    idle = [
        set(ends)
        for link, ends in enumerate(substrate.ends.tolist())
        if not reserved[substrate.link_resource(link)].any()
    ]
    return found, [reason_of(replay, each.number) for each in found], idle


def reason_of(replay: Replay, number: int) -> str:
    """Why a request was blocked; nothing if it was not."""
    decision, scenario = replay.decision(number), replay.scenario
    if not isinstance(decision, Blocked):
        return ""
    return why_blocked(scenario.substrate, scenario.requests[number], decision.rejection)
