"""Saving and Share: what is saved of the Live view's run."""

from typing import Any, NamedTuple

from dashboard.saving import exports, links
from dashboard.state import store
from dashboard.state.live import restored
from dashboard.state.runs import Runs
from dashboard.ui.actions import Actions
from dashboard.ui.channel import Command, reply
from lcsvne.errors import InputError
from lcsvne.formats.validation import within

MOST_COPY = 1_500_000  # characters, packed; a browser's storage holds about five million

_Fields = dict[str, Any]


class _Asker(NamedTuple):
    runs: Runs
    state: Any  # Live's, as the tab sent it


ACTIONS = Actions[_Asker, _Fields]()


def answer(runs: Runs, command: Command) -> _Fields:
    try:
        fields = ACTIONS.run(_Asker(runs, command.state), command.action, command.value)
    except InputError as error:
        return reply(command, None, str(error))
    return reply(command, None, "", **fields)


@ACTIONS.declare(quiet=True)
def copy(asker: _Asker, name: str) -> _Fields:
    """A design, packed, for the tab to keep."""
    packed = store.packed(store.text_of(name)) if store.has(name) else ""
    return {"copy": packed if len(packed) <= MOST_COPY else ""}


@ACTIONS.declare()
def qr(asker: _Asker, text: str) -> _Fields:
    return {"qr": links.qr_code(text[: 2 * links.MAX_LINK])}


@ACTIONS.declare()
def link(asker: _Asker, code: str) -> _Fields:
    with within("This link could not be opened"):
        moment = links.open_link(asker.runs, code)
    return {"moment": moment.model_dump(mode="json", exclude={"design"})}


@ACTIONS.declare()
def share(asker: _Asker, views: Any) -> _Fields:
    state = restored(asker.runs, asker.state)
    return {"link": links.link_to(asker.runs, state, views), "most": links.MAX_LINK}


@ACTIONS.declare(slow=True)
def save(asker: _Asker, kind: exports.Export) -> _Fields:
    state = restored(asker.runs, asker.state)
    ending, make = exports.EXPORTS[kind]
    name = asker.runs.file_name(state.run, ending.format(algorithm=state.run.algorithm))
    return {"download": {"name": name, "text": make(asker.runs, state)}}
