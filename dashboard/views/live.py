"""The Live view: a command from the browser in, a whole picture out."""

from typing import Any

from pydantic import TypeAdapter

from dashboard.components import charts, inspector, lists, request_card, timeline
from dashboard.components.live_graph import live_picture
from dashboard.components.markup import Node, button, tag
from dashboard.components.scene import Scene
from dashboard.ids import Id
from dashboard.runs import Runs
from dashboard.views.command import Command, reply
from dashboard.views.live_state import LiveState, Nothing, apply, opening, within_run
from lcsvne.errors import InputError
from lcsvne.formats.validation import check

_STATE = TypeAdapter(LiveState)


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Whatever goes wrong with the action, the run stays as it was."""
    state, message = _restore(runs, command)
    if not message:
        try:
            state = apply(runs, state, command.action, command.value)
            if command.action == "open":
                message = "This is that run at its last arrival. Here the warm-up counts too."
        except (InputError, Nothing) as error:
            message = str(error)
    return reply(command, state, message, **_frame(runs, state, command.drawn))


def _restore(runs: Runs, command: Command) -> tuple[LiveState, str]:
    message = ""
    if command.state is not None:
        try:
            state = check(_STATE, command.state)
            return within_run(state, runs.replay(state.run)), ""
        except InputError as error:
            message = f"This tab's run could not be restored ({error}), so a new one has started."
    return opening(runs, runs.usual(runs.opening)), message


def _frame(runs: Runs, state: LiveState, drawn: list[str]) -> dict[str, Any]:
    replay = runs.replay(state.run)
    scene = Scene(replay, state.position, state.request, state.resource)
    metrics = replay.metrics(scene.moment.arrivals)
    return {
        "generated": state.run.is_generated,
        "arrivals": scene.moment.arrivals,
        "requests": len(replay.scenario.requests),
        "ended": next(replay.events_after(state.position), None) is None,
        "subject": scene.number if scene.selection else max(scene.moment.arrivals - 1, 0),
        "graphs": {
            Id.SUBSTRATE: live_picture(scene).finish(drawn),
            Id.REQUEST_GRAPH: request_card.picture(scene),
        },
        "charts": {
            Id.BLOCKING_CHART: charts.blocking(scene),
            Id.REVENUE_CHART: charts.revenue(scene),
        },
        "panels": {
            Id.SENTENCE: lists.sentence(scene),
            Id.OUTAGES: timeline.injections(scene),
            Id.FACILITY_MENU: inspector.outage_button(scene),
            Id.REQUEST_TITLE: request_card.title(scene),
            Id.MAPPING: request_card.mapping(scene),
            Id.LISTS: _tabs(scene, state),
            Id.BLOCKING: charts.blocking_figure(metrics),
            Id.REVENUE: charts.revenue_figure(metrics),
            Id.FIGURES: charts.figures(scene, metrics),
            Id.TIMELINE_MARKS: timeline.marks(scene),
            Id.CLOCK: timeline.clock(scene),
        },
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
