"""Where a virtual network runs while some facilities are down.

A network that runs stays within its own reservation: each facility hosts one of its nodes
at most, and each virtual link keeps to the links reserved for it. So it always fits in
the real capacity, and its state depends on the failed facilities alone.
"""

from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from lcsvne.model.embedding import BOTH_FAILED, SOURCE_FAILED, TARGET_FAILED, Embedding
from lcsvne.model.request import Request


class State(StrEnum):
    """From the gravest; a network is in the first state that applies."""

    DOWN = "down"
    RECOVERED = "recovered"  # running on a backup
    EXPOSED = "exposed"  # running, but one of its backups is down
    PROTECTED = "protected"


class Standing(NamedTuple):
    state: State
    displaced: tuple[int, ...] = ()  # the nodes whose working facility is down
    uncovered: tuple[int, ...] = ()  # the nodes whose backup facility is down
    stranded: tuple[int, ...] = ()  # why it is down: a node with no backup, or two on one


def standing(embedding: Embedding, failed: frozenset[int]) -> Standing:
    backup = embedding.backup.tolist()
    displaced = tuple(n for n, site in enumerate(embedding.working.tolist()) if site in failed)
    uncovered = tuple(n for n, site in enumerate(backup) if site in failed)
    guest: dict[int, int] = {}
    for node in displaced:
        if node in uncovered:
            return Standing(State.DOWN, displaced, uncovered, (node,))
        if guest.setdefault(backup[node], node) != node:
            return Standing(State.DOWN, displaced, uncovered, (guest[backup[node]], node))
    state = State.RECOVERED if displaced else State.EXPOSED if uncovered else State.PROTECTED
    return Standing(state, displaced, uncovered)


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
