"""Virtual network requests, stored by column so that kernels read them in place."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Floats, Ints, frozen, indices, reduced

MAX_VIRTUAL_NODES = 200  # keeps the matching's integer labels within 64 bits
NO_LIMIT = 1 << 60  # as a virtual link's `max_delay`
_NO_LIMITS = indices([])


@cache
def letters(count: int) -> tuple[str, ...]:
    """Default names of virtual nodes: a to z, then a2 to z2, and so on."""
    return tuple(
        ascii_lowercase[number % 26] + (str(number // 26 + 1) if number >= 26 else "")
        for number in range(count)
    )


class Request(NamedTuple):
    """One virtual network, the paper's G^r.

    Nodes and links are known by index; amounts are in millionths.
    """

    id: str
    arrival: float
    lifetime: float
    nodes: tuple[str, ...]
    demand: Ints  # per node: c^r
    first_candidate: Ints  # per node and one more: offsets into `candidate_pool`
    candidate_pool: Ints  # the candidate sets Φ, end to end
    ends: Ints  # per virtual link: its source e+ and its target e-
    bandwidth: Ints  # per virtual link: b^r
    max_delay: Ints = _NO_LIMITS  # per virtual link; it may be empty if none has a limit

    @property
    def is_limited(self) -> bool:
        """Whether some virtual link has a limit on its delay."""
        return len(self.max_delay) > 0 and self.max_delay.min().item() < NO_LIMIT

    @property
    def limits(self) -> Ints:
        """`max_delay`, with an entry for each virtual link."""
        return self.max_delay if len(self.max_delay) else indices([NO_LIMIT] * len(self.ends))

    def without_limits(self) -> "Request":
        return self._replace(max_delay=_NO_LIMITS)

    def limit(self, link: int) -> int:
        return self.max_delay.item(link) if len(self.max_delay) else NO_LIMIT

    def candidates(self, node: int) -> list[int]:
        """The sites on which `node` may be placed: its Φ, before any pruning."""
        start, stop = self.first_candidate[node : node + 2]
        return self.candidate_pool[start:stop].tolist()

    def link_label(self, link: int) -> str:
        return "–".join(self.nodes[node] for node in self.ends[link])


@dataclass(frozen=True, eq=False)
class Requests:
    """All requests of a scenario, in order of arrival.

    Each array holds the field of `Request` with that name, for one request after another.
    """

    ids: Sequence[str]
    arrival: Floats
    lifetime: Floats
    node_names: Sequence[tuple[str, ...]]
    first_node: Ints  # per request and one more: offsets into `demand` and `first_candidate`
    demand: Ints
    first_candidate: Ints
    candidate_pool: Ints
    first_link: Ints  # per request and one more: offsets into `ends` and `bandwidth`
    ends: Ints
    bandwidth: Ints
    max_delay: Ints = field(default_factory=lambda: _NO_LIMITS)  # empty if no link has a limit

    __reduce__ = reduced

    @property
    def are_limited(self) -> bool:
        return len(self.max_delay) > 0

    @classmethod
    def of(cls, requests: Sequence[Request]) -> "Requests":
        """Store `requests` by column. They must be in order of arrival."""

        def joined(parts: Iterable[Ints]) -> Ints:
            return indices(np.concatenate([indices([]), *(part.ravel() for part in parts)]))

        def offsets(counts: Iterable[int]) -> Ints:
            return indices(np.cumsum([0, *counts]))

        are_limited = any(request.is_limited for request in requests)
        return cls(
            ids=[request.id for request in requests],
            arrival=frozen(np.array([request.arrival for request in requests], np.float64)),
            lifetime=frozen(np.array([request.lifetime for request in requests], np.float64)),
            node_names=[request.nodes for request in requests],
            first_node=offsets(len(request.nodes) for request in requests),
            demand=joined(request.demand for request in requests),
            first_candidate=offsets(
                joined(np.diff(request.first_candidate) for request in requests)
            ),
            candidate_pool=joined(
                request.candidate_pool[request.first_candidate[0] : request.first_candidate[-1]]
                for request in requests
            ),
            first_link=offsets(len(request.ends) for request in requests),
            ends=joined(request.ends for request in requests).reshape(-1, 2),
            bandwidth=joined(request.bandwidth for request in requests),
            max_delay=joined(request.limits for request in requests if are_limited),
        )

    def take(self, numbers: Ints) -> "Requests":
        """The requests with these `numbers`, in that order."""
        return Requests.of([self[number] for number in numbers.tolist()])

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, number: int) -> Request:
        node_start = self.first_node.item(number)
        node_stop = self.first_node.item(number + 1)
        link_start = self.first_link.item(number)
        link_stop = self.first_link.item(number + 1)
        return Request(
            self.ids[number],
            self.arrival.item(number),
            self.lifetime.item(number),
            self.node_names[number],
            self.demand[node_start:node_stop],
            self.first_candidate[node_start : node_stop + 1],
            self.candidate_pool,
            self.ends[link_start:link_stop],
            self.bandwidth[link_start:link_stop],
            self.max_delay[link_start:link_stop],
        )

    def __iter__(self) -> Iterator[Request]:
        return (self[number] for number in range(len(self)))
