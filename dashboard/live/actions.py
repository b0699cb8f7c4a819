"""All the actions of the Live view. Those in this file put another run on screen."""

from typing import Any

from pydantic import BaseModel

from dashboard import IN_BROWSER
from dashboard.lessons import book
from dashboard.live import breakpoints, failing, reloading, selecting, stepping
from dashboard.live.context import LiveContext
from dashboard.state import store
from dashboard.state.live import Bookmark, LiveState, Nothing, opening, restored
from dashboard.state.runs import Run, Runs
from dashboard.ui.actions import REFRESH, Actions
from lcsvne.errors import InputError
from lcsvne.formats.validation import check, within
from lcsvne.registry.plugins import find_algorithm

ACTIONS = Actions(
    stepping.ACTIONS, breakpoints.ACTIONS, selecting.ACTIONS, failing.ACTIONS, reloading.ACTIONS
)


@ACTIONS.declare(**REFRESH)
@ACTIONS.declare("adopt", repeat="latest", quiet=True, aim="subject")  # a state from elsewhere
@ACTIONS.declare("start", aim="whole")  # of play
def show(live: LiveContext) -> LiveState:
    return live.state


class _Destination(BaseModel):
    live: dict[str, Any]


@ACTIONS.declare(pauses=True, aim="subject")
def restore(live: LiveContext, destination: _Destination) -> LiveState:
    """Undo or redo: go to a state from the tab's history, if that can still be shown."""
    live.change = ""
    with within("Nothing has changed"):
        state = restored(live.runs, destination.live)
        if state.run.is_own:
            store.text_of(state.run.scenario)
    return state


@ACTIONS.declare(repeat="again", pauses=True, aim="subject", follows=True, animates=True)
def lesson(live: LiveContext, mark: Bookmark | None) -> LiveState:
    """Go to a page, or with None stay on its run. All the pages count as one change."""
    state = live.state
    if not mark:
        return state.but(lesson=None)
    is_turning = state.lesson and book.page(live.runs, state.lesson).state.sides == state.sides
    live.change = "" if is_turning else "play the talk" if mark.talk else "open the lesson"
    return book.page(live.runs, mark).state.but(lesson=mark)


@ACTIONS.declare(quiet=True, aim="keep")
def explore(live: LiveContext) -> LiveState:
    """Leave the page, and keep the way back to it."""
    return live.state.off_page()


class _SweptRun(Run):
    """A run of a sweep, with the numbers of its limits on delay and its random failures."""

    delay_stretch: float = 0
    mtbf: float = 0
    link_mtbf: float = 0
    site_mtbf: float = 0
    mttr: float = 0.1


@ACTIONS.declare("open", quiet=True)
def open_swept_run(live: LiveContext, swept: _SweptRun) -> LiveState:
    """Show a run of a sweep, with all its requests arrived."""
    run = Run(**swept.model_dump(include=set(Run.model_fields)))
    added = ["delay limits"] * bool(swept.delay_stretch)
    added += ["failures"] * bool(swept.mtbf or swept.link_mtbf or swept.site_mtbf)
    if added:
        plain = live.runs.design(run)
        workload = plain.workload.but(**swept.model_dump(exclude=set(Run.model_fields)))
        title = f"{plain.title[:160]}, with {' and '.join(added)}"
        run = run.but(scenario=store.put(plain.but(workload=workload, title=title)))
    live.change = "open a run from Compare"
    if IN_BROWSER:  # its end is minutes away
        return opening(live.runs, run)
    live.message = "This is that run at its last arrival. Here the warm-up counts too."
    return LiveState(run=run, position=live.runs.replay(run).last_arrival)


@ACTIONS.declare("configure")
def set_up(live: LiveContext, changes: dict[str, Any]) -> LiveState:
    return configure(live.runs, live.state, changes).but(lesson=live.state.off_page().lesson)


def configure(runs: Runs, state: LiveState, changes: dict[str, Any]) -> LiveState:
    """Change the set-up. Another algorithm keeps the moment, and another load the arrival."""
    old, state = state.run, state.but(lesson=None)
    if "rival" in changes:
        rival = changes.pop("rival")
        state = state.but(rival=find_algorithm(rival).name if rival else None)
        if state.rival == changes.get("algorithm", old.algorithm):
            raise Nothing(f"{state.rival} is running already. Choose another to run beside it.")
    elif state.rival and changes.get("algorithm") == state.rival:
        state = state.but(rival=old.algorithm)  # the two change sides
    if changes.get("scenario", old.scenario) != old.scenario:
        changes = {"load": runs.usual(str(changes["scenario"])).load, **changes}
    new = check(Run, old.model_dump() | changes)
    if (new.scenario, new.seed) != (old.scenario, old.seed):
        return opening(runs, new.untouched).but(rival=state.rival)
    if (new.load, new.requests) == (old.load, old.requests):
        return state.but(run=new)
    before, plain = runs.replay(old), runs.replay(new.untouched)
    arrivals = [before.arrivals_by(slot) for slot in before.schedule.injected]
    if arrivals and arrivals[-1] > new.requests:
        raise InputError(
            f"requests: {new.requests:,} would end the run before your failure or repair after "
            f"request {arrivals[-1]:,}; remove that under Events first"
        )
    moved = tuple(
        (plain.after_arrival(count - 1), risk, fails)
        for count, (_, risk, fails) in zip(arrivals, old.injections, strict=True)
    )
    now = plain.after_arrival(min(before.arrivals_by(state.position), len(plain.arrival_slots)) - 1)
    passed = before.injections_by(state.position)
    return state.at(now + passed).but(run=new.but(injections=moved))
