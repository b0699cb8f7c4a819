"""Location-constrained survivable virtual network embedding.

The names in `__all__` are the public API. The sub-packages are internal and may change.
"""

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
from lcsvne.errors import InputError, InputNote
from lcsvne.model.scenario import Scenario
from lcsvne.planning.plan import Plan
from lcsvne.registry.plugins import register
from lcsvne.version import __version__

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
