"""What an action of the Live view works on."""

from dataclasses import dataclass

from dashboard.maps.screen import Screen
from dashboard.state.live import LiveState
from dashboard.state.runs import Runs
from dashboard.ui.actions import Behaviour
from lcsvne.simulation.replay import Replay

CHOICE = Behaviour(pauses=True, aim="subject")  # of an action that chooses what to look at


@dataclass
class LiveContext:
    runs: Runs
    state: LiveState
    screen: Screen
    change: str | None = None  # for Undo, if the action words it itself; "" leaves no entry

    @property
    def replay(self) -> Replay:
        return self.runs.replay(self.state.run)

    @property
    def rival(self) -> Replay | None:
        return self.runs.replay(self.state.sides[1]) if self.state.rival else None
