"""The order of events.

The schedule has a slot for every departure, of accepted requests or not, so it is the same
for all algorithms: a position means the same moment whichever of them runs.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Floats, Ints, instants
from lcsvne.model.scenario import Failure, Scenario


class Kind(IntEnum):
    """Kinds of event, in the order that they take at equal times unless a failure has its own."""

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
        return np.flatnonzero(np.isin(self.kind, kinds))


def schedule_of(scenario: Scenario, injections: Sequence[Injection] = ()) -> Schedule:
    """Put the scenario's events in order, with `injections` (sorted by `after`) among them."""
    kind, subject, time = scenario_events(scenario)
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


def scenario_events(scenario: Scenario) -> tuple[Ints, Ints, Floats]:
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
    happens = np.isfinite(events[0])  # some repairs never come, and customers never leave
    time, rank, number, kind = events[:, happens]
    order = np.lexsort((number, rank, time))  # stable: a start precedes its own end
    kind, number, time = kind[order].astype(np.int64), number[order].astype(np.int64), time[order]
    if any(failure.is_ordered for failure in failures):
        order = _with_own_orders(failures, kind, number, time)
        kind, number = kind[order], number[order]
    return kind, number, time


def _with_own_orders(failures: Sequence[Failure], kind: Ints, number: Ints, time: Floats) -> Ints:
    """Rearrange the slots, so that each failure or repair that has an order stands at it."""
    wanted: defaultdict[float, dict[int, int]] = defaultdict(dict)  # per time and slot: its order
    outages = np.flatnonzero(np.isin(kind, (Kind.FAILURE, Kind.REPAIR)))
    for slot in outages.tolist():
        failure = failures[number[slot]]
        order = failure.order if kind[slot] == Kind.FAILURE else failure.repair_order
        if order is not None:
            wanted[time.item(slot)][slot] = order
    slots = np.arange(len(kind))
    for instant, orders in wanted.items():
        start, stop = time.searchsorted(instant), time.searchsorted(instant, "right")
        arranged = [slot for slot in range(start, stop) if slot not in orders]
        for slot in sorted(orders, key=orders.__getitem__):
            arranged.insert(orders[slot], slot)
        slots[start:stop] = arranged
    # Whatever the orders say, a failure comes before its own repair.
    places = np.argsort(slots)
    strikes = {number.item(slot): slot for slot in outages if kind[slot] == Kind.FAILURE}
    for repair in outages[kind[outages] == Kind.REPAIR]:
        strike = strikes[number.item(repair)]
        slots[np.sort(places[[strike, repair]])] = strike, repair
    return slots


def as_scenario(scenario: Scenario, schedule: Schedule) -> Scenario:
    """A scenario with the events of `schedule`, the injected ones too, in the same order."""
    if not schedule.injected:
        return scenario
    slots = np.flatnonzero(schedule.kind != Kind.NOTHING)
    kinds, subjects, times = schedule.kind[slots], schedule.subject[slots], schedule.time[slots]
    failures: list[Failure] = []
    in_force: dict[int, int] = {}  # per risk: the number of its failure
    for slot in np.flatnonzero(np.isin(kinds, (Kind.FAILURE, Kind.REPAIR))).tolist():
        risk, time = subjects.item(slot), times.item(slot)
        first, after_last = times.searchsorted(time), times.searchsorted(time, "right")
        order = slot - int(first) if after_last - first > 1 else None
        if kinds[slot] == Kind.FAILURE:
            in_force[risk] = len(failures)
            failures.append(Failure(risk, time, None, order))
        else:
            number = in_force.pop(risk)
            duration = round(time - failures[number].time, 9)
            failures[number] = failures[number]._replace(duration=duration, repair_order=order)
    unordered = replace(scenario, failures=tuple(Failure(*failure[:3]) for failure in failures))
    usual = schedule_of(unordered)
    if np.array_equal((usual.kind, usual.subject), (kinds, subjects)):
        return unordered  # which an earlier version of the file can hold
    return replace(scenario, failures=tuple(failures))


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
