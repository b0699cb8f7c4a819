"""The event loop."""

from collections.abc import Iterator
from typing import NamedTuple

from lcsvne.algorithms.registry import Algorithm
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import SubstrateView
from lcsvne.simulation.reservations import Claim, Ledger, claim
from lcsvne.simulation.schedule import Kind, Schedule, plan


class Accepted(NamedTuple):
    number: int  # of the request, in order of arrival
    embedding: Embedding
    claim: Claim

    @property
    def answer(self) -> Embedding:
        return self.embedding


class Blocked(NamedTuple):
    number: int
    rejection: Rejection

    @property
    def answer(self) -> Rejection:
        return self.rejection


Decision = Accepted | Blocked


class Simulator:
    """Steps through a schedule. It keeps the active networks alone, so its memory is flat."""

    def __init__(
        self, scenario: Scenario, algorithm: Algorithm, schedule: Schedule | None = None
    ) -> None:
        self.scenario = scenario
        self.algorithm = algorithm
        self.schedule = plan(scenario) if schedule is None else schedule
        self.position = 0
        self.ledger = Ledger(scenario.substrate)
        self.active: dict[int, Accepted] = {}
        self.view = SubstrateView.of(scenario.substrate, self.ledger.free, frozenset())

    def step(self) -> Decision | None:
        """Pass one slot; return the decision if it was an arrival."""
        kind = self.schedule.kind.item(self.position)
        subject = self.schedule.subject.item(self.position)
        decision = None
        if kind == Kind.ARRIVAL:
            decision = self._admit(subject)
        elif kind == Kind.DEPARTURE:
            if leaving := self.active.pop(subject, None):
                self.ledger.release(leaving.claim)
        elif kind == Kind.FAILURE:
            self._look(self.view.failed | {subject})
        elif kind == Kind.REPAIR:
            self._look(self.view.failed - {subject})
        self.position += 1
        return decision

    def run(self) -> Iterator[Decision]:
        """Go to the end, yielding each decision."""
        for _ in range(self.position, len(self.schedule)):
            if decision := self.step():
                yield decision

    def resume(self, position: int, active: list[Accepted], failed: frozenset[int]) -> None:
        """Take up, on a fresh simulator, a state that another one reached."""
        self.position = position
        for network in active:
            self._host(network)
        self._look(failed)

    def _admit(self, number: int) -> Decision:
        if self.view.failed:  # then the view is a copy, and not the ledger itself
            self._look(self.view.failed)
        request = self.scenario.requests[number]
        answer = self.algorithm.embed(request, self.view, self.scenario.seed)
        if isinstance(answer, Rejection):
            return Blocked(number, answer)
        network = Accepted(number, answer, claim(self.scenario.substrate, request, answer))
        self._host(network)
        return network

    def _host(self, network: Accepted) -> None:
        self.ledger.reserve(network.claim)
        self.active[network.number] = network

    def _look(self, failed: frozenset[int]) -> None:
        self.view = SubstrateView.of(self.scenario.substrate, self.ledger.free, failed)
