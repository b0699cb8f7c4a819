"""The Live view: a command from the browser in, a whole picture out."""

from typing import Any

from dashboard.components import charts, inspector, lists, pair, request_card, timeline
from dashboard.components.live_graph import live_picture
from dashboard.components.markup import Node, button, tag
from dashboard.components.scene import Scene
from dashboard.ids import Id
from dashboard.runs import Runs
from dashboard.views.command import Command, reply
from dashboard.views.live_state import LiveState, Nothing, apply, first_state, restored
from lcsvne.errors import InputError

_OPENED = "This is that run at its last arrival. Here the warm-up counts too."


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Whatever goes wrong with the action, the run stays as it was."""
    try:
        state = first_state(runs) if command.state is None else restored(runs, command.state)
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
    scene, *others = scenes = scenes_of(runs, state)
    replay = scene.replay
    graphs = {Id.SUBSTRATE: live_picture(scene).finish(drawn)}
    panels = {
        Id.SENTENCE: lists.sentence(scenes),
        Id.OUTAGES: timeline.injections(scene),
        Id.FACILITY_MENU: inspector.outage_button(scene),
        Id.LISTS: _tabs(scene, state),
        Id.BLOCKING: charts.blocking_figure(scenes),
        Id.REVENUE: charts.revenue_figure(scenes),
        Id.FIGURES: charts.figures(scenes),
        Id.TIMELINE_MARKS: timeline.marks(scene),
        Id.CLOCK: timeline.clock(scene),
    }
    for other in others:
        graphs[Id.RIVAL_SUBSTRATE] = live_picture(other).finish([graphs[Id.SUBSTRATE]["key"]])
        panels[Id.SUBSTRATE_HEADING], panels[Id.RIVAL_HEADING] = map(pair.heading, scenes)
        panels[Id.RIVAL_LISTS] = _tabs(other, state)
    if not others:
        graphs[Id.REQUEST_GRAPH] = request_card.picture(scene)
        panels[Id.REQUEST_TITLE] = request_card.title(scene)
        panels[Id.MAPPING] = request_card.mapping(scene)
    return {
        "title": runs.title(state.run),
        "generated": state.run.is_generated,
        "arrivals": scene.moment.arrivals,
        "requests": len(replay.scenario.requests),
        "ended": next(replay.events_after(state.position, scene.beside), None) is None,
        "subject": scene.number if scene.selection else max(scene.moment.arrivals - 1, 0),
        "graphs": graphs,
        "charts": {
            Id.BLOCKING_CHART: charts.blocking(scenes),
            Id.REVENUE_CHART: charts.revenue(scenes),
        },
        "panels": panels,
    }


def _tabs(scene: Scene, state: LiveState) -> Node:
    titles = {
        "active": f"Active ({len(scene.moment.active)})",
        "events": "Events",
        "details": "Details",
    }
    if state.tab == "active":
        content = lists.active(scene)
    elif state.tab == "events":
        content = lists.events(scene, state.position if state.horizon is None else state.horizon)
    else:
        content = inspector.details(scene)
    tabs = [button(title, "tab", tab, pressed=tab == state.tab) for tab, title in titles.items()]
    return tag("div.tabbed", tag("div.tabs", *tabs), tag("div.scrolls", content, key=state.tab))
