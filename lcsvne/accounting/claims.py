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

# The entries of `Claim.totals`: one request's part of C_w and C_b (Eq. 6) and of B_w and B_b
# (Eq. 7), where bandwidth counts once per hop; then the sum of its b^r, for Eq. 8.
NODE_WORKING, NODE_BACKUP, LINK_WORKING, LINK_BACKUP, LINK_DEMAND = range(5)
TOTALS = 5


class Claim(NamedTuple):
    """What one embedding reserves, in the form that the ledger books."""

    rows: Ints  # (resource, working, backup), for each resource that is touched
    totals: Floats  # indexed by `NODE_WORKING` and the rest
    # If pooled: (failed facility, resource, change of load). `backup` is then what it would
    # need alone, and is not reserved as such.
    changes: Ints


def claim(substrate: Substrate, request: Request, embedding: Embedding) -> Claim:
    """What `embedding` needs so that it survives any one failure.

    One failure displaces at most one node, so a shared backup facility reserves the
    largest demand that it protects. Unless they are dedicated or pooled, the paths of one
    virtual link reserve a substrate link once between them.
    """
    rows, totals, changes = _claim(
        substrate.adjacency,
        request.demand,
        request.ends,
        request.bandwidth,
        embedding.working,
        embedding.backup,
        embedding.first_site,
        embedding.sites,
        embedding.dedicated,
        embedding.pooled,
    )
    return Claim(rows, totals, changes)


def added(view: SubstrateView, claim: Claim) -> Ints:
    """How much more each resource of `claim.rows` would reserve with it."""
    resources, working, backup = claim.rows.T
    if not len(claim.changes):
        return working + backup
    change = view.pool.change[:, resources]  # a copy, to which the claim's changes are added
    failure, resource, more = claim.changes.T
    change[failure, np.searchsorted(resources, resource)] += more
    new_spare = change.max(axis=0, initial=0)
    return working + new_spare - view.pool.spare[resources]


def overbooked(view: SubstrateView, claim: Claim) -> int | None:
    """The first resource on which `claim` does not fit, in some failure or at this moment."""
    resources, working, _ = claim.rows.T
    free = view.free[resources]
    # What nothing runs on at this moment, be it reserved for the pool or not.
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
    """Add up what the nodes and paths put on each resource; return the fields of a `Claim`.

    The arrays come one by one: numba is slow to take a NamedTuple from Python, and this runs
    for every acceptance.
    """
    first_arc, arcs = adjacency
    sites = len(first_arc) - 1
    substrate_links = len(arcs) // 2
    resources = sites + substrate_links
    nodes = len(demand)
    working_load = np.zeros(resources, np.int64)
    backup_load = np.zeros(resources, np.int64)
    # If pooled, node by resource: how the load differs when that node's facility fails.
    change = np.zeros((nodes if pooled else 0, resources), np.int64)
    totals = np.zeros(TOTALS)

    for node in range(nodes):
        working_load[working[node]] += demand[node]
        if pooled:
            change[node, working[node]] = -demand[node]
            change[node, backup[node]] = demand[node]
        elif len(backup):
            site = backup[node]
            backup_load[site] = max(backup_load[site], demand[node])

    # Per substrate link: the last virtual link that reserved it.
    holder = np.full(substrate_links, -1, np.int64)
    for link in range(len(needs)):
        need = needs[link]
        totals[LINK_DEMAND] += need
        for role in range(PATHS_PER_LINK):
            slot = link * PATHS_PER_LINK + role
            for step in range(first_site[slot] + 1, first_site[slot + 1]):
                hop = link_between(adjacency, path_sites[step - 1], path_sites[step])
                resource = sites + hop
                if pooled and role == WORKING:  # it is unused once either end has failed
                    working_load[resource] += need
                    change[ends[link, 0], resource] -= need
                    change[ends[link, 1], resource] -= need
                elif pooled:
                    failed_node = ends[link, role - SOURCE_FAILED]
                    change[failed_node, resource] += need
                elif dedicated or holder[hop] != link:
                    holder[hop] = link
                    if role == WORKING:
                        working_load[resource] += need
                    else:
                        backup_load[resource] += need

    # A node makes two changes, and a hop of a path two at most.
    most_changes = 2 * (nodes + len(path_sites)) if pooled else 0
    changes = np.empty((most_changes, 3), np.int64)
    changed = 0
    for node in range(len(change)):
        for resource in range(resources):
            if change[node, resource]:
                changes[changed, 0] = working[node]
                changes[changed, 1] = resource
                changes[changed, 2] = change[node, resource]
                changed += 1
                backup_load[resource] = max(backup_load[resource], change[node, resource])

    rows = np.empty((resources, 3), np.int64)
    touched = 0
    for resource in range(resources):
        if working_load[resource] or backup_load[resource]:
            rows[touched, 0] = resource
            rows[touched, 1] = working_load[resource]
            rows[touched, 2] = backup_load[resource]
            touched += 1
            is_facility = resource < sites
            totals[NODE_WORKING if is_facility else LINK_WORKING] += working_load[resource]
            totals[NODE_BACKUP if is_facility else LINK_BACKUP] += backup_load[resource]
    return rows[:touched].copy(), totals, changes[:changed].copy()
