"""How amounts and times are held.

Amounts are whole numbers of millionths, so reserving and releasing are exact:
0.1 + 0.2 fits in 0.3, and an emptied substrate is bit for bit what it was.
"""

from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

UNIT = 1_000_000
MAX_AMOUNT = 10**12  # several of these, in millionths, still fit in 64 bits

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """Make `array` read-only, and return it."""
    array.flags.writeable = False
    return array


def reduced(record: Any) -> tuple[Any, ...]:
    """A `__reduce__` for a dataclass whose arrays stay read-only in another process.

    A kernel is compiled anew for an array that is not.
    """
    return _rebuilt, (type(record), [getattr(record, field.name) for field in fields(record)])


def _rebuilt(kind: type, values: list[Any]) -> Any:
    return kind(*(frozen(value) if isinstance(value, np.ndarray) else value for value in values))


def indices(values: ArrayLike) -> Ints:
    """A read-only copy of `values`, in the integer type that kernels take."""
    return frozen(np.array(values, dtype=np.int64))


def millionths(amounts: ArrayLike) -> Ints:
    """Convert amounts to whole millionths.

    The whole part is scaled as an integer, so that large amounts lose no digits.
    """
    fraction, whole = np.modf(np.asarray(amounts, dtype=np.float64))
    return frozen(whole.astype(np.int64) * UNIT + np.rint(fraction * UNIT).astype(np.int64))


def amount(count: int | np.integer) -> int | float:
    """The number that `count` millionths stand for; an int where it is whole."""
    whole, rest = divmod(int(count), UNIT)
    return int(count) / UNIT if rest else whole


def instants(times: ArrayLike) -> Floats:
    """Times as they are compared: to nine decimals, so that 0.1 + 0.2 is 0.3."""
    return np.asarray(times, dtype=np.float64).round(9)
