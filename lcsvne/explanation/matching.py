"""The steps of the Hungarian method, from the moves that it recorded.

Nothing is decided here: the labels and the matching only follow those moves.
"""

import numpy as np

from lcsvne.algorithms.facts import Matched
from lcsvne.algorithms.steps import Edge, Narrator, StepTable, site_keys, weight
from lcsvne.graph.matching import AUGMENT, GROW, NO_EDGE, RELABEL, START, favour_rows
from lcsvne.model.numbers import Ints
from lcsvne.wording import counted, listed


def explain_matching(narrator: Narrator, matched: Matched) -> None:
    method = _Method(narrator, matched)
    if matched.random:
        edges = counted(len(narrator.edge_weights), "edge")
        text = f"RS ignores capacity: each of the {edges} draws a random weight from 1 to 999."
        narrator.say("lots", text)
    method.begin()
    moves = matched.moves.tolist()
    for (move, row, column, amount), following in zip(moves, [*moves[1:], [None]], strict=True):
        if move == START:
            method.start(row, at_once=following[0] == AUGMENT)
        elif move == RELABEL:
            method.relabel(row, column, amount)
        elif move == GROW:
            method.grow(row, column)
        elif move == AUGMENT:
            method.augment(row, column)
        else:
            method.give_up()
    if not len(matched.stuck):
        method.finish()


class _Method:
    def __init__(self, narrator: Narrator, matched: Matched) -> None:
        self.narrator, self.matched = narrator, matched
        self.sites: list[int] = matched.sites.tolist()
        self.is_edge = matched.weight != NO_EDGE
        self.row_label = matched.weight.max(axis=1).clip(0)
        self.column_label = np.zeros(len(self.sites), np.int64)
        self.match: dict[int, int] = {}  # row to column
        self.tree_rows: list[int] = []
        self.parent: dict[int, int] = {}  # per column of the tree: the row that reached it
        for row, column in np.argwhere(self.is_edge).tolist():
            narrator.edge_weights[row, self.sites[column]] = (
                matched.weight[row, column] / matched.scale
            )

    def begin(self) -> None:
        self._note_labels()
        self.narrator.say(
            "label",
            "each row is labelled with its heaviest edge, and each data centre with 0. Only tight "
            "edges, whose two labels add up to their weight, may be matched.",
            self._standing(),
        )

    def start(self, row: int, at_once: bool) -> None:
        self.tree_rows, self.parent = [row], {}
        if not at_once:
            tight = self._names(self._tight_out())
            way = f"its tight edges lead to {tight}, taken already" if tight else "no edge is tight"
            self._say(
                "root",
                f"{self.narrator.row(row)} needs a data centre, but {way}: a tree grows from it.",
            )

    def relabel(self, row: int, column: int, amount: int) -> None:
        ways_out = {
            self.sites[c]: (self.narrator.row(r), self._figure(gap))
            for c, (gap, r) in sorted(self._slack().items(), key=lambda item: item[1][0])
        }
        self.row_label[self.tree_rows] -= amount
        self.column_label[list(self.parent)] += amount
        self._note_labels()
        count = len(self.tree_rows)
        moved = f"labels of its {count} rows" if count > 1 else "label of its row"
        rise = f" and {self._names(list(self.parent))} up" if self.parent else ""
        self._say(
            "relabel",
            f"no tight edge leaves the tree. Moving the {moved} "
            f"down{rise} by {self._figure(amount)} makes "
            f"{self._edge(row, column)} tight.",
            self.narrator.table(("Way out", "From", "Slack"), ways_out),
            gained=self._edges({row: column}),
        )

    def grow(self, row: int, column: int) -> None:
        owner, tie = next(r for r, c in self.match.items() if c == column), self._tie(column)
        self.parent[column] = row
        self.tree_rows.append(owner)
        self._say(
            "grow",
            f"the tight edge {self._edge(row, column)}{tie} leads to a taken data centre, so its "
            f"holder, {self.narrator.row(owner)}, joins the tree and looks for another.",
        )

    def augment(self, row: int, column: int) -> None:
        narrator, tie, free = self.narrator, self._tie(column), self._names([column])
        self.parent[column] = row
        tree, gained, step = self._tree(), {}, column
        while step >= 0:
            gained[self.parent[step]] = step
            step = self.match.get(self.parent[step], -1)
        lost = {mover: self.match[mover] for mover in gained if mover in self.match}
        self.match |= gained
        root, total = self.tree_rows[0], self._total(self.match)
        takes = f"{narrator.row(root)} takes {self._names([gained[root]])}"
        text = f"{takes}, which is free and on a tight edge{tie}"
        if lost:
            text = (
                f"{free} is free{tie}, so the path flips: {takes}, as {self._moves(lost, gained)}"
            )
        narrator.note(match=dict(self._edges(self.match)))
        narrator.say(
            "augment",
            f"{text}. The total weight is {total}.",
            self._standing(),
            rows=list(gained),
            sites=[self.sites[c] for c in gained.values()],
            tree=tree,
            gained=self._edges(gained),
            lost=self._edges(lost),
        )

    def give_up(self) -> None:
        self._say(
            "stuck",
            f"no edge at all leaves the tree: its {len(self.tree_rows)} rows can reach only "
            f"{self._names(list(self.parent))}.",
        )

    def finish(self) -> None:
        narrator, matched, found = self.narrator, self.matched, self.match
        narrator.say(
            "total",
            f"all {len(found)} rows are matched, with a total weight of {self._total(found)}. The "
            "labels add up to the same, which proves that no matching is heavier.",
            self._standing(),
        )
        if matched.random:
            return
        self.match = final = dict(enumerate(matched.final.tolist()))
        rival = found if final != found else self._best_for_backups(matched.final)
        lost = {row: column for row, column in rival.items() if final[row] != column}
        gained = {row: final[row] for row in lost}
        more, less = (self._total(match, working_only=True) for match in (final, rival))
        total = self._total(final)
        if final != found:
            text = (
                f"the tie rule decides: {self._moves(lost, gained)}. The total stays {total}, and "
                f"the working rows get {more} instead of {less}."
            )
        elif lost:
            swaps = listed((self._edge(row, column) for row, column in lost.items()), 4)
            text = (
                f"the tie rule keeps the matching as it is. A rival ({swaps}) weighs {total} too, "
                f"but its working rows would get {less} instead of {more}."
            )
        else:
            text = f"the tie rule is idle: at {total}, the working rows always get {more}."
        narrator.note(match=dict(self._edges(final)))
        focus = {"rows": list(lost), "gained": self._edges(gained), "lost": self._edges(lost)}
        narrator.say("tie", text, self._standing(), **focus)

    def _best_for_backups(self, match: Ints) -> dict[int, int]:
        """The heaviest matching that the tie rule likes least."""
        weights, flipped, labels = (
            a[::-1].copy() for a in (self.matched.weight, match, self.row_label)
        )
        backups = len(match) - len(self.matched.group)
        rival = favour_rows(weights, flipped, labels, self.column_label, backups)
        return dict(enumerate(rival[::-1].tolist()))

    def _gaps(self) -> Ints:
        return self.row_label[:, None] + self.column_label - self.matched.weight

    def _slack(self) -> dict[int, tuple[int, int]]:
        """Per column outside the tree that it has an edge to: the least slack, and its row."""
        gaps, slack = self._gaps(), dict[int, tuple[int, int]]()
        for row in self.tree_rows:
            for column in self.is_edge[row].nonzero()[0].tolist():
                gap = gaps.item(row, column)
                if column not in self.parent and (column not in slack or gap < slack[column][0]):
                    slack[column] = gap, row
        return slack

    def _tight_out(self) -> list[int]:
        return sorted(column for column, (gap, _) in self._slack().items() if not gap)

    def _tie(self, column: int) -> str:
        """Word a tie among tight edges: a free facility comes first, then the order in the file."""
        taken, slack = set(self.match.values()), self._slack()
        alike = [c for c in self._tight_out() if c != column and (c in taken) == (column in taken)]
        rivals = listed((self._edge(slack[c][1], c) for c in alike), 2)
        return f" (by file order, before {rivals})" if alike else ""

    def _note_labels(self) -> None:
        scale, tight = self.matched.scale, np.argwhere((self._gaps() == 0) & self.is_edge)
        self.narrator.note(
            row_labels=(self.row_label / scale).tolist(),
            site_labels=dict(zip(self.sites, (self.column_label / scale).tolist(), strict=True)),
            tight=frozenset((row, self.sites[column]) for row, column in tight.tolist()),
        )

    def _say(self, line: str, text: str, table: StepTable | None = None, **focus: object) -> None:
        sites = [self.sites[column] for column in self.parent]
        table = table or self._standing()
        self.narrator.say(
            line, text, table, rows=[*self.tree_rows], sites=sites, tree=self._tree(), **focus
        )

    def _standing(self) -> StepTable | None:
        narrator, edges = self.narrator, sorted(self._edges(self.match))
        rows = [
            (narrator.row(r), narrator.site(s), weight(narrator.edge_weights[r, s]))
            for r, s in edges
        ]
        total, keys = ("Total", "", self._total(self.match)), site_keys(site for _, site in edges)
        return StepTable(("Row", "Data centre", "Weight"), [*rows, total], keys) if rows else None

    def _tree(self) -> list[Edge]:
        return [(row, self.sites[column]) for column, row in self.parent.items()]

    def _edges(self, match: dict[int, int]) -> list[Edge]:
        return [(row, self.sites[column]) for row, column in match.items()]

    def _edge(self, row: int, column: int) -> str:
        return f"{self.narrator.row(row)} → {self._names([column])}"

    def _moves(self, old: dict[int, int], new: dict[int, int]) -> str:
        def move(row: int) -> str:
            was, now = self._names([old[row]]), self._names([new[row]])
            return f"{self.narrator.row(row)} moves from {was} to {now}"

        return listed(map(move, old), 3)

    def _names(self, columns: list[int]) -> str:
        return self.narrator.sites((self.sites[column] for column in columns), 4)

    def _total(self, match: dict[int, int], working_only: bool = False) -> str:
        rows = [row for row in match if not working_only or row < len(self.matched.group)]
        return self._figure(sum(self.matched.weight.item(row, match[row]) for row in rows))

    def _figure(self, scaled: int) -> str:
        return weight(scaled / self.matched.scale)
