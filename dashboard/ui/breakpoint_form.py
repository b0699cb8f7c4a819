"""The one control for breakpoints, in Live and in the debugger: see assets/live/breakpoint.mjs."""

from dashboard.ui.markup import Node, button, group, select, tag
from dashboard.ui.menus import algorithm_options
from lcsvne.explanation.kinds import STEP_KINDS
from lcsvne.simulation.terms import CAUSES

_CONDITIONS = {
    "blocked": "is blocked",
    "uses": "uses a site or a link",
    "size": "has a given size",
    "differs": "fares differently under another algorithm",
    "step": "has a given kind of step",
}


def control() -> Node:
    """A button that runs to the next stop and names it, and one that opens the form."""
    hint = "Choose where to stop"
    return tag(
        "div.group.breakpoint",
        button("Next blocked", "run_to", 1, title="Run to the next such request (B)"),
        tag("button.opener", popovertarget="breakpoint", aria_label=hint, title=hint),
    )


def form() -> Node:
    """Each condition has one more field, of which only the chosen one's shows."""
    causes = {"": "Any cause"} | {cause.value: words.usual for cause, words in CAUSES.items()}
    kinds = {name: kind.words for name, kind in STEP_KINDS.items()}
    places = tag("input", id="stop_uses", list="places", autoComplete="off")
    return tag(
        "div.menu.setup",
        _field("Stop at a request that", select(_CONDITIONS, id="stop_when")),
        _field("Because", select(causes, id="stop_blocked")),
        _field("Its name", group(places, tag("datalist", id="places"))),
        _field("Number of nodes", tag("input", id="stop_size", inputMode="numeric")),
        _field("Run it side by side with", tag("select", rivals(), id="stop_differs")),
        _field("The step, which opens in the debugger", select(kinds, id="stop_step")),
        tag(
            "p.toolbar",
            button("‹ Previous", "run_to", -1, title="(Shift B)"),
            button("Next ›", "run_to", 1, "primary", title="(B)"),
        ),
        id="breakpoint",
        popover="auto",
    )


def rivals() -> Node:
    return group(tag("option", "The algorithm that is beside it", value=""), algorithm_options())


def _field(label: str, field: Node) -> Node:
    return tag("label.field", tag("span", label), field)
