"""What an action of the Live view works on."""

from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from dashboard.maps.screen import Screen
from dashboard.state.live import LiveState
from dashboard.state.runs import Index, Run, Runs
from dashboard.ui.actions import Behaviour
from lcsvne.simulation.replay import Replay

CHOICE = Behaviour(pauses=True, aim="subject")  # of an action that chooses what to look at


class Debugged(BaseModel):
    """What Live reads of the debugger's state."""

    run: Run
    request: Index


@dataclass
class LiveContext:
    runs: Runs
    state: LiveState
    screen: Screen
    change: str | None = None  # for Undo, if the action words it itself; "" leaves no entry
    message: str = ""
    visit: tuple[str, dict[str, Any] | None] | None = None  # a view to go on to, with its state

    @property
    def replay(self) -> Replay:
        return self.runs.replay(self.state.run)

    @property
    def rival(self) -> Replay | None:
        return self.runs.replay(self.state.sides[1]) if self.state.rival else None

    def debug(self, state: LiveState, run: Run, number: int, **more: Any) -> None:
        """Go on to the debugger, at a request of one side of `state`."""
        beside = next((side.algorithm for side in state.sides if side != run), None)
        subject = {"run": run.model_dump(mode="json"), "request": number, "beside": beside}
        self.visit = "debugger", subject | more
