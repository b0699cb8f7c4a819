"""What became of a request."""

from typing import NamedTuple

from lcsvne.accounting.claims import NO_CHANGES, Claim, claim
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.model.scenario import Scenario


class Accepted(NamedTuple):
    """A request that was embedded, with what it reserves."""

    number: int  # of the request, in order of arrival
    embedding: Embedding
    claim: Claim

    @property
    def answer(self) -> Embedding:
        return self.embedding

    def for_keeping(self) -> "Accepted":
        """Without its claim's `changes`, which are most of its size. `for_booking` undoes it."""
        return self._replace(claim=self.claim._replace(changes=NO_CHANGES))

    def for_booking(self, scenario: Scenario) -> "Accepted":
        if not self.embedding.pooled:
            return self
        request = scenario.requests[self.number]
        return self._replace(claim=claim(scenario.substrate, request, self.embedding))


class Blocked(NamedTuple):
    """A request that was refused, with the reason."""

    number: int
    rejection: Rejection

    @property
    def answer(self) -> Rejection:
        return self.rejection

    def for_keeping(self) -> "Blocked":
        return self


Decision = Accepted | Blocked
