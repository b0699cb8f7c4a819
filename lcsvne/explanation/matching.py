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
        narrator.measure = "lot"
        detail = f"RS ignores capacity. There are {edges}, and the weights run from 1 to 999."
        narrator.say("lots", "each edge draws a random weight.", detail=detail)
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
            "each row starts by asking for its heaviest edge.",
            self._standing(),
            "that weight is its label. Each data centre has the label 0.",
        )

    def start(self, row: int, at_once: bool) -> None:
        self.tree_rows, self.parent = [row], {}
        if not at_once:
            tight = self._names(self._tight_out())
            way = f"its tight edges lead to {tight}, taken already" if tight else "no edge is tight"
            text = f"{self.narrator.row(row)} finds its first choice taken."
            if not tight:
                text = f"{self.narrator.row(row)} has no first choice to take."
            self._say("root", text, f"{way}. So a search tree grows from it.")

    def relabel(self, row: int, column: int, amount: int) -> None:
        ways_out = {
            self.sites[c]: (self._name(r), self._figure(gap))
            for c, (gap, r) in sorted(self._slack().items(), key=lambda item: item[1][0])
        }
        self.row_label[self.tree_rows] -= amount
        self.column_label[list(self.parent)] += amount
        self._note_labels()
        count = len(self.tree_rows)
        fall = f"the labels of its {count} rows fall" if count > 1 else "the label of its row falls"
        rise = f". That much is added at {self._names(list(self.parent))}" if self.parent else ""
        self._say(
            "relabel",
            f"the labels shift, so that {self.narrator.row(row)} can try {self._names([column])}.",
            f"no tight edge left the search tree. So {fall} by the least slack, "
            f"{self._figure(amount)}{rise}.",
            self.narrator.table(("Could go to", "Who", "Slack"), ways_out),
            gained=self._edges({row: column}),
        )

    def grow(self, row: int, column: int) -> None:
        owner, tie = next(r for r, c in self.match.items() if c == column), self._tie(column)
        self.parent[column] = row
        self.tree_rows.append(owner)
        self._say(
            "grow",
            f"{self.narrator.row(row)} wants {self._names([column])}, which is taken.",
            f"its holder, {self.narrator.row(owner)}, joins the search tree and looks for "
            f"another place.{tie}",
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
        root = self.tree_rows[0]
        text = f"{narrator.row(root)} takes {self._names([gained[root]])}"
        detail = "it is free, and on a tight edge."
        if lost:
            text += f", as {'another row moves' if len(lost) == 1 else 'other rows move'} over"
            detail = f"{free} was free, so {self._moves(lost, gained)}: an augmenting path."
        narrator.note(match=dict(self._edges(self.match)))
        narrator.say(
            "augment",
            f"{text}.",
            self._standing(),
            detail + tie,
            rows=list(gained),
            sites=[self.sites[c] for c in gained.values()],
            tree=tree,
            gained=self._edges(gained),
            lost=self._edges(lost),
        )

    def give_up(self) -> None:
        self._say(
            "stuck",
            f"{self.narrator.row(self.tree_rows[0])} finds no place, however the others move.",
            f"no edge at all leaves the search tree: its {len(self.tree_rows)} rows can reach only "
            f"{self._names(list(self.parent))}.",
        )

    def finish(self) -> None:
        narrator, matched, found = self.narrator, self.matched, self.match
        narrator.say(
            "total",
            "every row has a data centre, and no other choice has more room in all."
            if narrator.measure == "weight"
            else "every row has a data centre, and no other choice weighs more.",
            self._standing(),
            f"the {len(found)} weights add up to {self._total(found)}. So do the labels, and no "
            "matching can weigh more than they do.",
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
            text = "a swap gives the same total, and the nodes the roomier places."
            detail = (
                f"{self._moves(lost, gained)}. The total stays {total}, and the nodes get {more} "
                f"of it instead of {less}."
            )
        elif lost:
            text = "a swap would give the same total, so the nodes keep the roomier places."
            swap = listed((self._edge(*edge) for edge in lost.items()), 3)
            detail = (
                f"not taken: {swap}. That weighs {total} too, but the nodes would get {less} of it "
                f"instead of {more}."
            )
        else:
            text = "there is no tie to settle."
            detail = f"in every matching that weighs {total}, the nodes get {more} of it."
        narrator.note(match=dict(self._edges(final)))
        focus = {"rows": list(lost), "gained": self._edges(gained), "lost": self._edges(lost)}
        narrator.say("tie", text, self._standing(), detail, **focus)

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
        return f" It ties with {rivals}, and comes first in the file." if alike else ""

    def _note_labels(self) -> None:
        scale, tight = self.matched.scale, np.argwhere((self._gaps() == 0) & self.is_edge)
        self.narrator.note(
            row_labels=(self.row_label / scale).tolist(),
            site_labels=dict(zip(self.sites, (self.column_label / scale).tolist(), strict=True)),
            tight=frozenset((row, self.sites[column]) for row, column in tight.tolist()),
        )

    def _say(
        self, line: str, text: str, detail: str, table: StepTable | None = None, **focus: object
    ) -> None:
        sites = [self.sites[column] for column in self.parent]
        focus |= {"rows": [*self.tree_rows], "sites": sites, "tree": self._tree()}
        self.narrator.say(line, text, table or self._standing(), detail, **focus)

    def _standing(self) -> StepTable | None:
        narrator, edges = self.narrator, sorted(self._edges(self.match))
        rows = [
            (self._name(r), narrator.site(s), weight(narrator.edge_weights[r, s])) for r, s in edges
        ]
        total, keys = ("Total", "", self._total(self.match)), site_keys(site for _, site in edges)
        return (
            StepTable(("Matched so far", "Data centre", "Weight"), [*rows, total], keys)
            if rows
            else None
        )

    def _tree(self) -> list[Edge]:
        return [(row, self.sites[column]) for column, row in self.parent.items()]

    def _edges(self, match: dict[int, int]) -> list[Edge]:
        return [(row, self.sites[column]) for row, column in match.items()]

    def _edge(self, row: int, column: int) -> str:
        return f"{self._name(row)} → {self._names([column])}"

    def _name(self, row: int) -> str:
        return self.narrator.rows[row].name(self.narrator.request)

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
