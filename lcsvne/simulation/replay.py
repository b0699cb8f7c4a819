"""A run that can be looked at from any position.

It simulates only as far as it has been asked, and keeps each decision. Any earlier moment
is the sum of the networks that were active then, so going back needs no checkpoints.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from threading import Lock
from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.registry import Algorithm
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate, SubstrateView
from lcsvne.simulation.metrics import TALLY, Metrics, count, measure
from lcsvne.simulation.schedule import Injection, Kind, plan
from lcsvne.simulation.simulator import Accepted, Blocked, Decision, Simulator


class Event(NamedTuple):
    position: int  # just after it
    kind: Kind
    subject: int  # a request's number, or a facility
    time: float


@dataclass(frozen=True, eq=False)
class Moment:
    substrate: Substrate
    position: int
    time: float
    arrivals: int
    active: list[Accepted]  # in order of acceptance
    failed: frozenset[int]

    @cached_property
    def capacity(self) -> Ints:
        return np.concatenate([self.substrate.capacity, self.substrate.bandwidth])

    @cached_property
    def reserved(self) -> Ints:
        """(working, backup) per resource."""
        reserved = np.zeros((len(self.capacity), 2), np.int64)
        for network in self.active:
            reserved[network.claim.rows[:, 0]] += network.claim.rows[:, 1:]
        return reserved

    @property
    def view(self) -> SubstrateView:
        free = self.capacity - self.reserved.sum(axis=1)
        return SubstrateView.of(self.substrate, free, self.failed)

    def holders(self, resource: int) -> Iterator[tuple[Accepted, int, int]]:
        """The networks with a reservation on `resource`, each with its working and backup part."""
        for network in self.active:
            rows = network.claim.rows
            for _, working, backup in rows[rows[:, 0] == resource].tolist():
                yield network, working, backup


class Replay:
    def __init__(
        self, scenario: Scenario, algorithm: Algorithm, injections: Sequence[Injection] = ()
    ) -> None:
        self.scenario = scenario
        self.algorithm = algorithm
        self.injections = tuple(injections)
        self.schedule = plan(scenario, self.injections)
        self.arrival_slots = self.schedule.slots(Kind.ARRIVAL)
        departures = self.schedule.slots(Kind.DEPARTURE)
        self._departure_slots = departures[np.argsort(self.schedule.subject[departures])]
        self.outages = [
            self._event(slot) for slot in self.schedule.slots(Kind.FAILURE, Kind.REPAIR).tolist()
        ]
        self._advancing = Lock()  # all that is read elsewhere is only ever added to
        self._decisions: list[Decision] = []
        self._tallies = np.zeros((len(scenario.requests) + 1, TALLY))
        self._simulator = Simulator(scenario, algorithm, self.schedule)

    def branch(self, injections: Sequence[Injection]) -> "Replay":
        """The same run with other injections. The past that the two share is not redone."""
        other = Replay(self.scenario, self.algorithm, injections)
        pairs = zip(self.injections, other.injections, strict=False)
        same = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
        parting = [*self.schedule.injected[same:], *other.schedule.injected[same:]]
        moment = self.moment(min([self._simulator.position, *parting]))
        other._decisions = self._decisions[: moment.arrivals]
        other._tallies[: moment.arrivals + 1] = self._tallies[: moment.arrivals + 1]
        other._simulator.resume(moment.position, moment.active, moment.failed)
        return other

    def moment(self, position: int) -> Moment:
        self._reach(position)
        arrivals = self.arrivals_by(position)
        staying = np.flatnonzero(self._departure_slots[:arrivals] >= position)
        decisions = (self._decisions[number] for number in staying.tolist())
        last_outage = {e.subject: e.kind for e in self.outages if e.position <= position}
        return Moment(
            self.scenario.substrate,
            position,
            self.schedule.time.item(position - 1) if position else 0.0,
            arrivals,
            [decision for decision in decisions if isinstance(decision, Accepted)],
            frozenset(site for site, kind in last_outage.items() if kind == Kind.FAILURE),
        )

    def before_arrival(self, number: int) -> Moment:
        return self.moment(self.arrival_slots.item(number))

    def decision(self, number: int) -> Decision:
        self._reach(self.after_arrival(number))
        return self._decisions[number]

    def tallies(self, arrivals: int) -> Floats:
        """The running tally after each of the first `arrivals` requests."""
        self._reach(self.after_arrival(arrivals - 1))
        return self._tallies[1 : arrivals + 1]

    def metrics(self, arrivals: int) -> Metrics:
        if not arrivals:
            return measure(self._tallies[0], 0.0)
        return measure(self.tallies(arrivals)[-1], self.scenario.requests.arrival[arrivals - 1])

    def arrivals_by(self, position: int) -> int:
        return bisect_left(self.arrival_slots, position)

    def after_arrival(self, number: int) -> int:
        """The position just after request `number` arrives; the start for -1."""
        return self.arrival_slots.item(number) + 1 if number >= 0 else 0

    def events_after(self, position: int) -> Iterator[Event]:
        return self._events(range(position, len(self.schedule)))

    def events_until(self, position: int) -> Iterator[Event]:
        """The latest first."""
        return self._events(range(position - 1, -1, -1))

    def is_blocked(self, event: Event) -> bool:
        return event.kind == Kind.ARRIVAL and isinstance(self.decision(event.subject), Blocked)

    def _events(self, slots: range) -> Iterator[Event]:
        """Leaves out the slots in which nothing happens, such as a blocked request's departure."""
        for event in map(self._event, slots):
            if event.kind != Kind.NOTHING and (
                event.kind != Kind.DEPARTURE or isinstance(self.decision(event.subject), Accepted)
            ):
                yield event

    def _event(self, slot: int) -> Event:
        schedule = self.schedule
        kind = Kind(schedule.kind.item(slot))
        return Event(slot + 1, kind, schedule.subject.item(slot), schedule.time.item(slot))

    def _reach(self, position: int) -> None:
        with self._advancing:
            while self._simulator.position < position:
                if decision := self._simulator.step():
                    self._decisions.append(decision)
                    tally = self._tallies[decision.number + 1]
                    tally[:] = self._tallies[decision.number]
                    count(tally, decision)
