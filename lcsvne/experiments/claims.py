"""What a sweep shows: the paper's claims of Section IV-D, and which algorithm did best.

Both are judged on paired differences. docs/results.md explains the rules.
"""

import math
from collections.abc import Sequence
from enum import StrEnum
from statistics import fmean
from typing import NamedTuple

from lcsvne.experiments.statistics import CONFIDENCE, Estimate, estimate, over_loads, pairs, samples
from lcsvne.experiments.sweep import Row, Sweep
from lcsvne.wording import counted, figure, listed, percent

BLOCKING, REVENUE = "blocking_probability", "time_average_revenue"
R_N, R_L = "node_protection_efficiency", "link_protection_efficiency"
_SIX = ("MW-MC", "MW-AC", "RS-MC", "RS-AC", "SE", "Full-P")


class Verdict(StrEnum):
    HOLDS = "holds"
    FAILS = "does not hold"
    OPEN = "inconclusive"


class JudgedClaim(NamedTuple):
    claim: str
    verdict: Verdict
    evidence: str


class Ordering(NamedTuple):
    """A claim that in each pair, the first algorithm has the higher `metric`."""

    claim: str
    metric: str
    above: Sequence[tuple[str, str]]

    def judge(self, rows: Sequence[Row]) -> JudgedClaim:
        found = samples(rows, self.metric)
        paired = {pair: values for pair in self.above if (values := pairs(found, *pair))}
        missing = sorted({name for pair in self.above for name in pair if name not in found})
        overall = {
            pair: estimate([a - b for a, b in over_loads(values)])
            for pair, values in paired.items()
        }
        if not overall or any(math.isinf(gap.margin) for gap in overall.values()):
            return JudgedClaim(self.claim, Verdict.OPEN, _needs(missing))
        if reversed_ := [pair for pair, gap in overall.items() if gap.high < 0]:
            worst = min(reversed_, key=lambda pair: overall[pair].mean)
            return JudgedClaim(
                self.claim, Verdict.FAILS, self._gap(worst, overall[worst], "over all loads")
            )
        # One look per load and pair would find a reversal by chance, so Bonferroni widens each.
        wider = 1 - (1 - CONFIDENCE) / sum(map(len, paired.values()))
        for pair, values in paired.items():
            for load, seeds in values.items():
                gap = estimate([a - b for a, b in seeds.values()], wider)
                if gap.high < 0:
                    where = f"at {figure(load)} Erlangs"
                    return JudgedClaim(self.claim, Verdict.FAILS, self._gap(pair, gap, where))
        if len(paired) < len(self.above):
            return JudgedClaim(self.claim, Verdict.OPEN, _needs(missing))
        doubtful = [pair for pair, gap in overall.items() if gap.low <= 0]
        shown = min(doubtful or overall, key=lambda pair: overall[pair].mean)
        evidence = self._gap(shown, overall[shown], "over all loads")
        if len(overall) > 1:
            evidence += f", the closest of {counted(len(overall), 'pair')}"
        return JudgedClaim(self.claim, Verdict.OPEN if doubtful else Verdict.HOLDS, evidence)

    def _gap(self, pair: tuple[str, str], gap: Estimate, where: str) -> str:
        scale, decimals, unit = {BLOCKING: (100, 2, " points"), REVENUE: (1, 1, "")}.get(
            self.metric, (1, 3, "")
        )
        size = f"{gap.mean * scale:+,.{decimals}f} ± {gap.margin * scale:,.{decimals}f}"
        return f"{pair[0]} minus {pair[1]} is {size}{unit} {where}"


class Ratio(NamedTuple):
    """A claim that the first algorithm's `metric` over the second's lies within `bounds`."""

    claim: str
    metric: str
    pair: tuple[str, str]
    bounds: tuple[float, float]
    load: float | None = None

    def judge(self, rows: Sequence[Row]) -> JudgedClaim:
        found = samples((row for row in rows if self.load in (None, row["load"])), self.metric)
        both = over_loads(pairs(found, *self.pair))
        if len(both) < 2:
            missing = [name for name in self.pair if name not in found]
            return JudgedClaim(self.claim, Verdict.OPEN, _needs(missing, self.load))
        if not all(a and b for a, b in both):
            return JudgedClaim(self.claim, Verdict.OPEN, "one of them is 0 for some seed")
        logs = estimate([math.log(a / b) for a, b in both])
        ratio, low, high = (math.exp(value) for value in (logs.mean, logs.low, logs.high))
        least, most = self.bounds
        verdict = Verdict.FAILS if high < least or low > most else Verdict.OPEN
        evidence = (
            f"{self.pair[0]} is {ratio:.2f} times {self.pair[1]} ({low:.2f} to {high:.2f}); "
            f"the claim is read as {least:g} to {most:g}"
        )
        return JudgedClaim(
            self.claim, Verdict.HOLDS if least <= low and high <= most else verdict, evidence
        )


def _needs(missing: Sequence[str], load: float | None = None) -> str:
    where = f" at {figure(load)} Erlangs" if load else ""
    return f"needs {f'runs of {listed(missing)}' if missing else 'two seeds or more'}{where}"


def _highest(name: str) -> list[tuple[str, str]]:
    return [(name, other) for other in _SIX if other != name]


def _lowest(name: str) -> list[tuple[str, str]]:
    return [(other, name) for _, other in _highest(name)]


_OVER_SE = [("MW-MC", "SE"), ("MW-AC", "SE")]
CLAIMS: tuple[Ordering | Ratio, ...] = (
    Ordering("Full-P blocks the most", BLOCKING, _highest("Full-P")),
    Ordering("MW-MC blocks the least", BLOCKING, _lowest("MW-MC")),
    Ratio("RS-AC and SE block about as much", BLOCKING, ("RS-AC", "SE"), (0.9, 1.1)),
    Ordering("MC blocks less than AC", BLOCKING, [("MW-AC", "MW-MC"), ("RS-AC", "RS-MC")]),
    Ordering("MW blocks less than RS", BLOCKING, [("RS-MC", "MW-MC"), ("RS-AC", "MW-AC")]),
    Ordering("MW-MC earns the most", REVENUE, _highest("MW-MC")),
    Ratio(
        "At 100 Erlangs MW-MC earns about three times what Full-P does",
        REVENUE, ("MW-MC", "Full-P"), (2.5, 3.5), load=100,
    ),
    Ordering("MW-MC has the highest r_N", R_N, _highest("MW-MC")),
    Ordering("MW-AC has the highest r_L", R_L, _highest("MW-AC")),
    Ordering("MW-MC and MW-AC have a higher r_N than SE", R_N, _OVER_SE),
    Ordering("MW-MC and MW-AC have a higher r_L than SE", R_L, _OVER_SE),
)  # fmt: skip


def verdicts(sweep: Sweep, rows: Sequence[Row]) -> list[JudgedClaim]:
    """Judge the paper's claims. They are about its own set-up, so another gets no verdicts."""
    return [claim.judge(rows) for claim in CLAIMS] if sweep.tests_claims else []


def standings(rows: Sequence[Row]) -> tuple[str, str] | None:
    """Which algorithm blocks least, and the evidence, on the loads and seeds that all have run."""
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
        return f"{best} blocks {percent(means[best])} of the requests.", f"{where}."
    second = rest[0]
    if means[second] == means[best]:
        level = listed(name for name in means if means[name] == means[best])
        return f"{level} tie, with {percent(means[best])} blocked.", f"{where}.{_unlike(rows)}"
    lead = estimate([b - a for a, b in over_loads(pairs(blocking, best, second))])
    finding = (
        f"{best} did best: it blocks {percent(means[best])} of the requests, "
        f"against {percent(means[second])} for the next, {second}."
    )
    if math.isinf(lead.margin):
        evidence = f"{where}; it takes two seeds to tell a lead from chance."
    else:
        evidence = (
            f"{where} its lead is {100 * lead.mean:.2f} ± {100 * lead.margin:.2f} percentage points"
        )
        evidence += ", which could be chance." if lead.low <= 0 else "."
    earned = over_loads(pairs(revenue, best, second))
    ours, theirs = (sum(pair[side] for pair in earned) for side in (0, 1))
    if theirs:
        more = "more" if ours >= theirs else "less"
        evidence += f" It earns {percent(abs(ours / theirs - 1))} {more} than {second}."
    if rest[1:]:
        evidence += f" {rest[-1]} blocks the most, {percent(means[rest[-1]])}."
    return finding, evidence + _unlike(rows)


def _unlike(rows: Sequence[Row]) -> str:
    """A warning if algorithms that reserved no backups are ranked with some that did."""
    backed = samples(rows, R_N)
    bare = dict.fromkeys(
        row["algorithm"] for row in rows if row.get("accepted") and row["algorithm"] not in backed
    )
    if not bare or not backed:
        return ""
    verb = "keeps" if len(bare) == 1 else "keep"
    return f" {listed(bare)} {verb} no backups, so this is not like for like."
