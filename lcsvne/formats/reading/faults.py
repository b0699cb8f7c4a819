"""Naming several wrong rows in one error, each with the name that may have been meant."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from lcsvne.errors import InputError
from lcsvne.formats.validation import shown
from lcsvne.wording import counted

_MOST_COMPARED = 5000  # names, in the search for the nearest


class Faults:
    """Collects the errors of rows. The error that it raises has a line for each."""

    def __init__(self, most: int = 20) -> None:
        self._most = most  # that are named
        self._faults: dict[str, None] = {}

    @property
    def is_full(self) -> bool:
        """Whether a further fault would only be counted."""
        return len(self._faults) >= self._most

    def add(self, fault: str) -> None:
        self._faults[fault] = None

    @contextmanager
    def caught(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(str(error))

    def hint(self, name: str, known: Iterable[str]) -> str:
        """The end of a message about an unknown name, with the nearest known one."""
        like = None if self.is_full else nearest(name, known)
        return f"; the nearest name is {shown(like)}" if like else ""

    def raise_any(self) -> None:
        tables = list(dict.fromkeys(_place(fault)[0] for fault in self._faults))
        lines = sorted(self._faults, key=lambda f: (tables.index(_place(f)[0]), _place(f)[1]))
        if len(lines) > self._most:
            lines[self._most :] = [f"and {len(lines) - self._most:,} more"]
        if len(lines) > 1:
            lines.insert(0, f"has {counted(len(self._faults), 'mistake')}:")
        if lines:
            raise InputError("\n  ".join(lines))


def _place(fault: str) -> tuple[str, int]:
    """The table that a fault is in, and its row."""
    match = re.match(r"(.*?)\b(?:row|line) (\d+): ", fault)
    return (match[1], int(match[2])) if match else ("", 0)


def nearest(name: str, known: Iterable[str], cutoff: float = 0.5) -> str | None:
    spellings = {folded(each): each for each, _ in zip(known, range(_MOST_COMPARED), strict=False)}
    close = difflib.get_close_matches(folded(name)[:100], spellings, 1, cutoff)
    return spellings[close[0]] if close else None


def folded(name: str) -> str:
    """A name without its case, its accents and its points."""
    letters = unicodedata.normalize("NFKD", name.casefold().replace(".", " "))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())
