"""Builds the Dash app."""

import ctypes
import mimetypes
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output

from dashboard import shell, warming
from dashboard.compare import view as compare
from dashboard.debugger import solver
from dashboard.debugger import view as debugger
from dashboard.editor import view as scenario
from dashboard.live import view as live
from dashboard.plan import view as plan
from dashboard.saving import view as files
from dashboard.saving.address import Address
from dashboard.state.limits import MAX_UPLOAD
from dashboard.state.uploads import runs_opening
from dashboard.teaching import view as teaching
from dashboard.ui.channel import Command, answer_safely
from dashboard.ui.markup import palette_style
from dashboard.ui.static import ASSETS

# By the names of their channels: the modules with an `answer` and their `ACTIONS`.
CHANNELS = {
    "live": live,
    "debugger": debugger,
    "solver": solver,
    "compare": compare,
    "plan": plan,
    "editor": scenario,
    "files": files,
    "talk": teaching,
}
# Dash calls this once with nothing as soon as it listens, and then with every reply.
_HAND_OVER = """reply => {
    document.body.dataset.wired = true;
    if (reply) dispatchEvent(new CustomEvent("%s", {detail: reply}));
}"""


class _Dashboard(Dash):
    def interpolate_index(self, *args: Any, **parts: Any) -> str:
        parts["favicon"] = f'<link rel="icon" href="{self.get_asset_url("icon.svg")}">'
        parts["css"] += f"<style>{palette_style()}</style>"
        return super().interpolate_index(*args, **parts).replace("<html>", '<html lang="en">')


def create_app(
    scenario_file: Path | None = None, address: Address | None = None, algorithm: str | None = None
) -> Dash:
    runs = runs_opening(scenario_file, algorithm)
    _share_one_heap()
    mimetypes.add_type("text/javascript", ".mjs")  # not every system knows it
    sys.setswitchinterval(0.0005)  # a long simulation must not hold up the other threads' replies
    app = _Dashboard(
        __name__,
        assets_folder=str(ASSETS),
        assets_ignore=r"(?<!^main)\.mjs$",  # `main.mjs` imports the other modules
        title="LC-SVNE: survivable virtual networks",
        update_title=None,
        enable_mcp=False,
        shared_storage=None,
    )
    _use_relative_addresses(app)
    app.server.config["MAX_CONTENT_LENGTH"] = 2 * MAX_UPLOAD  # an upload comes in base64
    app.server.extensions["runs"] = runs  # for `panels.scene_of`
    behaviours = {name: view.ACTIONS.behaviours for name, view in CHANNELS.items()}
    app.layout = shell.layout(runs, address or Address.of(), behaviours)
    for name, view in CHANNELS.items():
        _connect(app, f"{name}_command", f"{name}_reply", partial(view.answer, runs))
    return app


def _connect(app: Dash, command: str, reply: str, answer: Callable[[Command], Any]) -> None:
    """The server's end of a channel; `assets/ui/wire.mjs` has the browser's."""
    respond = app.callback(Output(reply, "data"), Input(command, "data"), prevent_initial_call=True)
    respond(partial(_once_compiled, answer))
    app.clientside_callback(_HAND_OVER % reply, Input(reply, "data"))


def _once_compiled(answer: Callable[[Command], Any], data: Any) -> dict[str, Any]:
    if isinstance(data, dict) and not warming.is_ready(within=1):
        return {"serial": data.get("serial"), "compiling": True}
    return answer_safely(answer, data)


def _use_relative_addresses(app: Dash) -> None:
    """Let the page load behind a proxy that serves it under any path, as JupyterHub's does."""
    if app.config.requests_pathname_prefix == "/":
        dict.update(app.config, requests_pathname_prefix="./")  # Dash itself takes only "/…"


def _share_one_heap() -> None:
    """Make glibc's threads share a heap, so that the memory of an evicted run is reused."""
    arena_max = -8
    with suppress(OSError, AttributeError):
        ctypes.CDLL("libc.so.6").mallopt(arena_max, 1)
