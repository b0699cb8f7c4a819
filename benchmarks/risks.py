"""FA-Link and FA-Risk against MW-MC, availability under cuts, the guarantee, and memory.

python -m benchmarks.risks [against] [availability] [guarantee] [memory]

`memory` runs FA-Risk on the network file that the variable NETWORK names, such as the Zoo's Kdl.
"""

import os
import resource
import sys
from collections import Counter
from collections.abc import Callable
from statistics import fmean

import lcsvne
from benchmarks.pooling import SEEDS, WARM_UP, cells, spread
from lcsvne.registry.built_in import ALGORITHMS, PAPERS_SIX
from lcsvne.simulation.metrics import measure_run
from lcsvne.simulation.simulator import Simulator


def against() -> None:
    for topology in ("paper", "germany50", "cost266"):
        usual_blocking, usual_revenue = map(fmean, cells(ALGORITHMS["MW-MC"], topology))
        for name in ("FA-Link", "FA-Risk"):
            blocking, revenue = cells(ALGORITHMS[name], topology)
            ratios = (
                f"1/{usual_blocking / fmean(blocking):.1f} | {fmean(revenue) / usual_revenue:.2f}"
            )
            figures = f"{spread(blocking, '.2f')} | {spread(revenue, ',.0f')}"
            print(f"| `{topology}` | {name} | {figures} | {ratios} |", flush=True)


def availability() -> None:
    """Availability in percent at 40 Erlangs: under link failures, site failures, and both."""
    rates = [{"link_mtbf": 100}, {"site_mtbf": 100}, {"link_mtbf": 100, "site_mtbf": 100}]
    for name in (*PAPERS_SIX, "Unprotected", "FA", "FA-Link", "FA-Risk"):
        row = []
        for rate in rates:
            shares = []
            for seed in SEEDS:
                scenario = lcsvne.generate(load=40, seed=seed, requests=2000, **rate)  # type: ignore[arg-type]
                metrics = measure_run(Simulator(scenario, ALGORITHMS[name]), start=WARM_UP)
                shares.append(100 * (metrics["availability"] or 0))
            row.append(spread(shares, ".3f"))
        print(f"| {name} | {' | '.join(row)} |", flush=True)


def guarantee() -> None:
    scenario = lcsvne.generate(
        load=100, requests=100_000, regions=8, mtbf=50, link_mtbf=100, site_mtbf=100, group_mtbf=50
    )
    kinds = Counter(str(scenario.substrate.risks.split(own.risk)[0]) for own in scenario.failures)
    result = lcsvne.run(scenario, "FA-Risk")
    print(f"{dict(kinds)}: {result.metrics}; {len(lcsvne.verify(scenario, result))} faults")


def memory() -> None:
    scenario = lcsvne.generate(os.environ["NETWORK"], requests=2000)
    result = lcsvne.run(scenario, "FA-Risk")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"{scenario}: {result.metrics}; at most {peak:.0f} MB")


PARTS: dict[str, Callable[[], None]] = {
    "against": against, "availability": availability, "guarantee": guarantee, "memory": memory,
}  # fmt: skip

if __name__ == "__main__":
    for part in sys.argv[1:] or list(PARTS)[:-1]:
        PARTS[part]()
