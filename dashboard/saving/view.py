"""Saving and Share: what is saved of the Live view's run."""

from typing import Any

from dashboard.saving import exports, links
from dashboard.saving.qr import qr_code
from dashboard.state import store
from dashboard.state.live import restored
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from lcsvne.errors import InputError
from lcsvne.formats.validation import within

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
    if action == "qr":
        return {"qr": qr_code(str(value)[: 2 * links.MAX_LINK])}
    if action == "link":
        with within("This link could not be opened"):
            moment = links.open_link(runs, str(value))
        return {"moment": moment.model_dump(mode="json", exclude={"design"})}
    state = restored(runs, data)
    if action == "share":
        return {"link": links.link_to(runs, state, value), "most": links.MAX_LINK}
    if action == "save" and value in list(exports.EXPORTS):
        ending, make = exports.EXPORTS[value]
        name = runs.file_name(state.run, ending)
        return {"download": {"name": name, "text": make(runs, state)}}
    raise InputError(f"action: {action!r} is unknown")
