"""What became of a request."""

from typing import NamedTuple

from lcsvne.accounting.reservations import NO_CHANGES, Reservation, reservation_of
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.model.scenario import Scenario


class Accepted(NamedTuple):
    number: int  # of the request, in order of arrival
    embedding: Embedding
    reservation: Reservation

    @property
    def answer(self) -> Embedding:
        return self.embedding

    def for_keeping(self) -> "Accepted":
        """A copy without the reservation's `changes`, which are most of its size."""
        return self._replace(reservation=self.reservation._replace(changes=NO_CHANGES))

    def for_booking(self, scenario: Scenario) -> "Accepted":
        """A copy with the `changes` that `for_keeping` left out."""
        if not self.embedding.pooled:
            return self
        request = scenario.requests[self.number]
        return self._replace(
            reservation=reservation_of(scenario.substrate, request, self.embedding)
        )


class Blocked(NamedTuple):
    number: int
    rejection: Rejection

    @property
    def answer(self) -> Rejection:
        return self.rejection

    def for_keeping(self) -> "Blocked":
        return self


Decision = Accepted | Blocked
