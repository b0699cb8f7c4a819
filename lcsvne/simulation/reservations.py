"""What an embedding reserves, and the ledger of it.

Resources are numbered facilities first, then links. Amounts are in millionths.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import link_between
from lcsvne.model.embedding import PATHS_PER_LINK, WORKING, Embedding
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import Adjacency, Substrate

# The entries of `Claim.totals`. Bandwidth that is reserved counts once per hop.
NODE_WORKING, NODE_BACKUP, LINK_WORKING, LINK_BACKUP, LINK_DEMAND = range(5)
TOTALS = 5


class Claim(NamedTuple):
    rows: Ints  # (resource, working, backup), for each resource that is touched
    totals: Floats


def claim(substrate: Substrate, request: Request, embedding: Embedding) -> Claim:
    """What `embedding` needs so that it survives any one failure.

    One failure displaces at most one node, so a shared backup facility reserves the
    largest demand that it protects, and the paths of one virtual link reserve a
    substrate link once between them, unless they are dedicated.
    """
    return Claim(
        *_claim(substrate.adjacency, request.demand, request.bandwidth, *embedding),
    )


class Ledger:
    """What is still unreserved on each resource."""

    def __init__(self, substrate: Substrate) -> None:
        self.free = np.concatenate([substrate.capacity, substrate.bandwidth])

    def reserve(self, claim: Claim) -> None:
        if not _book(self.free, claim.rows, 1):
            raise RuntimeError("an algorithm returned an embedding that does not fit")

    def release(self, claim: Claim) -> None:
        _book(self.free, claim.rows, -1)


@kernel
def _book(free: Ints, rows: Ints, sign: int) -> bool:
    """All or nothing."""
    for row in range(len(rows)):
        if free[rows[row, 0]] < sign * (rows[row, 1] + rows[row, 2]):
            return False
    for row in range(len(rows)):
        free[rows[row, 0]] -= sign * (rows[row, 1] + rows[row, 2])
    return True


@kernel
def _claim(
    adjacency: Adjacency,
    demand: Ints,
    needs: Ints,
    working: Ints,
    backup: Ints,
    first_site: Ints,
    path_sites: Ints,
    dedicated: bool,
) -> tuple[Ints, Floats]:
    sites, links = len(adjacency[0]) - 1, len(adjacency[1]) // 2
    held = np.zeros((sites + links, 2), np.int64)
    totals = np.zeros(TOTALS)
    for node in range(len(demand)):
        held[working[node], 0] += demand[node]
        held[backup[node], 1] = max(held[backup[node], 1], demand[node])
    holder = np.full(links, -1, np.int64)
    for link in range(len(needs)):
        totals[LINK_DEMAND] += needs[link]
        for role in range(PATHS_PER_LINK):
            slot = link * PATHS_PER_LINK + role
            for step in range(first_site[slot] + 1, first_site[slot + 1]):
                hop = link_between(adjacency, path_sites[step - 1], path_sites[step])
                if dedicated or holder[hop] != link:
                    holder[hop] = link
                    held[sites + hop, 0 if role == WORKING else 1] += needs[link]

    rows = np.empty((len(held), 3), np.int64)
    count = 0
    for resource in range(len(held)):
        used, spare = held[resource, 0], held[resource, 1]
        if used or spare:
            rows[count, 0], rows[count, 1], rows[count, 2] = resource, used, spare
            count += 1
            totals[NODE_WORKING if resource < sites else LINK_WORKING] += used
            totals[NODE_BACKUP if resource < sites else LINK_BACKUP] += spare
    return rows[:count].copy(), totals
