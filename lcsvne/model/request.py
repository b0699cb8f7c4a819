"""Virtual network requests, stored by column so that kernels read them in place."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Floats, Ints, frozen, indices

MAX_VIRTUAL_NODES = 200  # keeps the matching's integer labels within 64 bits


@cache
def letters(count: int) -> tuple[str, ...]:
    """Default names of virtual nodes: a to z, then a2 to z2, and so on."""
    return tuple(
        ascii_lowercase[number % 26] + (str(number // 26 + 1) if number >= 26 else "")
        for number in range(count)
    )


class Request(NamedTuple):
    """One virtual network. Nodes and links are known by index; amounts are in millionths."""

    id: str
    arrival: float
    lifetime: float
    nodes: tuple[str, ...]
    demand: Ints
    first_candidate: Ints  # per node and one more: offsets into `candidate_pool`
    candidate_pool: Ints
    ends: Ints  # one (source, target) per virtual link
    bandwidth: Ints

    def candidates(self, node: int) -> list[int]:
        start, stop = self.first_candidate[node : node + 2]
        return self.candidate_pool[start:stop].tolist()

    def link_label(self, link: int) -> str:
        return "–".join(self.nodes[node] for node in self.ends[link])


@dataclass(frozen=True, eq=False)
class Requests:
    """All requests of a scenario, in order of arrival."""

    ids: Sequence[str]
    arrival: Floats
    lifetime: Floats
    node_names: Sequence[tuple[str, ...]]
    first_node: Ints
    demand: Ints
    first_candidate: Ints
    candidate_pool: Ints
    first_link: Ints
    ends: Ints
    bandwidth: Ints

    @classmethod
    def of(cls, requests: Sequence[Request]) -> "Requests":
        """`requests` are in order of arrival."""

        def joined(parts: Iterable[Ints]) -> Ints:
            return indices(np.concatenate([indices([]), *(part.ravel() for part in parts)]))

        def offsets(counts: Iterable[int]) -> Ints:
            return indices(np.cumsum([0, *counts]))

        return cls(
            ids=[own.id for own in requests],
            arrival=frozen(np.array([own.arrival for own in requests], np.float64)),
            lifetime=frozen(np.array([own.lifetime for own in requests], np.float64)),
            node_names=[own.nodes for own in requests],
            first_node=offsets(len(own.nodes) for own in requests),
            demand=joined(own.demand for own in requests),
            first_candidate=offsets(joined(np.diff(own.first_candidate) for own in requests)),
            candidate_pool=joined(
                own.candidate_pool[own.first_candidate[0] : own.first_candidate[-1]]
                for own in requests
            ),
            first_link=offsets(len(own.ends) for own in requests),
            ends=joined(own.ends for own in requests).reshape(-1, 2),
            bandwidth=joined(own.bandwidth for own in requests),
        )

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, number: int) -> Request:
        node, last_node = self.first_node.item(number), self.first_node.item(number + 1)
        link, last_link = self.first_link.item(number), self.first_link.item(number + 1)
        return Request(
            self.ids[number],
            self.arrival.item(number),
            self.lifetime.item(number),
            self.node_names[number],
            self.demand[node:last_node],
            self.first_candidate[node : last_node + 1],
            self.candidate_pool,
            self.ends[link:last_link],
            self.bandwidth[link:last_link],
        )

    def __iter__(self) -> Iterator[Request]:
        return (self[number] for number in range(len(self)))
