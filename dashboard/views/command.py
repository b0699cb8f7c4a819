"""What a browser sends: its whole state, and one thing to do to it."""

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


def read_command(data: Any) -> Command:
    try:
        return Command.model_validate(data)
    except ValidationError:
        raise PreventUpdate from None


def reply(command: Command, state: BaseModel | None, message: str, **frame: Any) -> dict[str, Any]:
    return {
        "serial": command.serial,
        "state": state and state.model_dump(mode="json"),
        "message": message[:1].upper() + message[1:],
        **frame,
    }
