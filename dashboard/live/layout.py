"""The frame of the Live view. `view.answer` fills it."""

from typing import Any

from dash import dcc, html

from dashboard.maps.stage import canvas, panel, stage
from dashboard.ui import breakpoint_form
from dashboard.ui.markup import Node, button, group, leap, select, tag, term
from dashboard.ui.static import still
from lcsvne.wording import counted

_SPEEDS = (1, 2, 5, 20, 100, 500)


def layout() -> list[Any]:
    transport = still(_transport(), className="transport")
    return [_stage(), _side_panel(), transport, dcc.Store(id="live_frame")]


def _stage() -> html.Section:
    first = [html.Header(id="own_heading"), canvas("substrate", "The map")]
    rival = [
        html.Header(id="rival_heading"),
        canvas("rival_substrate", "The map under the other algorithm"),
    ]
    label = "Find a site"
    find = tag("input", id="find", list="names", placeholder=label, aria_label=label)
    hint = "Drag a disc over the map, and fail all that it reaches (O)"
    flood = button("Fail a region", "disc", pressed=False, id="flood", title=hint)
    return stage(
        html.Div(first, className="side"),
        html.Div(rival, className="side paired"),
        still(_offer(), id="offer", className="floating prompt", hidden=True),
        tools=group(find, tag("datalist", id="names"), flood),
    )


def _offer() -> Node:
    return group(
        tag("p", "A customer's network of parts (nodes), placed in data centres, with backups."),
        button("Two-minute lesson", "learn", 0, "link"),
        button("×", "decline", aria_label="No, thanks", title="No, thanks"),
    )


def _side_panel() -> html.Aside:
    account = group(
        tag("div.tabs", id="tabs"),
        tag("div.headline", id="headline", role="status"),
        tag("div", id="content"),
        tag("div.actions", id="actions"),
    )
    charts = still(_charts(), className="charts")
    return panel(account, html.Div([], id="panels"), charts, html.Div(id="admissions"))


def _charts() -> Node:
    def chart(title: Node, figure: str, plot: str) -> Node:
        charts = tag("div.sketch", id=f"{plot}_sketch"), tag("div.plot", id=plot)
        return tag("section", tag("h3", title), tag("div.figure", id=figure), *charts)

    blocked = term("Blocking probability", "Requests blocked")
    earned = term("Time-average revenue", "Revenue per unit of time")
    return group(
        chart(blocked, "blocking", "blocking_chart"),
        chart(earned, "revenue", "revenue_chart"),
        button(
            None,
            "enlarge",
            kind="enlarge",
            pressed=False,
            id="enlarge",
            aria_label="Enlarge the charts",
        ),
    )


def _transport() -> Node:
    speeds = {count: f"{counted(count, 'event')}/s" for count in _SPEEDS}
    slider = tag("input", id="timeline", type="range", min=0, aria_label="Requests arrived")
    return group(
        leap("arrivals", -1, "Previous arrival"),
        button("‹ Back", "events", -1, title="Previous event (←)"),
        button("Play", "play", kind="primary", id="play", title="Play or pause (Space)"),
        button("Next ›", "events", 1, title="Next arrival, departure, failure or repair (→)"),
        leap("arrivals", 1, "Next arrival"),
        breakpoint_form.control(),
        select(speeds, id="speed", aria_label="Events a second", title="Speed (+ and −)"),
        tag("div.timeline", tag("div", id="timeline_marks"), slider),
        tag("div.clock", id="clock"),
    )
