"""The channels between the page and Python, on a server or in a static site's worker."""

from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

from dashboard.state.runs import Runs
from dashboard.ui.channel import answer_safely

# Each module has an `answer` and its `ACTIONS`. A site imports it when it is first asked.
CHANNELS = {
    "live": "live.view",
    "debugger": "debugger.view",
    "solver": "debugger.solver",
    "compare": "compare.view",
    "plan": "plan.view",
    "editor": "editor.view",
    "files": "saving.view",
    "talk": "teaching.view",
    "homework": "teaching.homework",
    "plugins": "plugins",
}


def module_of(channel: str) -> ModuleType:
    return import_module(f"dashboard.{CHANNELS[channel]}")


def answer(runs: Runs, channel: str, data: Any) -> dict[str, Any] | None:
    """The reply to what a tab has sent, or None if that is no command."""
    return answer_safely(partial(module_of(channel).answer, runs), data)
