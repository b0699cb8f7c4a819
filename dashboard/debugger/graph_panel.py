"""The auxiliary graph on screen: rows on the left, facilities on the right, edges between."""

from dataclasses import replace

from dashboard.debugger.bipartite import Bipartite
from dashboard.ui.markup import Node, group, rem, tag
from lcsvne.algorithms.steps import Board, Step, weight

_ROW_HEIGHT, _SITE_HEIGHT, _ROOMIEST = 24, 14.5, 60  # the least for each, and the most for either
_MEANINGS = {
    "matched working": "working",
    "matched backup": "backup",
    "tight": "tight, or in focus",
    "tree": "in the tree",
    "lost": "not taken",
    "struck": "struck out",
    "culprit": "too few for these rows",
}


def graph_panel(graph: Bipartite, step: Step) -> Node:
    board, focus = step.board, step.focus
    if step.phase != "matching":
        board = replace(board, row_labels=(), site_labels={})
    uses = {site: graph.use(row) for row, site in board.match.items()}
    if focus.witness:  # it has no groups: each node's own row shows its backup too
        working, backup = focus.witness
        board = replace(board, match=dict(enumerate(working)), rows=frozenset())
        uses = dict.fromkeys(working, "working") | dict.fromkeys(backup, "backup")
    states = {pair: graph.state(step, pair) for pair in graph.edges}
    headings = tag(
        "header",
        tag("span", "label" * bool(board.row_labels)),
        tag("span", "row"),
        tag("span"),
        tag("span", "data centre"),
        tag("span", graph.story.measure * bool(board.weights)),
        tag("span", "count" if focus.counts else "label" * bool(board.site_labels)),
    )
    least = max(_ROW_HEIGHT * len(graph.rows), _SITE_HEIGHT * len(graph.sites))
    most = _ROOMIEST * max(len(graph.rows), len(graph.sites))
    drawn = tag(
        "div.sides",
        tag("div.rows", *(_row(graph, step, board, row) for row in graph.rows)),
        _edges(graph, states),
        tag("div.sites", *(_site(graph, step, board, s, uses.get(s, "")) for s in graph.sites)),
        style={"minHeight": rem(least), "maxHeight": rem(most)},
    )
    scrolling = tag("div.scrolls", drawn, tabIndex=0, role="img", aria_label="The auxiliary graph")
    return group(headings, scrolling, _legend(list(states.values())))


def _emphasis(step: Step, in_focus: bool) -> str:
    return ("culprit" if step.focus.blocking else "focus") * in_focus


def _row(graph: Bipartite, step: Step, board: Board, row: int) -> Node:
    graph_row = graph.story.rows[row]
    state = (
        "unused" if graph_row.backup and row not in board.rows else "matched" * (row in board.match)
    )
    keys = [*graph.row_keys(row), *(f"s{site}" for site in graph_row.sites)]
    name = tag(
        f"b.{graph.use(row)} {state} {_emphasis(step, row in step.focus.rows)}",
        graph.name(row),
        data_keys=" ".join(keys),
        data_tip=f"{graph.use(row).capitalize()} row of {graph.name(row)}",
    )
    return tag("div", tag("i", weight(board.row_labels[row]) if board.row_labels else ""), name)


def _site(graph: Bipartite, step: Step, board: Board, site: int, use: str) -> Node:
    is_pruned = board.checked == len(graph.request.nodes)
    is_kept = any(site in row.sites for row in graph.story.rows[: board.checked])
    faded = "faded" * (is_pruned and not is_kept)
    labels = {**board.site_labels, **step.focus.counts}
    answers = (graph.row_keys(row)[0] for row, other in graph.edges if other == site)
    return tag(
        f"div.{use} {faded} {_emphasis(step, site in step.focus.sites)}",
        tag("b"),
        tag("span", graph.labels[site], title=graph.labels[site]),
        tag("span", weight(board.weights[site]) if site in board.weights else ""),
        tag("i", weight(labels[site]) if site in labels else ""),
        data_keys=" ".join([f"s{site}", *answers]),
    )


def _edges(graph: Bipartite, states: dict[tuple[int, int], str]) -> Node:
    """Draw the edges, the faint ones first so that the others lie over them."""
    left = {row: f"{(n + 0.5) / len(graph.rows):.2%}" for n, row in enumerate(graph.rows)}
    right = {site: f"{(n + 0.5) / len(graph.sites):.2%}" for n, site in enumerate(graph.sites)}
    lines = []
    for (row, site), state in sorted(states.items(), key=lambda edge: edge[1] not in ("", "faded")):
        if state == "unused":
            continue
        tip = None
        if (heavy := graph.story.weights.get((row, site))) is not None:
            tip = f"{graph.name(row)} → {graph.labels[site]}: {graph.story.measure} {weight(heavy)}"
        ends = {"x1": 0, "y1": left[row], "x2": "100%", "y2": right[site]}
        about = {"data_keys": f"s{site} {graph.row_keys(row)[0]}", "data_tip": tip}
        lines.append(tag(f"line.{state}", key=f"{row} {site}", **ends, **about))
    return tag("svg.edges", *lines)


def _legend(states: list[str]) -> Node:
    """The legend of what is in the graph now."""
    present = [{*state.split()} for state in states]
    entries = []
    for look, meaning in _MEANINGS.items():
        if any({*look.split()} <= shown for shown in present):
            sample = tag(f"line.{look}", x1=0, y1="50%", x2="100%", y2="50%")
            entries.append(tag("span", tag("svg.edges", sample, aria_hidden=True), meaning))
    return tag("div.legend", *entries)
