"""The frame of the Plan view. `view.answer` fills it."""

from typing import Any

from dash import html

from dashboard.maps.stage import canvas, panel, stage
from dashboard.ui.labels import LABELS
from dashboard.ui.markup import Node, group, tag
from dashboard.ui.static import still
from lcsvne.planning.answers.charts import TITLES


def layout() -> list[Any]:
    board = [
        still(_goal(), className="toolbar", id="plan_goal"),
        stage(canvas("plan_map", "The map, shaded by the answer"), follows=False),
    ]
    return [html.Div(board, className="board"), panel(_answer())]


def _goal() -> Node:
    def field(name: str, unit: Node = "", placeholder: str = "", is_number: bool = True) -> Node:
        keys = "decimal" if is_number else None
        box = tag("input", name=name, inputMode=keys, autoComplete="off", placeholder=placeholder)
        return tag("label", LABELS[name], box, unit)

    hint = "With a price for new fibre, the plan proposes links of its own."
    prices = [
        field("currency", placeholder="such as €", is_number=False),
        *map(field, ("capacity_price", "bandwidth_price", "km_price")),
        field("fibre_price", placeholder="none"),
    ]
    return group(
        field("budget", placeholder="no limit"),
        field("target", group("%", tag("span.of-what", "of requests")), "any"),
        tag("button.opener", tag("span", "Prices"), popovertarget="prices"),
        tag("div.menu", *prices, tag("p.hint", hint), id="prices", popover="auto"),
        tag("div", id="plan_start"),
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
    body = tag("div", id="plan_remarks"), tag("div.curves", *plots), tag("div", id="plan_table")
    return group(
        tag("div.tabs", id="plan_tabs"),
        tag("div.headline", id="plan_headline", role="status"),
        tag("div.scrolls", *body, id="plan_body", tabIndex=0),
        tag("div.actions", id="plan_actions"),
    )
