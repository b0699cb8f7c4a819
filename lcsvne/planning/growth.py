"""The load at which blocking passes a limit: the same requests, arriving faster or slower."""

import math
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Ints
from lcsvne.planning.evidence import Evidence
from lcsvne.planning.trials import trial

_STRIDE = 1.5
_MOST_STRIDES = 8
_HALVINGS = 2


class Growth(NamedTuple):
    """Loads in Erlangs, in rising order, each with the blocking that it gave."""

    loads: list[float]
    blocking: list[float]
    limit: float | None  # the load at which it passes; None if all were on one side of that


def growth(evidence: Evidence, more: Ints, algorithm: str, acceptable: float) -> Growth:
    """Stride from today's load until the blocking crosses `acceptable`, and then close in."""
    found: dict[float, float] = {}  # blocking, by pace

    def is_over(pace: float) -> bool:
        found[pace] = trial(evidence.test(pace).upgraded(more), algorithm).blocking
        return found[pace] > acceptable

    fastest = max(len(evidence.scenario.requests) / (2 * evidence.load), 1) if evidence.load else 1
    starts_over = is_over(1.0)
    pace = 1.0
    limit = None
    for _ in range(_MOST_STRIDES):
        last = pace
        pace = pace / _STRIDE if starts_over else pace * _STRIDE
        if pace > fastest:  # the requests would run out before the substrate had filled
            break
        if is_over(pace) == starts_over:
            continue
        low, high = sorted((last, pace))
        for _ in range(_HALVINGS):
            middle = math.sqrt(low * high)
            low, high = (low, middle) if is_over(middle) else (middle, high)
        limit = evidence.load * float(np.interp(acceptable, [found[low], found[high]], [low, high]))
        break
    paces = sorted(found)
    return Growth(
        [evidence.load * tried for tried in paces], [found[tried] for tried in paces], limit
    )
