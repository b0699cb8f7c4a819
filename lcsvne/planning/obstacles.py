"""What blocked requests ran into.

The algorithm is asked again about each, with room wherever there is little. What its answer would
overbook stood in the way. If it still says no, no capacity would help. This needs nothing of an
algorithm but its answers, so it serves plug-ins too.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lcsvne.accounting.reservations import added, reservation_of
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.algorithms.limits import too_far_apart
from lcsvne.model.embedding import Cause, Embedding, Rejection
from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import SubstrateView
from lcsvne.simulation.decisions import Blocked
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.simulator import Simulator


class Obstacles(NamedTuple):
    """What the blocked requests of a run ran into.

    One that ran into several resources counts for each, with an equal share of it.
    """

    requests: int
    blocked: Floats  # per resource
    lost: Floats  # per resource: their revenue
    hopeless: dict[str, int]  # by cause: the requests that no capacity would help
    least_free: Ints  # per resource, over the run
    too_far: int  # of the hopeless for delay: those whose candidates no algorithm could use


def obstacles(scenario: Scenario, algorithm: Algorithm, first: int = 0) -> Obstacles:
    """Run a scenario, and count from request number `first` on."""
    simulator = Simulator(scenario, algorithm)
    blocked = np.zeros(scenario.substrate.risks.resources)
    lost = np.zeros_like(blocked)
    hopeless: Counter[str] = Counter()
    too_far = 0
    least_free = scenario.substrate.sizes.copy()
    for decision in simulator.run():
        np.minimum(least_free, simulator.view.free, out=least_free)
        if not isinstance(decision, Blocked) or decision.number < first:
            continue
        request = scenario.requests[decision.number]
        refused = _BlockedRequest(algorithm, request, simulator.view, scenario.seed)
        found = refused.bottlenecks(decision.rejection)
        if isinstance(found, Cause):
            hopeless[str(found)] += 1
            too_far += found == Cause.DELAY and refused.has_no_near_candidates()
        else:
            blocked[found] += 1 / len(found)
            lost[found] += offered(request) / len(found)
    requests = len(scenario.requests) - first
    return Obstacles(requests, blocked, lost, dict(hopeless), least_free, too_far)


def is_hopeless(replay: Replay, blocked: Blocked) -> bool:
    """Whether no capacity would have let a request in."""
    request, view = (
        replay.scenario.requests[blocked.number],
        replay.before_arrival(blocked.number).view,
    )
    refused = _BlockedRequest(replay.algorithm, request, view, replay.scenario.seed)
    return isinstance(refused.bottlenecks(blocked.rejection), Cause)


def offered(request: Request) -> float:
    """The revenue that a request would bring."""
    return (sum(request.demand.tolist()) + sum(request.bandwidth.tolist())) / UNIT


class _BlockedRequest(NamedTuple):
    algorithm: Algorithm
    request: Request
    view: SubstrateView
    seed: int

    def bottlenecks(self, rejection: Rejection) -> Ints | Cause:
        """The resources that would have to grow, or the cause that is left if all did."""
        cause = rejection.cause
        if cause == Cause.RISK:
            return cause
        free = self.view.free
        for floor in self._floors(rejection):
            roomy = np.maximum(free, floor)
            answer = self._ask(roomy)
            if isinstance(answer, Rejection):
                cause = answer.cause
                continue
            needed = reservation_of(self.view.substrate, self.request, answer)
            used = needed.rows[:, 0]
            overbooked = used[added(self.view, needed) > free[used]]
            return overbooked if len(overbooked) else self._decisive_resource(roomy)
        return cause

    def has_no_near_candidates(self) -> bool:
        """Whether some link is over its limit wherever its ends go, with any amount of room."""
        request, substrate = self.request, self.view.substrate
        allowed = [
            [site for site in request.candidates(node) if substrate.capacity[site]]
            for node in range(len(request.nodes))
        ]
        ends = request.ends.tolist()
        if not all(allowed) or any(len({*allowed[a], *allowed[b]}) < 2 for a, b in ends):
            return False  # there is no placement at all
        backups = allowed if self.algorithm.protects else []
        rejection = too_far_apart(request, SubstrateView.empty(substrate), allowed, backups, True)
        return rejection.too_slow is not None

    def _floors(self, rejection: Rejection) -> Iterator[Ints]:
        """Yield rising amounts to leave free on each resource, the last more than enough."""
        substrate = self.view.substrate
        demands = self.request.demand.tolist()
        needs = self.request.bandwidth.tolist()
        widest = max(needs, default=0)
        # A route that is too slow may have gone round a full link.
        is_detour = rejection.too_slow and not rejection.too_slow.is_nearest
        is_link = rejection.cause == Cause.BANDWIDTH or is_detour
        for capacity, bandwidth in (
            (0, widest) if is_link else (max(demands), 0),
            (0 if is_link else max(demands), 2 * widest),
            (max(sum(demands), 1), 4 * sum(needs)),
        ):
            most = 4 * MAX_AMOUNT * UNIT
            facilities = min(capacity, most) * (substrate.capacity > 0)
            yield np.append(facilities, np.full(len(substrate.ends), min(bandwidth, most)))

    def _decisive_resource(self, roomy: Ints) -> Ints:
        """Bisect for a resource whose extra room steered the algorithm to a choice that fits."""
        free = self.view.free
        raised = np.flatnonzero(roomy > free)
        too_few = 0
        enough = len(raised)
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            trial = free.copy()
            trial[raised[:middle]] = roomy[raised[:middle]]
            if isinstance(self._ask(trial), Embedding):
                enough = middle
            else:
                too_few = middle
        return raised[too_few:enough]

    def _ask(self, free: Ints) -> Embedding | Rejection:
        view = SubstrateView.of(self.view.substrate, free, self.view.down, self.view.pool)
        return self.algorithm.decide(self.request, view, self.seed)
