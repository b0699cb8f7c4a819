"""The metrics as they are written for people, and as a table with a row per arrival."""

from collections.abc import Iterator, Sequence
from typing import Any

from lcsvne.model.embedding import Cause
from lcsvne.model.request import Requests
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.metrics import PAPER_PRICES, Metrics, Prices
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.terms import has_names
from lcsvne.wording import figure, fixed, nines, percent

_NAMES = [name for name in Metrics.__annotations__ if name not in ("blocked_by", "solver")]
_OVER_TIME = ("Time-average revenue", "Availability")
_LATER = _NAMES.index("cost")  # from here on they come last, so that no older column moves


def measures(metrics: Metrics, only_customers: bool = False) -> dict[str, str]:
    """Revenue, cost and, where links have them, the lengths and delays of paths, by their names."""
    rows = {
        "Revenue": figure(metrics["revenue"]),
        "Revenue × lifetime": figure(metrics["lifetime_revenue"], 0),
        "Cost of what runs": figure(metrics["cost"], 0),
        "Cost with backups": figure(metrics["cost_with_backups"], 0),
        "Revenue to cost": fixed(metrics["revenue_to_cost"]),
        "Revenue to cost with backups": fixed(metrics["revenue_to_cost_with_backups"]),
    }
    if only_customers:  # they pay by contract, and have no lifetime
        rows = {label: text for label, text in rows.items() if not label.startswith("Revenue")}
    found: dict[str, Any] = dict(metrics)
    for name, label in (("path", "Mean path"), ("failover_path", "Mean path after a failover")):
        if (delay := found.get(f"{name}_delay_ms")) is not None:
            length = f"{figure(found[f'{name}_km'], 0)} km, " if f"{name}_km" in found else ""
            rows[label] = f"{length}{fixed(delay, 1)} ms"
    return rows


def summary(metrics: Metrics, only_customers: bool = False) -> list[tuple[str, str]]:
    """The metrics by their names. With `only_customers` there is no time to average over."""
    rows = [
        ("Customers" if only_customers else "Requests", figure(metrics["requests"])),
        ("Accepted", figure(metrics["accepted"])),
        *((f"Blocked by {cause}", figure(n)) for cause, n in metrics["blocked_by"].items()),
        ("Blocking probability", percent(metrics["blocking_probability"])),
        ("Time-average revenue", figure(metrics["time_average_revenue"])),
        *measures(metrics, only_customers).items(),
        ("Node protection efficiency r_N", fixed(metrics["node_protection_efficiency"])),
        ("Link protection efficiency r_L", fixed(metrics["link_protection_efficiency"])),
        ("Availability", nines(metrics["availability"])),
        ("Migrations", figure(metrics["migrations"])),
        *(
            (f"Solver: {s.replace('_', ' ')}", figure(n))
            for s, n in metrics.get("solver", {}).items()
        ),
    ]
    return [row for row in rows if not (only_customers and row[0] in _OVER_TIME)]


def columns(causes: Sequence[Cause], requests: Requests) -> list[str]:
    blocked = (f"blocked_by_{cause}" for cause in causes)
    named = ["name"] * has_names(requests)
    return ["request", "time", "outcome", *_NAMES[:_LATER], *blocked, *_NAMES[_LATER:], *named]


def timeline(replay: Replay, prices: Prices = PAPER_PRICES) -> Iterator[dict[str, Any]]:
    """Yield a row per arrival. A metric that does not apply is left out."""
    for number, request in enumerate(replay.scenario.requests):
        now = replay.metrics(replay.after_arrival(number), prices)
        outcome = "accepted" if isinstance(replay.decision(number), Accepted) else "blocked"
        blocked = {f"blocked_by_{cause}": now["blocked_by"].get(cause, 0) for cause in Cause}
        yield {
            "request": request.id,
            "name": request.name,
            "time": request.arrival,
            "outcome": outcome,
            **now,
            **blocked,
        }
