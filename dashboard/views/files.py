"""The File menu: what is saved of the Live view's run."""

from typing import Any

from dashboard import exports, store
from dashboard.runs import Runs
from dashboard.views.command import Command, reply
from dashboard.views.live_state import restored
from lcsvne.errors import InputError

_MOST_COPY = 1_500_000  # characters; a tab's storage holds about five million


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    try:
        return reply(
            command, None, "", **_answer(runs, command.state, command.action, command.value)
        )
    except InputError as error:
        return reply(command, None, str(error))


def _answer(runs: Runs, data: Any, action: str, value: Any) -> dict[str, Any]:
    if action == "copy":
        copy = store.packed(store.text_of(str(value))) if store.has(str(value)) else ""
        return {"copy": copy if len(copy) <= _MOST_COPY else ""}
    state = restored(runs, data)
    if action == "save" and value in list(exports.EXPORTS):
        ending, make = exports.EXPORTS[value]
        name = exports.file_name(runs, state, ending)
        return {"download": {"name": name, "text": make(runs, state)}}
    raise InputError(f"action: {action!r} is unknown")
