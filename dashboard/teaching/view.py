"""The talk's editor and the exercises: a command in, and a changed talk or a file out."""

from typing import Any

from dashboard.lessons import talk as talks
from dashboard.lessons.talk import Talk
from dashboard.state import store
from dashboard.state.live import Nothing
from dashboard.state.runs import Runs
from dashboard.teaching import editing, exercises
from dashboard.teaching.slides import StillWorking, slides_html
from dashboard.teaching.talk_form import talk_form
from dashboard.ui.channel import Command, reply
from lcsvne.errors import InputError
from lcsvne.formats.validation import within
from lcsvne.wording import counted, file_stem

MOST_COPY = 1_500_000  # characters, packed; a browser's storage holds about five million


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Whatever goes wrong with the action, the talk stays as it was."""
    states = command.state if isinstance(command.state, dict) else {}
    message = ""
    fields: dict[str, Any] = {}
    if command.action in exercises.ACTIONS:
        try:
            fields = exercises.answer(runs, command.action, command.value)
        except InputError as error:
            message = str(error)
        return reply(command, None, message, **fields)
    try:
        talk = talks.stored(str(states["talk"])) if states.get("talk") else Talk()
    except InputError as error:
        talk, message = Talk(), f"Your talk could not be restored ({error})."
    try:
        talk, fields = _act(runs, talk, command, states.get("live"))
        if command.action == "add":
            message = f"Added as page {len(talk.pages)}. Lessons › My talk has its caption."
        elif command.action == "upload":
            message = f"Opened “{talk.title}”, with {counted(len(talk.pages), 'page')}."
    except (InputError, Nothing) as error:
        message = str(error)
    except StillWorking:
        message, fields = "Working out a plan for one of the pages…", {"again": True}
    return reply(command, None, message, form=talk_form(runs, talk), **fields)


def _act(runs: Runs, talk: Talk, command: Command, live: Any) -> tuple[Talk, dict[str, Any]]:
    action, value = command.action, command.value
    if action == "show":
        return talk, {}
    if action == "save":
        return talk, {"download": _file(runs, talk, value, command.tab)}
    if action == "upload":
        with within("Not opened, and your talk is as it was"):
            changed = editing.uploaded(runs, value)
            return changed, _kept(changed)
    changed = editing.changed(runs, talk, action, value, live)
    return changed, _kept(changed)


def _kept(talk: Talk) -> dict[str, Any]:
    """Store a talk, and give the browser its name and a copy."""
    text = talk.text()
    copy = store.packed(text)
    if len(copy) > MOST_COPY:
        raise InputError(
            f"a talk may take {MOST_COPY / 1e6:g} MB when it is packed, and this would take "
            f"{len(copy) / 1e6:.1f} MB; use a scenario with fewer requests"
        )
    return {"talk": {"name": store.put_unchecked(text), "copy": copy}}


def _file(runs: Runs, talk: Talk, kind: Any, tab: str) -> dict[str, str]:
    if not talk.pages:
        raise Nothing("The talk has no page yet.")
    name = file_stem(talk.title)
    if kind == "talk":
        return {"name": f"{name}.talk.json", "text": talk.text()}
    return {"name": f"{name}.html", "text": slides_html(runs, talk, kind == "notes", tab)}
