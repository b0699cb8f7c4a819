"""What surrounds the views: the header with its form, messages, and help."""

from typing import Any

from dash import dcc, html

from dashboard.components.guide import help_dialog
from dashboard.components.markup import button, tag
from dashboard.components.static import action, still
from dashboard.ids import Field, Id
from dashboard.runs import Runs
from dashboard.views import compare_layout, debugger_layout, live_layout
from lcsvne.algorithms.plugins import algorithms

_VIEWS = ("Live", "Debugger", "Compare")


def layout(runs: Runs) -> html.Div:
    return html.Div(
        [
            _header(runs),
            html.Div(id=Id.MESSAGE, role="alert"),
            live_layout.layout(),
            debugger_layout.layout(),
            compare_layout.layout(),
            still(help_dialog()),
        ],
        className="page",
    )


def _header(runs: Runs) -> html.Header:
    options = {
        name: html.Span([name, html.Span(f" – {algorithm.summary}", className="summary")])
        for name, algorithm in algorithms().items()
    }
    return html.Header(
        [
            html.H1("LC-SVNE", title="Location-constrained survivable virtual network embedding"),
            still(tag("nav.tabs", *(button(name, "view", name.lower()) for name in _VIEWS))),
            html.Div(
                [
                    _choice("Scenario", Field.SCENARIO, runs.titles),
                    _choice("Algorithm", Field.ALGORITHM, options),
                    _choice("beside", Field.RIVAL, {"": "nothing", **options}),
                ],
                className="form only-live",
            ),
            html.Div(id=Id.SUBJECT, className="only-debugger"),
            action("Help", "help", className="help", title="Terms and keys (?)"),
        ],
        className="top",
    )


def _choice(label: str, field: Field, titles: dict[str, Any]) -> html.Div:
    options: Any = [{"label": title, "value": name} for name, title in titles.items()]
    control = dcc.Dropdown(options, id=field, clearable=False, searchable=False, maxHeight=420)
    return html.Div([html.Label(label, htmlFor=field), control], className=f"field {field}")
