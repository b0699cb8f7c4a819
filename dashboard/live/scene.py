"""One moment of a run, with what is selected in it: what the Live panels are drawn from."""

from functools import cached_property

from lcsvne.model.request import Request
from lcsvne.simulation.decisions import Accepted, Decision
from lcsvne.simulation.metrics import Metrics
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.restoration import Standing, State
from lcsvne.simulation.schedule import Kind

_GRAVITY = {state: rank for rank, state in enumerate(State)}


class Scene:
    def __init__(
        self,
        replay: Replay,
        position: int,
        chosen: int | None,
        resource: int | None,
        beside: Replay | None = None,
        is_rival: bool = False,
    ) -> None:
        self.replay, self.beside, self.is_rival = replay, beside, is_rival
        self.substrate = replay.scenario.substrate
        self.moment = replay.moment(position)
        self.event = next(replay.events_until(position, beside), None)
        self.resource = resource
        self.number = self._subject() if chosen is None else chosen

    @cached_property
    def standings(self) -> dict[int, Standing]:
        """Per active network."""
        return {network.number: self.moment.standing(network) for network in self.moment.active}

    @cached_property
    def networks(self) -> list[Accepted]:
        """The active networks: the worst hit first, and then the latest."""
        return sorted(
            self.moment.active,
            key=lambda network: (_GRAVITY[self.standings[network.number].state], -network.number),
        )

    @cached_property
    def metrics(self) -> Metrics:
        return self.replay.metrics(self.moment.position)

    @property
    def is_outage(self) -> bool:
        return self.event is not None and self.event.kind in (Kind.FAILURE, Kind.REPAIR)

    @cached_property
    def selection(self) -> tuple[Request, Decision] | None:
        if self.number is None:
            return None
        return self.request(self.number), self.replay.decision(self.number)

    def request(self, number: int) -> Request:
        return self.replay.scenario.requests[number]

    def count(self, state: State) -> int:
        return sum(now.state == state for now in self.standings.values())

    def state_of(self, number: int) -> str:
        if number in self.standings:
            return str(self.standings[number].state)
        return "left" if isinstance(self.replay.decision(number), Accepted) else "blocked"

    def _subject(self) -> int | None:
        """The request of the event; for an outage, a network that it touches."""
        if self.event is None or not self.is_outage:
            return self.event.subject if self.event else None
        site = self.event.subject
        touched = [n for n in self.networks if site in n.embedding.working]
        touched += [n for n in self.networks if site in n.embedding.backup]
        down = [n for n in touched if self.standings[n.number].state == State.DOWN]
        return next((network.number for network in down + touched), None)
