"""What FA pays for a unit of a resource."""

from lcsvne.graph.compiled import kernel


@kernel
def price_at(free: float, size: float, steepness: float) -> float:
    """About exp(steepness × the share that is taken).

    Made of products alone, so that every machine gets the same bits and the same decisions.
    """
    base = 1.0 + steepness * (1.0 - free / max(size, 1.0)) / 16.0
    base *= base
    base *= base
    base *= base
    return base * base


@kernel
def charged(need: int, room: int, free: int, size: int, covered: float, fading: float) -> float:
    """How much of a backup's `need` is paid for, where its failure leaves `room` after it.

    What it adds to the reservation counts in full. The rest is cheap but not free, since a
    later backup might have used it, and the cheaper the further it stays below the peak.
    """
    reach = fading * size + 1.0
    return min(max(free - room, 0), need) + covered * need * reach / (reach + max(room - free, 0))
