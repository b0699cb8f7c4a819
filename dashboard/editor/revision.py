"""From the Live state and a changed design to the Live state of the new run."""

from bisect import bisect_left
from itertools import count
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from dashboard.editor.draft import Draft
from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.live import LiveState
from dashboard.state.runs import Runs
from dashboard.ui import typed
from lcsvne.formats.validation import check

_DESIGN = TypeAdapter(Design)


def blank() -> Design:
    substrate: Any = {"nodes": [{"id": "A", "capacity": 30, "x": 0, "y": 0}], "links": []}
    workload = Design.model_fields["workload"].default.but(nodes=(2, 3), load=5)
    return Design(title="My scenario", substrate=substrate, workload=workload)


def revised(runs: Runs, live: LiveState, fields: dict[str, Any]) -> LiveState:
    """The moment and the user's failures keep their place, or else their time."""
    if not live.run.is_own and fields["title"] == runs.title(live.run):
        fields = fields | {"title": f"{fields['title'][:190]}, edited"}
    design = check(_DESIGN, fields)
    run = live.run.untouched.but(scenario=store.put(design))
    if design.random and not live.run.is_generated:
        run = run.but(load=design.workload.load)
    old, plain = runs.replay(live.run), runs.replay(run)
    times = np.delete(old.schedule.time, old.schedule.injected)
    common = min(len(times), len(plain.schedule))
    same = int(np.append(times[:common] == plain.schedule.time[:common], False).argmin())

    def moved(after: int) -> int:
        if after <= same:
            return after
        return max(same, int(np.searchsorted(plain.schedule.time, times[after - 1], "right")))

    substrate, passed = plain.scenario.substrate, bisect_left(old.schedule.injected, live.position)
    injections, position = [], moved(live.position - passed)
    for number, (after, site, fails) in enumerate(live.run.injections):
        now = substrate.index.get(old.scenario.substrate.ids[site])
        if now is not None and substrate.capacity[now]:
            injections.append((moved(after), now, fails))
            position += number < passed
    run = run.but(injections=tuple(injections))
    return LiveState(run=run, rival=live.rival, position=position)


def submitted(runs: Runs, live: LiveState, draft: Draft) -> LiveState:
    """Just after the request has arrived, at the time on screen."""
    replay, fields = runs.replay(live.run), runs.design(live.run).model_dump()
    ids = set(replay.scenario.requests.ids)
    prefix = "own" if fields["random"] or len(ids) > 9 else "r"
    name = typed.unused((f"{prefix}{number}" for number in count(1)), ids)
    time = replay.moment(live.position).time if len(replay.schedule) else 1
    fields["requests"].append(draft.request(name, time))
    state = revised(runs, live, fields)
    new = runs.replay(state.run)
    return state.at(new.after_arrival(new.scenario.requests.ids.index(name)))
