"""Which algorithm of a sweep did best, and by how much."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from lcsvne.experiments.claims import BLOCKING, REVENUE
from lcsvne.experiments.statistics import estimate, over_loads, pairs, samples
from lcsvne.experiments.sweep import Row
from lcsvne.wording import counted, figure, listed, percent


class Standings(NamedTuple):
    finding: str
    evidence: str


def standings(rows: Sequence[Row]) -> Standings | None:
    """Rank the algorithms by blocking, on the loads and seeds that all of them have finished."""
    runs = [
        {(load, seed) for load in by_load for seed in by_load[load]}
        for by_load in samples(rows, BLOCKING).values()
    ]
    shared = set.intersection(*runs) if runs else set()
    if not shared:
        return None
    rows = [row for row in rows if (row["load"], row["seed"]) in shared]
    blocking, revenue = samples(rows, BLOCKING), samples(rows, REVENUE)
    means = {
        name: fmean(by_load[load][seed] for load, seed in shared)
        for name, by_load in blocking.items()
    }
    best, *rest = sorted(means, key=means.__getitem__)
    loads = sorted({load for load, _ in shared})
    where = f"At {figure(loads[0])} Erlangs" if len(loads) == 1 else f"Over {len(loads)} loads"
    where += f" and {counted(len({seed for _, seed in shared}), 'seed')}"
    if not rest:
        return Standings(f"{best} blocks {percent(means[best])} of the requests.", f"{where}.")
    second = rest[0]
    if means[second] == means[best]:
        level = listed(name for name in means if means[name] == means[best])
        return Standings(f"{level} tie, with {percent(means[best])} blocked.", f"{where}.")
    lead = estimate([b - a for a, b in over_loads(pairs(blocking, best, second))])
    finding = (
        f"{best} did best: it blocks {percent(means[best])} of the requests, "
        f"against {percent(means[second])} for the next, {second}."
    )
    if math.isinf(lead.margin):
        evidence = f"{where}; it takes two seeds to tell a lead from chance."
    else:
        evidence = f"{where} its lead is {100 * lead.mean:.2f} ± {100 * lead.margin:.2f} points"
        evidence += ", which could be chance." if lead.low <= 0 else "."
    earned = over_loads(pairs(revenue, best, second))
    ours, theirs = (sum(pair[side] for pair in earned) for side in (0, 1))
    if theirs:
        more = "more" if ours >= theirs else "less"
        evidence += f" It earns {percent(abs(ours / theirs - 1))} {more} than {second}."
    if rest[1:]:
        evidence += f" {rest[-1]} blocks the most, {percent(means[rest[-1]])}."
    return Standings(finding, evidence)
