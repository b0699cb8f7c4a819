"""What a plan costs against an even upgrade, and how long it takes.

python -m benchmarks.planning [saving] [timing] [zoo]

`zoo` plans under FA-Risk, on the network file that the variable NETWORK names.
"""

import os
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from statistics import fmean

import numpy as np

import lcsvne
from lcsvne.experiments.cores import all_cores
from lcsvne.experiments.workers import Workers
from lcsvne.model.numbers import UNIT, Ints
from lcsvne.planning import buying
from lcsvne.planning.evidence import Evidence, Sample
from lcsvne.planning.goal import Goal
from lcsvne.planning.purchases import as_amounts
from lcsvne.planning.study import study
from lcsvne.planning.trials import evenly, trial
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.workload import catalogue

_MULTIPLES = (0, 1, 2, 3, 4, 6)  # of the plan's cost, for the even upgrade


def _compare(topology: str, algorithm: str, shares: tuple[float, ...]) -> None:
    """Plan on the default 1,000 requests, and judge on those of three other seeds."""
    substrate, workload, _ = catalogue.open_source(topology)
    scenario = catalogue.populate(substrate, workload)
    evidence = Evidence.of(scenario)
    others = [workload.but(seed=seed, requests=3000) for seed in (11, 12, 13)]
    samples = [Sample(catalogue.populate(substrate, own), 300) for own in others]
    with Workers(all_cores()) as workers:

        def blocking(more: Ints) -> float:
            calls = [partial(trial, sample.upgraded(more), algorithm) for sample in samples]
            return fmean(outcome.blocking for outcome in workers.all(calls))

        for share in shares:
            goal = Goal(budget=share * substrate.bandwidth.sum() / UNIT)
            _, upgrades = buying.choose(
                scenario, evidence, algorithm, goal, workers, lambda _: None
            )
            more = as_amounts(substrate, upgrades)
            even = evenly(substrate, more, goal.prices(substrate))
            curve = np.array([blocking(even * times) for times in _MULTIPLES])
            reached = blocking(more)
            times = np.interp(-np.log(reached), -np.log(curve + 1e-9), _MULTIPLES)
            cost = sum(upgrade.cost for upgrade in upgrades)
            print(
                f"| `{topology}` | {algorithm} | {share:.0%} | {cost:,.0f} | {len(upgrades)} | "
                f"{curve[0]:.1%} | {reached:.1%} | {curve[1]:.1%} | "
                f"{'under ' * int(times == _MULTIPLES[-1])}1/{times:.1f} |",
                flush=True,
            )


def saving() -> None:
    for topology in ("germany50", "cost266"):
        _compare(topology, "MW-MC", (0.05, 0.15))


def zoo() -> None:
    _compare(os.environ["NETWORK"], "FA-Risk", (0.05, 0.15))


def timing() -> None:
    """The whole study: as the command makes it, and on as many requests as the dashboard draws."""
    longer = lcsvne.generate("germany50", requests=8000)
    scenario = replace(longer, requests=longer.requests.take(np.arange(1000)))
    started = time.perf_counter()
    lcsvne.run(longer)
    print(f"MW-MC alone: {8000 / (time.perf_counter() - started):,.0f} requests a second")
    for evidence in (scenario, longer):
        for goal in (Goal(budget=1000), Goal(target_blocking=0.01)):
            started = time.perf_counter()
            study(scenario, ALGORITHMS["MW-MC"], goal, longer=evidence, processes=all_cores())
            print(f"{evidence}, {goal}: {time.perf_counter() - started:.1f} s", flush=True)


PARTS: dict[str, Callable[[], None]] = {"saving": saving, "timing": timing, "zoo": zoo}

if __name__ == "__main__":
    for part in sys.argv[1:] or list(PARTS)[:-1]:
        PARTS[part]()
