"""The Live view: a command from the browser in, a whole frame out."""

from collections.abc import Callable
from typing import Any

from dashboard.lessons import book
from dashboard.live import charts, customers, figures, headline, lesson_bar, lists, setup, story
from dashboard.live.actions import ACTIONS
from dashboard.live.context import LiveContext
from dashboard.live.map import live_drawing
from dashboard.live.scene import Scene
from dashboard.live.subject import Subject, Topic, subject_of
from dashboard.maps.frame import map_frame
from dashboard.maps.screen import Screen
from dashboard.state.changes import describe_change
from dashboard.state.live import LiveState, Nothing, first_state, restored, within_run
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from dashboard.ui.markup import Node, group, tabs, tag
from lcsvne.errors import AlgorithmFault, InputError
from lcsvne.formats.validation import check
from lcsvne.simulation.terms import called

_NOW = {"question": "exposure", "when": "now", "among": "facility"}
_RANKINGS = {
    "networks": _NOW | {"by": "moved"},
    "nodes": _NOW | {"by": "moved"},
    "revenue": _NOW | {"by": "moved_revenue"},
    "down": _NOW | {"by": "down"},
    "pairs": _NOW | {"by": "down", "among": "pairs"},
}
_TABS = {"story": "Now", "networks": "Networks", "events": "Events", "figures": "Figures"}


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Carry out a command, and return the frame. A refused action changes nothing."""
    screen = Screen.of(command.screen)
    try:
        state = first_state(runs) if command.state is None else restored(runs, command.state)
        if state.lesson:
            book.page(runs, state.lesson)
    except AlgorithmFault as fault:
        stored = command.state and check(LiveState, command.state)
        return _stopped(runs, command, fault, None, stored)
    except InputError as error:
        if command.state is None:
            raise
        message = f"This tab's run could not be restored ({error}), so a new one has started."
        fresh = answer(runs, command.model_copy(update={"state": None, "action": "show"}))
        return fresh | {"message": message, "refused": True, "change": "start anew"}
    if state.tab == "risk":
        return _from_ranking(runs, command, state, screen)
    live, new = LiveContext(runs, state, screen), state
    try:
        new = ACTIONS.run(live, command.action, command.value)
        within_run(new, runs.replay(new.run))
        change = describe_change(runs, state, new) if live.change is None else live.change
        turns_page = command.action in ("lesson", "restore") or command.state is None
        if not turns_page and (new.sides, new.position) != (state.sides, state.position):
            new = new.off_page()
        if turns_page and new.lesson and new.is_on_page:
            live.visit = book.page(runs, new.lesson).visit or ("live", None)
        frame = _frame(runs, new, screen)
        return reply(command, new, live.message, change=change, visit=live.visit, **frame)
    except (InputError, Nothing) as error:
        if isinstance(error, AlgorithmFault) and runs.place_of(error):
            return _stopped(runs, command, error, state, new)
        unmoved = screen.model_copy(update={"aim": "keep"})
        return reply(command, state, str(error), refused=True, **_frame(runs, state, unmoved))


def _stopped(
    runs: Runs,
    command: Command,
    fault: AlgorithmFault,
    before: LiveState | None,
    wanted: LiveState | None,
) -> dict[str, Any]:
    """Stop just before the request on which a plug-in fails, and open that in the debugger."""
    if not (place := runs.place_of(fault)):
        raise fault
    run, number = place
    state = wanted if wanted and run in wanted.sides else LiveState(run=run)
    state = state.at(runs.replay(run).arrival_slots.item(number)).but(lesson=None)
    live = LiveContext(runs, state, Screen.of(command.screen))
    try:
        frame = _frame(runs, state, live.screen)
    except AlgorithmFault as earlier:  # on the other side
        return _stopped(runs, command, earlier, before, state)
    live.debug(state, run, number)
    name = called(runs.replay(run).scenario.requests[number], "request")
    message = f"{run.algorithm} fails on {name}, so the run stops there."
    change = describe_change(runs, before, state) if before else ""
    return reply(command, state, message, change=change, visit=live.visit, **frame)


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
    shown = max(scene.moment.arrivals - 1, 0) if subject.number is None else subject.number
    is_stopped = state.request is None and any(side.fault for side in scenes)
    return {
        "title": runs.title(state.run),
        "generated": state.run.is_generated,
        "arrivals": scene.moment.arrivals,
        "requests": len(scene.replay.scenario.requests),
        "sites": scene.substrate.size,
        "ended": next(scene.replay.events_after(scene.moment.position, rival), None) is None,
        "request": scene.moment.arrivals if is_stopped else shown,  # for the debugger
        "failing": bool(subject.outage and subject.outage.fails),
        "map": map_frame(drawings, screen),
        "only_customers": scene.only_customers,
        "charts": {} if scene.only_customers else _charts(scenes),
        "panels": _panels(runs, subject),
    }


def _charts(scenes: list[Scene]) -> dict[str, charts.Figure]:
    return {"blocking_chart": charts.blocking(scenes), "revenue_chart": charts.revenue(scenes)}


def _panels(runs: Runs, subject: Subject) -> dict[str, Node]:
    state = subject.state
    page = book.on_show(runs, state)
    panels = {
        "setup_summary": setup.summary(runs, state),
        "tabs": _tab_bar(subject),
        "headline": headline.headline(subject).markup(subject.scene.substrate.labels),
        "content": _content(subject),
        "actions": story.actions(subject),
        "blocking": figures.blocking(subject.scenes),
        "revenue": figures.revenue(subject.scenes),
        "timeline_marks": figures.marks(subject.scene),
        "clock": figures.clock(subject.scene),
        "lesson": lesson_bar.bar(runs, state.lesson) if state.lesson else None,
        "prose": lesson_bar.prose(page.prose) if page else None,
    }
    if subject.scene.only_customers:
        panels["admissions"] = customers.admissions(subject.scenes)
    if subject.is_paired:
        panels["own_heading"] = _heading(subject, 0)
        panels["rival_heading"] = _heading(subject, 1)
    return panels


def _tab_bar(subject: Subject) -> Node:
    chosen = "story" if subject.state.tab == "details" else subject.state.tab
    return group(*tabs(_TABS, "tab", chosen))


def _content(subject: Subject) -> Node:
    """The open tab's content. Another tab or subject starts scrolled to the top."""
    state = subject.state
    if subject.topic == Topic.RESOURCE:
        body = _per_side(subject, lambda scene: lists.details(subject, scene))
    elif state.tab == "networks":
        body = _per_side(subject, lambda scene: lists.networks(scene, subject.number))
    elif state.tab == "events":
        body = _per_side(subject, lambda scene: lists.events(subject, scene))
    elif state.tab == "figures":
        body = _scrolling(figures.table(subject.scenes))
    else:
        body = _scrolling(story.story(subject))
    return tag("div.sides", body, key=f"{state.tab} {subject.topic.name}")


def _heading(subject: Subject, side: int) -> Node:
    scene = subject.scenes[side]
    said = headline.side(subject, scene)
    return group(figures.name(scene), tag("p", said, title=said), story.explain(subject, side))


def _scrolling(*children: Node) -> Node:
    return tag("div.scrolls", *children, tabIndex=0)


def _per_side(subject: Subject, make: Callable[[Scene], Node]) -> Node:
    if not subject.is_paired:
        return _scrolling(make(subject.scene))
    return group(
        *(_scrolling(tag("h3", figures.name(scene)), make(scene)) for scene in subject.scenes)
    )
