"""The debugger's question to Exact. It has a channel of its own, so stepping goes on meanwhile."""

from threading import Lock
from typing import Any

from dashboard.debugger.state import DebuggerState, worked_out
from dashboard.state.runs import Runs
from dashboard.ui.actions import Actions
from dashboard.ui.channel import Command, reply
from lcsvne.errors import InputError
from lcsvne.explanation.could_fit import ask
from lcsvne.explanation.situation import Situation
from lcsvne.formats.validation import check

_solving = Lock()  # one at a time in a worker, which leaves its other threads to everyone else


ACTIONS = Actions[Situation, dict[str, Any]]()


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    try:
        situation = worked_out(runs, check(DebuggerState, command.state)).story.situation
        return reply(command, None, "", **ACTIONS.run(situation, command.action, command.value))
    except InputError as error:
        return reply(command, None, str(error))


@ACTIONS.declare("ask", slow=True)
def could_fit(situation: Situation) -> dict[str, Any]:
    if not _solving.acquire(blocking=False):
        raise InputError("The solver is busy with another question. Try again shortly.")
    try:
        return {"finding": ask(situation).model_dump(mode="json")}
    finally:
        _solving.release()
