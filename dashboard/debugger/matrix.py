"""The auxiliary graph as a matrix: a line per facility, since those outnumber the rows."""

from dashboard.debugger.bipartite import Bipartite
from dashboard.ui.markup import Node, group, tag
from lcsvne.algorithms.steps import Step, weight

_KEY = {"matched.working": "matched", "tight": "tight", "tree": "in the tree", "lost": "not taken"}


def matrix(graph: Bipartite, step: Step) -> Node:
    board, focus, weights = step.board, step.focus, graph.story.weights
    if not weights:
        return tag("p.hint", "There are no weights or prices to show.")
    if not board.match and not board.row_labels:
        return tag("p.hint", "The matrix fills in once the rows begin to be matched.")
    rows = [row for row in graph.rows if row in board.rows and any(row == r for r, _ in weights)]
    sites = [site for site in graph.sites if any((row, site) in weights for row in rows)]
    dense = len(rows) > 12 or len(sites) > 22
    size = ".dense" if dense else ".roomy" if len(rows) <= 6 and len(sites) <= 10 else ""
    size += ".wide" * (len(rows) > 17)

    def number(value: float) -> str:
        return weight(value).replace(",", "") if dense else weight(value)

    def cell(row: int, site: int) -> Node:
        if (row, site) not in weights:
            return tag("td")
        classes = ".".join(["td.edge", *graph.state(step, (row, site)).split()])
        return tag(classes, number(weights[row, site]))

    def heading(text: str, kind: str, marked: bool, keys: list[str]) -> Node:
        return tag(f"th.{kind}" + ".focus" * marked, text, title=text, data_keys=" ".join(keys))

    names = (heading(graph.name(r), graph.use(r), r in focus.rows, graph.row_keys(r)) for r in rows)
    head = [tag("tr", tag("th"), tag("th"), *names)]
    if board.row_labels:
        labels = (tag("th.label", number(board.row_labels[row])) for row in rows)
        head.append(tag("tr", tag("th"), tag("th.label", "label"), *labels))
    lines = [
        tag(
            "tr",
            heading(graph.labels[site], "place", site in focus.sites, [f"s{site}"]),
            tag("th.label", number(board.site_labels[site]) if board.row_labels else ""),
            *(cell(row, site) for row in rows),
        )
        for site in sites
    ]
    key = tag("p.cells", *(tag(f"span.edge.{kind}", text) for kind, text in _KEY.items()))
    return group(tag(f"table.matrix{size}", tag("thead", *head), tag("tbody", *lines)), key)
