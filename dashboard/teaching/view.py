"""The talk's editor and the exercises: a command in, and a changed talk or a file out."""

from typing import Any, Literal

from dashboard.lessons import talk as talks
from dashboard.lessons.talk import Talk
from dashboard.saving.view import MOST_COPY
from dashboard.state import store
from dashboard.state.live import Nothing
from dashboard.state.runs import Runs
from dashboard.teaching import editing, exercises
from dashboard.teaching.editing import TalkContext
from dashboard.teaching.slides import StillWorking, slides_html
from dashboard.teaching.talk_form import talk_form
from dashboard.ui.actions import REFRESH, Actions
from dashboard.ui.channel import Command, reply
from lcsvne.errors import InputError
from lcsvne.wording import file_stem

ACTIONS = Actions(editing.ACTIONS, exercises.ACTIONS)


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Carry out a command, and return the form. A refused action changes nothing."""
    states = command.state if isinstance(command.state, dict) else {}
    context = TalkContext(runs, Talk(), states.get("live"), command.tab)
    try:
        context.talk = talks.stored(str(states["talk"])) if states.get("talk") else Talk()
    except InputError as error:
        context.message = f"Your talk could not be restored ({error})."
    talk = context.talk
    try:
        fields = ACTIONS.run(context, command.action, command.value) or {}
        if context.talk is not talk:
            fields, talk = _kept(context.talk), context.talk
    except (InputError, Nothing) as error:
        context.message, fields = str(error), {}
    except StillWorking:
        context.message, fields = "Working out a plan for one of the pages…", {"again": True}
    return reply(command, None, context.message, form=talk_form(runs, talk), **fields)


@ACTIONS.declare(**REFRESH)
def show(context: TalkContext) -> None:
    pass


@ACTIONS.declare(slow=True)
def save(context: TalkContext, kind: Literal["talk", "slides", "notes"]) -> dict[str, Any]:
    talk = context.talk
    if not talk.pages:
        raise Nothing("The talk has no page yet.")
    name = file_stem(talk.title)
    if kind == "talk":
        return {"download": {"name": f"{name}.talk.json", "text": talk.text()}}
    talk_form(context.runs, talk)  # so that the reply needs no further turn after the export
    text = slides_html(context.runs, talk, kind == "notes", context.tab)
    return {"download": {"name": f"{name}.html", "text": text}}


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
