"""The tasks of the Hungarian method: shifting the labels, and the augmenting path."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Collection
from functools import cached_property

from lcsvne.algorithms.steps import Edge, Focus, StepTable, weight
from lcsvne.practice.task import Task
from lcsvne.wording import capitalised

_AMOUNTS = 4  # how many a shift offers


class _MatchingTask(Task):
    """A task within one row's turn."""

    is_chained = True

    @property
    @abstractmethod
    def _root(self) -> int:
        """The row whose turn it is."""

    @property
    def givens(self) -> StepTable:
        board = self.before

        def edge(row: int, site: int) -> str:
            heavy, label = self.story.weights[row, site], board.site_labels[site]
            return f"{self.names.site(site)} {weight(heavy)} ({weight(label)})"

        rows = [
            (
                self.story.rows[row].name(self.request),
                weight(board.row_labels[row]),
                self.names.site(board.match[row]) if row in board.match else "–",
                ", ".join(edge(row, site) for site in self.story.rows[row].sites),
            )
            for row in sorted([self._root, *board.match])
        ]
        return StepTable(("Row", "Label", "Holds", "Edges: weight (label)"), rows)

    def _name(self, edge: Edge) -> str:
        row = self.story.rows[edge[0]].name(self.request).removeprefix("node ")
        return f"{row} → {self.names.site(edge[1])}"


class Augmenting(_MatchingTask):
    """The task of finding an augmenting path. Any path of tight edges is right."""

    topic = "matching"
    lines = ("augment",)

    @cached_property
    def _root(self) -> int:
        [root] = set(self.step.board.match).difference(self.before.match)
        return root

    @cached_property
    def _edges(self) -> list[Edge]:
        match = self.before.match
        rows = [self._root, *sorted(match)]
        edges = ((row, site) for row in rows for site in self.story.rows[row].sites)
        return [(row, site) for row, site in edges if match.get(row) != site]

    @property
    def question(self) -> str:
        return (
            f"Find an augmenting path for {self.names.row(self._root)}: which edges join the "
            "matching? Each has to be tight."
        )

    @property
    def options(self) -> dict[int, str]:
        return dict(enumerate(map(self._name, self._edges)))

    @property
    def solution(self) -> set[int]:
        return set(map(self._edges.index, self.step.focus.gained))

    @property
    def is_telling(self) -> bool:
        return bool(self.step.focus.lost)

    def fault(self, chosen: Collection[int]) -> str | None:
        edges = [self._edges[number] for number in sorted(chosen)]
        board = self.before
        for row, site in edges:
            if (row, site) not in board.tight:
                labels = weight(board.row_labels[row] + board.site_labels[site])
                return (
                    f"{self._name((row, site))} is not tight: its labels add up to {labels}, and "
                    f"its weight is {weight(self.story.weights[row, site])}."
                )
        for row, count in Counter(row for row, _ in edges).items():
            if count > 1:
                return f"Only one data centre can go to {self.names.row(row)}."
        wishes = dict(edges)
        holders = {site: row for row, site in board.match.items()}
        row, passed = self._root, []
        while row in wishes:
            passed.append(row)
            site = wishes.pop(row)
            if site not in holders:
                stray = next(iter(wishes.items()), None)
                return f"{self._name(stray)} is not on that path." if stray else None
            row = holders[site]
        if row == self._root:
            return f"The path starts at {self.names.row(row)}, which has no data centre yet."
        if row in passed:
            return (
                f"That runs in a circle at {self.names.row(row)}, and reaches no free data centre."
            )
        held = self.names.site(board.match[row])
        return f"{held} is taken, so its holder, {self.names.row(row)}, has to move on as well."

    def focus(self, chosen: Collection[int]) -> Focus:
        return Focus(rows=[self._root], tree=[self._edges[number] for number in chosen])


class Shifting(_MatchingTask):
    """The task of shifting the labels.

    Its options are the rows that may fall, then the sites that may rise, and then some amounts.
    """

    topic = "labels"
    lines = ("relabel",)

    @property
    def _root(self) -> int:
        return self.step.focus.rows[0]

    @cached_property
    def _falling(self) -> dict[int, int]:
        return dict(enumerate(sorted([self._root, *self.before.match])))

    @cached_property
    def _rising(self) -> dict[int, int]:
        return dict(enumerate(sorted(self.before.match.values()), len(self._falling)))

    @cached_property
    def _slacks(self) -> dict[Edge, float]:
        """The slack of each edge that leaves the search tree."""
        board, tree = self.before, self.step.focus
        return {
            (row, site): board.row_labels[row] + board.site_labels[site] - heavy
            for (row, site), heavy in self.story.weights.items()
            if row in tree.rows and site not in tree.sites
        }

    @property
    def _least(self) -> float:
        return min(self._slacks.values())

    @cached_property
    def _amounts(self) -> dict[int, float]:
        """The least slack among others. Some are smaller, or the first would always be right."""
        least, parts = self._least, self.number % 3 + 1
        digits = 0 if least >= 1 else 6
        smaller = [round(least * part / parts, digits) for part in range(1, parts)]
        larger = [*sorted(self._slacks.values()), *(least * n for n in range(2, _AMOUNTS + 1))]
        by_name: dict[str, float] = {}
        for amount in (least, *filter(None, smaller), *larger):
            by_name.setdefault(weight(amount), amount)
        offered = sorted(list(by_name.values())[:_AMOUNTS])
        return dict(enumerate(offered, len(self._falling) + len(self._rising)))

    @property
    def question(self) -> str:
        return (
            f"No tight edge leaves the search tree of {self.names.row(self._root)}. Which labels "
            "fall, which rise, and by how much?"
        )

    @property
    def options(self) -> dict[int, str]:
        rows = self.story.rows
        return (
            {n: f"{rows[row].name(self.request)} falls" for n, row in self._falling.items()}
            | {n: f"{self.names.site(site)} rises" for n, site in self._rising.items()}
            | {n: f"by {weight(amount)}" for n, amount in self._amounts.items()}
        )

    @property
    def solution(self) -> set[int]:
        tree = self.step.focus
        return (
            {n for n, row in self._falling.items() if row in tree.rows}
            | {n for n, site in self._rising.items() if site in tree.sites}
            | {n for n, amount in self._amounts.items() if amount == self._least}
        )

    @property
    def is_telling(self) -> bool:
        """Whether a label rises, and the edges that leave the tree differ in their slack."""
        return bool(self.step.focus.sites) and len(set(self._slacks.values())) > 1

    def toggled(self, chosen: Collection[int], option: int) -> frozenset[int]:
        """An amount takes the place of the one that was chosen."""
        others = set(self._amounts) - {option} if option in self._amounts else set()
        return super().toggled(chosen, option) - others

    def fault(self, chosen: Collection[int]) -> str | None:
        return self._wrong_label(chosen) or self._wrong_amount(chosen)

    def _wrong_label(self, chosen: Collection[int]) -> str | None:
        wrong = self.solution.symmetric_difference(chosen)
        for option, row in self._falling.items():
            name = capitalised(self.names.row(row))
            if option in wrong and option in chosen:
                return f"{name} is not in the search tree, so its label stays."
            if option in wrong:
                return f"{name} is in the search tree, and the labels of all its rows fall."
        reached_by = {site: row for row, site in self.step.focus.tree}
        for option, site in self._rising.items():
            name = self.names.site(site)
            if option in wrong and option in chosen:
                return f"{name} is not in the search tree. If it rose, its edge would not be tight."
            if option in wrong:
                return (
                    f"{name} has to rise as well, or the labels of "
                    f"{self._name((reached_by[site], site))} would add up to less than its weight."
                )
        return None

    def _wrong_amount(self, chosen: Collection[int]) -> str | None:
        amounts = [amount for option, amount in self._amounts.items() if option in chosen]
        if len(amounts) != 1:
            return "Choose one amount: all these labels shift by the same."
        if amounts[0] < self._least:
            return f"After a shift by {weight(amounts[0])}, still no tight edge leaves the tree."
        if amounts[0] > self._least:
            edge = min(self._slacks, key=self._slacks.__getitem__)
            return (
                f"{weight(amounts[0])} is too much: the labels of {self._name(edge)} would add up "
                "to less than its weight."
            )
        return None

    def focus(self, chosen: Collection[int]) -> Focus:
        return Focus(
            rows=[row for option, row in self._falling.items() if option in chosen],
            sites=[site for option, site in self._rising.items() if option in chosen],
            tree=self.step.focus.tree,
        )
