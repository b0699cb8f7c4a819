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
        assess,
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
        shrink,
        sweep,
        to_networkx,
        verify,
    )
    from lcsvne.model.scenario import Scenario
    from lcsvne.planning.plan import Plan
    from lcsvne.registry.calling import match, step, would_add
    from lcsvne.registry.plugins import register

__all__ = [
    "Explanation",
    "InputError",
    "InputNote",
    "Plan",
    "Result",
    "Scenario",
    "__version__",
    "assess",
    "build",
    "draw",
    "explain",
    "generate",
    "inspect",
    "load",
    "match",
    "plan",
    "register",
    "run",
    "save",
    "show",
    "shrink",
    "step",
    "sweep",
    "to_networkx",
    "verify",
    "would_add",
]
_HOMES = {"register": "registry.plugins"} | dict.fromkeys(
    ["match", "step", "would_add"], "registry.calling"
)


def __getattr__(name: str) -> object:
    """The API is imported on first use, so that a command loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'lcsvne' has no attribute {name!r}")
    found = globals()[name] = getattr(import_module(f"lcsvne.{_HOMES.get(name, 'api')}"), name)
    return found


def __dir__() -> list[str]:
    return __all__
