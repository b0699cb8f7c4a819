"""The physical network, and what an algorithm may see of it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Floats, Ints, frozen, indices

# (first, arcs): the rows arcs[first[s]:first[s + 1]] are the (neighbour, link)
# pairs of site s, with the neighbours in file order.
Adjacency = tuple[Ints, Ints]


@dataclass(frozen=True, eq=False)
class Substrate:
    """The paper's G^s: sites and the links between them, known by their index in file order.

    A site is a switch with its facility; with capacity 0 it is a switch alone.
    Amounts are in millionths.
    """

    ids: tuple[str, ...]
    labels: tuple[str, ...]
    capacity: Ints  # per site: c^s, with nothing reserved
    positions: Floats  # one (x, y) or (lon, lat) per site; NaN where unknown
    geographic: bool
    ends: Ints  # one (source, target) per link
    bandwidth: Ints  # per link: b^s, with nothing reserved

    @property
    def size(self) -> int:
        return len(self.ids)

    @cached_property
    def index(self) -> dict[str, int]:
        """The index of each site, by its id."""
        return {site: number for number, site in enumerate(self.ids)}

    @cached_property
    def adjacency(self) -> Adjacency:
        """The neighbours of every site, in the form that kernels search."""
        # Each link makes two arcs, one in each direction, from `here` to `there`.
        here = np.concatenate([self.ends[:, 0], self.ends[:, 1]])
        there = np.concatenate([self.ends[:, 1], self.ends[:, 0]])
        link = np.tile(np.arange(len(self.ends)), 2)
        order = np.lexsort((there, here))
        first = np.searchsorted(here[order], np.arange(self.size + 1))
        return indices(first), indices(np.column_stack([there[order], link[order]]))

    @cached_property
    def _link_index(self) -> dict[frozenset[int], int]:
        return {frozenset(pair): link for link, pair in enumerate(self.ends.tolist())}

    def links_on(self, path: list[int]) -> list[int]:
        """The links between the successive sites of `path`; a `KeyError` if one is missing."""
        return [self._link_index[frozenset(hop)] for hop in pairwise(path)]

    def link_label(self, link: int) -> str:
        return f"{self.labels[self.ends.item(link, 0)]}–{self.labels[self.ends.item(link, 1)]}"


class Pool(NamedTuple):
    """Backups that are shared across requests. Resources are the facilities and then the links."""

    change: Ints  # failed facility by resource: how the load differs from that with no failure
    spare: Ints  # per resource: what is reserved for it, the largest change or else 0
    in_use: Ints  # per resource: the change under the overlapping failures of this moment


class SubstrateView(NamedTuple):
    """What is unreserved at one moment, read-only. A failed facility has nothing free."""

    substrate: Substrate
    capacity: Ints  # per site: c^s, as Algorithm 1 and Eq. 5 read it
    bandwidth: Ints  # per link: b^s, as Algorithms 2 and 3 and Eq. 5 read it
    failed: frozenset[int]
    pool: Pool

    @property
    def free(self) -> Ints:
        """What is unreserved on each resource: the facilities and then the links."""
        return np.concatenate([self.capacity, self.bandwidth])

    @classmethod
    def of(
        cls, substrate: Substrate, free: Ints, failed: frozenset[int], pool: Pool
    ) -> "SubstrateView":
        """View `free`, which lists the facilities and then the links."""
        capacity = free[: substrate.size]
        if failed:
            capacity = capacity.copy()
            capacity[list(failed)] = 0
        return cls(substrate, frozen(capacity), frozen(free[substrate.size :]), failed, pool)
