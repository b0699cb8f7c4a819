"""Builds the Dash app."""

import ctypes
import mimetypes
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from dash import Dash, Input, Output, no_update

from dashboard import ASSETS, channels, shell, warming
from dashboard.saving.address import Address
from dashboard.state.limits import MAX_UPLOAD
from dashboard.state.runs import Runs
from dashboard.state.uploads import runs_opening
from dashboard.ui.markup import palette_style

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
    with warming.without_waiting():
        runs = runs_opening(scenario_file, algorithm)
    _share_one_heap()
    mimetypes.add_type("text/javascript", ".mjs")  # not every system knows it
    sys.setswitchinterval(0.0005)  # a long simulation must not hold up the other threads' replies
    return app_for(runs, address or Address.of())


def app_for(runs: Runs, address: Address) -> Dash:
    """The page that offers these runs, with a callback for each channel."""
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
    behaviours = {name: channels.module_of(name).ACTIONS.behaviours for name in channels.CHANNELS}
    app.layout = shell.layout(runs, address, behaviours)
    for name in channels.CHANNELS:
        _connect(app, runs, name)
    return app


def _connect(app: Dash, runs: Runs, channel: str) -> None:
    """The server's end of a channel; `assets/ui/wire.mjs` has the browser's."""
    command, reply = f"{channel}_command", f"{channel}_reply"
    respond = app.callback(Output(reply, "data"), Input(command, "data"), prevent_initial_call=True)
    respond(partial(_answer, runs, channel))
    app.clientside_callback(_HAND_OVER % reply, Input(reply, "data"))


def _answer(runs: Runs, channel: str, data: Any) -> Any:
    with warming.without_waiting():
        return channels.answer(runs, channel, data) or no_update


def _use_relative_addresses(app: Dash) -> None:
    """Let the page load behind a proxy that serves it under any path, as JupyterHub's does."""
    if app.config.requests_pathname_prefix == "/":
        dict.update(app.config, requests_pathname_prefix="./")  # Dash itself takes only "/…"


def _share_one_heap() -> None:
    """Make glibc's threads share a heap, so that the memory of an evicted run is reused."""
    arena_max = -8
    with suppress(OSError, AttributeError):
        ctypes.CDLL("libc.so.6").mallopt(arena_max, 1)
