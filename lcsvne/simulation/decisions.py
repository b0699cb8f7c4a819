"""What became of a request."""

from typing import NamedTuple

from lcsvne.accounting.claims import Claim
from lcsvne.model.embedding import Embedding, Rejection


class Accepted(NamedTuple):
    """A request that was embedded, with what it reserves."""

    number: int  # of the request, in order of arrival
    embedding: Embedding
    claim: Claim

    @property
    def answer(self) -> Embedding:
        return self.embedding


class Blocked(NamedTuple):
    """A request that was refused, with the reason."""

    number: int
    rejection: Rejection

    @property
    def answer(self) -> Rejection:
        return self.rejection


Decision = Accepted | Blocked
