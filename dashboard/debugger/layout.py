"""The frame of the debugger. `view.answer` fills it."""

from typing import Any

from dash import html

from dashboard.maps.stage import canvas, panel, stage
from dashboard.ui import breakpoint_form
from dashboard.ui.markup import Node, button, group, leap, tag
from dashboard.ui.static import still


def layout() -> list[Any]:
    panes = [
        html.Div(id="panes", className="tabs"),
        html.Section(id="bipartite"),
        stage(canvas("step_map", "The map at this step")),
        html.Div(id="sheet", className="scrolls", tabIndex=0),
    ]
    transport = still(_transport(), className="transport")
    return [html.Div(panes, className="panes"), panel(_text()), transport]


def _text() -> Node:
    return tag(
        "div.scrolls",
        tag("div.headline", id="step_headline", role="status"),
        tag("div", id="practice"),
        tag("div", id="invariant"),
        tag("div", id="step_request"),
        tag("section", id="pseudocode"),
        tag("section", id="numbers"),
        tabIndex=0,
    )


def _transport() -> Node:
    return group(
        leap("phases", -1, "Previous phase"),
        button("‹ Back", "steps", -1, title="Previous step (←)"),
        button("Next ›", "steps", 1, "primary", title="Next step (→)"),
        leap("phases", 1, "Next phase"),
        breakpoint_form.control(),
        tag("div.group", id="phases"),
        tag("input", id="step_slider", type="range", min=-1, aria_label="Step"),
        tag("b.clock", id="step_count"),
    )
