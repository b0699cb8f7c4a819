"""What a browser sends: its whole state, and one thing to do to it."""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from pydantic import BaseModel, ValidationError

from dashboard import IN_BROWSER
from dashboard.state import store
from dashboard.ui.labels import as_sentence
from lcsvne.errors import InputError
from lcsvne.simulation.replay import Unfinished, patience


class Command(BaseModel):
    """A tab's state and one action. It gives the same reply each time, so it can be resent."""

    serial: int
    state: Any = None
    action: str
    value: Any = None
    tab: str = ""  # a random name, by which a sweep knows who is still watching
    screen: Any = None  # the room for the view's map, and its camera: see `maps.screen`
    rounds: int = 0  # how often it has come back unfinished
    copies: list[str] | None = None  # of the designs that the server said it lacks


def answer_safely(answer: Callable[[Command], dict[str, Any]], data: Any) -> dict[str, Any] | None:
    """Answer a command. A fault of ours gets a reply too, or it would be resent for ever."""
    try:
        command = Command.model_validate(data)
    except ValidationError:
        return None
    if missing := _missing_designs(command):
        return {"serial": command.serial, "missing": missing}
    try:
        # A long simulation takes turns with other visitors, and shows its progress.
        with patience(0.4 if IN_BROWSER else min(1 + max(command.rounds, 0) / 4, 4)):
            return answer(command)
    except Unfinished as progress:
        decided, wanted = progress.args
        return {"serial": command.serial, "unfinished": decided, "of": wanted}
    except Exception as error:
        logging.getLogger(__name__).exception("The action %r failed", command.action)
        log = "the browser's console" if IN_BROWSER else "the server's log"
        message = f"That could not be done ({type(error).__name__}); {log} has the details."
        return reply(command, None, message, fault=True)


def _missing_designs(command: Command) -> list[str]:
    """The designs that a command names and the server lacks, unless it brings copies."""
    if command.copies is None:
        named = store.NAME.findall(json.dumps([command.state, command.value]))
        return [name for name in list(dict.fromkeys(named))[:4] if not store.has(name)]
    for copy in command.copies[:4]:
        with suppress(InputError):
            store.put_unchecked(store.unpacked(copy))
    return []


def reply(command: Command, state: BaseModel | None, message: str, **frame: Any) -> dict[str, Any]:
    return {
        "serial": command.serial,
        "state": state and state.model_dump(mode="json"),
        "message": as_sentence(message),
        **frame,
    }
