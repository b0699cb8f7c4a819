"""The event loop."""

from collections.abc import Iterator

import numpy as np

from lcsvne.accounting.ledger import Ledger
from lcsvne.accounting.reservations import LINK_BACKUP, reservation_of
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.model.embedding import Rejection
from lcsvne.model.numbers import Floats
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import SubstrateView
from lcsvne.simulation.decisions import Accepted, Blocked, Decision
from lcsvne.simulation.effects import MOVES, moves
from lcsvne.simulation.restoration import Displaced, in_use, restore
from lcsvne.simulation.schedule import Kind, Schedule, schedule_of
from lcsvne.simulation.status import State

# A meter is a row of running sums. It starts with the time integrals of `Ledger.totals` until the
# last arrival, if backups are pooled. Then come those of the networks that are active and that are
# down or too slow, the nodes that have moved to a backup, and a count for each of `MOVES`.
NETWORK_TIME = LINK_BACKUP + 1
DOWN_TIME = NETWORK_TIME + 1
MIGRATIONS = DOWN_TIME + 1
MOVE_COUNTS = {move: MIGRATIONS + 1 + number for number, move in enumerate(MOVES)}
METER = max(MOVE_COUNTS.values()) + 1  # its length


class Simulator:
    """Steps through a schedule. It keeps the active networks alone, so its memory is flat."""

    def __init__(
        self, scenario: Scenario, algorithm: Algorithm, schedule: Schedule | None = None
    ) -> None:
        algorithm.check_size(scenario)
        self.scenario = scenario
        self.algorithm = algorithm
        self.schedule = schedule_of(scenario) if schedule is None else schedule
        self.position = 0
        self.ledger = Ledger(scenario.substrate, algorithm.pools)
        self.active: dict[int, Accepted] = {}  # by request number, in order of acceptance
        self.meter = np.zeros(METER)
        self._time = 0.0
        self._last_arrival = self.schedule.slots(Kind.ARRIVAL).max(initial=-1).item()
        self.view: SubstrateView
        self._set_outage(frozenset(), {})

    def step(self) -> Decision | None:
        """Pass one slot; return the decision if it was an arrival.

        If the algorithm raises, nothing has changed.
        """
        kind = self.schedule.kind.item(self.position)
        subject = self.schedule.subject.item(self.position)
        decision = self._decide(subject) if kind == Kind.ARRIVAL else None
        self._let_time_pass(self.schedule.time.item(self.position))
        if isinstance(decision, Accepted):
            self._host(decision)
        elif kind == Kind.DEPARTURE and (leaving := self.active.pop(subject, None)):
            self.ledger.release(leaving.reservation)
            # Where the pool is contested, the room that it leaves may let another network move.
            if subject in self.displaced or (
                self.displaced and self.ledger.is_contested(self.failed)
            ):
                self._restore(self.failed)
        elif kind == Kind.FAILURE:
            self._restore(self.failed | {subject})
        elif kind == Kind.REPAIR:
            self._restore(self.failed - {subject})
        self.position += 1
        return decision

    def run(self) -> Iterator[Decision]:
        for _ in range(self.position, len(self.schedule)):
            if decision := self.step():
                yield decision

    def resume(
        self,
        position: int,
        active: list[Accepted],
        failed: frozenset[int],
        displaced: Displaced,
        meter: Floats,
    ) -> None:
        """Take up, on a fresh simulator, a state that another one reached."""
        self.position = position
        self.meter = meter.copy()
        self._time = self.schedule.time.item(position - 1) if position else 0.0
        for network in active:
            self._host(network.for_booking(self.scenario))
        self._set_outage(failed, displaced)

    def _decide(self, number: int) -> Decision:
        """Ask the algorithm about request `number`, and reserve nothing yet."""
        if self.view.down:  # then the view is a copy, and not the ledger itself
            self.view = self.ledger.view(self.view.down, self.view.pool.in_use)
        request = self.scenario.requests[number]
        answer = self.algorithm.decide(request, self.view, self.scenario.seed)
        if isinstance(answer, Rejection):
            return Blocked(number, answer)
        return Accepted(number, answer, reservation_of(self.scenario.substrate, request, answer))

    def _host(self, network: Accepted) -> None:
        self.ledger.reserve(network.reservation)
        self.active[network.number] = network

    def _let_time_pass(self, until: float) -> None:
        """Move the clock to `until`, and add the time between to the meter."""
        span = until - self._time
        self._time = until
        self.meter[NETWORK_TIME] += span * len(self.active)
        if self._down:
            self.meter[DOWN_TIME] += span * self._down
        if self.ledger.pooled and self.position <= self._last_arrival:
            self.meter[:NETWORK_TIME] += span * self.ledger.totals

    def _restore(self, failed: frozenset[int]) -> None:
        """Move the networks to where they run under `failed`, and count what that does."""
        displaced = restore(
            self.scenario, self.ledger, self.active.values(), failed, self.displaced
        )
        for move in moves(self.active, self.displaced, displaced).values():
            self.meter[MOVE_COUNTS[move]] += 1
        for number, new in displaced.items():
            old = self.displaced.get(number)
            if new.runs_elsewhere:
                moved_already = old.moved if old and old.runs_elsewhere else ()
                self.meter[MIGRATIONS] += len(set(new.moved).difference(moved_already))
        if displaced == self.displaced:
            displaced = self.displaced  # the same object, so that a replay stores it once
        self._set_outage(failed, displaced)

    def _set_outage(self, failed: frozenset[int], displaced: Displaced) -> None:
        """Note which risks have struck and which networks are away, and renew the view."""
        self.failed = failed
        self.displaced = displaced
        self._down = sum(now.state in (State.DOWN, State.SLOW) for now in displaced.values())
        extra = in_use(self.scenario, self.ledger, self.active.values(), failed, displaced)
        self.view = self.ledger.view(self.scenario.substrate.risks.down(failed), extra)
