"""Cost, lifetime revenue and path length, as they are written for people."""

from lcsvne.simulation.metrics import Metrics
from lcsvne.wording import figure, fixed


def measures(metrics: Metrics) -> dict[str, str]:
    """The values by their names. Lengths are there only for a geographic substrate."""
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


def _way(kilometres: float, milliseconds: float) -> str:
    return f"{figure(kilometres, 0)} km, {fixed(milliseconds, 1)} ms"
