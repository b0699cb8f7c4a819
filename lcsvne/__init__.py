"""Location-constrained survivable virtual network embedding.

The names in `__all__` are the public API. The sub-packages are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lcsvne.errors import InputError, InputNote
from lcsvne.version import __version__

if TYPE_CHECKING:
    from lcsvne.api import (
        Explanation,
        Result,
        build,
        draw,
        explain,
        generate,
        inspect,
        load,
        plan,
        run,
        save,
        show,
        sweep,
        to_networkx,
        verify,
    )
    from lcsvne.model.scenario import Scenario
    from lcsvne.planning.plan import Plan
    from lcsvne.registry.plugins import register

__all__ = [
    "Explanation",
    "InputError",
    "InputNote",
    "Plan",
    "Result",
    "Scenario",
    "__version__",
    "build",
    "draw",
    "explain",
    "generate",
    "inspect",
    "load",
    "plan",
    "register",
    "run",
    "save",
    "show",
    "sweep",
    "to_networkx",
    "verify",
]


def __getattr__(name: str) -> object:
    """The API is imported on first use, so that a command loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'lcsvne' has no attribute {name!r}")
    return getattr(
        import_module("lcsvne.registry.plugins" if name == "register" else "lcsvne.api"), name
    )


def __dir__() -> list[str]:
    return __all__
