"""The tasks of link mapping: the spur and the tree. Their options are the substrate's links."""

from collections.abc import Collection
from functools import cached_property

import networkx as nx

from lcsvne.algorithms.steps import Focus
from lcsvne.model.embedding import SOURCE_FAILED, WORKING
from lcsvne.practice.task import Task
from lcsvne.wording import counted, units


class LinkTask(Task):
    """A task whose answer is drawn on the map."""

    @property
    def options(self) -> dict[int, str]:
        substrate = self.view.substrate
        return {link: substrate.link_label(link) for link in range(len(substrate.ends))}

    def focus(self, chosen: Collection[int]) -> Focus:
        return Focus(link=self._link, free=self.step.focus.free, drawn=sorted(chosen))

    @property
    def _link(self) -> int:
        assert self.step.focus.link is not None
        return self.step.focus.link

    @property
    def _about(self) -> str:
        need = units(self.request.bandwidth[self._link])
        return f"Link {self.request.link_label(self._link)} needs {need}"

    def _unusable(self, chosen: Collection[int]) -> str | None:
        substrate = self.view.substrate
        for link in sorted(chosen):
            name = substrate.link_label(link)
            if substrate.link_resource(link) in self.view.down:
                return f"{name} is down."
            if (free := self.step.focus.full.get(link)) is not None:
                return f"{self._about}, and {name} has only {units(free)} free."
        return None

    def _graph(self, links: Collection[int], sites: Collection[int]) -> nx.Graph:
        graph = nx.empty_graph(sites)
        graph.add_edges_from(self.view.substrate.ends[sorted(links)].tolist())
        return graph


class Spur(LinkTask):
    """The task of finding a spur. Any shortest one is right, as in the paper."""

    topic = "spur"
    lines = ("spur",)
    nothing = "It needs no spur"

    @cached_property
    def _role(self) -> int:
        [(_, role)] = set(self.step.board.paths).difference(self.before.paths)
        return role

    @property
    def _working(self) -> list[int]:
        return self.before.paths[self._link, WORKING]

    @property
    def _backup(self) -> int:
        restored = self.step.board.paths[self._link, self._role]
        return restored[0 if self._role == SOURCE_FAILED else -1]

    @property
    def question(self) -> str:
        node = self.request.nodes[self.request.ends[self._link, self._role - SOURCE_FAILED]]
        return (
            f"{self._about}, and runs on {self.names.path(self._working)}. Which links join "
            f"{self.names.site(self._backup)}, the backup of {node}, to that path?"
        )

    @property
    def solution(self) -> set[int]:
        links_on = self.view.substrate.links_on
        restored = self.step.board.paths[self._link, self._role]
        return set(links_on(restored)).difference(links_on(self._working))

    @property
    def is_telling(self) -> bool:
        return len(self.solution) > 1

    def fault(self, chosen: Collection[int]) -> str | None:
        backup = self.names.site(self._backup)
        if chosen and not self.solution:
            return f"{backup} lies on the working path already."
        if problem := self._unusable(chosen):
            return problem
        reached = nx.node_connected_component(self._graph(chosen, [self._backup]), self._backup)
        if reached.isdisjoint(self._working):
            return f"That does not lead from {backup} to the working path."
        if len(chosen) > len(self.solution):
            return (
                f"That takes {counted(len(chosen), 'link')}, and {len(self.solution)} will do: a "
                "spur may join the path at any site."
            )
        return None


class Tree(LinkTask):
    """The task of finding a multicast tree. Any smallest one is right."""

    topic = "tree"
    lines = ("steiner",)

    @cached_property
    def _terminals(self) -> list[int]:
        ends = set(self.request.ends[self._link].tolist())
        rows = self.story.rows
        return sorted(
            {site for row, site in self.before.match.items() if ends & {*rows[row].nodes}}
        )

    @property
    def question(self) -> str:
        return (
            f"{self._about}, and has to join {self.names.sites(self._terminals)}. Which links "
            "make the smallest tree?"
        )

    @property
    def solution(self) -> set[int]:
        return set(self.step.focus.steiner)

    @property
    def is_telling(self) -> bool:
        """Whether the tree passes a site that is no terminal, and some link is too full."""
        return len(self.solution) >= len(self._terminals) and bool(self.step.focus.full)

    def fault(self, chosen: Collection[int]) -> str | None:
        if problem := self._unusable(chosen):
            return problem
        graph = self._graph(chosen, self._terminals)
        first = self._terminals[0]
        reached = nx.node_connected_component(graph, first)
        if apart := [site for site in self._terminals if site not in reached]:
            return f"That leaves {self.names.sites(apart)} apart from {self.names.site(first)}."
        if not nx.is_forest(graph):
            return "That has a loop, so one of its links can go."
        if len(chosen) > len(self.solution):
            return f"That joins them with {len(chosen)} links, and {len(self.solution)} will do."
        return None
