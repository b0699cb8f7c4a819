"""The ledger: what all the active networks reserve together."""

from contextlib import suppress

import numpy as np

from lcsvne.accounting.reservations import (
    LINK_BACKUP,
    LINK_WORKING,
    NODE_BACKUP,
    NODE_WORKING,
    Reservation,
)
from lcsvne.errors import InputError
from lcsvne.graph.compiled import kernel
from lcsvne.model.numbers import Floats, Ints, frozen
from lcsvne.model.risks import Protection
from lcsvne.model.substrate import Pool, Substrate, SubstrateView


class Ledger:
    """What is reserved on each resource: its load under the worst single failure.

    `pooled` are the kinds of risk that the pool covers; none if backups are not pooled.
    """

    def __init__(self, substrate: Substrate, pooled: Protection) -> None:
        self.substrate = substrate
        self.pooled = pooled
        # Per resource: what is unreserved, and the load with no failure.
        self.free = substrate.sizes.copy()
        self.working = np.zeros_like(self.free)
        self.totals = np.zeros(LINK_BACKUP + 1)  # numbered as `Reservation.totals`
        self._change = _blank_pool(substrate, pooled)  # these two are as in `Pool`
        self._spare = np.zeros_like(self.free)

    def is_contested(self, failed: frozenset[int]) -> bool:
        """Whether the pool was not made for `failed`, so that networks compete for it."""
        if not self.pooled or not failed:
            return False
        return len(failed) > 1 or not self.substrate.risks.is_covered(min(failed), self.pooled)

    def reserve(self, reservation: Reservation) -> None:
        """Book `reservation`, all or nothing: if it does not fit, this raises."""
        if self._book(reservation, 1):
            self.release(reservation)
            raise RuntimeError("an algorithm returned an embedding that does not fit")

    def release(self, reservation: Reservation) -> None:
        self._book(reservation, -1)

    def view(self, down: frozenset[int], in_use: Ints) -> SubstrateView:
        """Show an algorithm what is unreserved. With nothing down, it follows later bookings."""
        pool = Pool(frozen(self._change[:]), frozen(self._spare[:]), frozen(in_use[:]))
        return SubstrateView.of(self.substrate, self.free, down, pool)

    def _book(self, reservation: Reservation, sign: int) -> bool:
        # Not as a NamedTuple, which numba takes longer to unpack than the booking takes.
        return _book(
            self.substrate.size, self.free, self.working, self._change, self._spare, self.totals,
            reservation.rows, reservation.changes, sign,
        )  # fmt: skip


def pool_shape(substrate: Substrate, pooled: Protection) -> tuple[int, int]:
    """The rows and columns of `Pool.change`."""
    risks = substrate.risks
    return max(risks.covered(pooled), default=-1) + 1, risks.resources


def _blank_pool(substrate: Substrate, pooled: Protection) -> Ints:
    """Make `Pool.change`, or raise an `InputError` if this process has no room for it.

    The system gives zeroed pages only as they are written, so much of it never costs anything.
    """
    risks, resources = pool_shape(substrate, pooled)
    with suppress(MemoryError):
        return np.zeros((risks, resources), np.int64)
    size = risks * resources * np.dtype(np.int64).itemsize
    raise InputError(
        f"algorithm: the substrate is too large for pooled backups. A table of {risks:,} risks by "
        f"{resources:,} facilities and links takes {size / 1e9:,.1f} GB, which is more memory than "
        "there is. MW-MC and the paper's other algorithms need no such table"
    )


@kernel
def _book(
    sites: int,
    free: Ints,
    working: Ints,
    change: Ints,
    spare: Ints,
    totals: Floats,
    rows: Ints,
    changes: Ints,
    sign: int,
) -> bool:
    """Add a reservation's `rows` and `changes` to the arrays, or with `sign` -1 take them out.

    Returns whether something is then overbooked.
    """
    is_pooled = len(changes) > 0
    # Per resource: its largest change over all risks, or `unknown` if that one has just fallen.
    peak = spare.copy() if is_pooled else spare
    unknown = -1
    for row in range(len(changes)):
        risk = changes[row, 0]
        resource = changes[row, 1]
        old = change[risk, resource]
        new = old + sign * changes[row, 2]
        change[risk, resource] = new
        if new >= max(peak[resource], spare[resource]):
            peak[resource] = new
        elif old == peak[resource] > 0:
            peak[resource] = unknown
    overbooked = False
    for row in range(len(rows)):
        resource = rows[row, 0]
        more_working = sign * rows[row, 1]
        more_backup = sign * rows[row, 2]
        if is_pooled:  # the pool reserves for its worst failure, not for each reservation
            if peak[resource] == unknown:
                peak[resource] = 0
                for risk in range(len(change)):
                    peak[resource] = max(peak[resource], change[risk, resource])
            more_backup = peak[resource] - spare[resource]
            spare[resource] = peak[resource]
        working[resource] += more_working
        free[resource] -= more_working + more_backup
        overbooked |= free[resource] < 0
        is_facility = resource < sites
        totals[NODE_WORKING if is_facility else LINK_WORKING] += more_working
        totals[NODE_BACKUP if is_facility else LINK_BACKUP] += more_backup
    return overbooked
