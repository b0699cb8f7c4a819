"""What the engine says about the input it is given."""

import inspect
import warnings


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class InputNote(UserWarning):
    """Something that was assumed, filled in or ignored while reading input."""


def note(message: str) -> None:
    """Warn, pointing at the caller's line rather than at one of ours."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("lcsvne."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputNote, stacklevel=level)
