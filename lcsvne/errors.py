"""What the engine says about the input it is given."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)
_MOST_NOTES = 30


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class AlgorithmFault(InputError):
    """An algorithm has raised an exception on a request, or given an answer that breaks a rule."""

    def __init__(
        self,
        message: str,
        request: str = "",
        cause: str = "",
        kind: str = "",
        has_raised: bool = False,
    ) -> None:
        super().__init__(message)
        self.request = request  # its id
        self.cause = cause  # the message, without the algorithm and the request
        self.kind = kind  # the same for the same exception from the same line, or the same rule
        self.has_raised = has_raised  # otherwise it broke a rule
        self.replay: object = None  # the run that met it, if that is a `Replay`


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


def note_once(notes: list[str]) -> None:
    """Merge repeated notes, since a thousand files or rows have the same things to say."""
    distinct = list(dict.fromkeys(notes))
    if len(distinct) > _MOST_NOTES + 1:
        half = _MOST_NOTES // 2
        distinct[half:-half] = [f"and {len(distinct) - 2 * half:,} more notes"]
    for message in distinct:
        note(message)
