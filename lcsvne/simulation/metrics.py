"""The paper's metrics (Eqs. 6 to 8) and the others that the field uses, from a tally."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple, NotRequired

import numpy as np
from typing_extensions import TypedDict

from lcsvne.accounting.reservations import (
    LINK_BACKUP,
    LINK_DEMAND,
    LINK_WORKING,
    NODE_BACKUP,
    NODE_WORKING,
    TOTALS,
)
from lcsvne.formats.validation import Amount, check
from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import link_between
from lcsvne.model.delays import has_delays, link_lengths, link_milliseconds
from lcsvne.model.embedding import PATHS_PER_LINK, REQUIRED_PATHS, WORKING, Cause
from lcsvne.model.numbers import UNIT, Floats, Ints
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Adjacency, Substrate
from lcsvne.simulation.decisions import Accepted, Decision
from lcsvne.simulation.simulator import DOWN_TIME, MIGRATIONS, NETWORK_TIME, Simulator

# A tally is a row of running sums over decisions. It starts with `Reservation.totals`.
ACCEPTED = TOTALS
HELD_DEMAND = ACCEPTED + 1  # node demand times lifetime
HELD_BANDWIDTH = ACCEPTED + 2  # the same for virtual links
PATHS = ACCEPTED + 3  # working paths, where links have delays; then come their km and their ms
FAILOVER_PATHS = ACCEPTED + 6  # those for the failure of an end's facility, likewise
BLOCKED = {cause: FAILOVER_PATHS + 3 + number for number, cause in enumerate(Cause)}
TALLY = max(BLOCKED.values()) + 1  # its length


def count(tally: Floats, decision: Decision, scenario: Scenario) -> None:
    if isinstance(decision, Accepted):
        lifetime = scenario.requests.lifetime.item(decision.number)
        lifetime = 0.0 if lifetime == inf else lifetime  # a customer has none to weigh by
        paths = decision.embedding.first_site, decision.embedding.sites
        substrate = scenario.substrate
        links = substrate.adjacency, _km_and_ms(substrate)
        _accept(tally, decision.reservation.totals, lifetime, *links, *paths)
    else:
        tally[BLOCKED[decision.rejection.cause]] += 1


@lru_cache(maxsize=8)
def _km_and_ms(substrate: Substrate) -> Floats:
    """A row per link; none unless all have a delay. A length may be NaN."""
    rows = np.column_stack([link_lengths(substrate), link_milliseconds(substrate)])
    return rows if has_delays(substrate) else np.empty((0, 2))


@kernel
def _accept(
    tally: Floats,
    totals: Floats,
    lifetime: float,
    adjacency: Adjacency,
    km_and_ms: Floats,
    first_site: Ints,
    sites: Ints,
) -> None:
    for column in range(TOTALS):
        tally[column] += totals[column]
    tally[ACCEPTED] += 1
    tally[HELD_DEMAND] += lifetime * totals[NODE_WORKING]
    tally[HELD_BANDWIDTH] += lifetime * totals[LINK_DEMAND]
    if not len(km_and_ms):
        return
    for path in range(len(first_site) - 1):
        role = path % PATHS_PER_LINK
        if role >= REQUIRED_PATHS or first_site[path] == first_site[path + 1]:
            continue
        column = PATHS if role == WORKING else FAILOVER_PATHS
        tally[column] += 1
        for step in range(first_site[path] + 1, first_site[path + 1]):
            link = link_between(adjacency, sites[step - 1], sites[step])
            tally[column + 1] += km_and_ms[link, 0]
            tally[column + 2] += km_and_ms[link, 1]


class Prices(NamedTuple):
    """What a unit of node demand and a unit of bandwidth earn: α and β of Eq. 8."""

    alpha: float = 1.0
    beta: float = 1.0

    @classmethod
    def checked(cls, alpha: float, beta: float) -> "Prices":
        return cls(**check(dict[str, Amount], {"alpha": alpha, "beta": beta}))


PAPER_PRICES = Prices()


class Metrics(TypedDict):
    """The results of a run (Section IV-B, and more). A ratio with nothing under it is None."""

    requests: int
    accepted: int
    blocking_probability: float | None
    revenue: float
    time_average_revenue: float | None
    node_protection_efficiency: float | None
    link_protection_efficiency: float | None
    blocked_by: dict[str, int]
    availability: NotRequired[float | None]  # a stored sweep may lack all from here on
    migrations: NotRequired[int]
    solver: NotRequired[dict[str, int]]  # how often Exact found each status
    cost: NotRequired[float]  # the working capacity, and the working bandwidth on every hop
    revenue_to_cost: NotRequired[float | None]
    cost_with_backups: NotRequired[float]
    revenue_to_cost_with_backups: NotRequired[float | None]
    lifetime_revenue: NotRequired[float]  # each request's revenue times its lifetime
    # Only where links have lengths or delays: means over the working paths, and after a failover.
    path_km: NotRequired[float]
    path_delay_ms: NotRequired[float]
    failover_path_km: NotRequired[float]
    failover_path_delay_ms: NotRequired[float]


def revenue(tally: Floats, prices: Prices = PAPER_PRICES) -> Any:
    """Compute R_VNR of Eq. 8 for a reservation's totals, a tally, or each row of a table of them.

    It is earned once, on acceptance, whatever the lifetime.
    """
    demand = tally[..., NODE_WORKING]  # Σ c^r
    bandwidth = tally[..., LINK_DEMAND]  # Σ b^r
    return (prices.alpha * demand + prices.beta * bandwidth) / UNIT


def measure(
    tally: Floats,
    meter: Floats,
    duration: float,
    causes: list[Cause],
    prices: Prices = PAPER_PRICES,
) -> Metrics:
    """Compute Eqs. 6 to 8 and the other metrics of the requests in `tally`.

    They arrived within `duration`, over which the simulator kept `meter`. A pool belongs to no
    request, so its r_N and r_L are ratios of reservations averaged over time.
    """
    is_pooled = meter[NODE_WORKING] != 0  # only then does the meter follow the reservations
    reserved = meter if is_pooled else tally
    down = _ratio(meter[DOWN_TIME], meter[NETWORK_TIME])
    blocked_by = {str(cause): int(tally[BLOCKED[cause]]) for cause in causes}
    accepted = int(tally[ACCEPTED])
    blocked = sum(blocked_by.values())
    earned = float(revenue(tally, prices))
    cost, whole_cost = _costs(tally, reserved, prices)
    held = prices.alpha * tally[HELD_DEMAND] + prices.beta * tally[HELD_BANDWIDTH]
    metrics = Metrics(
        requests=accepted + blocked,
        accepted=accepted,
        blocking_probability=_ratio(blocked, accepted + blocked),
        revenue=earned,
        # Eq. 8: R_avg, with `duration` for T in place of the limit.
        time_average_revenue=_ratio(earned, duration),
        # Eq. 6: r_N = C_w / C_b.
        node_protection_efficiency=_ratio(reserved[NODE_WORKING], reserved[NODE_BACKUP]),
        # Eq. 7: r_L = B_w / B_b.
        link_protection_efficiency=_ratio(reserved[LINK_WORKING], reserved[LINK_BACKUP]),
        blocked_by=blocked_by,
        availability=None if down is None else 1 - down,
        migrations=int(meter[MIGRATIONS]),
        cost=cost,
        revenue_to_cost=_ratio(earned, cost),
        cost_with_backups=whole_cost,
        revenue_to_cost_with_backups=_ratio(earned, whole_cost),
        lifetime_revenue=float(held / UNIT),
    )
    means: Any = metrics
    for name, column in (("path", PATHS), ("failover_path", FAILOVER_PATHS)):
        for unit, total in (("km", tally[column + 1]), ("delay_ms", tally[column + 2])):
            if tally[column] and not np.isnan(total):
                means[f"{name}_{unit}"] = float(total / tally[column])
    return metrics


def _costs(tally: Floats, reserved: Floats, prices: Prices) -> tuple[float, float]:
    """What the accepted requests take of the substrate: without their backups, and with them.

    Backups are charged in the proportion in which they were `reserved`, as r_N and r_L have it.
    """
    cost = whole_cost = 0.0
    kinds = (NODE_WORKING, NODE_BACKUP), (LINK_WORKING, LINK_BACKUP)
    for price, (working, backup) in zip(prices, kinds, strict=True):
        part = float(price * tally[working] / UNIT)
        cost += part
        whole_cost += part * (1 + (_ratio(reserved[backup], reserved[working]) or 0))
    return cost, round(whole_cost, 6)


def measure_run(
    simulator: Simulator,
    prices: Prices = PAPER_PRICES,
    start: float | None = None,
    each: Callable[[Decision], object] | None = None,
) -> Metrics:
    """Run to the end, and measure all of it; or only from `start` until the last arrival.

    `each` is called with every decision, those before `start` too.
    """
    arrival = simulator.scenario.requests.arrival
    left_out = int(np.searchsorted(arrival, start or 0))  # how many arrive before `start`
    tally = np.zeros(TALLY)
    early = simulator.meter.copy()  # the meter at the last arrival that is left out
    late = early  # and at the last arrival of all
    statuses: Counter[str] = Counter()
    for decision in simulator.run():
        if each:
            each(decision)
        if decision.number >= left_out:
            count(tally, decision, simulator.scenario)
            if solved := decision.answer.solved:
                statuses[str(solved.status)] += 1
        elif decision.number == left_out - 1:
            early = simulator.meter.copy()
        if decision.number == len(arrival) - 1:
            late = simulator.meter.copy()
    if start is None:
        late = simulator.meter
    duration = arrival.max(initial=0.0) - (start or 0)
    causes = simulator.algorithm.causes_in(simulator.scenario)
    metrics = measure(tally, late - early, duration, causes, prices)
    if statuses:
        metrics["solver"] = dict(statuses)
    return metrics


def _ratio(above: float, below: float) -> float | None:
    return float(above / below) if below > 0 else None
