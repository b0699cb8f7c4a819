"""Virtual network requests, stored by column so that kernels read them in place."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from math import inf
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Flags, Floats, Ints, frozen, indices, reduced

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


class Contract(NamedTuple):
    """What a customer has beyond its graph: a name, a target, and places that are settled."""

    label: str = ""
    min_availability: float | None = None
    # Per node: where it runs already, or is backed up already, or -1. Empty if no node is.
    working: tuple[int, ...] = ()
    backup: tuple[int, ...] = ()

    def with_places(self, working: Sequence[int], backup: Sequence[int]) -> "Contract":
        is_placed = max([-1, *working, *backup]) >= 0
        return self._replace(working=tuple(working) * is_placed, backup=tuple(backup) * is_placed)


NO_CONTRACT = Contract()


class Request(NamedTuple):
    """One virtual network, the paper's G^r.

    Nodes and links are known by index; amounts are in millionths.
    """

    id: str
    arrival: float
    lifetime: float  # infinite for a *customer*, which is a request that stays
    nodes: tuple[str, ...]
    demand: Ints  # per node: c^r
    first_candidate: Ints  # per node and one more: offsets into `candidate_pool`
    candidate_pool: Ints  # the candidate sets Φ, end to end
    ends: Ints  # per virtual link: its source e+ and its target e-
    bandwidth: Ints  # per virtual link: b^r
    max_delay: Ints = _NO_LIMITS  # per virtual link; it may be empty if none has a limit
    contract: Contract = NO_CONTRACT

    @property
    def name(self) -> str:
        """What people call it."""
        return self.contract.label or self.id

    @property
    def stays(self) -> bool:
        return self.lifetime == inf

    @property
    def is_placed(self) -> bool:
        """Whether some node has its working or its backup facility already."""
        return bool(self.contract.working)

    @property
    def places(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The contract's `working` and `backup`, with an entry for each node."""
        free = (-1,) * len(self.nodes)
        return self.contract.working or free, self.contract.backup or free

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
    contracts: Mapping[int, Contract] = field(default_factory=dict)  # by the request's number

    __reduce__ = reduced

    @property
    def are_limited(self) -> bool:
        return len(self.max_delay) > 0

    @property
    def stay(self) -> Flags:
        """Flag the customers."""
        return np.isinf(self.lifetime)

    @property
    def has_customers(self) -> bool:
        return bool(self.stay.any())

    @property
    def only_customers(self) -> bool:
        """Whether nothing comes and goes, so that there is no load and no time to average over."""
        return self.has_customers and bool(self.stay.all())

    def name(self, number: int) -> str:
        return self.contracts.get(number, NO_CONTRACT).label or self.ids[number]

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
            contracts={
                number: request.contract
                for number, request in enumerate(requests)
                if request.contract != NO_CONTRACT
            },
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
            self.contracts.get(number, NO_CONTRACT),
        )

    def __iter__(self) -> Iterator[Request]:
        return (self[number] for number in range(len(self)))
