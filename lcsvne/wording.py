"""Numbers and lists as they are written for people."""

import re
from collections.abc import Iterable

import numpy as np

from lcsvne.model.numbers import UNIT, amount

DASH = "–"  # stands for a ratio with nothing under it


def figure(value: float | None, decimals: int = 2) -> str:
    """Write a number with its thousands separated, and no trailing zeros."""
    if value is None:
        return DASH
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def fixed(value: float | None, decimals: int = 2) -> str:
    return DASH if value is None else f"{value:,.{decimals}f}"


def instant(time: float) -> str:
    return f"{time:.2g}" if 0 < time < 0.1 else fixed(time)


def percent(share: float | None) -> str:
    return DASH if share is None else f"{share:.1%}"


def nines(share: float | None) -> str:
    """An availability, which is 100% only if nothing was ever down."""
    if share is None or share == 1:
        return DASH if share is None else "100%"
    return f"{min(share, 0.99999):.3%}"


def units(millionths: int | np.integer) -> str:
    size = amount(millionths)
    return f"{size:,}" if isinstance(size, int) else figure(size, 6)


def so_many_units(millionths: int | np.integer) -> str:
    return "1 unit" if amount(millionths) == 1 else f"{units(millionths)} units"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(names: Iterable[str], most: int = 6, joint: str = "and") -> str:
    """Join names as in "A, B and C", or "A, B and 4 more" past `most`."""
    items = list(names)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return f" {joint} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def file_stem(title: str) -> str:
    """A title as the start of a file's name."""
    words = re.sub(r"\.[A-Za-z]{2,7}\b", "", title)
    return re.sub(r"\W+", "-", words).strip("-")[:60] or "lcsvne"


def capitalised(text: str) -> str:
    """Give a text a capital first letter, and leave the rest as it is."""
    return text[:1].upper() + text[1:]


def milliseconds(delay: float, beside: float | None = None, is_part: bool = False) -> str:
    """A delay in millionths, as "4.1 ms", with the digits that tell it from the one `beside` it.

    One that `is_part` of a sum gets a digit more, so that the parts add up as they are written.
    """
    digits = is_part + (1 if delay >= UNIT else 2 if delay >= UNIT / 10 else 3)
    gap = abs(delay - beside) if beside is not None else 0
    while digits < 6 and 0 < gap < UNIT / 10**digits:
        digits += 1
    return f"{figure(delay / UNIT, digits)}\N{NO-BREAK SPACE}ms"
