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
    graph: str = ""  # the key of the substrate that the browser has drawn already


def read_command(data: Any) -> Command:
    try:
        return Command.model_validate(data)
    except ValidationError:
        raise PreventUpdate from None
