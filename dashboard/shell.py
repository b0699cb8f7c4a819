"""What surrounds the views: the header, messages, and help."""

import json
from typing import Any

from dash import dcc, html

from dashboard.compare import layout as compare_layout
from dashboard.debugger import layout as debugger_layout
from dashboard.editor import layout as scenario_layout
from dashboard.lessons.book import LESSONS
from dashboard.live import layout as live_layout
from dashboard.live import setup
from dashboard.maps.stylesheet import STYLESHEET
from dashboard.plan import layout as plan_layout
from dashboard.saving.address import Address
from dashboard.state.limits import MAX_UPLOAD
from dashboard.state.runs import Runs
from dashboard.teaching.exercises import exercise_dialog
from dashboard.teaching.talk_form import talk_dialog
from dashboard.ui import breakpoint_form
from dashboard.ui.glossary import TERMS
from dashboard.ui.markup import Node, button, dialog, group, tag, term
from dashboard.ui.static import still
from lcsvne.drawing import palette
from lcsvne.registry.plugins import watched

_VIEWS = {
    "live": ("Live", live_layout),
    "debugger": ("Debugger", debugger_layout),
    "compare": ("Compare", compare_layout),
    "plan": ("Plan", plan_layout),
    "editor": ("Scenario", scenario_layout),
}
_HISTORY = button("Undo", "undo"), button("Redo", "redo")  # `assets/live/undo.mjs` words them
_EXPORTS = {
    "svg": "Map as on screen (SVG)",
    "png": "Map as on screen (PNG)",
    "scenario": "Scenario (JSON)",
    "log": "Decision log (JSON Lines)",
    "metrics": "Metrics (CSV)",
    "graphml": "Substrate (GraphML)",
}
_KEYS = {
    "→  ←": "Next or previous event, or step",
    "Shift →  ←": "Next or previous arrival, or phase",
    "↓  ↑": "In a failover: next or previous network",
    "Space": "Play or pause",
    "+  −": "Faster or slower",
    "B,  Shift B": "Run to the next or previous stop, such as a blocked request",
    "Home,  End": "The start, or the last arrival",
    "]  [": "Select the next or previous data centre",
    "F,  R": "Fail or repair the selected data centre or link",
    "Shift F,  O": "Fail the selected site whole, or fail a region: arrows, + and −, Enter",
    "U,  Shift U": "Undo or redo a change to the run; Ctrl Z and Ctrl Y do the same",
    "Esc": "Select nothing",
    "D": "Explain the selected request in the debugger, or come back",
    "S,  M,  W": "In the debugger: map, matrix or what-if",
    "Z,  /": "Turn auto-zoom on, or find a site",
    "L": "Plan: what would each failure do?",
    "A,  Shift A": "Add this moment, or the debugger's whole phase, to your talk",
    "E": "Leave the page of a lesson or a talk to explore, or come back to it",
    "Q": "Share this moment, with a QR code if others can reach it",
    "P": "Present; Page Down and Up step, as on a clicker",
    "1,  2,  3": "Answer a lesson's question",
    "0": "Show the whole network",
    "?": "This help",
}

_INTRODUCTION = (
    "Requests for virtual networks arrive at a substrate: sites, each with a switch and a data "
    "centre (a facility, in the paper), and the links between them. Each virtual node gets "
    "a working data centre and a backup among the places where it is allowed, so the network "
    "survives the failure of any one data centre. A request that cannot be protected is blocked. "
    "FA-Link also survives a cut link, and FA-Risk a whole site or a group too. Click a data "
    "centre or a link to see who uses it, or to make it fail."
)


def layout(runs: Runs, address: Address, behaviours: dict[str, Any]) -> html.Div:
    """The page, with a pair of stores for each channel that `behaviours` describes."""
    geography = {"sea": palette.SEA, "land": palette.LAND, "border": palette.BORDER}
    given = {  # for `given` in `assets/ui/dom.mjs`
        "stylesheet": STYLESHEET,
        "geography": geography,
        "dark": palette.DARK,
        "address": address._asdict(),
        "behaviours": behaviours,
        "hasPlugins": bool(watched()),
    }
    props: dict[str, Any] = {"data-given": json.dumps(given)}
    views = [
        html.Main(frame.layout(), id=name, className="view") for name, (_, frame) in _VIEWS.items()
    ]
    dialogs = _help_dialog(), _share_dialog(), talk_dialog(), exercise_dialog()
    return html.Div(
        [
            still(_header(runs)),
            still(breakpoint_form.form()),
            html.Div(id="message", role="alert"),
            html.Div([*views, html.Div(id="prose")], className="views"),
            html.Footer(id="lesson"),
            *(dcc.Store(id=f"{name}_{end}") for name in behaviours for end in ("command", "reply")),
            still(group(*dialogs, button("Leave", "present", kind="leave"))),
        ],
        className="page",
        **props,
    )


def _header(runs: Runs) -> Node:
    views = [button(title, "view", name) for name, (title, _) in _VIEWS.items()]
    lessons = [button(f"{n + 1}. {title}", "learn", n) for n, title in enumerate(LESSONS)]
    lessons += [button(title, "learn", name) for name, title in runs.talks.items()]
    teaching = (
        button("Exercises…", "exercises"),
        button("Add this moment to my talk", "add_moment", title="(A)"),
        button("Add this phase to my talk", "add_phase", kind="only-debugger", title="(Shift A)"),
        button("My talk…", "my_talk"),
    )
    return tag(
        "header.top",
        tag("h1", "Survivable networks", tag("small", term("LC-SVNE"))),
        tag("nav.tabs.roomy", *views),
        tag(
            "button.opener.cramped", tag("span", "Live", id="view_name"), popovertarget="view_menu"
        ),
        tag("nav.menu", *views, id="view_menu", popover="auto", aria_label="Views"),
        tag("div.middle.of-the-run", setup.control(runs)),
        tag("div.middle.only-debugger", id="step_setup"),
        tag(
            "div.tools",
            tag("div.group.history.roomy", *_HISTORY),
            tag("button.roomy", "Lessons", popovertarget="lesson_menu"),
            button("Share", "share", kind="roomy", title="A link to exactly this moment"),
            button("Present", "present", kind="roomy", title="Full screen, with large type (P)"),
            tag("button.more", "•••", popovertarget="more_menu", aria_label="More", title="More"),
        ),
        tag(
            "div.menu",
            tag("section", *lessons),
            tag("section", *teaching),
            id="lesson_menu",
            popover="auto",
        ),
        _more(),
    )


def _more() -> Node:
    picker = {"type": "file", "hidden": True, "data_most": MAX_UPLOAD}
    return tag(
        "div.menu",
        tag(
            "section.cramped",
            *_HISTORY,
            tag("button", "Lessons", popovertarget="lesson_menu"),
            button("Share", "share"),
            button("Present", "present"),
            button("Fail a region", "disc", kind="only-live"),
            button("Run to a request…", "breakpoint", kind="only-stepping"),
        ),
        tag(
            "section",
            button("Open files…", "pick", "file_picker"),
            button("Open a folder…", "pick", "folder_picker"),
            tag(
                "p.hint",
                "A network, customers, a trace, scenario, replay or talk. Or drop it on the page.",
            ),
            button("Get a template workbook", "template"),
        ),
        tag(
            "section",
            button("Save this moment as a replay", "save", "replay"),
            button("Save a printable report", "report"),
            *(button(title, "save", kind) for kind, title in _EXPORTS.items()),
        ),
        tag("section", button("Light or dark", "theme"), button("Terms and keys", "help")),
        tag("input", id="file_picker", multiple=True, **picker),
        tag("input", id="folder_picker", webkitdirectory="", **picker),
        id="more_menu",
        popover="auto",
    )


def _share_dialog() -> Node:
    """The dialogue in which `assets/saving/sharing.mjs` shows a link."""
    link = tag("input", id="link", readOnly=True, aria_label="The link")
    copy = button("Copy", "copy_link", kind="primary", id="copy_link")
    tools = tag("p.toolbar", link, copy, button("Save a replay file", "save", "replay"))
    parts = tag("p", id="link_note"), tools, tag("div", id="qr")
    return dialog("share", "Share this moment", *parts)


def _help_dialog() -> Node:
    def entries(title: str, rows: dict[str, str]) -> Node:
        items = (group(tag("dt", name), tag("dd", text)) for name, text in rows.items())
        return tag("section", tag("h3", title), tag("dl", *items))

    columns = tag("div", entries("Terms", TERMS), entries("Keys", _KEYS))
    return dialog("help", "What you are looking at", tag("p", _INTRODUCTION), columns)
