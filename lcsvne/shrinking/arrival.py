"""Runs an algorithm on a case, to see what its last request finds and what becomes of it."""

from dataclasses import dataclass, field
from math import inf
from time import monotonic
from typing import NamedTuple

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.errors import AlgorithmFault
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.request import Request
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import SubstrateView
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Moment
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.simulator import Simulator


class OutOfTime(Exception):
    """The deadline has passed."""


@dataclass(frozen=True)
class Outcome:
    """What an algorithm did with a request. With neither a cause nor a fault, it accepted it."""

    cause: Cause | None = None  # of a block
    fault: str | None = None  # as `AlgorithmFault.kind`
    message: str = field(default="", compare=False)  # of the fault; it may name sites and amounts

    @property
    def is_accepted(self) -> bool:
        return self.cause is None and self.fault is None


class Arrival(NamedTuple):
    """The arrival of a case's last request in one algorithm's run."""

    algorithm: Algorithm
    view: SubstrateView
    active: list[Accepted]  # in order of acceptance
    failed: frozenset[int]  # risks
    outcome: Outcome


def last_request(case: Scenario) -> Request:
    return case.requests[len(case.requests) - 1]


def run_case(case: Scenario, algorithm: Algorithm, deadline: float = inf) -> Arrival:
    """Simulate `case`. A fault at an earlier request is raised, and so is `OutOfTime`."""
    simulator = Simulator(case, algorithm)
    for _ in range(simulator.schedule.slots(Kind.ARRIVAL).item(-1)):
        simulator.step()
        if monotonic() > deadline:
            raise OutOfTime
    view = simulator.ledger.view(simulator.view.down, simulator.view.pool.in_use)
    active = list(simulator.active.values())
    return Arrival(algorithm, view, active, simulator.failed, _decide(case, algorithm, view))


def arrival_at(moment: Moment, case: Scenario, algorithm: Algorithm) -> Arrival:
    """The same as `run_case`, from a run's `moment` just before the last request of `case`."""
    outcome = _decide(case, algorithm, moment.view)
    return Arrival(algorithm, moment.view, moment.active, moment.failed, outcome)


def _decide(case: Scenario, algorithm: Algorithm, view: SubstrateView) -> Outcome:
    try:
        answer = algorithm.decide(last_request(case), view, case.seed)
    except AlgorithmFault as fault:
        return Outcome(fault=fault.kind, message=fault.cause)
    return Outcome(answer.cause) if isinstance(answer, Rejection) else Outcome()
