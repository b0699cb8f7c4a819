"""The physical network, and what an algorithm may see of it."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Floats, Ints, frozen, indices, reduced
from lcsvne.model.risks import Group, RiskKind, Risks

# (first, arcs): the rows arcs[first[s]:first[s + 1]] are the (neighbour, link)
# pairs of site s, with the neighbours in file order.
Adjacency = tuple[Ints, Ints]


class NewLink(NamedTuple):
    """A link that does not exist, but could be laid for `cost`. The rest is as in `Substrate`."""

    source: int
    target: int
    cost: float
    bandwidth: int | None = None  # None: as much as the links have that are there
    delay: float | None = None
    km: float | None = None
    availability: float | None = None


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
    groups: tuple[Group, ...] = ()
    # Per link, as its file gives them, or NaN. `lcsvne.model.delays` fills the gaps.
    given_delay: Floats | None = None  # in milliseconds
    given_km: Floats | None = None
    given_availability: Floats | None = None  # per resource; see `lcsvne.model.availability`
    new_links: tuple[NewLink, ...] = ()  # those that the user has a price for

    __reduce__ = reduced

    @cached_property
    def sizes(self) -> Ints:
        """All of each resource: the facilities and then the links."""
        return frozen(np.concatenate([self.capacity, self.bandwidth]))

    def with_sizes(self, sizes: Ints) -> "Substrate":
        """A copy with these `sizes`, one per resource."""
        capacity, bandwidth = (frozen(part.copy()) for part in self.by_kind(sizes))
        return replace(self, capacity=capacity, bandwidth=bandwidth)

    def by_kind(self, values: Ints) -> tuple[Ints, Ints]:
        """Split an array with a row per resource into views of the facilities and of the links."""
        return values[: self.size], values[self.size :]

    def is_facility(self, number: int) -> bool:
        """Whether a resource or a risk is a facility. Its number is then that of its site."""
        return number < self.size

    def link_resource(self, link: int) -> int:
        return self.size + link

    def link_of(self, resource: int) -> int:
        """The reverse of `link_resource`, for a resource that is no facility."""
        return resource - self.size

    def resources_on(self, path: list[int]) -> list[int]:
        """The links of `path`, as resources; a `KeyError` if one is missing."""
        return list(map(self.resource_between.__getitem__, pairwise(path)))

    @cached_property
    def risks(self) -> Risks:
        return Risks(self.size, self.ends, self.groups)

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
        return _adjacency(self, frozenset())

    def adjacency_without(self, down: frozenset[int]) -> Adjacency:
        """The neighbours over the links that are not among the resources in `down`."""
        cut = self.risks.links_among(down)
        return _adjacency(self, cut) if cut else self.adjacency

    @cached_property
    def resource_between(self) -> dict[tuple[int, int], int]:
        """The link between two sites, in either order, as a resource."""
        links = enumerate(self.ends.tolist(), self.size)
        return {pair: link for link, (a, b) in links for pair in ((a, b), (b, a))}

    def links_on(self, path: list[int]) -> list[int]:
        """The links between the successive sites of `path`; a `KeyError` if one is missing."""
        return [resource - self.size for resource in self.resources_on(path)]

    def link_label(self, link: int) -> str:
        return f"{self.labels[self.ends.item(link, 0)]}–{self.labels[self.ends.item(link, 1)]}"

    def risk_label(self, risk: int) -> str:
        """The name of a risk's facility, link, site or group. A resource is a risk too."""
        kind, index = self.risks.split(risk)
        if kind == RiskKind.GROUP:
            return self.groups[index].id
        return self.link_label(index) if kind == RiskKind.LINK else self.labels[index]


@lru_cache(maxsize=8)
def _adjacency(substrate: Substrate, cut: frozenset[int]) -> Adjacency:
    links = np.delete(np.arange(len(substrate.ends)), list(cut))
    # Each link makes two arcs, one in each direction, from `here` to `there`.
    sources, targets = substrate.ends[links].T
    here = np.concatenate([sources, targets])
    there = np.concatenate([targets, sources])
    link = np.tile(links, 2)
    order = np.lexsort((there, here))
    first = np.searchsorted(here[order], np.arange(substrate.size + 1))
    return indices(first), indices(np.column_stack([there[order], link[order]]))


class Pool(NamedTuple):
    """Backups that are shared across requests.

    `change` has rows only as far as the last risk that the pool covers, so none without a pool.
    """

    change: Ints  # risk by resource: how the load differs from that with no failure
    spare: Ints  # per resource: what is reserved for it, the largest change or else 0
    in_use: Ints  # per resource: the change now, under failures that the pool does not cover

    def changes(self, risks: int, resources: Ints) -> Ints:
        """A copy of some columns of `change`, filled up with zeros to at least `risks` rows."""
        missing = max(risks - len(self.change), 0)
        return np.pad(self.change[:, resources], ((0, missing), (0, 0)))


class SubstrateView(NamedTuple):
    """What is unreserved at one moment, read-only. A resource that is down has nothing free."""

    substrate: Substrate
    capacity: Ints  # per site: c^s, as Algorithm 1 and Eq. 5 read it
    bandwidth: Ints  # per link: b^s, as Algorithms 2 and 3 and Eq. 5 read it
    down: frozenset[int]  # resources
    adjacency: Adjacency  # over the links that are up
    pool: Pool

    @property
    def free(self) -> Ints:
        """What is unreserved on each resource: the facilities and then the links."""
        return np.concatenate([self.capacity, self.bandwidth])

    @classmethod
    def of(
        cls, substrate: Substrate, free: Ints, down: frozenset[int], pool: Pool
    ) -> "SubstrateView":
        """View `free`, which lists the facilities and then the links."""
        if down:
            free = free.copy()
            free[list(down)] = 0
        capacity, bandwidth = map(frozen, substrate.by_kind(free))
        return cls(substrate, capacity, bandwidth, down, substrate.adjacency_without(down), pool)

    @classmethod
    def empty(cls, substrate: Substrate) -> "SubstrateView":
        """View a substrate on which nothing is reserved, and nothing is down."""
        whole = substrate.sizes
        zeros = frozen(np.zeros_like(whole))
        no_pool = Pool(frozen(np.zeros((0, len(whole)), np.int64)), zeros, zeros)
        return cls.of(substrate, whole, frozenset(), no_pool)
