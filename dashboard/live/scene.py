"""One algorithm's run at the moment on screen."""

from functools import cached_property

from dashboard.state.live import LiveState, as_supposed
from dashboard.state.runs import Runs
from lcsvne.algorithms.algorithm import Family
from lcsvne.errors import AlgorithmFault
from lcsvne.model.embedding import Embedding
from lcsvne.model.request import Request
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import Account, Effect
from lcsvne.simulation.metrics import Metrics
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.status import State, Status

_GRAVITY = {state: rank for rank, state in enumerate(State)}


class Scene:
    """A `replay` at one `moment`, with how its networks fare and its `metrics` so far."""

    def __init__(self, replay: Replay, position: int, is_rival: bool, events: int) -> None:
        self.replay = replay
        self.is_rival = is_rival
        self.substrate = replay.scenario.substrate
        self.moment = replay.moment(position)
        self._events = min(events, position)

    @cached_property
    def account(self) -> Account:
        """What the latest event did to each network; or the supposed failures, together."""
        return self.replay.account(self.moment.position, self._events)

    def count(self, effect: Effect) -> int:
        return sum(other == effect for other in self.account.values())

    @cached_property
    def statuses(self) -> dict[int, Status]:
        return {network.number: self.moment.status(network) for network in self.moment.active}

    @cached_property
    def networks(self) -> list[Accepted]:
        """The active networks, the worst hit first: customers in their order, then the latest."""
        stay = self.replay.scenario.requests.stay

        def rank(network: Accepted) -> tuple[int, bool, int]:
            number, stays = network.number, bool(stay[network.number])
            return _GRAVITY[self.statuses[number].state], not stays, number if stays else -number

        return sorted(self.moment.active, key=rank)

    @cached_property
    def blocked_customers(self) -> list[int]:
        arrived = self.replay.scenario.requests.stay[: self.moment.arrivals]
        return [number for number in arrived.nonzero()[0].tolist() if number not in self.statuses]

    @cached_property
    def only_customers(self) -> bool:
        return self.replay.scenario.requests.only_customers

    @property
    def noun(self) -> str:
        """What its requests are called when they are counted."""
        return "customer" if self.only_customers else "request"

    @cached_property
    def is_timeless(self) -> bool:
        """Whether there are only customers and nothing happens later, so that times say nothing."""
        return self.only_customers and not self.replay.schedule.time.any()

    @cached_property
    def metrics(self) -> Metrics:
        return self.replay.metrics(self.moment.position)

    def request(self, number: int) -> Request:
        return self.replay.scenario.requests[number]

    def embedding(self, number: int) -> Embedding:
        decision = self.replay.decision(number)
        assert isinstance(decision, Accepted)
        return decision.embedding

    @cached_property
    def fault(self) -> AlgorithmFault | None:
        """How a plug-in fails on the very next event, if it does."""
        replay, number = self.replay, self.moment.arrivals
        is_next = self.moment.position in replay.arrival_slots[number : number + 1]
        if is_next and replay.algorithm.family == Family.OWN:
            try:
                replay.decision(number)
            except AlgorithmFault as fault:
                return fault
        return None

    def state_of(self, number: int) -> str:
        """A request's `State`, or else "coming", "blocked" or "left"."""
        if number in self.statuses:
            return str(self.statuses[number].state)
        if number >= self.moment.arrivals:
            return "coming"
        return "left" if isinstance(self.replay.decision(number), Accepted) else "blocked"

    def failure_of(self, resource: int) -> int | None:
        """The narrowest failed risk that has taken `resource` down, if any has."""
        risks = self.substrate.risks
        return min((r for r in self.moment.failed if resource in risks.down([r])), default=None)


def scenes_of(runs: Runs, state: LiveState) -> list[Scene]:
    """The run's scene and that of the algorithm beside it, after any failures that are supposed."""
    shown = as_supposed(runs, state)
    events = shown.position - state.position if state.supposed else 1
    return [
        Scene(runs.replay(run), shown.position, bool(side), events)
        for side, run in enumerate(shown.sides)
    ]
