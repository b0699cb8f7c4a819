"""What FA pays for a unit of a resource."""

import numpy as np

from lcsvne.graph.compiled import inlined, kernel


@kernel
def price_at(free: float, size: float, steepness: float) -> float:
    """The price of a resource with `free` of `size` left: about exp(steepness × share taken).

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
    added = min(max(free - room, 0), need)
    below_peak = max(room - free, 0)
    return added + covered * need * reach / (reach + below_peak)


@inlined
def as_order(price: float) -> int:
    """A price's bits, as a whole number. Those of prices from 0 up are in the prices' order.

    numba finds the least of whole numbers with vector instructions, but not that of floats.
    """
    return np.float64(price).view(np.int64)  # type: ignore[return-value]


@inlined
def from_order(order: int) -> float:
    """The price that `as_order` turned into `order`."""
    return np.int64(order).view(np.float64)
