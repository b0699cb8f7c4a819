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
from lcsvne.model.embedding import BOTH_FAILED, SOURCE_FAILED, TARGET_FAILED, Embedding
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.scenario import Scenario
from lcsvne.simulation.decisions import Accepted


class State(StrEnum):
    """From the gravest; a network is in the first state that applies."""

    DOWN = "down"
    RECOVERED = "recovered"  # running on a backup
    EXPOSED = "exposed"  # running, but one of its backups is down
    UNPROTECTED = "unprotected"  # running, and it never had backups
    PROTECTED = "protected"


class Standing(NamedTuple):
    state: State
    displaced: tuple[int, ...] = ()  # the nodes that are off their working facility
    uncovered: tuple[int, ...] = ()  # the nodes whose backup facility is down
    stranded: tuple[int, ...] = ()  # why it is down: a node with no backup, or two on one
    crowded: int | None = None  # or a resource that has no room for its move


Away = Mapping[int, Standing]  # the networks that are down or on a backup; never changed in place


def standing(embedding: Embedding, failed: frozenset[int]) -> Standing:
    """As far as it depends on the failed facilities alone."""
    backup = embedding.backup.tolist()
    displaced = tuple(n for n, site in enumerate(embedding.working.tolist()) if site in failed)
    if not backup:
        return Standing(State.DOWN if displaced else State.UNPROTECTED, displaced, (), displaced)
    uncovered = tuple(n for n, site in enumerate(backup) if site in failed)
    guest: dict[int, int] = {}
    for node in displaced:
        if node in uncovered:
            return Standing(State.DOWN, displaced, uncovered, (node,))
        if guest.setdefault(backup[node], node) != node:
            return Standing(State.DOWN, displaced, uncovered, (guest[backup[node]], node))
    state = State.RECOVERED if displaced else State.EXPOSED if uncovered else State.PROTECTED
    return Standing(state, displaced, uncovered)


def restore(
    scenario: Scenario,
    ledger: Ledger,
    active: Iterable[Accepted],
    failed: frozenset[int],
    was: Away,
) -> Away:
    """Where the `active` networks go from where they were, now that `failed` are down."""
    hit = [n for n in active if n.number in was or not failed.isdisjoint(n.embedding.working)]
    wanted = {network.number: standing(network.embedding, failed) for network in hit}
    if len(failed) > 1 and any(network.embedding.pooled for network in hit):
        _compete(scenario, ledger, hit, failed, was, wanted)
    return {number: now for number, now in wanted.items() if now.displaced or now.state == "down"}


def _compete(
    scenario: Scenario,
    ledger: Ledger,
    hit: list[Accepted],
    failed: frozenset[int],
    was: Away,
    wanted: dict[int, Standing],
) -> None:
    """Corrects `wanted` for the networks whose move does not fit."""
    places = {}  # of those that can go on where they are
    for network in hit:
        old, embedding = was.get(network.number, Standing(State.PROTECTED)), network.embedding
        hosts = embedding.working.copy()
        hosts[list(old.displaced)] = embedding.backup[list(old.displaced)]
        if old.state != State.DOWN and failed.isdisjoint(hosts):
            places[network.number] = old.displaced
    idle = ledger.capacity - ledger.working
    for network in hit:
        idle -= _shift(scenario, network, places.get(network.number))
    for network in hit:
        now, place = wanted[network.number], places.get(network.number)
        if now.state == State.DOWN or now.displaced == place:
            continue
        more = _shift(scenario, network, now.displaced) - _shift(scenario, network, place)
        if (more <= idle).all():
            idle -= more
        elif place is None:
            wanted[network.number] = now._replace(
                state=State.DOWN, crowded=int((more > idle).argmax())
            )
        else:  # a repair must not bring it down: it waits on its backup
            wanted[network.number] = now._replace(state=State.RECOVERED, displaced=place)


def in_use(
    scenario: Scenario, active: Iterable[Accepted], failed: frozenset[int], away: Away
) -> Ints:
    """What pooled networks use under overlapping failures, beyond their working load."""
    extra = np.zeros(scenario.substrate.size + len(scenario.substrate.ends), np.int64)
    for network in active if len(failed) > 1 else ():
        if network.embedding.pooled and (now := away.get(network.number)):
            extra += _shift(scenario, network, None if now.state == State.DOWN else now.displaced)
    return extra


def _shift(scenario: Scenario, network: Accepted, displaced: tuple[int, ...] | None) -> Ints:
    """How a network's load differs from its working load; `displaced` is None if it is down."""
    substrate, embedding = scenario.substrate, network.embedding
    shift = np.zeros(substrate.size + len(substrate.ends), np.int64)
    if displaced is None:
        shift[network.claim.rows[:, 0]] = -network.claim.rows[:, 1]
    elif len(displaced) == 1:
        own = network.claim.changes[network.claim.changes[:, 0] == embedding.working[displaced[0]]]
        shift[own[:, 1]] = own[:, 2]
    elif displaced:
        request = scenario.requests[network.number]
        for node in displaced:
            shift[embedding.working[node]] -= request.demand[node]
            shift[embedding.backup[node]] += request.demand[node]
        links = shift[substrate.size :]
        for link, need in enumerate(request.bandwidth.tolist()):
            if role := live_role(request, link, displaced):
                links[substrate.links_on(embedding.path(link, 0))] -= need
                links[substrate.links_on(live_path(request, embedding, link, role))] += need
    return shift


def live_role(request: Request, link: int, displaced: tuple[int, ...]) -> int:
    """Which of its paths a virtual link runs on."""
    source, target = request.ends[link].tolist()
    return SOURCE_FAILED * (source in displaced) | TARGET_FAILED * (target in displaced)


def live_path(request: Request, embedding: Embedding, link: int, role: int) -> list[int]:
    """The path for `role`. With both ends moved, the shortest inside the link's own paths."""
    if path := embedding.path(link, role):
        return path
    reserved = nx.Graph()
    for own in range(BOTH_FAILED):
        reserved.add_edges_from(pairwise(embedding.path(link, own)))
    source, target = embedding.backup[request.ends[link]].tolist()
    return nx.shortest_path(reserved, source, target)
