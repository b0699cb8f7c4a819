"""A run that can be looked at from any position.

It simulates only as far as it has been asked, and keeps each decision. Any earlier moment
is the sum of the networks that were active then, so going back needs no checkpoints.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import takewhile
from threading import Lock
from time import monotonic
from typing import NamedTuple

import numpy as np

from lcsvne.accounting.ledger import Ledger
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.errors import AlgorithmFault
from lcsvne.model.embedding import Cause
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.risks import Group, Protection
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate, SubstrateView
from lcsvne.simulation.decisions import Accepted, Blocked, Decision
from lcsvne.simulation.effects import Account, Effect, backup_changes, moves
from lcsvne.simulation.metrics import PAPER_PRICES, TALLY, Metrics, Prices, count, measure
from lcsvne.simulation.restoration import Displaced, in_use
from lcsvne.simulation.schedule import Injection, Kind, as_scenario, schedule_of
from lcsvne.simulation.simulator import METER, MOVE_COUNTS, Simulator
from lcsvne.simulation.status import AT_HOME, Damage, State, Status, status_of

_deadline: ContextVar[Callable[[], float] | None] = ContextVar("deadline", default=None)


class Unfinished(Exception):
    """The time is up after so many arrivals, of so many. Asking again goes on from there."""


@contextmanager
def patience(seconds: float) -> Iterator[None]:
    """Limit the time for which replays may simulate, within this block and thread.

    One that takes longer raises `Unfinished`. The time counts from the first simulation on. What
    came before that is done again at the next asking, so the limit grows with it.
    """
    start = monotonic()

    @cache
    def deadline() -> float:
        before = monotonic() - start
        return monotonic() + seconds + before

    token = _deadline.set(deadline)
    try:
        yield
    finally:
        _deadline.reset(token)


def check_patience(done: int, wanted: int) -> None:
    """Let other long work take turns as a replay does. It must keep what it has `done`."""
    deadline = _deadline.get()
    if deadline and monotonic() > deadline():
        raise Unfinished(done, wanted)


class Event(NamedTuple):
    """What happens in one slot of the schedule."""

    position: int  # just after it
    kind: Kind
    subject: int  # a request's number, or a risk
    time: float


@dataclass(frozen=True, eq=False)
class Moment:
    """The state of a run at one position."""

    scenario: Scenario
    position: int  # how many slots of the schedule have passed
    time: float
    arrivals: int  # how many requests have been decided
    active: list[Accepted]  # in order of acceptance, each as it is kept
    failed: frozenset[int]  # risks
    displaced: Displaced
    pooled: Protection  # as in `Ledger`

    @property
    def substrate(self) -> Substrate:
        return self.scenario.substrate

    @cached_property
    def damage(self) -> Damage:
        return Damage(self.scenario, self.failed)

    @property
    def down(self) -> frozenset[int]:
        """The facilities and links that the failed risks have taken."""
        return self.damage.down

    @cached_property
    def ledger(self) -> Ledger:
        """The reservations of the active networks, added up afresh."""
        ledger = Ledger(self.substrate, self.pooled)
        for network in self.active:
            ledger.reserve(network.for_booking(self.scenario).reservation)
        return ledger

    @cached_property
    def reserved(self) -> Ints:
        """What is reserved on each resource, as rows of (working, backup)."""
        working = self.ledger.working
        return np.column_stack([working, self.substrate.sizes - self.ledger.free - working])

    @cached_property
    def view(self) -> SubstrateView:
        """What an algorithm would see if a request arrived at this moment."""
        extra = in_use(self.scenario, self.ledger, self.active, self.failed, self.displaced)
        return self.ledger.view(self.down, extra)

    def status(self, network: Accepted) -> Status:
        return self.displaced.get(network.number) or status_of(network, self.damage)

    def is_down(self, number: int) -> bool:
        return self.displaced.get(number, AT_HOME).state == State.DOWN

    @property
    def networks_down(self) -> int:
        """How many are down in all, whichever event took them down."""
        return sum(map(self.is_down, self.displaced))

    @property
    def networks_slow(self) -> int:
        """How many run over a delay limit."""
        return sum(now.state == State.SLOW for now in self.displaced.values())

    def holders(self, resource: int) -> Iterator[tuple[Accepted, int, int]]:
        """The networks with a reservation on `resource`, each with its working and backup part."""
        for network in self.active:
            rows = network.reservation.rows
            for _, working, backup in rows[rows[:, 0] == resource].tolist():
                yield network, working, backup


class Past(NamedTuple):
    """All that a replay has worked out, up to some position."""

    decisions: list[Decision]
    tallies: Floats  # per number of arrivals
    meters: Floats  # per position
    displacements: list[tuple[int, Displaced]]  # each with the position that it starts at


class Replay:
    """One algorithm's run of a scenario, with any failures and repairs that were injected."""

    def __init__(
        self, scenario: Scenario, algorithm: Algorithm, injections: Sequence[Injection] = ()
    ) -> None:
        self.scenario = scenario
        self.algorithm = algorithm
        self.injections = tuple(injections)
        self.schedule = schedule_of(scenario, self.injections)
        # Per request: the slot of its arrival, and that of its departure.
        self.arrival_slots = self.schedule.slots(Kind.ARRIVAL)
        departures = self.schedule.slots(Kind.DEPARTURE)
        self._departure_slots = np.full(len(scenario.requests), len(self.schedule))  # or never
        self._departure_slots[self.schedule.subject[departures]] = departures
        self.outages = [
            self._event(slot) for slot in self.schedule.slots(Kind.FAILURE, Kind.REPAIR).tolist()
        ]
        self._reached = 0  # the position up to which it has simulated
        self._advancing = Lock()  # all that is read elsewhere is only ever added to
        self._decisions: list[Decision] = []
        self._tallies = np.zeros((len(scenario.requests) + 1, TALLY))
        self._meters = np.zeros((len(self.schedule) + 1, METER))
        self._displacements: list[tuple[int, Displaced]] = [(0, {})]
        self._simulator = Simulator(scenario, algorithm, self.schedule)  # behind after `take_up`

    def branch(self, injections: Sequence[Injection], scenario: Scenario | None = None) -> "Replay":
        """The same run with other injections. The past that the two share is not redone.

        A `scenario` may differ from this one in the unforeseen groups that only injections name.
        """
        other = Replay(scenario or self.scenario, self.algorithm, injections)
        pairs = zip(self._injected(), other._injected(), strict=False)
        same = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
        # The slots of the injections from the first difference on.
        parting = [*self.schedule.injected[same:], *other.schedule.injected[same:]]
        other.take_up(self.past(min(parting, default=self._reached)))
        return other

    def past(self, position: int) -> Past:
        """What has been worked out so far, but not beyond `position`."""
        position = min(position, self._reached)
        arrivals = self.arrivals_by(position)
        return Past(
            self._decisions[:arrivals],
            self._tallies[: arrivals + 1],
            self._meters[: position + 1],
            [pair for pair in self._displacements if pair[0] <= position],
        )

    def take_up(self, past: Past) -> None:
        """Start a new replay from the past of one that had the same events up to there."""
        self._decisions = past.decisions
        self._tallies[: len(past.tallies)] = past.tallies
        self._meters[: len(past.meters)] = past.meters
        self._displacements = past.displacements
        self._reached = len(past.meters) - 1

    def _injected(self) -> list[tuple[Injection, Group]]:
        risks = self.scenario.substrate.risks
        return [(injection, risks.group(injection.risk)) for injection in self.injections]

    def as_scenario(self) -> Scenario:
        """A scenario that has the injections among its failures, and gives this very run."""
        return as_scenario(self.scenario, self.schedule)

    def moment(self, position: int) -> Moment:
        """The state after `position` slots, simulating up to there if need be."""
        decisions = self.present(position)
        last_outage = {e.subject: e.kind for e in self.outages if e.position <= position}
        return Moment(
            self.scenario,
            position,
            self.schedule.time.item(position - 1) if position else 0.0,
            self.arrivals_by(position),
            [decision for decision in decisions if isinstance(decision, Accepted)],
            frozenset(risk for risk, kind in last_outage.items() if kind == Kind.FAILURE),
            self._displaced(position),
            self.algorithm.pools,
        )

    def present(self, position: int) -> list[Decision]:
        """The decisions on the requests that have arrived by `position`, and have not left."""
        self._reach(position)
        staying = np.flatnonzero(self._departure_slots[: self.arrivals_by(position)] >= position)
        return [self._decisions[number] for number in staying.tolist()]

    def before_arrival(self, number: int) -> Moment:
        return self.moment(self.arrival_slots.item(number))

    def decision(self, number: int) -> Decision:
        self._reach(self.after_arrival(number))
        return self._decisions[number]

    def tallies(self, arrivals: int) -> Floats:
        """The running tally after each of the first `arrivals` requests."""
        self._reach(self.after_arrival(arrivals - 1))
        return self._tallies[1 : arrivals + 1]

    def metrics(self, position: int, prices: Prices = PAPER_PRICES) -> Metrics:
        """The metrics of all that has happened up to `position`."""
        self._reach(position)
        arrivals = self.arrivals_by(position)
        duration = self.scenario.requests.arrival[arrivals - 1] if arrivals else 0.0
        meter = self._meters[position]
        return measure(self._tallies[arrivals], meter, duration, self.causes, prices)

    @property
    def causes(self) -> list[Cause]:
        """The causes for which a request could be blocked in this run."""
        return self.algorithm.causes_in(self.scenario)

    def totals(self, position: int) -> dict[Effect, int]:
        """How often each of `MOVES` has happened to a network, up to `position`."""
        self._reach(position)
        return {move: int(self._meters[position, column]) for move, column in MOVE_COUNTS.items()}

    def account(self, position: int, events: int = 1) -> Account:
        """What the last `events` slots before `position` did to each network."""
        self._reach(position)
        start = position - events
        is_outage = np.isin(self.schedule.kind[start:position], (Kind.FAILURE, Kind.REPAIR)).any()
        if not is_outage and self._displaced(start) is self._displaced(position):
            return {}
        before, after = self.moment(start), self.moment(position)
        running = (network for network in after.active if not after.is_down(network.number))
        active = {network.number for network in after.active}
        return {
            **backup_changes(running, before.damage, after.damage),
            **moves(active, before.displaced, after.displaced),
        }

    def _displaced(self, position: int) -> Displaced:
        later = bisect_right(self._displacements, position, key=lambda pair: pair[0])
        return self._displacements[later - 1][1]

    @property
    def decided(self) -> int:
        """How many requests have been simulated so far."""
        return len(self._decisions)

    @property
    def last_arrival(self) -> int:
        """The position just after the last arrival."""
        return self.after_arrival(len(self.scenario.requests) - 1)

    def arrivals_by(self, position: int) -> int:
        """How many requests have arrived by `position`."""
        return bisect_left(self.arrival_slots, position)

    def injections_by(self, position: int) -> int:
        """How many of the injections have happened by `position`."""
        return bisect_left(self.schedule.injected, position)

    def after_arrival(self, number: int) -> int:
        """The position just after request `number` arrives; the start for -1."""
        return self.arrival_slots.item(number) + 1 if number >= 0 else 0

    def events_after(self, position: int, rival: "Replay | None" = None) -> Iterator[Event]:
        """The events after `position`, the earliest first.

        A `rival` has the same schedule. An event of either run counts.
        """
        return self._events(range(position, len(self.schedule)), rival)

    def events_until(self, position: int, rival: "Replay | None" = None) -> Iterator[Event]:
        """The events up to `position`, the latest first."""
        return self._events(range(position - 1, -1, -1), rival)

    def is_blocked(self, event: Event) -> bool:
        return event.kind == Kind.ARRIVAL and isinstance(self.decision(event.subject), Blocked)

    def _events(self, slots: range, rival: "Replay | None") -> Iterator[Event]:
        """The events in `slots`, without the idle ones such as a blocked request's departure."""
        runs = [self, rival] if rival else [self]
        for event in map(self._event, slots):
            if event.kind != Kind.NOTHING and (
                event.kind != Kind.DEPARTURE
                or any(isinstance(run.decision(event.subject), Accepted) for run in runs)
            ):
                yield event

    def _event(self, slot: int) -> Event:
        schedule = self.schedule
        kind = Kind(schedule.kind.item(slot))
        return Event(slot + 1, kind, schedule.subject.item(slot), schedule.time.item(slot))

    def _reach(self, position: int) -> None:
        """Simulate up to `position`, keeping what is needed to look back."""
        if position <= self._reached:
            return
        get_deadline = _deadline.get()
        deadline = get_deadline() if get_deadline else None
        with self._advancing:
            if self._simulator.position < self._reached:
                now = self.moment(self._reached)
                meter = self._meters[now.position]
                self._simulator.resume(now.position, now.active, now.failed, now.displaced, meter)
            while self._simulator.position < position:
                if decision := self._step():
                    self._decisions.append(decision.for_keeping())
                    tally = self._tallies[decision.number + 1]
                    tally[:] = self._tallies[decision.number]
                    count(tally, decision, self.scenario)
                reached, displaced = self._simulator.position, self._simulator.displaced
                self._meters[reached] = self._simulator.meter
                if displaced is not self._displacements[-1][1]:
                    self._displacements.append((reached, displaced))
                self._reached = reached
                if deadline and monotonic() > deadline:
                    raise Unfinished(self.decided, self.arrivals_by(position))

    def _step(self) -> Decision | None:
        try:
            return self._simulator.step()
        except AlgorithmFault as fault:
            fault.replay = self
            raise
