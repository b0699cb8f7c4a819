"""FA against MW-MC, what each of its ideas gives, its distance from Exact, and its price.

python -m benchmarks.pooling [against] [ideas] [exact] [pairs] [guarantee]
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import combinations, permutations
from statistics import fmean, median
from typing import Any
from unittest import mock

import numpy as np

import lcsvne
from lcsvne.accounting.reservations import Reservation, added, reservation_of
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.algorithms.aware.exact import exact
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.aware.tuning import TUNED
from lcsvne.experiments.statistics import estimate
from lcsvne.explanation.situation import Situation
from lcsvne.model.embedding import Embedding, SolverStatus
from lcsvne.registry.built_in import ALGORITHMS, PAPERS_SIX
from lcsvne.simulation import simulator
from lcsvne.simulation.metrics import measure_run
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.restoration import restore
from lcsvne.simulation.status import State

SEEDS, WARM_UP, FA = range(1, 6), 3.0, ALGORITHMS["FA"]
IDEAS = {
    "Distance between neighbours": {"distance": 0.0},
    "Prices that rise with load": {"steepness": 0.0},
    "The price of a switch's links": {"squeeze": 0.0},
    "Backups that keep below the peak": {"covered": 1e-6},
    "Working and backup chosen together": {"backup": 0.0},
    "Moves of single nodes": {"rounds": 0},
    "Rip-up and reroute": {"orders": 1},
    "Another placement after a failure": {"placements": 1},
}


@cache
def drawn(topology: str, load: float, seed: int) -> lcsvne.Scenario:
    return lcsvne.generate(topology, load=load, seed=seed, requests=2000)


def cells(algorithm: Algorithm, topology: str = "paper", seeds: range = SEEDS) -> list[list[float]]:
    """Per seed, as in a sweep: blocking in percent at 40 Erlangs, and revenue at 100."""

    def values(load: float, metric: Any, scale: float) -> list[float]:
        runs = (simulator.Simulator(drawn(topology, load, seed), algorithm) for seed in seeds)
        return [scale * dict[str, Any](measure_run(run, start=WARM_UP))[metric] for run in runs]

    return [values(40, "blocking_probability", 100), values(100, "time_average_revenue", 1)]


def spread(values: Any, digits: str) -> str:
    return "{:{d}} ± {:{d}}".format(*estimate(list(values)), d=digits)


def against() -> None:
    for topology in ("paper", "germany50", "cost266"):
        found = {n: cells(ALGORITHMS[n], topology) for n in ("MW-MC", "FA", "Unprotected")}
        for name, (blocking, revenue) in found.items():
            print(
                f"| {topology} | {name} | {spread(blocking, '.2f')} | {spread(revenue, ',.0f')} |"
            )
        (theirs, less), (ours, more) = (map(fmean, found[name]) for name in ("MW-MC", "FA"))
        print(f"FA blocks 1/{theirs / ours:.1f} of MW-MC, and earns {more / less:.2f} times")


def ideas() -> None:
    seeds = range(1, 11)
    whole = np.array(cells(FA, seeds=seeds))

    def report(name: str, algorithm: Algorithm) -> None:
        own = np.array(cells(algorithm, seeds=seeds))
        more, lost = own[0] - whole[0], 100 * (own[1] / whole[1] - 1)
        print(f"| {name} | {spread(more, '.2f')} | {spread(lost, '.1f')} |", flush=True)

    def unpooled(*parts: Any) -> Reservation:
        return reservation_of(*parts)._replace(changes=np.empty((0, 3), np.int64))

    with mock.patch.object(simulator, "reservation_of", unpooled):
        report("Pooling across requests", FA)
    for name, changes in IDEAS.items():
        report(name, replace(FA, embed=partial(search, tuning=TUNED._replace(**changes))))  # type: ignore[arg-type]


def from_exact() -> None:
    """The first 40 requests of up to two links after the hundredth, on the state of FA's run."""
    replay, ratios, statuses = Replay(drawn("nobel-us", 25, 1), FA), [], []
    small = [n for n in range(100, 400) if len(replay.scenario.requests[n].ends) <= 2][:40]
    for now in (Situation.before(replay, number) for number in small):
        answers = search(now.request, now.view), exact(now.request, now.view, seconds=60)
        fits = [answer for answer in answers if isinstance(answer, Embedding)]
        assert answers[1].solved
        statuses.append((str(answers[1].solved.status), f"{len(fits)} of 2 fit"))
        if len(fits) == 2 and answers[1].solved.status == SolverStatus.OPTIMAL:
            reservations = (reservation_of(now.view.substrate, now.request, fit) for fit in fits)
            ours, least = (added(now.view, own).sum() for own in reservations)
            ratios.append(ours / least)
    print({own: statuses.count(own) for own in set(statuses)})
    print(
        f"FA adds {fmean(ratios):.2f} times the optimum on average, {median(ratios):.2f} in the "
        f"median and {max(ratios):.2f} at worst; the same in {ratios.count(1)} of {len(ratios)}"
    )


def pairs() -> None:
    """Every single failure, and every ordered pair, after the 500th arrival."""
    for name in (*PAPERS_SIX, "FA", "Unprotected"):
        row = []
        for load in (40, 100):
            shares: list[tuple[float, ...]] = []
            for seed in SEEDS:
                moment = Replay(drawn("paper", load, seed), ALGORITHMS[name]).before_arrival(500)
                after = partial(restore, moment.scenario, moment.ledger, moment.active)
                ways = combinations if not ALGORITHMS[name].pooled else permutations
                first = [after(frozenset([site]), {}) for site in range(50)]
                both = [after(frozenset(two), first[two[0]]) for two in ways(range(50), 2)]
                one, two = (
                    np.array([sum(n.state == State.DOWN for n in away.values()) for away in cases])
                    for cases in (first, both)
                )
                count = len(moment.active)
                shares.append((one.mean() / count, two.mean() / count, (two > 0).mean()))
            row += [f"{100 * share:.2f}" for share in np.mean(shares, axis=0)]
        print(f"| {name} | {' | '.join(row)} |", flush=True)


def guarantee() -> None:
    scenario = lcsvne.generate(load=100, requests=100_000, mtbf=10, mttr=0.1)
    result = lcsvne.run(scenario, "FA")
    print(f"{scenario}: {result.metrics}; {len(lcsvne.verify(scenario, result))} faults")


PARTS: dict[str, Callable[[], None]] = {
    "against": against, "ideas": ideas, "exact": from_exact, "pairs": pairs, "guarantee": guarantee,
}  # fmt: skip

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
