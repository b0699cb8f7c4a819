"""The frame of the Live view. `view.answer` fills it."""

from dash import dcc, html

from dashboard.maps.stage import canvas, stage
from dashboard.ui.ids import Id
from dashboard.ui.markup import Node, button, group, tag, term
from dashboard.ui.static import still

_SPEEDS = (1, 2, 5, 20, 100, 500)


def layout() -> html.Main:
    return html.Main(
        [
            _stage(),
            _side_panel(),
            still(_transport(), className="transport"),
            dcc.Store(id=Id.LIVE_FRAME),
        ],
        id=Id.LIVE,
        className="view",
    )


def _stage() -> html.Section:
    first = [html.Header(id=Id.OWN_HEADING), canvas(Id.SUBSTRATE, "The map")]
    rival = [
        html.Header(id=Id.RIVAL_HEADING),
        canvas(Id.RIVAL_SUBSTRATE, "The map under the other algorithm"),
    ]
    label = "Find a site"
    find = tag("input", id="find", list="names", placeholder=label, aria_label=label)
    hint = "Drag a disc over the map, and fail all that it reaches (O)"
    flood = button("Flood", "disc", pressed=False, id="flood", title=hint)
    return stage(
        html.Div(first, className="side"),
        html.Div(rival, className="side paired"),
        still(_offer(), id="offer", className="floating prompt", hidden=True),
        tools=group(find, tag("datalist", id="names"), flood),
    )


def _offer() -> Node:
    return group(
        button("New here? Take a two-minute lesson", "learn", 0),
        button("×", "decline", aria_label="No, thanks", title="No, thanks"),
    )


def _side_panel() -> html.Aside:
    account = group(
        tag("div.tabs", id=Id.TABS),
        tag("div.headline", id=Id.HEADLINE, role="status"),
        tag("div", id=Id.CONTENT),
        tag("div.actions", id=Id.ACTIONS),
    )
    parts = [
        still(account, className="told"),
        html.Div([], id=Id.PANELS),
        still(_charts(), className="charts"),
    ]
    return html.Aside(parts, className="panel")


def _charts() -> Node:
    def chart(title: Node, figure: Id, plot: Id) -> Node:
        charts = tag("div.sketch", id=f"{plot}_sketch"), tag("div.plot", id=plot)
        return tag("section", tag("h3", title), tag("div.figure", id=figure), *charts)

    blocked = term("Blocking probability", "Requests blocked")
    earned = term("Time-average revenue", "Revenue per unit of time")
    return group(
        chart(blocked, Id.BLOCKING, Id.BLOCKING_CHART),
        chart(earned, Id.REVENUE, Id.REVENUE_CHART),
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
    speeds = [tag("option", f"{count} a second", value=count) for count in _SPEEDS]
    slider = tag("input", id=Id.TIMELINE, type="range", min=0, aria_label="Requests arrived")

    def leap(sign: str, way: int, name: str, keys: str) -> Node:
        return button(sign, "arrivals", way, "leap", aria_label=name, title=f"{name} ({keys})")

    return group(
        leap("«", -1, "Previous arrival", "Shift ←"),
        button("‹ Back", "events", -1, title="Previous event (←)"),
        button("Play", "play", kind="primary", id=Id.PLAY, title="Play or pause (Space)"),
        button("Next ›", "events", 1, title="Next arrival, departure, failure or repair (→)"),
        leap("»", 1, "Next arrival", "Shift →"),
        button("Next blocked", "blocked", 1, "jump.unpaired", title="Next blocked request (B)"),
        button(
            "Next disagreement", "differ", 1, "jump.paired", title="One accepts, one blocks (N)"
        ),
        tag("select", *speeds, id=Id.SPEED, aria_label="Events a second", title="Speed (+ and −)"),
        tag("div.timeline", tag("div", id=Id.TIMELINE_MARKS), slider),
        tag("div.clock", id=Id.CLOCK),
    )
