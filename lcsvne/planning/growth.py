"""The highest load at which a run stays within a limit of blocking."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from lcsvne.model.numbers import frozen
from lcsvne.model.scenario import Scenario
from lcsvne.planning.evidence import Sample, offered_load
from lcsvne.planning.purchases import Item, bought
from lcsvne.planning.trials import trial

_FACTOR = 1.5  # between one load and the next, until the limit is crossed
_MOST_STEPS = 8
_BISECTIONS = 3
_LOWEST_LOAD = 0.001  # that a workload takes


class Traffic(NamedTuple):
    """A scenario's load in Erlangs, and how to make the same scenario at another load."""

    load: float
    at: Callable[[float], Scenario]


class Growth(NamedTuple):
    """The loads that were run, in rising order, each with the blocking that it gave."""

    loads: list[float]
    blocking: list[float]
    limit: float | None  # the last of them before the limit is crossed; None if it never is


def rescaled(scenario: Scenario, load: float) -> Scenario:
    """The same requests, arriving faster or slower so that they offer `load`."""
    arrival = frozen(scenario.requests.arrival * (offered_load(scenario) / load))
    return replace(scenario, requests=replace(scenario.requests, arrival=arrival))


def growth(traffic: Traffic, items: list[Item], algorithm: str, acceptable: float) -> Growth:
    """Step away from today's load until the blocking crosses `acceptable`, and then bisect.

    Blocking does not rise smoothly with the load, so nothing is interpolated: the result is a
    round load that was run.
    """
    found: dict[float, float] = {}

    def is_over(load: float) -> bool:
        if load not in found:
            found[load] = trial(Sample(bought(traffic.at(load), items)), algorithm).blocking
        return found[load] > acceptable

    if not (load := traffic.load):
        return Growth([0], [0], None)
    highest = max(len(traffic.at(load).requests) / 2, load)  # beyond, the substrate never fills
    starts_over = is_over(load)
    limit = None
    for _ in range(_MOST_STEPS):
        last, load = load, _two_digits(load / _FACTOR if starts_over else load * _FACTOR)
        if not _LOWEST_LOAD <= load <= highest:
            break
        if is_over(load) != starts_over:
            limit, high = sorted((last, load))
            for _ in range(_BISECTIONS):
                if limit < (middle := _two_digits(math.sqrt(limit * high))) < high:
                    limit, high = (limit, middle) if is_over(middle) else (middle, high)
            break
    return Growth(sorted(found), [found[load] for load in sorted(found)], limit)


def _two_digits(load: float) -> float:
    return float(f"{load:.2g}")
