"""The auxiliary graph on screen: as rows and facilities with edges between, or as a matrix."""

from dataclasses import replace

from dashboard.debugger.bipartite import Bipartite
from dashboard.debugger.comparisons import gauge
from dashboard.ui.markup import Node, group, rem, tag, term
from dashboard.ui.terms import method_terms
from lcsvne.algorithms.steps import Board, Step, weight
from lcsvne.explanation.summary import MEASURES

_ROW_HEIGHT, _SITE_HEIGHT, _ROOMIEST = 24, 14.5, 60  # the least for each, and the most for either
_MEANINGS = {
    "working matched": "runs here",
    "backup matched": "backup here",
    "tight": "in this step",
    "tree": "search tree",
    "gained": "new",
    "faded": "allowed",
    "": "allowed",
    "lost": "not taken",
    "struck": "struck out",
    "culprit": "too few to go round",
}
_MEASURED = {"weight": term("Weight", "room (weight)"), "price": term("Price", "price")}
_MOST_ACROSS = 12  # with more facilities than this, and than rows, the matrix is turned
_KEY = {
    "matched.working": "runs here",
    "matched.backup": "backup here",
    "tight": "tight",
    "tree": "search tree",
    "lost": "not taken",
}


def graph_panel(graph: Bipartite, step: Step) -> Node:
    board, focus = step.board, step.focus
    if step.phase != "matching":
        board = replace(board, row_labels=(), site_labels={})
    measured = _MEASURED.get(graph.story.measure) if board.weights else None
    if focus.scores:
        board, measured = replace(board, weights=focus.scores), "score"
    uses = {site: graph.use(row) for row, site in board.match.items()}
    if focus.witness:  # it has no groups: each node's own row shows its backup too
        working, backup = focus.witness
        board = replace(board, match=dict(enumerate(working)), rows=frozenset())
        uses = dict.fromkeys(working, "working") | dict.fromkeys(backup, "backup")
    states = {pair: graph.state(step, pair) for pair in graph.edges}
    headings = tag(
        "header",
        tag("span", term("Label", "label") if board.row_labels else None),
        tag("span", term("Row", "needs a place")),
        tag("span"),
        tag("span", "data centre"),
        tag("span", measured),
        tag("span", "users" if focus.counts else method_terms("label" * bool(board.site_labels))),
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
    return group(headings, scrolling, _legend(step, list(states.values())))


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
        data_tip=graph.name(row),
    )
    return tag("div", tag("i", _label(board, row)), name)


def _label(board: Board, row: int) -> str:
    """A row's label in the Hungarian method. One that is added after the matching has none."""
    return weight(board.row_labels[row]) if row < len(board.row_labels) else ""


def _site(graph: Bipartite, step: Step, board: Board, site: int, use: str) -> Node:
    is_pruned = board.checked == len(graph.request.nodes)
    is_kept = any(site in row.sites for row in graph.story.rows[: board.checked])
    is_kept = is_kept or site in graph.request.contract.backup
    faded = "faded" * (is_pruned and not is_kept)
    labels = {**board.site_labels, **step.focus.counts}
    answers = (graph.row_keys(row)[0] for row, other in graph.edges if other == site)
    return tag(
        f"div.{use} {faded} {_emphasis(step, site in step.focus.sites)}",
        tag("b"),
        tag("span", graph.labels[site], title=graph.labels[site]),
        _weight(board, site),
        tag("i", weight(labels[site]) if site in labels else ""),
        data_keys=" ".join([f"s{site}", *answers]),
    )


def _weight(board: Board, site: int) -> Node:
    if site not in board.weights:
        return tag("span")
    heavy = board.weights[site]
    return tag("span.weight", gauge(heavy, max(board.weights.values())), tag("span", weight(heavy)))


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


def _legend(step: Step, states: list[str]) -> Node:
    present = {state.removesuffix(" gained").removesuffix(" faded") for state in states}
    meanings = _MEANINGS | ({"tight": "tight"} if step.phase == "matching" else {})
    entries = []
    for meaning, look in {text: look for look, text in meanings.items() if look in present}.items():
        sample = tag(f"line.{look}", x1=0, y1="50%", x2="100%", y2="50%")
        entries.append(
            tag("span", tag("svg.edges", sample, aria_hidden=True), method_terms(meaning))
        )
    return tag("div.legend", *entries)


def matrix(graph: Bipartite, step: Step) -> Node:
    board, focus, weights = step.board, step.focus, graph.story.weights
    if not weights:
        return tag("p.hint", "There are no weights or prices to show.")
    if not board.match and not board.row_labels:
        return tag("p.hint", "The matrix fills in once the rows begin to be matched.")
    rows = [row for row in graph.rows if row in board.rows and any(row == r for r, _ in weights)]
    sites = [site for site in graph.sites if any((row, site) in weights for row in rows)]

    def cell(row: int, site: int) -> Node:
        if (row, site) not in weights:
            return tag("td")
        return tag(f"td.edge {graph.state(step, (row, site))}", weight(weights[row, site]))

    def heading(text: str, kind: str, is_marked: bool, keys: list[str]) -> Node:
        name = f"th.{kind}" + ".focus" * is_marked
        return tag(name, tag("span", text), title=text, data_keys=" ".join(keys))

    def label(text: str) -> list[Node]:
        """A cell for the Hungarian method's label, if it has begun."""
        return [tag("td.label", text)] if board.row_labels else []

    # The grid has the graph's rows as rows: headings and labels first, both across and down.
    names = [heading(graph.labels[s], "place", s in focus.sites, [f"s{s}"]) for s in sites]
    grid = [[tag("td"), *label(""), *names]]
    if board.row_labels:
        labels = (tag("td.label", weight(board.site_labels.get(site, 0))) for site in sites)
        grid.append([tag("td"), *label("label"), *labels])
    for row in rows:
        name = heading(graph.name(row), graph.use(row), row in focus.rows, graph.row_keys(row))
        row_label = label(_label(board, row))
        grid.append([name, *row_label, *(cell(row, site) for site in sites)])
    kind = ".upright" * (len(sites) > 6)
    if len(sites) > max(_MOST_ACROSS, len(rows)):
        grid, kind = [list(line) for line in zip(*grid, strict=True)], ".turned"
    table = tag(f"table.matrix{kind}", tag("tbody", *(tag("tr", *line) for line in grid)))
    note = f"{MEASURES[graph.story.measure].heading}, wherever a node or backup is allowed."
    key = (tag(f"span.edge.{look}", method_terms(text)) for look, text in _KEY.items())
    return group(tag("p.hint.caption", method_terms(note)), table, tag("p.cells", *key))
