"""What surrounds the views: the header with its form, messages, and help."""

import json
from typing import Any

from dash import dcc, html

from dashboard.compare import layout as compare_layout
from dashboard.debugger import layout as debugger_layout
from dashboard.editor import layout as scenario_layout
from dashboard.lessons.book import LESSONS
from dashboard.live import layout as live_layout
from dashboard.maps.stylesheet import STYLESHEET
from dashboard.state.limits import MAX_UPLOAD
from dashboard.state.runs import Runs
from dashboard.ui.guide import help_dialog, share_dialog
from dashboard.ui.ids import Field, Id
from dashboard.ui.markup import Node, button, group, tag
from dashboard.ui.static import still
from lcsvne.drawing.palette import DARK
from lcsvne.registry.plugins import algorithms

_VIEWS = {"live": "Live", "debugger": "Debugger", "compare": "Compare", "editor": "Scenario"}
_SAVES = {
    "scenario": "Scenario (JSON)",
    "log": "Decision log (JSON Lines)",
    "metrics": "Metrics (CSV)",
    "graphml": "Substrate (GraphML)",
    "svg": "Graph as on screen (SVG)",
    "png": "Graph as on screen (PNG)",
}


def layout(runs: Runs) -> html.Div:
    looks: dict[str, Any] = {"data-looks": json.dumps({"stylesheet": STYLESHEET, "dark": DARK})}
    return html.Div(
        [
            _header(runs),
            html.Div(id=Id.MESSAGE, role="alert"),
            live_layout.layout(),
            debugger_layout.layout(),
            compare_layout.layout(),
            scenario_layout.layout(),
            still(group(help_dialog(), share_dialog(), button("Leave", "present", kind="leave"))),
            dcc.Store(id=Id.FILES_COMMAND),
            dcc.Store(id=Id.FILES_REPLY),
        ],
        className="page",
        **looks,
    )


def _header(runs: Runs) -> html.Header:
    options = {
        name: html.Span([name, html.Span(f" – {algorithm.summary}", className="summary")])
        for name, algorithm in algorithms().items()
    }
    return html.Header(
        [
            html.H1("LC-SVNE", title="Location-constrained survivable virtual network embedding"),
            still(
                tag("nav.tabs", *(button(title, "view", name) for name, title in _VIEWS.items()))
            ),
            html.Div(
                [
                    _choice("Scenario", Field.SCENARIO, runs.titles),
                    _choice("Algorithm", Field.ALGORITHM, options),
                    _choice("beside", Field.RIVAL, {"": "nothing", **options}),
                ],
                className="form only-live",
            ),
            html.Div(id=Id.SUBJECT, className="only-debugger"),
            still(_tools(), className="tools"),
        ],
        className="top",
    )


def _menu(title: str, name: str, *items: Node) -> Node:
    opener = tag("button", title, popovertarget=name)
    return group(opener, tag("div.menu", *items, id=name, popover="auto"))


def _tools() -> Node:
    picker = {"type": "file", "hidden": True, "data_most": MAX_UPLOAD}
    return group(
        _menu(
            "File",
            "file_menu",
            button("Open files…", "pick", "file_picker"),
            button("Open a folder…", "pick", "folder_picker"),
            tag("p.hint", "A network, trace, scenario or replay. Or drop it on the page."),
            button("Save this moment as a replay", "save", "replay"),
            button("Save a printable report", "save", "report"),
            tag("p.hint", "Export"),
            *(button(title, "save", kind) for kind, title in _SAVES.items()),
        ),
        _menu(
            "Lessons",
            "lesson_menu",
            *(button(f"{n + 1}. {title}", "learn", n) for n, title in enumerate(LESSONS)),
        ),
        button("Share", "share", title="A link to exactly this moment"),
        button("Present", "present", title="Full screen, with large type (P)"),
        button(tag("i.contrast"), "theme", aria_label="Light or dark", title="Light or dark"),
        button("?", "help", aria_label="Help", title="Terms and keys (?)"),
        tag("input", id="file_picker", multiple=True, **picker),
        tag("input", id="folder_picker", webkitdirectory="", **picker),
    )


def _choice(label: str, field: Field, titles: dict[str, Any]) -> html.Div:
    options: Any = [{"label": title, "value": name} for name, title in titles.items()]
    control = dcc.Dropdown(options, id=field, clearable=False, searchable=False, maxHeight=420)
    props: dict[str, Any] = {"data-options": json.dumps(options)} if field == Field.SCENARIO else {}
    return html.Div(
        [html.Label(label, htmlFor=field), control], className=f"field {field}", **props
    )
