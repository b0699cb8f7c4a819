"""The tasks of node mapping: pruning and grouping."""

from collections.abc import Collection
from functools import cached_property

from lcsvne.algorithms.steps import Focus, StepTable, site_keys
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
