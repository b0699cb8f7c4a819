"""The frame of the debugger. `debugger.answer` fills it."""

from dash import dcc, html

from dashboard.ui.guide import legend
from dashboard.ui.ids import Id
from dashboard.ui.markup import Node, button, tag
from dashboard.ui.static import graph, still


def layout() -> html.Main:
    keys = legend("tight", "tree", "working", "backup", "lost", "struck")
    bipartite = html.Section(
        [graph(Id.BIPARTITE, "The auxiliary graph"), still(keys)], className="card stack"
    )
    return html.Main(
        [
            html.Div(id=Id.STEP_SENTENCE, className="sentence", role="status"),
            html.Div(
                [still(_text(), className="stack"), bipartite, still(_panes(), className="stack")],
                className="columns",
            ),
            still(_transport()),
            dcc.Store(id=Id.DEBUGGER_COMMAND),
            dcc.Store(id=Id.DEBUGGER_REPLY),
            dcc.Store(id=Id.SOLVER_COMMAND),
            dcc.Store(id=Id.SOLVER_REPLY),
        ],
        id=Id.DEBUGGER,
        className="view",
        hidden=True,
    )


def _text() -> Node:
    request = tag("header", id=Id.STEP_TITLE), tag("div.slot", data_slot=Id.REQUEST_GRAPH)
    return tag(
        "",
        tag("section.card.stack.subject", *request),
        tag("section.card", id=Id.PSEUDOCODE),
        tag("section.card.scrolls", id=Id.NUMBERS, tabIndex=0),
    )


def _panes() -> Node:
    substrate = tag(
        "div.stack.on-substrate",
        tag(
            "div.canvas",
            tag("div.slot", data_slot=Id.SUBSTRATE),
            button("Fit", "fit", kind="fit", title="Show the whole substrate (0)"),
        ),
        legend("working", "backup", "steiner", "option", "cut", "separated", "failed"),
    )
    tabs, sheet = tag("div.tabs", id=Id.PANES), tag("div.scrolls", id=Id.SHEET, tabIndex=0)
    return tag("section.card.stack.panes", tabs, substrate, sheet)


def _transport() -> Node:
    steps = [
        button("« Phase", "phases", -1, title="Previous phase (Shift ←)"),
        button("‹ Step", "steps", -1, title="Previous step (←)"),
        button("Step ›", "steps", 1, "primary", title="Next step (→)"),
        button("Phase »", "phases", 1, title="Next phase (Shift →)"),
    ]
    return tag(
        "footer.transport",
        tag("div.group", *steps),
        tag("div.group", id=Id.PHASES),
        tag("input", id=Id.STEP_SLIDER, type="range", min=0, aria_label="Step"),
        tag("b", id=Id.STEP_COUNT),
    )
