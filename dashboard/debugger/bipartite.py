"""The auxiliary graph: rows on the left, facilities on the right."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from dashboard.maps.picture import Base, Element, Picture, edge, node
from lcsvne.algorithms.steps import Edge, Step, weight
from lcsvne.explanation.narrate import Story

_HEIGHT = 540
_ROW_LABEL, _ROW, _SITE, _NAME, _WEIGHT, _SITE_LABEL = 44, 80, 214, 226, 352, 396  # across


class Bipartite:
    """Everything has its place from the first step, so nothing moves as the graph grows."""

    def __init__(self, story: Story) -> None:
        self.story, self.request = story, story.situation.request
        self.labels = story.situation.view.substrate.labels
        self.edges = [
            (number, site)
            for number, row in enumerate(story.rows)
            for site in (row.sites if row.backup else self.request.candidates(number))
        ]
        self.rows, self.sites = self._order()
        self.base = Base.of(list(self._elements()))

    def name(self, row: int) -> str:
        return " ".join(self.request.nodes[number] for number in self.story.rows[row].nodes)

    def row_keys(self, row: int) -> list[str]:
        """A working row is its node. A backup row has a key of its own, and its members'."""
        nodes, backup, _ = self.story.rows[row]
        return [f"g{row}"] * backup + [f"n{number}" for number in nodes]

    def picture(self, step: Step) -> Picture:
        picture, board, focus = Picture(), step.board, step.focus
        if step.phase != "matching":
            board = replace(board, row_labels=(), site_labels={})
        uses = {site: self.use(row) for row, site in board.match.items()}
        if focus.witness:  # it has no groups: each node's own row shows its backup too
            working, backup = focus.witness
            board = replace(board, match=dict(enumerate(working)), rows=frozenset())
            uses = dict.fromkeys(working, "working") | dict.fromkeys(backup, "backup")
        for row in self.rows:
            is_there = row in board.rows or not self.story.rows[row].backup
            state = "unused" if not is_there else "matched" if row in board.match else ""
            picture.mark(f"w{row}", f"{state} {self._emphasis(step, row in focus.rows)}")
            if board.row_labels:
                picture.mark(f"u{row}", label=weight(board.row_labels[row]))
        kept = {s for row in self.story.rows[: board.checked] for s in row.sites}
        pruned = board.checked == len(self.request.nodes)
        for site in self.sites:
            use = uses.get(site, "")
            faded = "faded" * (pruned and site not in kept)
            picture.mark(f"c{site}", f"{use} {faded} {self._emphasis(step, site in focus.sites)}")
            if site in board.weights:
                picture.mark(f"h{site}", label=weight(board.weights[site]))
            if site in focus.counts or site in board.site_labels:
                picture.mark(f"v{site}", label=weight({**board.site_labels, **focus.counts}[site]))
        for row, site in self.edges:
            picture.mark(f"b{row}-{site}", self.state(step, (row, site)))
        headings = {
            "u": "label" * bool(board.row_labels),
            "h": self.story.measure * bool(board.weights),
            "v": "count" if focus.counts else "label" * bool(board.site_labels),
        }
        for name, text in headings.items():
            picture.mark(name, label=text)
        return picture

    def state(self, step: Step, pair: Edge) -> str:
        """The classes of an edge, and of its cell in the matrix."""
        (row, site), board, focus = pair, step.board, step.focus
        own = self.story.rows[row]
        if focus.witness and (site in own.sites or focus.fit):
            if own.backup:
                return "unused"
            uses = {focus.witness[0][row]: "working", focus.witness[1][row]: "backup"}
            return f"{uses[site]} matched" if site in uses else "faded"
        if site not in own.sites:
            shown = row < board.checked and (step.phase == "pruning" or focus.blocking)
            return (
                "struck" + " faded" * (row not in focus.rows) if shown else self._unseen(step, row)
            )
        if board.match.get(row) == site and not (focus.blocking and focus.rows):
            return f"{self.use(row)} matched" + " gained" * (pair in focus.gained)
        if row not in board.rows and (own.backup or row >= board.checked):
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

    def _emphasis(self, step: Step, in_focus: bool) -> str:
        return ("culprit" if step.focus.blocking else "focus") * in_focus

    def _order(self) -> tuple[list[int], list[int]]:
        """Rows that share facilities go together, and each side is sorted to cross few edges."""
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
            working = {site: [row for row in own if row in nodes] for site, own in of_site.items()}
            return sorted(rows), _sorted_by(working, list(nodes))
        for _ in range(3):
            sites = _sorted_by(of_site, rows)
            rows = _sorted_by({row: of_row[row] for row in rows}, sites)
        return rows, _sorted_by(of_site, rows)

    def _elements(self) -> Iterator[Element]:
        rows, sites = self.rows, self.sites
        height = min(max(_HEIGHT, 24 * len(rows), 15 * len(sites)), 64 * max(len(rows), len(sites)))
        for name, x, text, side in (
            ("u", _ROW_LABEL, "", "left"),
            ("w", _ROW, "row", ""),
            ("a", _NAME, "facility", "right"),
            ("h", _WEIGHT, "", "left"),
            ("v", _SITE_LABEL, "", "left"),
        ):
            yield node(name, f"text heading {side}", (x, -12), label=text)
        yield node("corner", "text", (12, height), label="")
        answers = defaultdict[int, list[str]](list)
        for row, site in self.edges:
            answers[site] += self.row_keys(row)[:1]
        for number, row in enumerate(rows):
            y, keys = height * (number + 0.5) / len(rows), self.row_keys(row)
            keys += [f"s{site}" for site in self.story.rows[row].sites]
            tip = f"{self.use(row).capitalize()} row of {self.name(row)}"
            data = {"label": self.name(row), "keys": " ".join(keys), "tip": tip}
            yield node(f"w{row}", f"row {self.use(row)}", (_ROW, y), **data)
            yield node(f"u{row}", "text left dual", (_ROW_LABEL, y), label="")
        for number, site in enumerate(sites):
            y, name = height * (number + 0.5) / len(sites), self.labels[site]
            keys = [f"s{site}", *answers[site]]
            yield node(f"c{site}", "column", (_SITE, y), label=name, keys=" ".join(keys), tip=name)
            yield node(f"h{site}", "text left", (_WEIGHT, y), label="")
            yield node(f"v{site}", "text left dual", (_SITE_LABEL, y), label="")
        for row, site in self.edges:
            data = {"keys": f"s{site} {self.row_keys(row)[0]}"}
            if (row, site) in self.story.weights:
                heavy = weight(self.story.weights[row, site])
                data["tip"] = (
                    f"{self.name(row)} → {self.labels[site]}: {self.story.measure} {heavy}"
                )
            yield edge(f"b{row}-{site}", "pair", f"w{row}", f"c{site}", **data)


def _sorted_by(neighbours: dict[int, list[int]], others: list[int]) -> list[int]:
    place = {other: number for number, other in enumerate(others)}
    return sorted(neighbours, key=lambda own: fmean([place[n] for n in neighbours[own]] or [0]))
