"""The frame of the Live view. `live.answer` fills it."""

from dash import dcc, html

from dashboard.ui.guide import legend
from dashboard.ui.ids import Field, Id
from dashboard.ui.markup import Node, button, group, tag
from dashboard.ui.static import graph, slot, still, term
from lcsvne.wording import counted

_SPEEDS = (1, 2, 5, 20, 100, 500)


def layout() -> html.Main:
    return html.Main(
        [
            html.Div(id=Id.SENTENCE, className="sentence", role="status"),
            html.Div([_metrics(), _substrate(), _request(), *_rival()], className="columns"),
            html.Div(id=Id.LESSON),
            still(_transport()),
            dcc.Store(id=Id.LIVE_COMMAND),
            dcc.Store(id=Id.LIVE_REPLY),
            dcc.Store(id=Id.LIVE_FRAME),
        ],
        id=Id.LIVE,
        className="view",
    )


def _metrics() -> html.Aside:
    def chart(title: str, figure: Id, plot: Id) -> html.Section:
        heading = html.Header([html.H2(term(title)), html.Div(id=figure, className="figure")])
        return html.Section([heading, html.Div(id=plot, className="plot")], className="card chart")

    return html.Aside(
        [
            html.Section(
                list(map(_number, (Field.LOAD, Field.SEED, Field.REQUESTS))),
                className="card workload",
            ),
            chart("Blocking probability", Id.BLOCKING, Id.BLOCKING_CHART),
            chart("Time-average revenue", Id.REVENUE, Id.REVENUE_CHART),
            html.Section(id=Id.FIGURES, className="card"),
        ],
        className="stack metrics",
    )


def _number(field: Field) -> html.Div:
    # As text, so that the server sees what was typed and can say what is wrong with it.
    control = dcc.Input(id=field, type="text", inputMode="numeric", debounce=True)
    label = html.Label(term(field.capitalize()), htmlFor=field)
    return html.Div([label, control], className="field number")


def _substrate() -> html.Section:
    canvas = [
        slot(Id.SUBSTRATE, "The substrate"),
        html.Div(id=Id.OUTAGES),
        html.Div(id=Id.FACILITY_MENU),
        still(_offer(), id="offer", hidden=True),
        still(_way_back(), id="own_run", hidden=True),
        still(_finder(), className="finder"),
    ]
    keys = legend(
        "working",
        "backup",
        "active",
        "failed",
        "cut",
        "separated",
        "switch",
        "link",
        "facility",
        "risk",
    )
    parts = [html.Header(id=Id.SUBSTRATE_HEADING), html.Div(canvas, className="canvas")]
    return html.Section([*parts, still(keys, className="keys")], className="card stack own")


def _way_back() -> Node:
    """After a lesson that was left without Close."""
    return group(
        button("Back to your own run", "close_lesson"),
        button("×", "stay", aria_label="Stay with this run"),
    )


def _offer() -> Node:
    return tag(
        "",
        tag("b", "New here?"),
        button("Take a two-minute lesson", "learn", 0, "primary"),
        button("×", "decline", aria_label="No, thanks", title="No, thanks"),
    )


def _finder() -> Node:
    find = tag(
        "input.on-large",
        id="find",
        list="names",
        placeholder="Find a site",
        aria_label="Find a site",
    )
    return tag(
        "",
        find,
        tag("datalist", id="names"),
        button("Zoom to request", "zoom", kind="on-large", title="The selected request (Z)"),
        button("Fit", "fit", title="Show the whole substrate (0)"),
    )


def _rival() -> list[html.Section]:
    parts = [
        html.Header(id=Id.RIVAL_HEADING),
        graph(Id.RIVAL_SUBSTRATE, "The substrate under the other algorithm"),
    ]
    return [
        html.Section(parts, className="card stack other paired"),
        html.Section(id=Id.RIVAL_LISTS, className="card paired"),
    ]


def _request() -> html.Aside:
    body = html.Div(
        [
            slot(Id.REQUEST_GRAPH, "The request", fixed=True),
            html.Div(id=Id.MAPPING, className="scrolls"),
        ]
    )
    return html.Aside(
        [
            html.Section([html.Header(id=Id.REQUEST_TITLE), body], className="card request"),
            html.Div([], id=Id.PANELS),
            html.Section(id=Id.LISTS, className="card"),
        ],
        className="stack aside",
    )


def _transport() -> Node:
    speeds = [tag("option", f"{counted(count, 'event')}/s", value=count) for count in _SPEEDS]
    steps = [
        button("Start", "seek", 0, title="Rewind to the empty substrate (Home)"),
        button("« Arrival", "arrivals", -1, title="Previous arrival (Shift ←)"),
        button("‹ Event", "events", -1, title="Previous event (←)"),
        button("Play", "play", kind="primary", id=Id.PLAY, title="Play or pause (Space)"),
        button("Event ›", "events", 1, title="Next arrival, departure, failure or repair (→)"),
        button("Arrival »", "arrivals", 1, title="Next arrival (Shift →)"),
    ]
    slider = tag("input", id=Id.TIMELINE, type="range", min=0, aria_label="Requests arrived")
    return tag(
        "footer.transport",
        tag("div.group", *steps),
        button("Next blocked", "blocked", 1, "unpaired", title="Next blocked request (B)"),
        button("Next disagreement", "differ", 1, "paired", title="One accepts, one blocks (N)"),
        tag(
            "select",
            *speeds,
            id=Id.SPEED,
            aria_label="Speed of play",
            title="Speed of play (+ and −)",
        ),
        tag("div.timeline", tag("div", id=Id.TIMELINE_MARKS), slider),
        tag("div", id=Id.CLOCK),
    )
