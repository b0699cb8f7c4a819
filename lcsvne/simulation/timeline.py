"""A run's metrics after each arrival, as rows of a table."""

from collections.abc import Iterator, Sequence
from typing import Any

from lcsvne.model.embedding import Cause
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.metrics import PAPER_PRICES, Metrics, Prices
from lcsvne.simulation.replay import Replay

_NAMES = [name for name in Metrics.__annotations__ if name not in ("blocked_by", "solver")]
_LATER = _NAMES.index("cost")  # from here on they come last, so that no older column moves


def columns(causes: Sequence[Cause]) -> list[str]:
    blocked = (f"blocked_by_{cause}" for cause in causes)
    return ["request", "time", "outcome", *_NAMES[:_LATER], *blocked, *_NAMES[_LATER:]]


def timeline(replay: Replay, prices: Prices = PAPER_PRICES) -> Iterator[dict[str, Any]]:
    """Yield a row per arrival. A metric that does not apply is left out."""
    for number, request in enumerate(replay.scenario.requests):
        now = replay.metrics(replay.after_arrival(number), prices)
        outcome = "accepted" if isinstance(replay.decision(number), Accepted) else "blocked"
        blocked = {f"blocked_by_{cause}": now["blocked_by"].get(cause, 0) for cause in Cause}
        yield {"request": request.id, "time": request.arrival, "outcome": outcome, **now, **blocked}
