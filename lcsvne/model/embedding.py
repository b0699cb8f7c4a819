"""What an algorithm answers: an embedding or a rejection."""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import Final, NamedTuple

import numpy as np

from lcsvne.model.numbers import Flags, Ints
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, Protection

# The paths of one virtual link: a bit for each end that has failed. Kernels index with them.
WORKING: Final = 0
SOURCE_FAILED: Final = 1
TARGET_FAILED: Final = 2
BOTH_FAILED: Final = 3
ROLES: Final = ("working", "source_failed", "target_failed", "both_failed")
PATHS_PER_LINK: Final = len(ROLES)
REQUIRED_PATHS: Final = 3  # the first roles, one per row of Eq. 4; only Full-P has the fourth


class SolverStatus(StrEnum):
    """How far the exact search got with a request."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    OUT_OF_TIME = "out_of_time"


class Solved(NamedTuple):
    """What the exact search found."""

    status: SolverStatus
    gap: float = 0.0  # if feasible: the share of the added reservation that might be saved


class Sharing(StrEnum):
    """Which backups may use the same reservation."""

    DEDICATED = "dedicated"  # none: each path reserves its own bandwidth
    WITHIN_REQUEST = "within request"  # those of one backup group, or of one virtual link
    POOLED = "pooled"  # all that answer different failures, across requests


class Recovery(NamedTuple):
    """What a network does when one risk strikes."""

    moved: tuple[int, ...]  # the nodes that go to their backups
    paths: dict[int, list[int]]  # per virtual link that is hit: its new path


class Recoveries(NamedTuple):
    """A `Recovery` for each risk that touches a network, in the form that kernels read.

    A route is the new path of one virtual link under one risk.
    """

    risks: Ints
    moved: Flags  # risk by node
    first_route: Ints  # per risk and one more: offsets into `links`
    links: Ints  # per route: its virtual link
    first_site: Ints  # per route and one more: offsets into `sites`
    sites: Ints

    @classmethod
    def of(cls, nodes: int, recoveries: Mapping[int, Recovery]) -> "Recoveries":
        """Store the `recoveries` of a request of so many `nodes`, given by risk."""
        moved = np.zeros((len(recoveries), nodes), np.bool_)
        for row, recovery in enumerate(recoveries.values()):
            moved[row, list(recovery.moved)] = True
        by_risk = [recovery.paths for recovery in recoveries.values()]
        first_route, links = _end_to_end([list(paths) for paths in by_risk])
        first_site, sites = _end_to_end([path for paths in by_risk for path in paths.values()])
        risks = np.array(list(recoveries), np.int64)
        return cls(risks, moved, first_route, links, first_site, sites)

    def under(self, risk: int) -> Recovery | None:
        """The recovery from `risk`, if there is one."""
        risks = self.risks.tolist()
        return self._recovery(risks.index(risk)) if risk in risks else None

    def by_risk(self) -> Iterator[tuple[int, Recovery]]:
        """Each risk with its recovery, in the order of the risks' numbers."""
        for row in self.risks.argsort().tolist():
            yield self.risks.item(row), self._recovery(row)

    def path(self, route: int) -> list[int]:
        return self.sites[self.first_site.item(route) : self.first_site.item(route + 1)].tolist()

    def _recovery(self, row: int) -> Recovery:
        routes = range(self.first_route.item(row), self.first_route.item(row + 1))
        paths = {self.links.item(route): self.path(route) for route in routes}
        return Recovery(tuple(self.moved[row].nonzero()[0].tolist()), paths)


def _end_to_end(lists: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """The offset of each list and one more, and then all their items."""
    first = np.cumsum([0, *map(len, lists)], dtype=np.int64)
    return first, np.array([item for items in lists for item in items], np.int64)


NO_RECOVERIES = Recoveries.of(0, {})


class Embedding(NamedTuple):
    """A working and a backup facility per virtual node, and the paths per virtual link.

    The paths by role are the paper's recoveries, from the failure of an end's facility. The
    paper's algorithms have only those. Where there are `recoveries`, they include them.
    """

    working: Ints  # per node: f_N^w of Eq. 1
    backup: Ints  # per node: f_N^b; empty if the network has no protection
    first_site: Ints  # per path and one more: offsets into `sites`
    sites: Ints  # the paths end to end, by virtual link and then by role
    sharing: Sharing
    recoveries: Recoveries = NO_RECOVERIES
    protects: Protection = ANY_FACILITY
    solved: Solved | None = None

    @classmethod
    def of(
        cls,
        request: Request,
        working: Sequence[int],
        backup: Sequence[int],
        paths: Sequence[list[int]],
        sharing: Sharing,
        others: Mapping[int, Recovery] | None = None,
    ) -> "Embedding":
        """Make an embedding from lists.

        `paths` are by virtual link and then by role. `others` are the recoveries from risks other
        than a facility.
        """
        recoveries = {site: Recovery((node,), {}) for node, site in enumerate(working)}
        for link, ends in enumerate(request.ends.tolist()):
            for node, role in zip(ends, (SOURCE_FAILED, TARGET_FAILED), strict=True):
                recoveries[working[node]].paths[link] = paths[link * PATHS_PER_LINK + role]
        hosts = np.array(working, np.int64), np.array(backup, np.int64)
        stored = Recoveries.of(len(working), {**recoveries, **(others or {})})
        return cls(*hosts, *_end_to_end(paths), sharing, stored)

    @property
    def dedicated(self) -> bool:
        return self.sharing is Sharing.DEDICATED

    @property
    def pooled(self) -> bool:
        return self.sharing is Sharing.POOLED

    def path(self, link: int, role: int) -> list[int]:
        """The sites on one path of a virtual link, from the source's side to the target's.

        It is empty if the scheme has no path for `role`.
        """
        slot = link * PATHS_PER_LINK + role
        return self.sites[self.first_site[slot] : self.first_site[slot + 1]].tolist()

    def detours(self, link: int) -> list[list[int]]:
        """The paths that a virtual link takes in the `recoveries`."""
        routes = np.flatnonzero(self.recoveries.links == link).tolist()
        return list(map(self.recoveries.path, routes))


class Cause(StrEnum):
    """The stage at which a request is blocked."""

    CANDIDATES = "candidates"  # Algorithm 1, line 10
    MATCHING = "matching"  # no matching covers every row of the auxiliary graph
    BANDWIDTH = "bandwidth"  # Algorithm 2, lines 6 and 29; Algorithm 3, line 7
    RISK = "risk"  # some covered risk has no recovery, even on an empty substrate
    DELAY = "delay"  # a virtual link cannot be kept within its limit


def causes_under(protects: Protection, has_limits: bool = False) -> list[Cause]:
    """The causes for which an algorithm with such protection can block a request."""
    applies = {Cause.RISK: protects > ANY_FACILITY, Cause.DELAY: has_limits}
    return [cause for cause in Cause if applies.get(cause, True)]


class TooSlow(NamedTuple):
    """The proof of a block for delay: the quickest that a virtual link could be."""

    route: tuple[int, ...]  # from the side of its source, and over the limit
    on_backup: tuple[bool, bool]  # whether each end of that is a backup facility
    is_nearest: bool = False  # no candidates do better; otherwise no route that has room does


class Rejection(NamedTuple):
    """Why a request is blocked, and which of its parts could not be placed.

    candidates: `nodes` is the virtual node, `sites` its usable facility, if any.
    matching:   `needed` rows, which are the working rows of `nodes` and some backup rows,
                have only `sites` between them. For the sequential mapping `needed` is 0, and
                `sites` are the candidates of one node that working nodes had already taken.
    bandwidth:  virtual link `link` cannot connect the facilities `sites`. If FA's search
                got further, `risks` is the one that found no room for its recovery.
    risk:       with `nodes`, it is proved that the one of `risks` leaves them too few
                facilities that are connected. Without, the search stumbled over `risks`.
    delay:      virtual link `link` is over its limit as `too_slow` has it, while `risks` has
                struck. With no link, each could keep its limit, but not all of them at once.

    If the places that a request came with break a rule, `broken` says which, of the one of `nodes`.
    A plug-in gives the cause alone, and Exact adds what it could prove.
    """

    cause: Cause
    nodes: tuple[int, ...] = ()
    sites: tuple[int, ...] = ()
    needed: int = 0
    link: int = -1
    placements: int = 0  # how many FA's search tried
    risks: tuple[int, ...] = ()
    solved: Solved | None = None
    too_slow: TooSlow | None = None
    broken: str = ""
