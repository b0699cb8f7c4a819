"""The frame of the Plan view. `view.answer` fills it."""

from dash import html

from dashboard.maps.stage import canvas, stage
from dashboard.ui.ids import Id
from dashboard.ui.labels import LABELS
from dashboard.ui.markup import Node, group, tag
from dashboard.ui.static import still
from lcsvne.planning.answers.charts import TITLES


def layout() -> html.Main:
    board = [
        still(_goal(), className="toolbar", id=Id.PLAN_GOAL),
        stage(canvas(Id.PLAN_MAP, "The map, shaded by the answer"), follows=False),
    ]
    return html.Main(
        [
            html.Div(board, className="board"),
            html.Aside(still(_answer(), className="told"), className="panel"),
        ],
        id=Id.PLAN,
        className="view",
    )


def _goal() -> Node:
    def field(name: str, unit: str = "", placeholder: str = "") -> Node:
        box = tag(
            "input", name=name, inputMode="decimal", autoComplete="off", placeholder=placeholder
        )
        return tag("label", LABELS[name], box, unit)

    prices = tag(
        "div.menu",
        tag(
            "p.hint",
            "What it costs to add one unit. Use any currency, and the same for the budget.",
        ),
        *map(field, ("capacity_price", "bandwidth_price", "km_price")),
        id="prices",
        popover="auto",
    )
    return group(
        field("budget", placeholder="no limit"),
        field("target", "%", "any"),
        tag("button.opener", tag("span", "Prices"), popovertarget="prices"),
        prices,
        tag("div", id=Id.PLAN_START),
    )


def _answer() -> Node:
    plots = (
        tag(
            "section",
            tag("h3", title),
            tag("div.plot", id=f"plan_{name}"),
            data_chart=f"plan_{name}",
        )
        for name, title in TITLES.items()
    )
    body = tag("div", id=Id.PLAN_REMARKS), tag("div.curves", *plots), tag("div", id=Id.PLAN_TABLE)
    return group(
        tag("div.tabs", id=Id.PLAN_TABS),
        tag("div.headline", id=Id.PLAN_HEADLINE, role="status"),
        tag("div.scrolls", *body, id="plan_body", tabIndex=0),
        tag("div.actions", id=Id.PLAN_ACTIONS),
    )
