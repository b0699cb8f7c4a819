"""Blocking probability, protection efficiencies and revenue (the paper's Eqs. 6 to 8)."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple, NotRequired, TypedDict

import numpy as np
from pydantic import TypeAdapter

from lcsvne.accounting.claims import (
    LINK_BACKUP,
    LINK_DEMAND,
    LINK_WORKING,
    NODE_BACKUP,
    NODE_WORKING,
    TOTALS,
)
from lcsvne.formats.validation import Amount, check
from lcsvne.model.embedding import Cause
from lcsvne.model.numbers import UNIT, Floats
from lcsvne.simulation.decisions import Accepted, Decision
from lcsvne.simulation.simulator import DOWN_TIME, MIGRATIONS, NETWORK_TIME, Simulator

# A tally is one row of running sums: a claim's totals, the acceptances, and each cause.
ACCEPTED = TOTALS
_COLUMN = {cause: ACCEPTED + 1 + number for number, cause in enumerate(Cause)}
TALLY = ACCEPTED + 1 + len(Cause)


class Prices(NamedTuple):
    """What a unit of node demand and a unit of bandwidth earn."""

    alpha: float = 1.0
    beta: float = 1.0

    @classmethod
    def checked(cls, alpha: float, beta: float) -> "Prices":
        return cls(**check(TypeAdapter(dict[str, Amount]), {"alpha": alpha, "beta": beta}))


PAPER_PRICES = Prices()


class Metrics(TypedDict):
    """A ratio with nothing under it is None."""

    requests: int
    accepted: int
    blocking_probability: float | None
    revenue: float
    time_average_revenue: float | None
    node_protection_efficiency: float | None
    link_protection_efficiency: float | None
    blocked_by: dict[str, int]
    availability: NotRequired[float | None]  # a stored sweep may lack these two
    migrations: NotRequired[int]
    solver: NotRequired[dict[str, int]]  # how often Exact found each status


def count(tally: Floats, decision: Decision) -> None:
    if isinstance(decision, Accepted):
        tally[:TOTALS] += decision.claim.totals
        tally[ACCEPTED] += 1
    else:
        tally[_COLUMN[decision.rejection.cause]] += 1


def revenue(tally: Floats, prices: Prices = PAPER_PRICES) -> Any:
    """Of one tally or claim, or of each row of a table of them."""
    return (prices.alpha * tally[..., NODE_WORKING] + prices.beta * tally[..., LINK_DEMAND]) / UNIT


def measure(
    tally: Floats, meter: Floats, duration: float, prices: Prices = PAPER_PRICES
) -> Metrics:
    """The metrics of the requests in `tally`, which arrived within `duration`.

    A pool belongs to no request, so its ratios are of reservations averaged over time.
    """
    held = meter if meter[NODE_WORKING] else tally
    down = _ratio(meter[DOWN_TIME], meter[NETWORK_TIME])
    blocked_by = {str(cause): int(tally[column]) for cause, column in _COLUMN.items()}
    accepted, blocked = int(tally[ACCEPTED]), sum(blocked_by.values())
    earned = float(revenue(tally, prices))
    return Metrics(
        requests=accepted + blocked,
        accepted=accepted,
        blocking_probability=_ratio(blocked, accepted + blocked),
        revenue=earned,
        time_average_revenue=_ratio(earned, duration),
        node_protection_efficiency=_ratio(held[NODE_WORKING], held[NODE_BACKUP]),
        link_protection_efficiency=_ratio(held[LINK_WORKING], held[LINK_BACKUP]),
        blocked_by=blocked_by,
        availability=None if down is None else 1 - down,
        migrations=int(meter[MIGRATIONS]),
    )


def measure_run(
    simulator: Simulator,
    prices: Prices = PAPER_PRICES,
    start: float = 0.0,
    each: Callable[[Decision], object] | None = None,
) -> Metrics:
    """Run to the end. What counts is the time from `start` until the last request arrives."""
    arrival = simulator.scenario.requests.arrival
    left_out, tally = int(np.searchsorted(arrival, start)), np.zeros(TALLY)
    early = late = simulator.meter.copy()
    statuses: Counter[str] = Counter()
    for decision in simulator.run():
        if each:
            each(decision)
        if decision.number >= left_out:
            count(tally, decision)
            if solved := decision.answer.solved:
                statuses[str(solved.status)] += 1
        elif decision.number == left_out - 1:
            early = simulator.meter.copy()
        if decision.number == len(arrival) - 1:
            late = simulator.meter.copy()
    metrics = measure(tally, late - early, arrival.max(initial=0.0) - start, prices)
    if statuses:
        metrics["solver"] = dict(statuses)
    return metrics


def _ratio(above: float, below: float) -> float | None:
    return float(above / below) if below > 0 else None
