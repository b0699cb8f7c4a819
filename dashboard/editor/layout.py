"""The frame of the Scenario view. `scenario.answer` fills it."""

from dash import dcc, html

from dashboard.ui.ids import Id
from dashboard.ui.markup import button, tag
from dashboard.ui.static import action, graph, still


def layout() -> html.Main:
    toolbar = tag(
        "header.toolbar.editing",
        tag("div", id=Id.EDITOR_TITLE),
        tag("div.group", id=Id.EDITOR_TOOLS),
        tag(
            "div.group",
            button("Undo", "undo", id="undo", title="Ctrl Z"),
            button("Redo", "redo", id="redo", title="Ctrl Y"),
        ),
        button("New", "start_blank", title="Start again from a single site"),
    )
    canvas = [graph(Id.PLAN, "The sites and links"), action("Fit", "fit", className="fit")]
    side = [
        html.Div(id=Id.EDITOR_TABS, className="tabs editing"),
        html.Div(
            graph(Id.DRAFT, "The request being drawn", fixed=True), className="canvas drawing"
        ),
        html.Div(id=Id.EDITOR_FORM, className="scrolls"),
        html.Div(id=Id.EDITOR_ACTIONS, className="toolbar"),
    ]
    columns = [
        html.Section(
            [still(toolbar), html.Div(canvas, className="canvas")], className="card stack"
        ),
        html.Section(side, className="card stack"),
    ]
    return html.Main(
        [
            html.Div(id=Id.EDITOR_SENTENCE, className="sentence", role="status"),
            html.Div(columns, className="columns"),
            dcc.Store(id=Id.EDITOR_COMMAND),
            dcc.Store(id=Id.EDITOR_REPLY),
        ],
        id=Id.EDITOR,
        className="view",
        hidden=True,
    )
