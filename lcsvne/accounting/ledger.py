"""The ledger: what all the active networks reserve together."""

import numpy as np

from lcsvne.accounting.claims import LINK_BACKUP, LINK_WORKING, NODE_BACKUP, NODE_WORKING, Claim
from lcsvne.graph.compiled import kernel
from lcsvne.model.numbers import Floats, Ints, frozen
from lcsvne.model.substrate import Pool, Substrate, SubstrateView


class Ledger:
    """What is reserved on each resource: its load under the worst single failure."""

    def __init__(self, substrate: Substrate) -> None:
        self.substrate = substrate
        self.capacity = np.concatenate([substrate.capacity, substrate.bandwidth])
        self.free = self.capacity.copy()
        self.working = np.zeros_like(self.free)
        self.held = np.zeros(LINK_BACKUP + 1)  # the sums, numbered as `Claim.totals`
        # The system gives zeroed pages only when written, so without pooling this costs nothing.
        self._change = np.zeros((substrate.size, len(self.free)), np.int64)
        self._spare = np.zeros_like(self.free)

    def reserve(self, claim: Claim) -> None:
        """All or nothing."""
        if self._book(claim, 1):
            self.release(claim)
            raise RuntimeError("an algorithm returned an embedding that does not fit")

    def release(self, claim: Claim) -> None:
        self._book(claim, -1)

    def view(self, failed: frozenset[int], in_use: Ints) -> SubstrateView:
        pool = Pool(frozen(self._change[:]), frozen(self._spare[:]), frozen(in_use[:]))
        return SubstrateView.of(self.substrate, self.free, failed, pool)

    def _book(self, claim: Claim, sign: int) -> bool:
        return _book(
            self.free, self.working, self._change, self._spare, self.held,
            claim.rows, claim.changes, sign,
        )  # fmt: skip


@kernel
def _book(
    free: Ints,
    working: Ints,
    change: Ints,
    spare: Ints,
    held: Floats,
    rows: Ints,
    changes: Ints,
    sign: int,
) -> bool:
    """Returns whether something is now overbooked."""
    for row in range(len(changes)):
        change[changes[row, 0], changes[row, 1]] += sign * changes[row, 2]
    over = False
    for row in range(len(rows)):
        resource, used, backup = rows[row, 0], sign * rows[row, 1], sign * rows[row, 2]
        if len(changes):
            peak = 0
            for failure in range(len(change)):
                peak = max(peak, change[failure, resource])
            backup, spare[resource] = peak - spare[resource], peak
        working[resource] += used
        free[resource] -= used + backup
        over |= free[resource] < 0
        held[NODE_WORKING if resource < len(change) else LINK_WORKING] += used
        held[NODE_BACKUP if resource < len(change) else LINK_BACKUP] += backup
    return over
