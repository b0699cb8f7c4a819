"""The frame of the Live view. `live.answer` fills it."""

from typing import Any

from dash import dcc, html

from dashboard.components.static import action, graph, legend, term
from dashboard.ids import Id

_SPEEDS = (1, 2, 5, 20, 100, 500)
_CHART: Any = {"displayModeBar": False, "showSendToCloud": False, "responsive": True}


def layout() -> html.Main:
    return html.Main(
        [
            html.Div(id=Id.SENTENCE, className="sentence", role="status"),
            html.Div([_metrics(), _substrate(), _request()], className="columns"),
            _transport(),
            dcc.Store(id=Id.LIVE_COMMAND),
            dcc.Store(id=Id.LIVE_REPLY),
        ],
        id=Id.LIVE,
        className="view",
    )


def _metrics() -> html.Aside:
    def chart(title: str, figure: Id, plot: Id) -> html.Section:
        heading = html.Header([html.H2(term(title)), html.Div(id=figure, className="figure")])
        return html.Section([heading, dcc.Graph(id=plot, config=_CHART)], className="card chart")

    return html.Aside(
        [
            chart("Blocking probability", Id.BLOCKING, Id.BLOCKING_CHART),
            chart("Time-average revenue", Id.REVENUE, Id.REVENUE_CHART),
            html.Section(id=Id.FIGURES, className="card"),
        ],
        className="stack",
    )


def _substrate() -> html.Section:
    canvas = [
        graph(Id.SUBSTRATE),
        html.Div(id=Id.OUTAGES),
        html.Div(id=Id.FACILITY_MENU),
        action("Fit", "fit", title="Show the whole substrate (0)", className="fit"),
    ]
    keys = legend(
        "working", "backup", "active", "failed", "cut", "separated", "switch", "link", "facility"
    )
    return html.Section([html.Div(canvas, className="canvas"), keys], className="card stack")


def _request() -> html.Aside:
    body = html.Div(
        [graph(Id.REQUEST_GRAPH, fixed=True), html.Div(id=Id.MAPPING, className="scrolls")]
    )
    return html.Aside(
        [
            html.Section([html.Header(id=Id.REQUEST_TITLE), body], className="card request"),
            html.Section(id=Id.LISTS, className="card"),
        ],
        className="stack",
    )


def _transport() -> html.Footer:
    speeds = [html.Option(f"{n} event{'s' * (n > 1)}/s", value=str(n)) for n in _SPEEDS]
    steps = [
        action("Start", "seek", 0, title="Rewind to the empty substrate (Home)"),
        action("« Arrival", "arrivals", -1, title="Previous arrival (Shift ←)"),
        action("‹ Event", "events", -1, title="Previous event (←)"),
        action("Play", "play", id=Id.PLAY, className="primary", title="Play or pause (Space)"),
        action("Event ›", "events", 1, title="Next arrival, departure, failure or repair (→)"),
        action("Arrival »", "arrivals", 1, title="Next arrival (Shift →)"),
    ]
    return html.Footer(
        [
            html.Div(steps, className="group"),
            action("Next blocked", "blocked", 1, title="Next blocked request (B)"),
            html.Select(speeds, id=Id.SPEED, title="Speed of play (+ and −)"),
            html.Div(
                [html.Div(id=Id.TIMELINE_MARKS), html.Div(id=Id.TIMELINE)], className="timeline"
            ),
            html.Div(id=Id.CLOCK),
        ],
        className="transport",
    )
