"""The substrate as the check sees it: what each risk takes down, and what is down when."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from lcsvne.formats.scenario_writer import failure_fields
from lcsvne.lazy import nx
from lcsvne.model.numbers import instants
from lcsvne.model.scenario import Scenario

Risk = tuple[str, int]  # a kind, and the resource, site or group of that kind


class Broken(Exception):
    """An acceptance whose shape is wrong, so that its load cannot be counted."""


class Ground:
    """A scenario's resources, which are its facilities and then its links, and its risks."""

    def __init__(self, scenario: Scenario) -> None:
        substrate = scenario.substrate
        self.substrate = substrate
        self.sizes: list[int] = [*substrate.capacity.tolist(), *substrate.bandwidth.tolist()]
        self.names = [f"facility {site}" for site in substrate.ids]
        self.link: dict[tuple[str, str], int] = {}  # the resource between two site ids
        self.losses: dict[Risk, set[int]] = {}
        for site in range(substrate.size):
            self.losses["facility", site] = {site}
            self.losses["site", site] = {site}
        for resource, ends in enumerate(substrate.ends.tolist(), substrate.size):
            one, other = (substrate.ids[site] for site in ends)
            self.link[one, other] = self.link[other, one] = resource
            self.names.append(f"link {one}–{other}")
            self.losses["link", resource] = {resource}
            for site in ends:
                self.losses["site", site].add(resource)
        self._groups = {group.id: number for number, group in enumerate(substrate.groups)}
        for number, group in enumerate(substrate.groups):
            lost = {*group.facilities, *(substrate.size + link for link in group.links)}
            self.losses["group", number] = lost.union(
                *(self.losses["site", s] for s in group.sites)
            )
        # Per resource: the risks that take it down, but for the groups that nobody plans for.
        self.threats: list[list[Risk]] = [[] for _ in self.sizes]
        for (kind, number), lost in self.losses.items():
            if kind != "group" or substrate.groups[number].foreseen:
                for resource in lost:
                    self.threats[resource].append((kind, number))
        self._outages = self._find_outages(scenario)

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

    def is_down(self, resource: int, time: float) -> bool:
        if resource not in self._outages:
            return False
        starts, latest_ends = self._outages[resource]
        begun = bisect_right(starts, time)
        return begun > 0 and time < latest_ends[begun - 1]

    def reachable(self, site: str, risk: Risk, time: float) -> set[str]:
        """The sites that `site` could reach if `risk` struck on top of what is down at `time`."""
        graph = nx.empty_graph(self.substrate.ids)
        for ends, resource in self.link.items():
            if resource not in self.losses[risk] and not self.is_down(resource, time):
                graph.add_edge(*ends)
        return nx.node_connected_component(graph, site)

    def _find_outages(self, scenario: Scenario) -> dict[int, tuple[list[float], list[float]]]:
        """Per resource that fails: when its failures start, and the latest end of those by then."""
        spans = defaultdict(list)
        for failure in failure_fields(scenario):
            end = failure["time"] + failure.get("duration", float("inf"))
            span = instants([failure["time"], end]).tolist()
            for resource in self.losses[self.risk(failure)]:
                spans[resource].append(span)
        outages = {}
        for resource, unordered in spans.items():
            starts, ends = zip(*sorted(unordered), strict=True)
            outages[resource] = list(starts), list(accumulate(ends, max))
        return outages
