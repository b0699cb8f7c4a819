"""The tasks of node mapping: pruning, grouping and the augmenting path."""

from collections import Counter
from collections.abc import Collection
from functools import cached_property

from lcsvne.algorithms.steps import Edge, Focus, StepTable, site_keys, weight
from lcsvne.practice.task import Task
from lcsvne.wording import units


class Pruning(Task):
    """The task of striking out candidates. Its options are sites."""

    topic = "pruning"
    lines = ("prune", "short")
    nothing = "None is struck out"

    @property
    def _node(self) -> int:
        return self.step.focus.rows[0]

    @property
    def question(self) -> str:
        need = units(self.request.demand[self._node])
        return (
            f"Node {self.request.nodes[self._node]} needs {need}. Which candidates are struck out?"
        )

    @property
    def options(self) -> dict[int, str]:
        return {site: self.names.site(site) for site in self.request.candidates(self._node)}

    @property
    def solution(self) -> set[int]:
        return set(self.options).difference(self.step.focus.sites)

    @property
    def is_telling(self) -> bool:
        return bool(self.solution)

    @property
    def givens(self) -> StepTable:
        rows = [(name, units(self.view.capacity[site])) for site, name in self.options.items()]
        return StepTable(("Candidate", "Free"), rows, site_keys(self.options))

    def fault(self, chosen: Collection[int]) -> str | None:
        need = units(self.request.demand[self._node])
        for site, name in self.options.items():
            has = f"{name} has {units(self.view.capacity[site])} free"
            if site in chosen and site not in self.solution:
                return f"{has}, which is enough for {need}, so it stays."
            if site in self.solution and site not in chosen:
                return f"{has}, so it cannot take a node that needs {need}."
        return None

    def focus(self, chosen: Collection[int]) -> Focus:
        return Focus(rows=[self._node], sites=[site for site in self.options if site not in chosen])


class Grouping(Task):
    """The task of forming a backup group, from any facility with the highest count."""

    topic = "grouping"
    lines = ("group",)

    @cached_property
    def _waiting(self) -> list[int]:
        rows = (self.story.rows[row] for row in self.before.rows)
        grouped = {node for row in rows if row.backup for node in row.nodes}
        return [node for node in range(len(self.request.nodes)) if node not in grouped]

    @cached_property
    def _takers(self) -> dict[int, set[int]]:
        """For each facility, the nodes without a group that can use it."""
        takers: dict[int, set[int]] = {}
        for node in self._waiting:
            for site in self.story.rows[node].sites:
                takers.setdefault(site, set()).add(node)
        return takers

    @property
    def question(self) -> str:
        is_first = len(self._waiting) == len(self.request.nodes)
        rest = "" if is_first else f" Only {self.names.nodes(self._waiting)} can still join one."
        return f"Which nodes form the {'first' if is_first else 'next'} backup group?{rest}"

    @property
    def options(self) -> dict[int, str]:
        return {node: self.request.nodes[node] for node in self._waiting}

    @property
    def solution(self) -> set[int]:
        return set(self.step.focus.rows)

    @property
    def is_telling(self) -> bool:
        return 1 < len(self.solution) < len(self._waiting)

    @property
    def givens(self) -> StepTable:
        rows = zip(self.request.nodes, self.story.rows, strict=False)
        sets = [(name, ", ".join(map(self.names.site, row.sites))) for name, row in rows]
        return StepTable(("Node", "Can use"), sets, [f"n{node}" for node in range(len(sets))])

    def fault(self, chosen: Collection[int]) -> str | None:
        counts = self.step.focus.counts
        highest = max(counts[site] for site in self._takers)
        common = [site for site, takers in self._takers.items() if takers.issuperset(chosen)]
        best = [site for site in common if counts[site] == highest]
        if not chosen:
            return "A group has at least one node."
        if any(self._takers[site] == set(chosen) for site in best):
            return None
        if best:
            missing = self.names.nodes(sorted(self._takers[best[0]].difference(chosen)))
            return f"{self.names.site(best[0])} gathers all that can use it, and so {missing} too."
        if not common:
            return f"No data centre can be used by all of {self.names.nodes(sorted(chosen))}."
        site = max(common, key=counts.__getitem__)
        return (
            f"The best data centre for them is {self.names.site(site)}, with a count of "
            f"{counts[site]}. Another has {highest}, and the highest count goes first."
        )

    def focus(self, chosen: Collection[int]) -> Focus:
        return Focus(rows=sorted(chosen), counts=self.step.focus.counts)


class Augmenting(Task):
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

    def _name(self, edge: Edge) -> str:
        row = self.story.rows[edge[0]].name(self.request).removeprefix("node ")
        return f"{row} → {self.names.site(edge[1])}"
