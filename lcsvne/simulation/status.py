"""How one network fares under any failures, covered or not, as if every move had room.

A node whose facility is lost, or cut off from the rest of its network, goes to its backup. A
virtual link takes its recovery if that is whole, or else any way inside its own reserved paths.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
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
from lcsvne.model.request import NO_LIMIT, Request
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.simulation.decisions import Accepted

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
        self._adjacency = self.substrate.adjacency_without(self.down)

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
        label_parts(self._adjacency, np.zeros(len(self.substrate.ends), np.bool_), part)
        return part.tolist()


def status_of(network: Accepted, damage: Damage) -> Status:
    """Judge one network by what is down, whatever the others do."""
    embedding = network.embedding
    uncovered = _on(embedding.backup, damage.down)
    if not damage.hits(embedding):
        if not len(embedding.backup):
            return Status(State.UNPROTECTED)
        is_exposed = uncovered or (damage.cut and damage.lost_backups(embedding).any())
        return Status(State.EXPOSED if is_exposed else State.PROTECTED, (), uncovered)

    request = damage.scenario.requests[network.number]
    recoveries = list(filter(None, map(embedding.recoveries.under, sorted(damage.failed))))
    moving = set(_on(embedding.working, damage.down))
    moving.update(node for recovery in recoveries for node in recovery.moved)
    plans = [
        _plan(request, embedding, tuple(sorted(moving | more)), recoveries, damage)
        for more in _cut_off(request, embedding, moving, damage)
    ]
    return min(plans, key=lambda plan: (plan.state == State.DOWN, plan.state == State.SLOW))


def is_stranded(embedding: Embedding, down: frozenset[int]) -> bool:
    """Whether the loss of the facilities in `down` leaves some node with nowhere to go."""
    return bool(_stranded(embedding, _on(embedding.working, down), _on(embedding.backup, down)))


def live_hosts(embedding: Embedding, moved: tuple[int, ...]) -> Ints:
    """The facility that each node runs on, with the `moved` ones on their backups."""
    hosts = embedding.working.copy()
    hosts[list(moved)] = embedding.backup[list(moved)]
    return hosts


def live_path(embedding: Embedding, now: Status, link: int) -> list[int]:
    """The path that a virtual link of a running network is on."""
    return now.rerouted.get(link) or embedding.path(link, WORKING)


def _on(hosts: Ints, down: frozenset[int]) -> tuple[int, ...]:
    """The nodes whose entry in `hosts` is down."""
    return tuple(node for node, site in enumerate(hosts.tolist()) if site in down)


def _plan(
    request: Request,
    embedding: Embedding,
    moved: tuple[int, ...],
    recoveries: list[Recovery],
    damage: Damage,
) -> Status:
    uncovered = _on(embedding.backup, damage.down)
    if stranded := _stranded(embedding, moved, uncovered):
        return Status(State.DOWN, moved, uncovered, stranded=stranded)
    rerouted, slow = {}, []
    for link in range(len(request.ends)):
        ways = _ways(request, embedding, link, moved, recoveries, damage)
        whole = (way for way in ways if way and not damage.cuts(way))
        path, is_slow = _first_in_time(damage.substrate, whole, request.limit(link))
        if not path:
            return Status(State.DOWN, moved, uncovered, severed=link)
        slow += [link] * is_slow
        if path != embedding.path(link, WORKING):
            rerouted[link] = path
    state = State.SLOW if slow else State.RECOVERED
    return Status(state, moved, uncovered, rerouted, slow=tuple(slow))


def _first_in_time(
    substrate: Substrate, paths: Iterator[list[int]], limit: int
) -> tuple[list[int], bool]:
    """The first of `paths` within `limit`, or else the last; and whether that is too slow."""
    path: list[int] = []
    for path in paths:
        if limit == NO_LIMIT or delay_of(substrate, path) <= limit:
            return path, False
    return path, True


def _cut_off(
    request: Request, embedding: Embedding, moving: set[int], damage: Damage
) -> list[set[int]]:
    """List the choices of further nodes to move, so that all linked nodes are in one part.

    The parts that have the most nodes already come first. Where nothing helps, none is moved.
    """
    if not damage.cut or not len(embedding.backup):
        return [set()]
    here = [damage.part[site] for site in live_hosts(embedding, tuple(moving)).tolist()]
    if all(here[one] == here[other] for one, other in request.ends.tolist()):
        return [set()]
    refuge = [damage.part[site] for site in embedding.backup.tolist()]
    choices = []  # per set of linked nodes: those that must move, for each part that all can reach
    for piece in map(sorted, nx.connected_components(nx.Graph(request.ends.tolist()))):
        parts = [part for part, _ in Counter(here[node] for node in piece).most_common()]
        parts = [part for part in parts if all(part in (here[n], refuge[n]) for n in piece)]
        choices.append([{node for node in piece if here[node] != part} for part in parts])
    return [set().union(*each) for each in islice(product(*choices), _MOST_CHOICES)] or [set()]


def _stranded(
    embedding: Embedding, moved: tuple[int, ...], uncovered: tuple[int, ...]
) -> tuple[int, ...]:
    """The displaced nodes that have nowhere to go, if any."""
    if not len(embedding.backup):
        return moved
    guest: dict[int, int] = {}  # per backup facility: the first node that moved to it
    for node in moved:
        if node in uncovered:
            return (node,)
        first_there = guest.setdefault(embedding.backup.item(node), node)
        if first_there != node:
            return first_there, node
    return ()


def _ways(
    request: Request,
    embedding: Embedding,
    link: int,
    moved: tuple[int, ...],
    recoveries: list[Recovery],
    damage: Damage,
) -> Iterator[list[int]]:
    """Yield the paths that `link` could take between its ends' present facilities, best first."""
    source, target = request.ends[link].tolist()
    start = (embedding.backup if source in moved else embedding.working).item(source)
    goal = (embedding.backup if target in moved else embedding.working).item(target)
    for recovery in recoveries:
        path = recovery.paths.get(link)
        if path and (path[0], path[-1]) == (start, goal):
            yield path
    role = SOURCE_FAILED * (source in moved) | TARGET_FAILED * (target in moved)
    yield embedding.path(link, role)

    paths = [embedding.path(link, other_role) for other_role in range(PATHS_PER_LINK)]
    paths += embedding.detours(link)
    hops = [hop for path in paths for hop in pairwise(path) if hop not in damage.cut_hops]
    reserved = nx.Graph()
    reserved.add_edges_from(hops)
    reserved.add_nodes_from((start, goal))
    with suppress(nx.NetworkXNoPath):
        yield nx.shortest_path(reserved, start, goal)
        # Only a link with a limit asks further: for the quickest way.
        yield nx.dijkstra_path(
            reserved, start, goal, lambda a, b, _: delay_of(damage.substrate, [a, b])
        )
