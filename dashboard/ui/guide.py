"""The dialogs: help, and Share."""

from dashboard.ui.glossary import TERMS
from dashboard.ui.markup import Node, button, dialog, group, tag

_KEYS = {
    "→  ←": "Next or previous event, or step",
    "Shift →  ←": "Next or previous arrival, or phase",
    "↓  ↑": "In a failover: next or previous network",
    "Space": "Play or pause",
    "+  −": "Faster or slower",
    "B,  Shift B": "Next or previous blocked request",
    "N,  Shift N": "Side by side: next or previous disagreement",
    "Home,  End": "The start, or the last arrival",
    "]  [": "Select the next or previous data centre",
    "F,  R": "Fail or repair the selected data centre or link",
    "Shift F,  O": "Fail the selected site whole, or flood a region: arrows, + and −, Enter",
    "U,  Shift U": "Undo or redo a change to the run; Ctrl Z and Ctrl Y do the same",
    "Esc": "Unpin, and select nothing",
    "D": "Explain the selected request in the debugger, or come back",
    "S,  M,  W": "In the debugger: map, matrix or what-if",
    "Z,  /": "Let the map follow the subject, or find a site",
    "L": "Plan: what would each failure do?",
    "A": "Add this moment to your talk",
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


def share_dialog() -> Node:
    """The dialogue in which `assets/saving/sharing.mjs` shows a link."""
    link = tag("input", id="link", readOnly=True, aria_label="The link")
    copy = button("Copy", "copy_link", kind="primary", id="copy_link")
    tools = tag("p.toolbar", link, copy, button("Save a replay file", "save", "replay"))
    parts = tag("p", id="link_note"), tools, tag("div", id="qr")
    return dialog("share", "Share this moment", *parts)


def help_dialog() -> Node:
    def entries(title: str, rows: dict[str, str]) -> Node:
        items = (group(tag("dt", name), tag("dd", text)) for name, text in rows.items())
        return tag("section", tag("h3", title), tag("dl", *items))

    columns = tag("div", entries("Terms", TERMS), entries("Keys", _KEYS))
    return dialog("help", "What you are looking at", tag("p", _INTRODUCTION), columns)
