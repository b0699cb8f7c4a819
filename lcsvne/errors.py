"""What the engine says about the input it is given."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class InputNote(UserWarning):
    """Something that was assumed, filled in or ignored while reading input."""


@contextmanager
def collecting_notes() -> Iterator[list[str]]:
    """Keep this thread's notes in a list, in place of warning."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def note(message: str) -> None:
    """Warn, pointing at the caller's line rather than at one of ours."""
    if (notes := _notes.get()) is not None:
        notes.append(message)
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("lcsvne."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputNote, stacklevel=level)
