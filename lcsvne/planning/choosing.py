"""What a plan buys: first for the customers, and then for the requests that come and go."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from lcsvne.experiments.workers import Workers
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import NewLink
from lcsvne.planning import buying, laying
from lcsvne.planning.evidence import Evidence, Sample, offered_load
from lcsvne.planning.goal import Goal
from lcsvne.planning.purchases import Item, bought, cost_of, joined, links_in
from lcsvne.planning.serving import Planner, Service
from lcsvne.planning.trials import Forecast, Outcome, gain, trial

_CLEAR_GAIN = 0.01  # a smaller fall in a run's blocking has to show on held-out requests too
_MOST_LINKS = 3  # to lay for requests that come and go
_LINKS_TRIED = 24  # for each of those

_Progress = Callable[[float], None]  # is told the share done


class _Attempt(NamedTuple):
    """Some purchases with upgrades added: as first drafted, and as fitted to the run."""

    draft: list[Item]
    items: list[Item]
    blocking: float


class Chooser:
    """Chooses for `scenario`. `longer` is the same, with more requests if they can be drawn."""

    def __init__(
        self, scenario: Scenario, longer: Scenario, algorithm: str, goal: Goal, workers: Workers
    ) -> None:
        self._scenario = scenario
        self._evidence = Evidence.of(longer)
        self._algorithm = algorithm
        self._goal = goal
        self._workers = workers
        has_customers = scenario.requests.has_customers
        self._planner = Planner(scenario, algorithm, goal, workers) if has_customers else None

    def choose(self, progress: _Progress) -> tuple[list[Item], Forecast | None]:
        """The purchases, or none if they are not needed or gain nothing, and their forecast."""
        progress(0)
        items = self._planner.choose([], progress) if self._planner else []
        has_aim = self._goal.budget is not None or self._goal.target_blocking is not None
        if self._scenario.requests.only_customers or not has_aim:
            return items, None
        more, forecast = self._for_traffic(items, progress)
        if self._planner and more != items:  # more room may have moved a customer elsewhere
            more = self._planner.choose(more, progress)
        return more, forecast

    def service(self, items: list[Item], others: list[str]) -> Service | None:
        return self._planner.service(items, others) if self._planner else None

    def _for_traffic(
        self, start: list[Item], progress: _Progress
    ) -> tuple[list[Item], Forecast | None]:
        (today,) = self._outcomes(Sample(self._scenario), start)
        best = _Attempt(start, start, today.blocking)
        if today.blocking > (self._goal.target_blocking or 0):
            best = self._with_links(start, progress)
            for link in links_in(start):
                best = self._without_needless(link, best)
        fall, evidence = today.blocking - best.blocking, self._evidence
        if not evidence:
            return best.items if fall > 0 else start, None
        seen = len(self._scenario.requests) - len(evidence.customers)
        is_of_draft = best.draft != best.items and seen > evidence.training
        judged = best.draft if is_of_draft else best.items
        before, at_start, after = self._outcomes(evidence.held_out(), [], start, judged)
        load, items = offered_load(self._scenario), best.items
        is_real = fall >= _CLEAR_GAIN or gain(at_start, after, load).low > 0
        if fall <= 0 or (self._goal.target_blocking is None and not is_real):
            items, after, is_of_draft = start, at_start, False
        saving = gain(before, after, load)
        return items, Forecast(len(after.blocked), after.blocking, saving, is_of_draft)

    def _with_links(self, laid: list[Item], progress: _Progress) -> _Attempt:
        """Lay a link for as long as that, with the upgrades that it leaves, makes a better plan."""
        best = self._with_upgrades(laid, progress)
        for _ in range(_MOST_LINKS if self._goal.new_links else 0):
            if not (longer := self._with_best_link(laid)):
                break
            attempt = self._with_upgrades(longer, lambda share: None)
            if self._rank(attempt) >= self._rank(best):
                break
            laid, best = longer, attempt
        return best

    def _without_needless(self, link: NewLink, attempt: _Attempt) -> _Attempt:
        """Drop a link that was laid for customers, if later upgrades serve everyone as well."""
        draft, items = (
            [each for each in listed if not (isinstance(each, NewLink) and each[:2] == link[:2])]
            for listed in (attempt.draft, attempt.items)
        )
        if not self._planner or not self._planner.serves_as_well(items, attempt.items):
            return attempt
        fewer = _Attempt(draft, items, self._outcomes(Sample(self._scenario), items)[0].blocking)
        return min(attempt, fewer, key=self._rank)

    def _rank(self, attempt: _Attempt) -> tuple[float, float]:
        """Less is better: the blocking that is over the target, and then the cost."""
        return max(attempt.blocking, self._goal.target_blocking or 0), cost_of(attempt.items)

    def _with_best_link(self, items: list[Item]) -> list[Item] | None:
        """`items`, and the link that admits the most requests for its price, if any admits more."""
        sample, scenario = Sample(self._scenario), bought(self._scenario, items)
        (now,) = self._outcomes(sample, items)
        blocked = [scenario.requests[number] for number in now.blocked.nonzero()[0].tolist()]
        goal = self._goal.after_spending(cost_of(items))
        links = laying.candidates(scenario.substrate, goal, blocked, _LINKS_TRIED)
        outcomes = self._outcomes(sample, *([*items, link] for link in links))
        merits = {
            link: (now.blocking - outcome.blocking) / max(link.cost, 1e-9)
            for link, outcome in zip(links, outcomes, strict=True)
            if outcome.blocking < now.blocking
        }
        return [*items, max(merits, key=merits.__getitem__)] if merits else None

    def _with_upgrades(self, items: list[Item], progress: _Progress) -> _Attempt:
        scenario, evidence = bought(self._scenario, items), self._evidence
        if evidence:
            evidence = replace(evidence, scenario=bought(evidence.scenario, items))
        goal = self._goal.after_spending(cost_of(items))
        lists = buying.choose(scenario, evidence, self._algorithm, goal, self._workers, progress)
        draft, final = (joined(self._scenario.substrate, items, each) for each in lists)
        return _Attempt(draft, final, self._outcomes(Sample(self._scenario), final)[0].blocking)

    def _outcomes(self, sample: Sample, *lists: list[Item]) -> list[Outcome]:
        """Run `sample` with each of `lists` bought."""
        keys = list(dict.fromkeys(map(tuple, lists)))
        samples = (replace(sample, scenario=bought(sample.scenario, key)) for key in keys)
        outcomes = self._workers.all([partial(trial, each, self._algorithm) for each in samples])
        return [outcomes[keys.index(tuple(items))] for items in lists]
