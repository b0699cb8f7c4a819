"""Where the virtual networks run while some facilities are down.

A network with a reservation of its own always fits in it, and so does a pooled one under a
single failure. Under overlapping failures pooled networks compete for the real capacity:
those that run keep their place, and the rest go in order of acceptance.
"""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from lcsvne.accounting.ledger import Ledger
from lcsvne.model.embedding import REQUIRED_PATHS, SOURCE_FAILED, TARGET_FAILED, WORKING, Embedding
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.scenario import Scenario
from lcsvne.simulation.decisions import Accepted


class State(StrEnum):
    """How a network fares. It is in the first state that applies, from the gravest on."""

    DOWN = "down"
    RECOVERED = "recovered"  # running on a backup
    EXPOSED = "exposed"  # running, but one of its backups is down
    UNPROTECTED = "unprotected"  # running, and it never had backups
    PROTECTED = "protected"


class Standing(NamedTuple):
    """A network's state, and the nodes or the resource that put it there."""

    state: State
    displaced: tuple[int, ...] = ()  # the nodes that are off their working facility
    uncovered: tuple[int, ...] = ()  # the nodes whose backup facility is down
    stranded: tuple[int, ...] = ()  # why it is down: a node with no backup, or two on one
    crowded: int | None = None  # or a resource that has no room for its move


Away = Mapping[int, Standing]  # the networks that are down or on a backup; never changed in place


def standing(embedding: Embedding, failed: frozenset[int]) -> Standing:
    """Judge a network by the failed facilities alone, as if every move had room."""
    backup = embedding.backup.tolist()
    displaced = tuple(n for n, site in enumerate(embedding.working.tolist()) if site in failed)
    if not backup:
        return Standing(State.DOWN if displaced else State.UNPROTECTED, displaced, (), displaced)
    uncovered = tuple(n for n, site in enumerate(backup) if site in failed)
    guest: dict[int, int] = {}  # per backup facility: the first node that moved to it
    for node in displaced:
        if node in uncovered:
            return Standing(State.DOWN, displaced, uncovered, (node,))
        first_there = guest.setdefault(backup[node], node)
        if first_there != node:
            return Standing(State.DOWN, displaced, uncovered, (first_there, node))
    if displaced:
        return Standing(State.RECOVERED, displaced, uncovered)
    return Standing(State.EXPOSED if uncovered else State.PROTECTED, displaced, uncovered)


def restore(
    scenario: Scenario,
    ledger: Ledger,
    active: Iterable[Accepted],
    failed: frozenset[int],
    was: Away,
) -> Away:
    """Where the `active` networks go from where they were, now that `failed` are down."""
    hit = [
        network
        for network in active
        if network.number in was or not failed.isdisjoint(network.embedding.working)
    ]
    wanted = {network.number: standing(network.embedding, failed) for network in hit}
    if len(failed) > 1 and any(network.embedding.pooled for network in hit):
        _compete(scenario, ledger, hit, failed, was, wanted)
    return {
        number: new for number, new in wanted.items() if new.displaced or new.state == State.DOWN
    }


def _compete(
    scenario: Scenario,
    ledger: Ledger,
    hit: list[Accepted],
    failed: frozenset[int],
    was: Away,
    wanted: dict[int, Standing],
) -> None:
    """Share out the real capacity, and correct `wanted` where a move does not fit."""
    places = {}  # per network that can go on where it is: its nodes that are on their backups
    for network in hit:
        old = was.get(network.number, Standing(State.PROTECTED))
        hosts = live_hosts(network.embedding, old.displaced)
        if old.state != State.DOWN and failed.isdisjoint(hosts):
            places[network.number] = old.displaced
    idle = ledger.capacity - ledger.working  # per resource: what nothing runs on
    for network in hit:
        idle -= _shift(scenario, network, places.get(network.number))
    for network in hit:
        new = wanted[network.number]
        place = places.get(network.number)
        if new.state == State.DOWN or new.displaced == place:
            continue
        more = _shift(scenario, network, new.displaced) - _shift(scenario, network, place)
        if (more <= idle).all():
            idle -= more
        elif place is None:
            crowded = int((more > idle).argmax())
            wanted[network.number] = new._replace(state=State.DOWN, crowded=crowded)
        else:  # a repair must not bring it down: it waits on its backup
            wanted[network.number] = new._replace(state=State.RECOVERED, displaced=place)


def in_use(
    scenario: Scenario, active: Iterable[Accepted], failed: frozenset[int], away: Away
) -> Ints:
    """What pooled networks use under overlapping failures, beyond their working load."""
    extra = np.zeros(scenario.substrate.size + len(scenario.substrate.ends), np.int64)
    if len(failed) < 2:
        return extra
    for network in active:
        if network.embedding.pooled and network.number in away:
            current = away[network.number]
            displaced = None if current.state == State.DOWN else current.displaced
            extra += _shift(scenario, network, displaced)
    return extra


def _shift(scenario: Scenario, network: Accepted, displaced: tuple[int, ...] | None) -> Ints:
    """How a network's load differs from its working load; `displaced` is None if it is down."""
    substrate = scenario.substrate
    embedding = network.embedding
    shift = np.zeros(substrate.size + len(substrate.ends), np.int64)  # per resource
    if displaced is None:
        resources, working_load, _ = network.claim.rows.T
        shift[resources] = -working_load
    elif len(displaced) == 1:
        failures, resources, change = network.claim.changes.T
        applies = failures == embedding.working[displaced[0]]
        shift[resources[applies]] = change[applies]
    elif displaced:
        request = scenario.requests[network.number]
        for node in displaced:
            shift[embedding.working[node]] -= request.demand[node]
            shift[embedding.backup[node]] += request.demand[node]
        links = shift[substrate.size :]
        for link, need in enumerate(request.bandwidth.tolist()):
            if role := live_role(request, link, displaced):
                links[substrate.links_on(embedding.path(link, WORKING))] -= need
                links[substrate.links_on(live_path(request, embedding, link, role))] += need
    return shift


def live_hosts(embedding: Embedding, displaced: tuple[int, ...]) -> Ints:
    """The facility that each node runs on, with the `displaced` ones on their backups."""
    moved = list(displaced)
    hosts = embedding.working.copy()
    hosts[moved] = embedding.backup[moved]
    return hosts


def live_role(request: Request, link: int, displaced: tuple[int, ...]) -> int:
    """Which of its paths a virtual link runs on."""
    source, target = request.ends[link].tolist()
    return SOURCE_FAILED * (source in displaced) | TARGET_FAILED * (target in displaced)


def live_path(request: Request, embedding: Embedding, link: int, role: int) -> list[int]:
    """The path for `role`. With both ends moved, the shortest inside the link's own paths."""
    if path := embedding.path(link, role):
        return path
    reserved = nx.Graph()
    for reserved_role in range(REQUIRED_PATHS):
        reserved.add_edges_from(pairwise(embedding.path(link, reserved_role)))
    source, target = embedding.backup[request.ends[link]].tolist()
    return nx.shortest_path(reserved, source, target)
