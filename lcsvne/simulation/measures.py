"""The metrics as they are written for people."""

from lcsvne.simulation.metrics import Metrics
from lcsvne.wording import figure, fixed, nines, percent


def measures(metrics: Metrics) -> dict[str, str]:
    """Revenue, cost and, on a geographic substrate, the lengths of paths, by their names."""
    rows = {
        "Revenue": figure(metrics["revenue"]),
        "Revenue × lifetime": figure(metrics["lifetime_revenue"], 0),
        "Cost of what runs": figure(metrics["cost"], 0),
        "Cost with backups": figure(metrics["cost_with_backups"], 0),
        "Revenue to cost": fixed(metrics["revenue_to_cost"]),
        "Revenue to cost with backups": fixed(metrics["revenue_to_cost_with_backups"]),
    }
    if "path_km" in metrics:
        rows["Mean path"] = _way(metrics["path_km"], metrics["path_delay_ms"])
    if "failover_path_km" in metrics:
        way = _way(metrics["failover_path_km"], metrics["failover_path_delay_ms"])
        rows["Mean path after a failover"] = way
    return rows


def summary(metrics: Metrics) -> list[tuple[str, str]]:
    """All the metrics, each with its name."""
    return [
        ("Requests", figure(metrics["requests"])),
        ("Accepted", figure(metrics["accepted"])),
        *((f"Blocked by {cause}", figure(n)) for cause, n in metrics["blocked_by"].items()),
        ("Blocking probability", percent(metrics["blocking_probability"])),
        ("Time-average revenue", figure(metrics["time_average_revenue"])),
        *measures(metrics).items(),
        ("Node protection efficiency r_N", fixed(metrics["node_protection_efficiency"])),
        ("Link protection efficiency r_L", fixed(metrics["link_protection_efficiency"])),
        ("Availability", nines(metrics["availability"])),
        ("Migrations", figure(metrics["migrations"])),
        *(
            (f"Solver: {s.replace('_', ' ')}", figure(n))
            for s, n in metrics.get("solver", {}).items()
        ),
    ]


def _way(kilometres: float, milliseconds: float) -> str:
    return f"{figure(kilometres, 0)} km, {fixed(milliseconds, 1)} ms"
