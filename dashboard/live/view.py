"""The Live view: a command from the browser in, a whole picture out."""

from typing import Any

from dashboard.lessons import book
from dashboard.live import (
    charts,
    inspector,
    lesson_bar,
    lists,
    pair,
    ranking,
    request_card,
    timeline,
)
from dashboard.live.actions import apply
from dashboard.live.map import live_picture
from dashboard.live.scene import Scene
from dashboard.maps.substrate_graph import SubstratePicture
from dashboard.state.live import LiveState, Nothing, as_supposed, first_state, restored
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from dashboard.ui.ids import Id
from dashboard.ui.markup import Node, button, tag
from lcsvne.errors import InputError
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.sentences import describe_event

_OPENED = "This is that run at its last arrival. Here the warm-up counts too."


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Whatever goes wrong with the action, the run stays as it was."""
    try:
        state = first_state(runs) if command.state is None else restored(runs, command.state)
        if state.lesson:
            book.page(runs, state.lesson)
    except InputError as error:
        state = first_state(runs)
        message = f"This tab's run could not be restored ({error}), so a new one has started."
        return reply(command, state, message, **_frame(runs, state, command.drawn))
    try:
        new = apply(runs, state, command.action, command.value)
        message = _OPENED * (command.action == "open")
        return reply(command, new, message, **_frame(runs, new, command.drawn))
    except (InputError, Nothing) as error:  # a plug-in's fault may show only in the frame
        return reply(command, state, str(error), refused=True, **_frame(runs, state, command.drawn))


def scenes_of(runs: Runs, state: LiveState) -> list[Scene]:
    """The run's scene, and then that of the algorithm beside it."""
    replay, rival = (
        runs.replay(state.run),
        runs.replay(state.rival_run) if state.rival_run else None,
    )
    chosen = state.position, state.request, state.resource
    scene = Scene(replay, *chosen, rival)
    return [scene, Scene(rival, *chosen, replay, is_rival=True)] if rival else [scene]


def _frame(runs: Runs, state: LiveState, drawn: list[str]) -> dict[str, Any]:
    scene, *others = scenes = scenes_of(runs, as_supposed(runs, state))
    replay = scene.replay
    graphs = {Id.SUBSTRATE: _picture(scene, state).finish(drawn)}
    panels = {
        Id.SENTENCE: lists.sentence(scenes, state.lesson is not None),
        Id.OUTAGES: timeline.injections(scene),
        Id.FACILITY_MENU: inspector.outage_button(scene),
        Id.LISTS: _tabs(scene, state, runs.replay(state.run)),
        Id.BLOCKING: charts.blocking_figure(scenes),
        Id.REVENUE: charts.revenue_figure(scenes),
        Id.FIGURES: charts.figures(scenes),
        Id.TIMELINE_MARKS: timeline.marks(scene),
        Id.CLOCK: timeline.clock(scene),
        Id.LESSON: lesson_bar.bar(runs, state.lesson) if state.lesson else None,
    }
    if state.supposed:
        panels[Id.OUTAGES] = ranking.supposing(replay, state.supposed)
        text = lists.supposition(scenes, state.supposed)
        panels[Id.SENTENCE] = tag("p.failure", text, title=text)
    elif state.tab == "risk":
        text = ranking.verdict(replay, state.position, state.ranking)
        text = f"Under {replay.algorithm.name}: {text}" if others else text
        panels[Id.SENTENCE] = tag("p", text, title=text)
    for other in others:
        graphs[Id.RIVAL_SUBSTRATE] = _picture(other, state).finish([graphs[Id.SUBSTRATE]["key"]])
        panels[Id.SUBSTRATE_HEADING], panels[Id.RIVAL_HEADING] = (
            pair.heading(own, _heading(own, state)) for own in scenes
        )
        panels[Id.RIVAL_LISTS] = _tabs(
            other, state, runs.replay(state.run.but(algorithm=state.rival))
        )
    if not others:
        graphs[Id.REQUEST_GRAPH] = request_card.picture(scene)
        panels[Id.REQUEST_TITLE] = request_card.title(scene)
        panels[Id.MAPPING] = request_card.mapping(scene)
    return {
        "title": runs.title(state.run),
        "generated": state.run.is_generated,
        "arrivals": scene.moment.arrivals,
        "requests": len(replay.scenario.requests),
        "ended": next(replay.events_after(scene.moment.position, scene.beside), None) is None,
        "subject": scene.number if scene.selection else max(scene.moment.arrivals - 1, 0),
        "failing": scene.event is not None and scene.event.kind == Kind.FAILURE,
        "graphs": graphs,
        "charts": {
            Id.BLOCKING_CHART: charts.blocking(scenes),
            Id.REVENUE_CHART: charts.revenue(scenes),
        },
        "panels": panels,
    }


def _heading(scene: Scene, state: LiveState) -> str:
    if state.supposed:
        return lists.supposition([scene], state.supposed)
    if state.tab == "risk":
        return ranking.verdict(scene.replay, state.position, state.ranking)
    return describe_event(scene.replay, scene.event) if scene.event else ""


def _picture(scene: Scene, state: LiveState) -> SubstratePicture:
    if state.tab == "risk" and not state.supposed:
        return ranking.shade(scene.replay, state.position, state.ranking)
    return live_picture(scene)


def _tabs(scene: Scene, state: LiveState, real: Replay) -> Node:
    """`real` is the scene's run without the supposed failures."""
    titles = {
        "active": f"Active ({len(scene.moment.active)})",
        "events": "Events",
        "details": "Details",
        "risk": "Lose a site?",
    }
    if state.tab == "active":
        content = lists.active(scene)
    elif state.tab == "events":
        content = lists.events(scene, state.position if state.horizon is None else state.horizon)
    elif state.tab == "risk":
        content = ranking.table(real, state.position, state.ranking, state.supposed)
    else:
        content = inspector.details(scene)
    tabs = [button(title, "tab", tab, pressed=tab == state.tab) for tab, title in titles.items()]
    return tag(
        "div.tabbed", tag("div.tabs", *tabs), tag("div.scrolls", content, key=state.tab, tabIndex=0)
    )
