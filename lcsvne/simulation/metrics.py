"""Blocking probability, protection efficiencies and revenue (the paper's Eqs. 6 to 8)."""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypedDict

import numpy as np
from pydantic import TypeAdapter

from lcsvne.formats.validation import Amount, check
from lcsvne.model.embedding import Cause
from lcsvne.model.numbers import UNIT, Floats
from lcsvne.model.scenario import Scenario
from lcsvne.simulation.reservations import (
    LINK_BACKUP,
    LINK_DEMAND,
    LINK_WORKING,
    NODE_BACKUP,
    NODE_WORKING,
    TOTALS,
)
from lcsvne.simulation.simulator import Accepted, Decision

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


def count(tally: Floats, decision: Decision) -> None:
    if isinstance(decision, Accepted):
        tally[:TOTALS] += decision.claim.totals
        tally[ACCEPTED] += 1
    else:
        tally[_COLUMN[decision.rejection.cause]] += 1


def revenue(tally: Floats, prices: Prices = PAPER_PRICES) -> Any:
    """Of one tally or claim, or of each row of a table of them."""
    return (prices.alpha * tally[..., NODE_WORKING] + prices.beta * tally[..., LINK_DEMAND]) / UNIT


def measure(tally: Floats, duration: float, prices: Prices = PAPER_PRICES) -> Metrics:
    """The metrics of the requests in `tally`, which arrived within `duration`."""
    blocked_by = {str(cause): int(tally[column]) for cause, column in _COLUMN.items()}
    accepted, blocked = int(tally[ACCEPTED]), sum(blocked_by.values())
    earned = float(revenue(tally, prices))
    return Metrics(
        requests=accepted + blocked,
        accepted=accepted,
        blocking_probability=_ratio(blocked, accepted + blocked),
        revenue=earned,
        time_average_revenue=_ratio(earned, duration),
        node_protection_efficiency=_ratio(tally[NODE_WORKING], tally[NODE_BACKUP]),
        link_protection_efficiency=_ratio(tally[LINK_WORKING], tally[LINK_BACKUP]),
        blocked_by=blocked_by,
    )


def measure_run(
    scenario: Scenario, decisions: Iterable[Decision], prices: Prices = PAPER_PRICES
) -> Metrics:
    """All requests count, over the time until the last of them arrives."""
    tally = np.zeros(TALLY)
    for decision in decisions:
        count(tally, decision)
    return measure(tally, scenario.requests.arrival.max(initial=0.0), prices)


def _ratio(above: float, below: float) -> float | None:
    return float(above / below) if below > 0 else None
