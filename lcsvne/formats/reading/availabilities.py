"""How files name and spell an availability: 0.9995, 99.95, "99,95 %", "four nines"."""

import re
from typing import Any

from lcsvne.errors import InputError
from lcsvne.formats.reading.delays import note_faults
from lcsvne.formats.reading.draft import as_text
from lcsvne.formats.reading.names import plain_key
from lcsvne.formats.reading.values import NUMBER, Rows, is_missing
from lcsvne.formats.validation import shown

_HEADING = re.compile(
    "(link|site|node|dc|facility)?(availability|uptime|sla)(in)?(pct|percent)?|avail(pct|percent)"
)
_COUNTS = {"two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
_NINES = re.compile(rf"([2-6]|{'|'.join(_COUNTS)})[ -]?nines", re.I)
_LEAST_PERCENT = 50  # below it, a number is more likely a slip, or a count of something else


def is_heading(heading: str) -> bool:
    return bool(_HEADING.fullmatch(plain_key(heading)))


def share(cell: Any, where: str, noun: str = "availability", least: float = 1e-9) -> float:
    """Read a share or a percentage, as a share from `least` to 1."""
    text = as_text(cell).lstrip(">≥= ")
    if nines := _NINES.fullmatch(text):
        count = _COUNTS.get(nines[1].casefold()) or int(nines[1])
        return round(1 - 0.1**count, count)
    digits = text.removesuffix("%").strip()
    size = float(digits.replace(",", ".")) if NUMBER.fullmatch(digits) else -1
    if _LEAST_PERCENT <= size <= 100:
        return round(size / 100, 12)
    if least <= size <= 1 and digits == text:
        return size
    raise InputError(
        f"{where}: {noun} should be from {_LEAST_PERCENT} to 100%, as in 99.95 or 0.9995, "
        f"not {shown(cell)}"
    )


def convert(rows: Rows, file: str, exact: bool = False) -> None:
    """Replace the availability of each row by its share. A bad one is named, and left out."""
    faults = []
    for where, fields in rows:
        cell = fields.pop("availability", None)
        try:
            if not is_missing(cell):
                fields["availability"] = share(cell, where, least=0 if exact else 1e-9)
        except InputError as fault:
            faults.append(f"{file}, {fault}" if file else str(fault))
    note_faults(faults)
