"""The legends and the help."""

from dashboard.ui.glossary import TERMS
from dashboard.ui.markup import Node, button, group, tag

_LEGEND = {
    "working": "working",
    "backup": "backup",
    "active": "backup in use",
    "failed": "failed",
    "cut": "too full, with what is free",
    "separated": "cut off",
    "tight": "tight, or in focus",
    "tree": "in the tree",
    "lost": "not taken",
    "struck": "struck out",
    "steiner": "tree",
    "option": "spur that lost",
    "switch": "switch",
    "risk": "facility: the larger and stronger, the more its failure would hit",
    "link": "link, darker when fuller",
    "facility": "facility, with its working and backup share",
}

_KEYS = {
    "→  ←": "Next or previous event, or step",
    "Shift →  ←": "Next or previous arrival, or phase",
    "Space": "Play or pause",
    "+  −": "Faster or slower",
    "B,  Shift B": "Next or previous blocked request",
    "N,  Shift N": "Side by side: next or previous disagreement",
    "Home,  End": "The start, or the last arrival",
    "]  [": "Select the next or previous facility",
    "F,  R": "Fail or repair the selected facility",
    "U": "Take the latest failure or repair back",
    "Esc": "Select nothing",
    "D": "Explain the selected request in the debugger, or come back",
    "S,  M,  W": "In the debugger: substrate, matrix or what-if",
    "Z,  /": "Zoom to the selected request, or find a site",
    "L": "What if we lose a site?",
    "P": "Present; Page Down and Up step, as on a clicker",
    "1,  2,  3": "Answer a lesson's question",
    "0": "Show the whole substrate",
    "?": "This help",
}

_INTRODUCTION = (
    "Requests for virtual networks arrive at a substrate of data centres. Each virtual node gets "
    "a working facility and a backup among the places where it is allowed, so the network "
    "survives the failure of any one facility. A request that cannot be protected is blocked. "
    "Click a facility to see who uses it, or to make it fail."
)


def legend(*names: str) -> Node:
    return tag(
        "div.legend",
        *(tag(f"span.for-{name}", tag(f"i.key.{name}"), _LEGEND[name]) for name in names),
    )


def share_dialog() -> Node:
    """`assets/70-files.js` fills in the link, or says that there is none."""
    link = tag("input", id="link", readOnly=True, aria_label="The link")
    return tag(
        "dialog",
        tag("header", tag("h2", "Share this moment"), button("Close", "close")),
        tag("p", id="link_note"),
        tag(
            "p.toolbar",
            link,
            button("Copy", "copy_link", kind="primary", id="copy_link"),
            button("Save a replay file", "save", "replay"),
        ),
        id="share",
        aria_label="Share",
    )


def help_dialog() -> Node:
    def entries(title: str, rows: dict[str, str]) -> Node:
        items = (group(tag("dt", name), tag("dd", text)) for name, text in rows.items())
        return tag("section", tag("h3", title), tag("dl", *items))

    return tag(
        "dialog",
        tag("header", tag("h2", "What you are looking at"), button("Close", "help")),
        tag("p", _INTRODUCTION),
        tag("div", entries("Terms", TERMS), entries("Keys", _KEYS)),
        id="help",
        aria_label="Help",
    )
