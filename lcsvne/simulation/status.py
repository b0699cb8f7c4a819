"""How one network fares under any failures, covered or not, as if every move had room.

A node whose facility is lost, or cut off from the rest of its network, goes to its backup. A
virtual link takes its recovery if that is whole, or else any way inside its own reserved paths.
"""

from collections import Counter
from collections.abc import Container, Hashable, Iterator, Mapping
from enum import StrEnum
from functools import cached_property
from itertools import islice, pairwise, product
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from lcsvne.graph.paths import crossing, label_parts
from lcsvne.lazy import nx
from lcsvne.model.delays import delay_of
from lcsvne.model.embedding import (
    PATHS_PER_LINK,
    SOURCE_FAILED,
    TARGET_FAILED,
    WORKING,
    Embedding,
    Recovery,
)
from lcsvne.model.numbers import Flags, Ints
from lcsvne.model.request import NO_LIMIT
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Adjacency
from lcsvne.simulation.decisions import Accepted

_Hop = tuple[int, int]  # two successive sites of a path
_MOST_CHOICES = 16  # a set of linked nodes has two at most, and few requests are several sets


class State(StrEnum):
    """How a network fares. It is in the first state that applies, from the gravest on."""

    DOWN = "down"
    SLOW = "too slow"  # as recovered, but a path is over its delay limit
    RECOVERED = "recovered"  # running on a backup facility or path
    EXPOSED = "exposed"  # running, but a backup facility or path is down
    UNPROTECTED = "unprotected"  # running, and it never had backups
    PROTECTED = "protected"


class Status(NamedTuple):
    """A network's state and where it runs. If it is down or slow, the last four say why."""

    state: State
    moved: tuple[int, ...] = ()  # the nodes that are off their working facility
    uncovered: tuple[int, ...] = ()  # the nodes whose backup facility is down
    # Per virtual link that is off its working path: the path that it runs on.
    rerouted: Mapping[int, list[int]] = MappingProxyType({})
    stranded: tuple[int, ...] = ()  # a node with no backup, or two on one
    severed: int | None = None  # a virtual link with no reserved path left
    crowded: int | None = None  # a resource that has no room for its move
    slow: tuple[int, ...] = ()  # the virtual links that are over their limit

    @property
    def runs_elsewhere(self) -> bool:
        """Whether it runs, with some node or link on a backup."""
        return self.state in (State.RECOVERED, State.SLOW)


AT_HOME = Status(State.PROTECTED)  # where a network runs unless it is displaced


class Damage:
    """What the `failed` risks have done to a scenario's substrate."""

    def __init__(self, scenario: Scenario, failed: frozenset[int]) -> None:
        self.scenario = scenario
        self.substrate = scenario.substrate
        self.failed = failed
        self.down = self.substrate.risks.down(failed)  # resources
        self.cut = self.substrate.risks.links_among(self.down)  # links
        ends = self.substrate.ends[list(self.cut)].tolist() if self.cut else ()
        self.cut_hops = {hop for one, other in ends for hop in ((one, other), (other, one))}

    @cached_property
    def _adjacency(self) -> Adjacency:
        return self.substrate.adjacency_without(self.down)

    def cuts(self, path: list[int]) -> bool:
        return bool(self.cut) and not self.cut_hops.isdisjoint(pairwise(path))

    def hits(self, embedding: Embedding) -> bool:
        """Whether a working facility or a working path is down."""
        if not self.down.isdisjoint(embedding.working.tolist()):
            return True
        if not self.cut:
            return False
        broken = crossing(self._adjacency, embedding.first_site, embedding.sites)
        return bool(broken[WORKING::PATHS_PER_LINK].any())

    def lost_backups(self, embedding: Embedding) -> Flags:
        """Flag which of a network's backups are down: its facilities, and then its paths."""
        recoveries = embedding.recoveries
        paths = crossing(self._adjacency, embedding.first_site, embedding.sites)
        paths[WORKING::PATHS_PER_LINK] = False
        detours = crossing(self._adjacency, recoveries.first_site, recoveries.sites)
        facilities = np.array([site in self.down for site in embedding.backup.tolist()], np.bool_)
        return np.concatenate([facilities, paths, detours])

    @cached_property
    def part(self) -> list[int]:
        """Per site: a label that the sites which are still connected have in common."""
        part = np.empty(self.substrate.size, np.int64)
        is_cut = np.zeros(len(self.substrate.ends), np.bool_)
        is_cut[list(self.cut)] = True
        label_parts(self.substrate.adjacency, is_cut, part)
        return part.tolist()

    @cached_property
    def parts(self) -> int:
        """How many parts the substrate is in."""
        return len(set(self.part))


def status_of(network: Accepted, damage: Damage) -> Status:
    """Judge one network by what is down, whatever the others do."""
    embedding = network.embedding
    if damage.hits(embedding):
        return Fallback(network, damage.scenario).under(damage)
    if not len(embedding.backup):
        return Status(State.UNPROTECTED)
    uncovered = _on(embedding.backup.tolist(), damage.down)
    is_exposed = uncovered or (damage.cut and damage.lost_backups(embedding).any())
    return Status(State.EXPOSED if is_exposed else State.PROTECTED, (), uncovered)


def is_stranded(embedding: Embedding, down: frozenset[int]) -> bool:
    """Whether the loss of the facilities in `down` leaves some node with nowhere to go."""
    working, backup = embedding.working.tolist(), embedding.backup.tolist()
    return bool(_stranded(backup, _on(working, down), _on(backup, down)))


def live_hosts(embedding: Embedding, moved: tuple[int, ...]) -> Ints:
    """The facility that each node runs on, with the `moved` ones on their backups."""
    hosts = embedding.working.copy()
    hosts[list(moved)] = embedding.backup[list(moved)]
    return hosts


def live_path(embedding: Embedding, now: Status, link: int) -> list[int]:
    """The path that a virtual link of a running network is on."""
    return now.rerouted.get(link) or embedding.path(link, WORKING)


class Fallback:
    """What one network falls back on when it is hit. Keep it to ask about many failures."""

    def __init__(self, network: Accepted, scenario: Scenario) -> None:
        self._substrate = scenario.substrate
        self._embedding = embedding = network.embedding
        self._request = scenario.requests[network.number]
        self._ends = self._request.ends.tolist()
        self._working, self._backup = embedding.working.tolist(), embedding.backup.tolist()
        self._paths = [embedding.path(link, WORKING) for link in range(len(self._ends))]
        self._recoveries: dict[int, Recovery | None] = {}  # by risk
        self._hops: dict[int, dict[_Hop, None]] = {}  # by virtual link: all that it has reserved
        self._routes: dict[Hashable, tuple[list[int], bool]] = {}  # the results of `_route`
        self._delays: dict[tuple[int, ...], int] = {}  # by path

    def under(self, damage: Damage) -> Status:
        """Where it runs, given that `damage` hits it."""
        risks = [risk for risk in sorted(damage.failed) if self._recovery(risk)]
        moving = set(_on(self._working, damage.down))
        moving.update(node for each in self._of(risks) for node in each.moved)
        plans = [
            self._plan(tuple(sorted(moving | more)), risks, damage)
            for more in self._cut_off(moving, damage)
        ]
        return min(plans, key=lambda plan: (plan.state == State.DOWN, plan.state == State.SLOW))

    def can_stay(self, place: Status, damage: Damage) -> bool:
        """Whether all that it runs on at `place` is still up."""
        if place.state == State.DOWN or not damage.down.isdisjoint(self._hosts(place.moved)):
            return False
        paths = (place.rerouted.get(link, path) for link, path in enumerate(self._paths))
        return not damage.cut or not any(map(damage.cuts, paths))

    def _recovery(self, risk: int) -> Recovery | None:
        if risk not in self._recoveries:
            self._recoveries[risk] = self._embedding.recoveries.under(risk)
        return self._recoveries[risk]

    def _of(self, risks: list[int]) -> Iterator[Recovery]:
        return filter(None, map(self._recoveries.get, risks))

    def _hosts(self, moved: Container[int]) -> list[int]:
        return [self._backup[n] if n in moved else home for n, home in enumerate(self._working)]

    def _plan(self, moved: tuple[int, ...], risks: list[int], damage: Damage) -> Status:
        uncovered = _on(self._backup, damage.down)
        if stranded := _stranded(self._backup, moved, uncovered):
            return Status(State.DOWN, moved, uncovered, stranded=stranded)
        planned = [recovery.paths for recovery in self._of(risks)]
        replanned = set().union(*planned)
        rerouted, slow = {}, []
        for link, (source, target) in enumerate(self._ends):
            role = SOURCE_FAILED * (source in moved) | TARGET_FAILED * (target in moved)
            if not role and link not in replanned and not damage.cuts(self._paths[link]):
                continue
            detours = [paths[link] for paths in planned if link in paths]
            path, is_slow = self._route(link, role, detours, damage)
            if not path:
                return Status(State.DOWN, moved, uncovered, severed=link)
            slow += [link] * is_slow
            if path != self._paths[link]:
                rerouted[link] = path
        state = State.SLOW if slow else State.RECOVERED
        return Status(state, moved, uncovered, rerouted, slow=tuple(slow))

    def _route(
        self, link: int, role: int, detours: list[list[int]], damage: Damage
    ) -> tuple[list[int], bool]:
        """The first whole way within the limit, or else the last; and whether that is too slow."""
        cuts = frozenset(self._reserved(link).keys() & damage.cut_hops if damage.cut else ())
        key = link, role, cuts, *map(tuple, detours)
        if key not in self._routes:
            self._routes[key] = [], True
            for way in self._ways(link, role, detours, cuts):
                if way and not damage.cuts(way):
                    self._routes[key] = way, self._is_slow(link, way)
                    if not self._routes[key][1]:
                        break
        return self._routes[key]

    def _is_slow(self, link: int, path: list[int]) -> bool:
        limit, key = self._request.limit(link), tuple(path)
        if limit != NO_LIMIT and key not in self._delays:
            self._delays[key] = delay_of(self._substrate, path)
        return self._delays.get(key, 0) > limit

    def _reserved(self, link: int) -> dict[_Hop, None]:
        if link not in self._hops:
            paths = [self._embedding.path(link, role) for role in range(PATHS_PER_LINK)]
            paths += self._embedding.detours(link)
            self._hops[link] = dict.fromkeys(hop for path in paths for hop in pairwise(path))
        return self._hops[link]

    def _ways(
        self, link: int, role: int, detours: list[list[int]], cuts: frozenset[_Hop]
    ) -> Iterator[list[int]]:
        """Yield the paths that `link` could take between its ends' facilities, best first."""
        source, target = self._ends[link]
        start = (self._backup if role & SOURCE_FAILED else self._working)[source]
        goal = (self._backup if role & TARGET_FAILED else self._working)[target]
        yield from (path for path in detours if path and (path[0], path[-1]) == (start, goal))
        yield self._embedding.path(link, role)

        hops = [hop for hop in self._reserved(link) if hop not in cuts]
        if _are_joined(hops, start, goal):
            reserved = nx.Graph()
            reserved.add_edges_from(hops)
            reserved.add_nodes_from((start, goal))
            yield nx.bidirectional_shortest_path(reserved, start, goal)
            # Only a link with a limit asks further: for the quickest way.
            yield nx.dijkstra_path(
                reserved, start, goal, lambda a, b, _: delay_of(self._substrate, [a, b])
            )

    def _cut_off(self, moving: set[int], damage: Damage) -> list[set[int]]:
        """List the choices of further nodes to move, so that all linked nodes are in one part.

        The parts that have the most nodes already come first. Where nothing helps, none is moved.
        """
        if not damage.cut or not self._backup:
            return [set()]
        here = [damage.part[site] for site in self._hosts(moving)]
        if all(here[one] == here[other] for one, other in self._ends):
            return [set()]
        refuge = [damage.part[site] for site in self._backup]
        choices = []  # per set of linked nodes: those that must move, for each part they can reach
        for piece in map(sorted, nx.connected_components(nx.Graph(self._ends))):
            parts = [part for part, _ in Counter(here[node] for node in piece).most_common()]
            parts = [part for part in parts if all(part in (here[n], refuge[n]) for n in piece)]
            choices.append([{node for node in piece if here[node] != part} for part in parts])
        return [set().union(*each) for each in islice(product(*choices), _MOST_CHOICES)] or [set()]


def _on(hosts: list[int], down: frozenset[int]) -> tuple[int, ...]:
    """The nodes whose entry in `hosts` is down."""
    return tuple([node for node, site in enumerate(hosts) if site in down])


def _are_joined(hops: list[_Hop], start: int, goal: int) -> bool:
    """Whether `hops` lead from `start` to `goal`. It is far quicker than making a graph of them."""
    reached, before = {start}, 0
    while goal not in reached and len(reached) > before:
        before = len(reached)
        for hop in hops:
            if hop[0] in reached or hop[1] in reached:
                reached.update(hop)
    return goal in reached


def _stranded(
    backup: list[int], moved: tuple[int, ...], uncovered: tuple[int, ...]
) -> tuple[int, ...]:
    """The displaced nodes that have nowhere to go, if any."""
    if not backup:
        return moved
    guest: dict[int, int] = {}  # per backup facility: the first node that moved to it
    for node in moved:
        if node in uncovered:
            return (node,)
        first_there = guest.setdefault(backup[node], node)
        if first_there != node:
            return first_there, node
    return ()
