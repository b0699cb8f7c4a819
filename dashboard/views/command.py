"""What a browser sends: its whole state, and one thing to do to it."""

import logging
from collections.abc import Callable
from typing import Any

from dash.exceptions import PreventUpdate
from pydantic import BaseModel, ValidationError


class Command(BaseModel):
    """Sending one twice gives the same reply, so a lost reply costs nothing."""

    serial: int
    state: Any = None
    action: str
    value: Any = None
    tab: str = ""  # a random name, by which a sweep knows who is still watching
    drawn: list[str] = []  # the keys of the graphs whose elements the browser has


def answer_safely(answer: Callable[[Command], dict[str, Any]], data: Any) -> dict[str, Any]:
    """A fault of ours gets a reply too, or the browser would send the command for ever."""
    try:
        command = Command.model_validate(data)
    except ValidationError:
        raise PreventUpdate from None
    try:
        return answer(command)
    except Exception as error:
        logging.getLogger(__name__).exception("The action %r failed", command.action)
        message = f"The server could not do that ({type(error).__name__}); its log has the details."
        return reply(command, None, message, fault=True)


def reply(command: Command, state: BaseModel | None, message: str, **frame: Any) -> dict[str, Any]:
    return {
        "serial": command.serial,
        "state": state and state.model_dump(mode="json"),
        "message": message[:1].upper() + message[1:],
        **frame,
    }
