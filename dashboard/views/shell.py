"""What surrounds the views: the header with its form, messages, and help."""

from typing import Any

from dash import dcc, html

from dashboard.components.glossary import TERMS
from dashboard.components.static import action, term
from dashboard.ids import Field, Id
from dashboard.runs import Runs
from dashboard.views import live_layout
from lcsvne.algorithms.registry import ALGORITHMS

_KEYS = {
    "→  ←": "Next or previous event",
    "Shift →  ←": "Next or previous arrival",
    "Space": "Play or pause",
    "+  −": "Faster or slower",
    "B,  Shift B": "Next or previous blocked request",
    "Home,  End": "The start, or the last arrival",
    "]  [": "Select the next or previous facility",
    "F,  R": "Fail or repair the selected facility",
    "U": "Take the latest failure or repair back",
    "Esc": "Select nothing",
    "0": "Show the whole substrate",
    "?": "This help",
}


def layout(runs: Runs) -> html.Div:
    return html.Div(
        [_header(runs), html.Div(id=Id.MESSAGE, role="alert"), live_layout.layout(), _help()],
        className="page",
    )


def _header(runs: Runs) -> html.Header:
    algorithms = {
        name: html.Span([name, html.Span(f" – {algorithm.summary}", className="summary")])
        for name, algorithm in ALGORITHMS.items()
    }
    return html.Header(
        [
            html.H1("LC-SVNE", title="Location-constrained survivable virtual network embedding"),
            html.Div(
                [
                    _choice("Scenario", Field.SCENARIO, runs.titles),
                    _choice("Algorithm", Field.ALGORITHM, algorithms),
                    _number("Load", Field.LOAD),
                    _number("Seed", Field.SEED),
                    _number("Requests", Field.REQUESTS),
                ],
                className="form",
            ),
            action("Help", "help", title="Terms and keys (?)"),
        ],
        className="top",
    )


def _choice(label: str, field: Field, titles: dict[str, Any]) -> html.Div:
    options: Any = [{"label": title, "value": name} for name, title in titles.items()]
    control = dcc.Dropdown(options, id=field, clearable=False, searchable=False, maxHeight=420)
    return html.Div([html.Label(label, htmlFor=field), control], className=f"field {field}")


def _number(label: str, field: Field) -> html.Div:
    # As text, so that the server sees what was typed and can say what is wrong with it.
    control = dcc.Input(id=field, type="text", inputMode="numeric", debounce=True)
    return html.Div([html.Label(term(label), htmlFor=field), control], className="field number")


def _help() -> html.Dialog:
    def table(title: str, rows: dict[str, str]) -> html.Section:
        items = [part for name, text in rows.items() for part in (html.Dt(name), html.Dd(text))]
        return html.Section([html.H3(title), html.Dl(items)])

    return html.Dialog(
        [
            html.Header([html.H2("What you are looking at"), action("Close", "help")]),
            html.P(
                "Requests for virtual networks arrive at a substrate of data centres. Each virtual "
                "node gets a working facility and a backup among the places it is allowed, so the "
                "network survives the failure of any one facility. A request that cannot be "
                "protected is blocked. Click a facility to see who uses it, or to make it fail."
            ),
            html.Div([table("Terms", TERMS), table("Keys", _KEYS)]),
        ],
        id=Id.HELP,
    )
