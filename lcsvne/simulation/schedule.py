"""The order of events.

The schedule has a slot for every request's departure, accepted or not, so it is the same
for all algorithms: a position means the same moment whichever of them runs.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Floats, Ints, instants
from lcsvne.model.scenario import Scenario


class Kind(IntEnum):
    """Kinds of event, in the order that they take at equal times."""

    DEPARTURE = 0
    REPAIR = 1
    FAILURE = 2
    ARRIVAL = 3
    NOTHING = 4  # a failure of what is down already, or a repair that brings nothing back


class Injection(NamedTuple):
    """A failure or repair made by hand, `after` so many of the scenario's own slots."""

    after: int
    risk: int
    fails: bool


@dataclass(frozen=True, eq=False)
class Schedule:
    """Per slot: what happens, to which request or risk, and when.

    A position counts the slots that have passed.
    """

    kind: Ints
    subject: Ints
    time: Floats
    injected: tuple[int, ...]  # the slot of each injection

    def __len__(self) -> int:
        return len(self.kind)

    def slots(self, *kinds: Kind) -> Ints:
        """The slots that hold an event of one of `kinds`, in order."""
        return np.flatnonzero(np.isin(self.kind, kinds))


def plan(scenario: Scenario, injections: Sequence[Injection] = ()) -> Schedule:
    """Put the scenario's events in order, with `injections` (sorted by `after`) among them."""
    kind, subject, time = _scenario_events(scenario)
    after = np.array([injection.after for injection in injections], np.int64)
    kinds = [Kind.FAILURE if injection.fails else Kind.REPAIR for injection in injections]
    kind = np.insert(kind, after, kinds)
    subject = np.insert(subject, after, [injection.risk for injection in injections])
    time_at_position = np.concatenate([[0.0], time])
    time = np.insert(time, after, time_at_position[after])
    injected = tuple((after + np.arange(len(after))).tolist())
    schedule = Schedule(kind, subject, time, injected)
    _settle_outages(schedule, scenario)
    return schedule


def _scenario_events(scenario: Scenario) -> tuple[Ints, Ints, Floats]:
    """The kind, subject and time of the scenario's events, in order.

    The subject of a failure or repair is still the failure's number, not its risk.
    """
    requests = scenario.requests
    failures = scenario.failures
    starts = np.array([failure.time for failure in failures])
    durations = np.array([np.inf if f.duration is None else f.duration for f in failures])
    events = np.concatenate(
        [
            _spans(requests.arrival, requests.lifetime, Kind.ARRIVAL, Kind.DEPARTURE),
            _spans(starts, durations, Kind.FAILURE, Kind.REPAIR),
        ],
        axis=1,
    )
    happens = np.isfinite(events[0])  # some repairs never come
    time, rank, number, kind = events[:, happens]
    order = np.lexsort((number, rank, time))  # stable: a start precedes its own end
    return kind[order].astype(np.int64), number[order].astype(np.int64), time[order]


def _spans(starts: Floats, lengths: Floats, opening: Kind, closing: Kind) -> Floats:
    """Make an opening and a closing event for each span of time, a column each.

    The rows are time, rank at equal times, number and kind. What lasts no time ends at once.
    """
    begin = instants(starts)
    end = instants(starts + lengths)
    number = np.arange(len(begin))
    ones = np.ones(len(begin))
    opened = [begin, ones * opening, number, ones * opening]
    closed = [end, np.where(end > begin, closing, opening), number, ones * closing]
    return np.concatenate([opened, closed], axis=1)


def _settle_outages(schedule: Schedule, scenario: Scenario) -> None:
    """Name each outage's risk, and blank the events that do not change its state.

    A risk is in force while any of its failures lasts; a repair by hand ends them all.
    """
    by_hand = -1
    injected = set(schedule.injected)
    # Per risk: the numbers of the failures that keep it in force, or `by_hand`.
    causes: defaultdict[int, set[int]] = defaultdict(set)
    for slot in schedule.slots(Kind.FAILURE, Kind.REPAIR).tolist():
        subject = schedule.subject.item(slot)
        cause = by_hand if slot in injected else subject
        risk = subject if slot in injected else scenario.failures[subject].risk
        was_down = bool(causes[risk])
        if schedule.kind[slot] == Kind.FAILURE:
            causes[risk].add(cause)
        elif cause == by_hand:
            causes[risk].clear()
        else:
            causes[risk].discard(cause)
        schedule.subject[slot] = risk
        if was_down == bool(causes[risk]):
            schedule.kind[slot] = Kind.NOTHING
