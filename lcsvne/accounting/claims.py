"""What an embedding reserves.

Resources are numbered facilities first, then links. Amounts are in millionths.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import link_between
from lcsvne.model.embedding import PATHS_PER_LINK, SOURCE_FAILED, WORKING, Embedding
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import Adjacency, Substrate, SubstrateView

# The entries of `Claim.totals`. Bandwidth that is reserved counts once per hop.
NODE_WORKING, NODE_BACKUP, LINK_WORKING, LINK_BACKUP, LINK_DEMAND = range(5)
TOTALS = 5


class Claim(NamedTuple):
    rows: Ints  # (resource, working, backup), for each resource that is touched
    totals: Floats
    # If pooled: (failed facility, resource, change of load). `backup` is then what it would
    # need alone, and is not reserved as such.
    changes: Ints


def claim(substrate: Substrate, request: Request, embedding: Embedding) -> Claim:
    """What `embedding` needs so that it survives any one failure.

    One failure displaces at most one node, so a shared backup facility reserves the
    largest demand that it protects. Unless they are dedicated or pooled, the paths of one
    virtual link reserve a substrate link once between them.
    """
    return Claim(
        *_claim(
            substrate.adjacency, request.demand, request.ends, request.bandwidth,
            embedding.working, embedding.backup, embedding.first_site, embedding.sites,
            embedding.dedicated, embedding.pooled,
        )
    )  # fmt: skip


def added(view: SubstrateView, claim: Claim) -> Ints:
    """How much more each resource of `claim.rows` would reserve with it."""
    resources, working, backup = claim.rows.T
    if not len(claim.changes):
        return working + backup
    change = view.pool.change[:, resources]
    failure, resource, more = claim.changes.T
    change[failure, np.searchsorted(resources, resource)] += more
    return working + change.max(axis=0, initial=0) - view.pool.spare[resources]


def overbooked(view: SubstrateView, claim: Claim) -> int | None:
    """The first resource on which `claim` does not fit, in some failure or at this moment."""
    (resources, working, _), free = claim.rows.T, view.free[claim.rows[:, 0]]
    idle = free + view.pool.spare[resources] - view.pool.in_use[resources]
    over = resources[(added(view, claim) > free) | (working > idle)]
    return over.item(0) if len(over) else None


@kernel
def _claim(
    adjacency: Adjacency,
    demand: Ints,
    ends: Ints,
    needs: Ints,
    working: Ints,
    backup: Ints,
    first_site: Ints,
    path_sites: Ints,
    dedicated: bool,
    pooled: bool,
) -> tuple[Ints, Floats, Ints]:
    sites, links = len(adjacency[0]) - 1, len(adjacency[1]) // 2
    held = np.zeros((sites + links, 2), np.int64)
    change = np.zeros((len(demand) if pooled else 0, len(held)), np.int64)  # per failed node
    totals = np.zeros(TOTALS)
    for node in range(len(demand)):
        held[working[node], 0] += demand[node]
        if pooled:
            change[node, working[node]], change[node, backup[node]] = -demand[node], demand[node]
        elif len(backup):
            held[backup[node], 1] = max(held[backup[node], 1], demand[node])
    holder = np.full(links, -1, np.int64)
    for link in range(len(needs)):
        totals[LINK_DEMAND] += needs[link]
        for role in range(PATHS_PER_LINK):
            slot = link * PATHS_PER_LINK + role
            for step in range(first_site[slot] + 1, first_site[slot + 1]):
                hop = link_between(adjacency, path_sites[step - 1], path_sites[step])
                if pooled and role == WORKING:  # it is free once either end has failed
                    held[sites + hop, 0] += needs[link]
                    change[ends[link, 0], sites + hop] -= needs[link]
                    change[ends[link, 1], sites + hop] -= needs[link]
                elif pooled:
                    change[ends[link, role - SOURCE_FAILED], sites + hop] += needs[link]
                elif dedicated or holder[hop] != link:
                    holder[hop] = link
                    held[sites + hop, 0 if role == WORKING else 1] += needs[link]

    changes = np.empty((2 * (len(change) + len(path_sites)) if pooled else 0, 3), np.int64)
    changed = 0
    for node in range(len(change)):
        for resource in range(len(held)):
            if change[node, resource]:
                changes[changed, 0], changes[changed, 1] = working[node], resource
                changes[changed, 2] = change[node, resource]
                changed += 1
                held[resource, 1] = max(held[resource, 1], change[node, resource])
    rows = np.empty((len(held), 3), np.int64)
    count = 0
    for resource in range(len(held)):
        used, spare = held[resource, 0], held[resource, 1]
        if used or spare:
            rows[count, 0], rows[count, 1], rows[count, 2] = resource, used, spare
            count += 1
            totals[NODE_WORKING if resource < sites else LINK_WORKING] += used
            totals[NODE_BACKUP if resource < sites else LINK_BACKUP] += spare
    return rows[:count].copy(), totals, changes[:changed].copy()
