"""The Live view: a command from the browser in, a whole frame out."""

from typing import Any

from dashboard.lessons import book
from dashboard.live import charts, figures, lesson_bar, setup, side_panel, story
from dashboard.live.actions import ACTIONS
from dashboard.live.context import LiveContext
from dashboard.live.headline import headline
from dashboard.live.map import live_drawing
from dashboard.live.subject import Subject, subject_of
from dashboard.maps.frame import map_frame
from dashboard.maps.screen import Screen
from dashboard.state.live import (
    LiveState,
    Nothing,
    describe_change,
    first_state,
    restored,
    within_run,
)
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from dashboard.ui.markup import Node
from lcsvne.errors import InputError

_OPENED = "This is that run at its last arrival. Here the warm-up counts too."
_NOW = {"question": "exposure", "when": "now", "among": "facility"}
_RANKINGS = {
    "networks": _NOW | {"by": "moved"},
    "nodes": _NOW | {"by": "moved"},
    "revenue": _NOW | {"by": "moved_revenue"},
    "down": _NOW | {"by": "down"},
    "pairs": _NOW | {"by": "down", "among": "pairs"},
}


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Carry out a command, and return the frame. A refused action changes nothing."""
    screen = Screen.of(command.screen)
    try:
        state = first_state(runs) if command.state is None else restored(runs, command.state)
        if state.lesson:
            book.page(runs, state.lesson)
    except InputError as error:
        state = first_state(runs)
        message = f"This tab's run could not be restored ({error}), so a new one has started."
        frame = _frame(runs, state, screen)
        return reply(command, state, message, refused=True, change="start anew", **frame)
    if state.tab == "risk":
        return _from_ranking(runs, command, state, screen)
    try:
        live = LiveContext(runs, state, screen)
        new = ACTIONS.run(live, command.action, command.value)
        within_run(new, runs.replay(new.run))
        change = describe_change(runs, state, new) if live.change is None else live.change
        message = _OPENED * (command.action == "open")
        visit = None
        if command.action in ("lesson", "restore") and new.lesson:
            visit = book.page(runs, new.lesson).visit or ("live", None)
        return reply(command, new, message, change=change, visit=visit, **_frame(runs, new, screen))
    except (InputError, Nothing) as error:  # a plug-in's fault may show only in the frame
        unmoved = screen.model_copy(update={"aim": "keep"})
        return reply(command, state, str(error), refused=True, **_frame(runs, state, unmoved))


def _from_ranking(runs: Runs, command: Command, state: LiveState, screen: Screen) -> dict[str, Any]:
    """Open a state that was stored with a ranking on show. That is in Plan now, so send it on."""
    ranking = None if state.supposed or state.lesson else _RANKINGS[state.ranking]
    if state.lesson:
        state = book.page(runs, state.lesson).state.but(lesson=state.lesson)
    state = state.but(tab="story", ranking="networks")
    return reply(command, state, "", ranking=ranking, **_frame(runs, state, screen))


def _frame(runs: Runs, state: LiveState, screen: Screen) -> dict[str, Any]:
    subject = subject_of(runs, state)
    scene, *others = scenes = subject.scenes
    rival = others[0].replay if others else None
    # A stored state may have the same algorithm on both sides.
    drawings = {
        side.replay.algorithm.name + " (beside)" * side.is_rival: live_drawing(subject, side)
        for side in scenes
    }
    return {
        "title": runs.title(state.run),
        "generated": state.run.is_generated,
        "arrivals": scene.moment.arrivals,
        "requests": len(scene.replay.scenario.requests),
        "sites": scene.substrate.size,
        "ended": next(scene.replay.events_after(scene.moment.position, rival), None) is None,
        "request": max(scene.moment.arrivals - 1, 0) if subject.number is None else subject.number,
        "failing": bool(subject.outage and subject.outage.fails),
        "map": map_frame(drawings, screen),
        "charts": {
            "blocking_chart": charts.blocking(scenes),
            "revenue_chart": charts.revenue(scenes),
        },
        "panels": _panels(runs, subject),
    }


def _panels(runs: Runs, subject: Subject) -> dict[str, Node]:
    state = subject.state
    panels = {
        "setup_summary": setup.summary(runs, state),
        "tabs": side_panel.tab_bar(subject),
        "headline": headline(subject).markup(),
        "content": side_panel.content(subject),
        "actions": story.actions(subject),
        "blocking": figures.blocking(subject.scenes),
        "revenue": figures.revenue(subject.scenes),
        "timeline_marks": figures.marks(subject.scene),
        "clock": figures.clock(subject.scene),
        "lesson": lesson_bar.bar(runs, state.lesson) if state.lesson else None,
    }
    if subject.is_paired:
        panels["own_heading"] = side_panel.heading(subject, 0)
        panels["rival_heading"] = side_panel.heading(subject, 1)
    return panels
