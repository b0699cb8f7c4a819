"""A blank design, and one with a request added."""

from itertools import count
from typing import Any

from dashboard.editor.draft import DraftRequest
from dashboard.state.design import Design
from dashboard.state.live import LiveState
from dashboard.state.revision import revised
from dashboard.state.runs import Runs
from dashboard.ui import typed


def blank() -> Design:
    substrate: Any = {"nodes": [{"id": "A", "capacity": 30, "x": 0, "y": 0}], "links": []}
    workload = Design.model_fields["workload"].default.but(nodes=(2, 3), load=5)
    return Design(title="My scenario", substrate=substrate, workload=workload)


def submitted(runs: Runs, live: LiveState, draft: DraftRequest) -> LiveState:
    """Add the drawn request at the time on screen, and go to just after its arrival."""
    replay, fields = runs.replay(live.run), runs.design(live.run).model_dump()
    ids = set(replay.scenario.requests.ids)
    prefix = "own" if fields["random"] or len(ids) > 9 else "r"
    name = typed.unused((f"{prefix}{number}" for number in count(1)), ids)
    time = replay.moment(live.position).time if len(replay.schedule) else 1
    fields["requests"].append(draft.request(name, time))
    state = revised(runs, live, fields)
    new = runs.replay(state.run)
    return state.at(new.after_arrival(new.scenario.requests.ids.index(name)))
