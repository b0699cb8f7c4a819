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
        # Per resource: all of it, what is unreserved, and the load with no failure.
        self.capacity = np.concatenate([substrate.capacity, substrate.bandwidth])
        self.free = self.capacity.copy()
        self.working = np.zeros_like(self.free)
        self.totals = np.zeros(LINK_BACKUP + 1)  # what is reserved, numbered as `Claim.totals`
        # `Pool.change` and `Pool.spare`. The system gives zeroed pages only when written, so
        # without pooling they cost nothing.
        self._change = np.zeros((substrate.size, len(self.free)), np.int64)
        self._spare = np.zeros_like(self.free)

    def reserve(self, claim: Claim) -> None:
        """Add `claim` to the reservations. All or nothing: if it does not fit, this raises."""
        overbooked = self._book(claim, 1)
        if overbooked:
            self.release(claim)
            raise RuntimeError("an algorithm returned an embedding that does not fit")

    def release(self, claim: Claim) -> None:
        self._book(claim, -1)

    def view(self, failed: frozenset[int], in_use: Ints) -> SubstrateView:
        """Show an algorithm what is unreserved. With nothing failed, it follows later bookings."""
        pool = Pool(frozen(self._change[:]), frozen(self._spare[:]), frozen(in_use[:]))
        return SubstrateView.of(self.substrate, self.free, failed, pool)

    def _book(self, claim: Claim, sign: int) -> bool:
        # Not as a NamedTuple, which numba takes longer to unpack than the booking takes.
        return _book(
            self.free, self.working, self._change, self._spare, self.totals,
            claim.rows, claim.changes, sign,
        )  # fmt: skip


@kernel
def _book(
    free: Ints,
    working: Ints,
    change: Ints,
    spare: Ints,
    totals: Floats,
    rows: Ints,
    changes: Ints,
    sign: int,
) -> bool:
    """Add a claim's `rows` and `changes` to the ledger's arrays, or with `sign` -1 take them out.

    Returns whether something is then overbooked.
    """
    sites = len(change)
    is_pooled = len(changes) > 0
    for row in range(len(changes)):
        failure = changes[row, 0]
        resource = changes[row, 1]
        change[failure, resource] += sign * changes[row, 2]
    overbooked = False
    for row in range(len(rows)):
        resource = rows[row, 0]
        more_working = sign * rows[row, 1]
        more_backup = sign * rows[row, 2]
        if is_pooled:  # the pool reserves for its worst failure, not for each claim
            peak = 0
            for failure in range(sites):
                peak = max(peak, change[failure, resource])
            more_backup = peak - spare[resource]
            spare[resource] = peak
        working[resource] += more_working
        free[resource] -= more_working + more_backup
        overbooked |= free[resource] < 0
        is_facility = resource < sites
        totals[NODE_WORKING if is_facility else LINK_WORKING] += more_working
        totals[NODE_BACKUP if is_facility else LINK_BACKUP] += more_backup
    return overbooked
