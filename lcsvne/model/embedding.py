"""What an algorithm answers: an embedding or a rejection."""

from enum import StrEnum
from typing import Final, NamedTuple

from lcsvne.model.numbers import Ints

# The paths of one virtual link: a bit for each end that has failed. Kernels index with them.
WORKING: Final = 0
SOURCE_FAILED: Final = 1
TARGET_FAILED: Final = 2
BOTH_FAILED: Final = 3
ROLES: Final = ("working", "source_failed", "target_failed", "both_failed")
PATHS_PER_LINK: Final = len(ROLES)
REQUIRED_PATHS: Final = 3  # the first roles, one per row of Eq. 4; only Full-P has the fourth


class Status(StrEnum):
    """How far the exact search got with a request."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    OUT_OF_TIME = "out_of_time"


class Solved(NamedTuple):
    """What the exact search found."""

    status: Status
    gap: float = 0.0  # if feasible: the share of the added reservation that might be saved


class Sharing(StrEnum):
    """Which backups may use the same reservation."""

    DEDICATED = "dedicated"  # none: each path reserves its own bandwidth
    WITHIN_REQUEST = "within request"  # those of one backup group, or of one virtual link
    POOLED = "pooled"  # all that answer different failures, across requests


class Embedding(NamedTuple):
    """A working and a backup facility per virtual node, and the paths per virtual link."""

    working: Ints  # per node: f_N^w of Eq. 1
    backup: Ints  # per node: f_N^b; empty if the network has no protection
    first_site: Ints  # per path and one more: offsets into `sites`
    sites: Ints  # the paths end to end, by virtual link and then by role
    sharing: Sharing
    solved: Solved | None = None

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


class Cause(StrEnum):
    """The stage at which a request is blocked."""

    CANDIDATES = "candidates"  # Algorithm 1, line 10
    MATCHING = "matching"  # no matching covers every row of the auxiliary graph
    BANDWIDTH = "bandwidth"  # Algorithm 2, lines 6 and 29; Algorithm 3, line 7


class Rejection(NamedTuple):
    """Why a request is blocked, and which of its parts could not be placed.

    candidates: `nodes` is the virtual node, `sites` its usable facility, if any.
    matching:   `needed` rows, which are the working rows of `nodes` and some backup rows,
                have only `sites` between them. For the sequential mapping `needed` is 0, and
                `sites` are the candidates of one node that working nodes had already taken.
    bandwidth:  virtual link `link` cannot connect the facilities `sites`.

    A plug-in gives the cause alone, and Exact adds what it could prove.
    """

    cause: Cause
    nodes: tuple[int, ...] = ()
    sites: tuple[int, ...] = ()
    needed: int = 0
    link: int = -1
    placements: int = 0  # how many FA's search tried
    solved: Solved | None = None
