"""The frame of the Scenario view. `view.answer` fills it."""

from dash import html

from dashboard.maps.stage import canvas, stage
from dashboard.ui.ids import Id
from dashboard.ui.markup import button, group, tag
from dashboard.ui.static import still


def layout() -> html.Main:
    toolbar = group(
        tag("div", id=Id.EDITOR_TITLE),
        tag("div.group", id=Id.EDITOR_TOOLS),
        button("New", "start_blank", title="Start again from a single site"),
    )
    side = group(
        tag("div.tabs.editing", id=Id.EDITOR_TABS),
        tag("div.headline", id=Id.EDITOR_HEADLINE, role="status"),
        tag("div", id=Id.DRAFT),
        tag("div.scrolls", id=Id.EDITOR_FORM),
        tag("div.actions", id=Id.EDITOR_ACTIONS),
    )
    board = [
        still(toolbar, className="toolbar editing"),
        stage(canvas(Id.EDITOR_MAP, "The sites and links"), follows=False),
    ]
    return html.Main(
        [
            html.Div(board, className="board"),
            html.Aside(still(side, className="told"), className="panel"),
        ],
        id=Id.EDITOR,
        className="view",
    )
