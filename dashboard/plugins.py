"""The channel on which a tab asks whether a plug-in's file has been saved."""

from pathlib import Path
from typing import Any

from dashboard.compare.layout import algorithm_boxes
from dashboard.live import setup
from dashboard.state.runs import Runs
from dashboard.ui import breakpoint_form
from dashboard.ui.actions import Actions
from dashboard.ui.channel import Command, reply
from lcsvne.errors import InputError
from lcsvne.registry.plugins import reload_plugins, watched

ACTIONS = Actions[None, dict[str, Any]]()


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    return reply(command, None, "", **ACTIONS.run(None, command.action, command.value))


@ACTIONS.declare(repeat="latest", quiet=True, slow=True)
def look(_: None) -> dict[str, Any]:
    """Load the files that have changed. The tab compares their versions with those that it knew."""
    trouble = ""
    try:
        reload_plugins()
    except InputError as error:
        trouble = f"{str(error).removesuffix('.')}. The code that was loaded last goes on running."
    menus = setup.menus() | {
        "stop_differs": breakpoint_form.rivals(),
        "sweep_algorithms": algorithm_boxes(),
    }
    files = [[Path(path).name, version] for path, version in watched().items()]
    return {"files": files, "trouble": trouble, "menus": menus}
