"""The legends and the help."""

from dashboard.components.glossary import TERMS
from dashboard.components.markup import Node, button, group, tag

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
    return tag("div.legend", *(tag("span", tag(f"i.key.{name}"), _LEGEND[name]) for name in names))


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
    )
