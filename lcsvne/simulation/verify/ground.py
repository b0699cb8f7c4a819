"""The substrate as the check sees it: what each risk takes down, and what is down now."""

from collections.abc import Mapping
from typing import Any

from lcsvne.formats.risk_fields import risk_fields
from lcsvne.lazy import nx
from lcsvne.model.substrate import Substrate

Risk = tuple[str, int]  # a kind, and the resource, site or group of that kind


class Broken(Exception):
    """An acceptance whose shape is wrong, so that its load cannot be counted."""


class Ground:
    """A substrate's resources and risks, and those that have failed at this point of the log."""

    def __init__(self, substrate: Substrate) -> None:
        self.substrate = substrate
        self.sizes: list[int] = substrate.sizes.tolist()
        self.names = [f"facility {site}" for site in substrate.ids]
        self.link: dict[tuple[str, str], int] = {}  # the resource between two site ids
        self.losses: dict[Risk, set[int]] = {}
        for site in range(substrate.size):
            self.losses["facility", site] = {site}
            self.losses["site", site] = {site}
        for link, ends in enumerate(substrate.ends.tolist()):
            resource = substrate.link_resource(link)
            one, other = (substrate.ids[site] for site in ends)
            self.link[one, other] = self.link[other, one] = resource
            self.names.append(f"link {one}–{other}")
            self.losses["link", resource] = {resource}
            for site in ends:
                self.losses["site", site].add(resource)
        self._groups = {group.id: number for number, group in enumerate(substrate.groups)}
        for number, group in enumerate(substrate.groups):
            lost = {*group.facilities, *map(substrate.link_resource, group.links)}
            self.losses["group", number] = lost.union(
                *(self.losses["site", s] for s in group.sites)
            )
        # Per resource: the risks that take it down, but for the groups that nobody plans for.
        self.threats: list[list[Risk]] = [[] for _ in self.sizes]
        for (kind, number), lost in self.losses.items():
            if kind != "group" or substrate.groups[number].foreseen:
                for resource in lost:
                    self.threats[resource].append((kind, number))
        self._failed: set[Risk] = set()
        self.down: set[int] = set()  # the resources that those take

    def set_failed(self, number: int, is_failed: bool) -> None:
        """Fail or repair the risk that has this `number` in the schedule."""
        risk = self.risk(risk_fields(self.substrate, number))
        self._failed = self._failed | {risk} if is_failed else self._failed - {risk}
        self.down = {resource for failed in self._failed for resource in self.losses[failed]}

    def risk(self, fields: Mapping[str, Any]) -> Risk:
        """The risk that a file names, such as {"site": "A"}."""
        known: dict[str, Mapping[Any, int]] = {
            "facility": self.substrate.index,
            "link": self.link,
            "site": self.substrate.index,
            "group": self._groups,
        }
        kinds = [kind for kind in known if fields.get(kind) is not None]
        if len(kinds) != 1:
            raise Broken("has a recovery that does not name one link, site or group")
        [kind] = kinds
        name = tuple(fields[kind]) if kind == "link" else fields[kind]
        if name not in known[kind]:
            written = "–".join(name) if kind == "link" else name
            raise Broken(f"has a recovery for {kind} {written}, which the scenario lacks")
        return kind, known[kind][name]

    def name(self, risk: Risk) -> str:
        kind, number = risk
        if kind == "group":
            return f"group {self.substrate.groups[number].id}"
        return f"site {self.substrate.ids[number]}" if kind == "site" else self.names[number]

    def reachable(self, site: str, risk: Risk) -> set[str]:
        """The sites that `site` could reach if `risk` struck on top of what is down now."""
        lost = self.losses[risk] | self.down
        graph = nx.empty_graph(self.substrate.ids)
        graph.add_edges_from(ends for ends, resource in self.link.items() if resource not in lost)
        return nx.node_connected_component(graph, site)
