"""Builds the Dash app."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from dashboard.ids import Field, Id
from dashboard.runs import Runs
from dashboard.views import live, shell
from lcsvne.algorithms.registry import ALGORITHMS
from lcsvne.cli.console import tell
from lcsvne.graph.compiled import announcing_compilation
from lcsvne.simulation.simulator import Simulator
from lcsvne.workload import catalogue

# A checkout has the assets beside this package, and a wheel has them inside it.
_PACKAGE = Path(__file__).parent
_ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"


def create_app(scenario_file: Path | None = None) -> Dash:
    runs = Runs(scenario_file)
    _load_kernels()
    app = Dash(
        __name__,
        assets_folder=str(_ASSETS),
        title="LC-SVNE: survivable virtual networks",
        update_title=None,
        eager_loading=True,
        enable_mcp=False,
        shared_storage=None,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", f'<link rel="icon" href="{app.get_asset_url("icon.svg")}">'
    )
    app.layout = shell.layout(runs)
    _connect(app, Id.LIVE_COMMAND, Id.LIVE_REPLY, partial(live.answer, runs))
    for field in Field:
        changed = f"value => lcsvne.live.configure('{field}', value)"
        app.clientside_callback(changed, Input(field, "value"), prevent_initial_call=True)
    return app


def _connect(app: Dash, command: Id, reply: Id, answer: Callable[[Any], Any]) -> None:
    """The server's end of a channel; `assets/10-channel.js` has the browser's."""
    app.callback(Output(reply, "data"), Input(command, "data"), prevent_initial_call=True)(answer)
    app.clientside_callback(ClientsideFunction("channels", reply), Input(reply, "data"))


def _load_kernels() -> None:
    """Compile or load them now, so that no click has to wait for it."""
    with announcing_compilation(tell):
        scenario = catalogue.generate(requests=5)
        for algorithm in ALGORITHMS.values():
            list(Simulator(scenario, algorithm).run())
