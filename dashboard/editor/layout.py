"""The frame of the Scenario view. `view.answer` fills it."""

from typing import Any

from dash import html

from dashboard.maps.stage import canvas, panel, stage
from dashboard.ui.markup import button, group, tag
from dashboard.ui.static import still


def layout() -> list[Any]:
    toolbar = group(
        tag("div", id="editor_title"),
        tag("div.group", id="editor_tools"),
        button("New", "start_blank", title="Start again from a single site"),
    )
    side = group(
        tag("div.tabs.editing", id="editor_tabs"),
        tag("div.headline", id="editor_headline", role="status"),
        tag("div", id="draft"),
        tag("div.scrolls", id="editor_form"),
        tag("div.actions", id="editor_actions"),
    )
    board = [
        still(toolbar, className="toolbar editing"),
        stage(canvas("editor_map", "The sites and links"), follows=False),
    ]
    return [html.Div(board, className="board"), panel(side)]
