"""The frame of the debugger. `view.answer` fills it."""

from dash import html

from dashboard.maps.stage import canvas, stage
from dashboard.ui.ids import Id
from dashboard.ui.markup import Node, button, group, tag
from dashboard.ui.static import still


def layout() -> html.Main:
    panes = [
        html.Div(id=Id.PANES, className="tabs"),
        html.Section(id=Id.BIPARTITE),
        stage(canvas(Id.STEP_MAP, "The map at this step")),
        html.Div(id=Id.SHEET, className="scrolls", tabIndex=0),
    ]
    return html.Main(
        [
            html.Div(panes, className="panes"),
            html.Aside(still(_text(), className="told"), className="panel"),
            still(_transport(), className="transport"),
        ],
        id=Id.DEBUGGER,
        className="view",
    )


def _text() -> Node:
    return tag(
        "div.scrolls",
        tag("div.headline", id=Id.STEP_HEADLINE, role="status"),
        tag("div", id=Id.PRACTICE),
        tag("div", id=Id.STEP_REQUEST),
        tag("section", id=Id.PSEUDOCODE),
        tag("section", id=Id.NUMBERS),
        tabIndex=0,
    )


def _transport() -> Node:
    def leap(sign: str, way: int, name: str, keys: str) -> Node:
        return button(sign, "phases", way, "leap", aria_label=name, title=f"{name} ({keys})")

    return group(
        leap("«", -1, "Previous phase", "Shift ←"),
        button("‹ Back", "steps", -1, title="Previous step (←)"),
        button("Next ›", "steps", 1, "primary", title="Next step (→)"),
        leap("»", 1, "Next phase", "Shift →"),
        tag("div.group", id=Id.PHASES),
        tag("input", id=Id.STEP_SLIDER, type="range", min=0, aria_label="Step"),
        tag("b.clock", id=Id.STEP_COUNT),
    )
