"""The auxiliary graph as a matrix of its edges' weights."""

from dashboard.debugger.bipartite import Bipartite
from dashboard.ui.markup import Node, group, tag
from lcsvne.algorithms.steps import Step, weight
from lcsvne.wording import counted

_MOST_ACROSS = 12  # with more facilities than this, and than rows, the matrix is turned
_KEY = {"matched.working": "matched", "tight": "tight", "tree": "in the tree", "lost": "not taken"}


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
        labels = (tag("td.label", weight(board.site_labels[site])) for site in sites)
        grid.append([tag("td"), *label("label"), *labels])
    for row in rows:
        name = heading(graph.name(row), graph.use(row), row in focus.rows, graph.row_keys(row))
        row_label = label(weight(board.row_labels[row]) if board.row_labels else "")
        grid.append([name, *row_label, *(cell(row, site) for site in sites)])
    note, kind = None, ".upright" * (len(sites) > 6)
    if len(sites) > max(_MOST_ACROSS, len(rows)):
        grid, kind = [list(line) for line in zip(*grid, strict=True)], ".turned"
        note = tag(
            "p.hint",
            f"Turned on its side, since {len(sites)} data centres do not fit across: "
            f"the graph's {counted(len(rows), 'row')} are the columns here.",
        )
    table = tag(f"table.matrix{kind}", tag("tbody", *(tag("tr", *line) for line in grid)))
    key = tag("p.cells", *(tag(f"span.edge.{look}", text) for look, text in _KEY.items()))
    return group(note, table, key)
