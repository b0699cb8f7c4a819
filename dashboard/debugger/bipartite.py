"""The auxiliary graph of one decision: the order of its two sides, and each edge's state."""

from collections import defaultdict
from statistics import fmean

from lcsvne.algorithms.steps import Edge, Step
from lcsvne.explanation.narrate import Story


class Bipartite:
    """The layout of the auxiliary graph. It is fixed from the first step, so nothing moves."""

    def __init__(self, story: Story) -> None:
        self.story, self.request = story, story.situation.request
        self.labels = story.situation.view.substrate.labels
        self.edges = [
            (number, site)
            for number, row in enumerate(story.rows)
            for site in (row.sites if row.backup else self.request.candidates(number))
        ]
        self.rows, self.sites = self._order()

    def name(self, row: int) -> str:
        """A row's name. Nodes that are called by words come first, since the end may be cut."""
        nodes, backup, _ = graph_row = self.story.rows[row]
        names = [self.request.nodes[node] for node in nodes]
        if backup and max(map(len, names)) > 3:
            return f"{', '.join(names)} backup"
        return graph_row.name(self.request)

    def row_keys(self, row: int) -> list[str]:
        """The keys by which pointing picks a row out.

        A working row is its node. A backup row has a key of its own, and its members'.
        """
        nodes, backup, _ = self.story.rows[row]
        return [f"g{row}"] * backup + [f"n{number}" for number in nodes]

    def state(self, step: Step, pair: Edge) -> str:
        """The classes of an edge, and of its cell in the matrix."""
        (row, site), board, focus = pair, step.board, step.focus
        graph_row = self.story.rows[row]
        if focus.witness and (site in graph_row.sites or focus.fit):
            if graph_row.backup:
                return "unused"
            uses = {focus.witness[0][row]: "working", focus.witness[1][row]: "backup"}
            return f"{uses[site]} matched" if site in uses else "faded"
        if site not in graph_row.sites:
            shown = row < board.checked and (step.phase == "pruning" or focus.blocking)
            return (
                "struck" + " faded" * (row not in focus.rows) if shown else self._unseen(step, row)
            )
        if board.match.get(row) == site and not (focus.blocking and focus.rows):
            return f"{self.use(row)} matched" + " gained" * (pair in focus.gained)
        if row not in board.rows and (graph_row.backup or row >= board.checked):
            return self._unseen(step, row)
        if focus.blocking and row in focus.rows and site in focus.sites:
            return "culprit"
        for name, pairs in (("lost", focus.lost), ("gained", focus.gained), ("tree", focus.tree)):
            if pair in pairs:
                return name
        if step.phase == "matching":
            return "tight" if pair in board.tight else "faded"
        if row in focus.rows and (not focus.counts or site in focus.sites):
            return "tight"
        return "" if step.phase == "pruning" or (row in board.rows and not board.match) else "faded"

    def _unseen(self, step: Step, row: int) -> str:
        return (
            "faded" if row >= step.board.checked and not self.story.rows[row].backup else "unused"
        )

    def use(self, row: int) -> str:
        return "backup" if self.story.rows[row].backup else "working"

    def _order(self) -> tuple[list[int], list[int]]:
        """Order the rows and the facilities so that few edges cross."""
        of_row, of_site = defaultdict(list), defaultdict(list)
        for row, site in self.edges:
            of_row[row].append(site)
            of_site[site].append(row)
        rows, waiting = list[int](), list(range(len(self.story.rows)))
        while waiting:
            last = set(of_row[rows[-1]]) if rows else set()
            rows.append(max(waiting, key=lambda row: len(last.intersection(of_row[row]))))
            waiting.remove(rows[-1])
        if len(rows) <= 6:  # few enough to keep in the order that the steps add them
            nodes = range(len(self.request.nodes))
            working = {
                site: [row for row in rows if row in nodes] for site, rows in of_site.items()
            }
            return sorted(rows), _sorted_by(working, list(nodes))
        for _ in range(3):
            sites = _sorted_by(of_site, rows)
            rows = _sorted_by({row: of_row[row] for row in rows}, sites)
        return rows, _sorted_by(of_site, rows)


def _sorted_by(neighbours: dict[int, list[int]], others: list[int]) -> list[int]:
    place = {other: number for number, other in enumerate(others)}
    return sorted(
        neighbours, key=lambda vertex: fmean([place[n] for n in neighbours[vertex]] or [0])
    )
