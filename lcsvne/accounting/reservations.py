"""What an embedding reserves.

Resources and risks are numbered as in `lcsvne.model.risks`. Amounts are in millionths.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import link_between
from lcsvne.model.embedding import PATHS_PER_LINK, WORKING, Embedding, Recoveries
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import Adjacency, Substrate, SubstrateView

# The entries of `Reservation.totals`: one request's part of C_w and C_b (Eq. 6) and of B_w and B_b
# (Eq. 7), where bandwidth counts once per hop; then the sum of its b^r, for Eq. 8.
NODE_WORKING, NODE_BACKUP, LINK_WORKING, LINK_BACKUP, LINK_DEMAND = range(5)
TOTALS = 5

NO_CHANGES = np.empty((0, 3), np.int64)


class Reservation(NamedTuple):
    """What one embedding reserves, in the form that the ledger books."""

    rows: Ints  # (resource, working, backup), for each resource that is touched
    totals: Floats  # indexed by `NODE_WORKING` and the rest
    # If pooled: (risk, resource, change of load). `backup` is then what it would need alone,
    # and is not reserved as such.
    changes: Ints


def reservation_of(substrate: Substrate, request: Request, embedding: Embedding) -> Reservation:
    """What `embedding` needs so that it survives any one of the risks that it covers."""
    # The arrays go one by one: numba is slower to take a NamedTuple, and this runs for every
    # acceptance.
    adjacency = substrate.adjacency
    working_load, backup_load = _own_loads(
        adjacency, request.demand, request.bandwidth, embedding.working, embedding.backup,
        embedding.first_site, embedding.sites, embedding.dedicated, embedding.pooled,
    )  # fmt: skip
    changes = NO_CHANGES
    if embedding.pooled:
        changes = _changes(
            adjacency, request.demand, request.bandwidth, embedding.working, embedding.backup,
            embedding.first_site, embedding.sites, embedding.recoveries, backup_load,
        )  # fmt: skip
    elif len(embedding.recoveries.risks):
        _add_detours(substrate, request, embedding, backup_load)
    rows, totals = _summary(substrate.size, working_load, backup_load, request.bandwidth)
    return Reservation(rows, totals, changes)


def added(view: SubstrateView, reservation: Reservation) -> Ints:
    """How much more each resource of `reservation.rows` would reserve with it."""
    resources, working, backup = reservation.rows.T
    if not len(reservation.changes):
        return working + backup
    risk, resource, more = reservation.changes.T
    change = view.pool.changes(risk.max() + 1, resources)
    change[risk, np.searchsorted(resources, resource)] += more
    new_spare = change.max(axis=0, initial=0)
    return working + new_spare - view.pool.spare[resources]


def added_in_all(view: SubstrateView, request: Request, embedding: Embedding) -> int:
    """How much more would be reserved with `embedding`, over all resources."""
    return sum(added(view, reservation_of(view.substrate, request, embedding)).tolist())


def overbooked(view: SubstrateView, reservation: Reservation) -> int | None:
    """The first resource on which `reservation` does not fit, in some failure or at this moment."""
    resources, working, _ = reservation.rows.T
    free = view.free[resources]
    # What nothing runs on at this moment, be it reserved for the pool or not.
    idle = free + view.pool.spare[resources] - view.pool.in_use[resources]
    over = resources[(added(view, reservation) > free) | (working > idle)]
    return over.item(0) if len(over) else None


@kernel
def _own_loads(
    adjacency: Adjacency,
    demand: Ints,
    needs: Ints,
    working: Ints,
    backup: Ints,
    first_site: Ints,
    path_sites: Ints,
    dedicated: bool,
    pooled: bool,
) -> tuple[Ints, Ints]:
    """Per resource: the working load, and the backup load unless that is `pooled`.

    No two nodes ever run on one facility, so a shared backup reserves the largest demand that it
    protects. Unless they are `dedicated`, a virtual link's paths reserve a link once between them.
    """
    first_arc, arcs = adjacency
    sites = len(first_arc) - 1
    substrate_links = len(arcs) // 2
    working_load = np.zeros(sites + substrate_links, np.int64)
    backup_load = np.zeros(sites + substrate_links, np.int64)
    for node in range(len(demand)):
        working_load[working[node]] += demand[node]
        if len(backup) and not pooled:
            site = backup[node]
            backup_load[site] = max(backup_load[site], demand[node])

    # Per substrate link: the last virtual link that reserved it.
    holder = np.full(substrate_links, -1, np.int64)
    roles = WORKING + 1 if pooled else PATHS_PER_LINK  # pooled backup paths count in `_changes`
    for link in range(len(needs)):
        for role in range(roles):
            load = working_load if role == WORKING else backup_load
            slot = link * PATHS_PER_LINK + role
            for step in range(first_site[slot] + 1, first_site[slot + 1]):
                hop = link_between(adjacency, path_sites[step - 1], path_sites[step])
                if dedicated or holder[hop] != link:
                    holder[hop] = link
                    load[sites + hop] += needs[link]
    return working_load, backup_load


def _add_detours(
    substrate: Substrate, request: Request, embedding: Embedding, backup_load: Ints
) -> None:
    """Reserve, once per virtual link, the links that only its further recoveries take."""
    for link, need in enumerate(request.bandwidth.tolist()):
        detours = {hop for path in embedding.detours(link) for hop in substrate.resources_on(path)}
        for role in range(PATHS_PER_LINK):
            detours.difference_update(substrate.resources_on(embedding.path(link, role)))
        backup_load[list(detours)] += need


@kernel
def _changes(
    adjacency: Adjacency,
    demand: Ints,
    needs: Ints,
    working: Ints,
    backup: Ints,
    first_site: Ints,
    path_sites: Ints,
    recoveries: Recoveries,
    peak: Ints,
) -> Ints:
    """List how each recovery changes the load, as in `Reservation.changes`.

    `peak` gets each resource's largest change.
    """
    risks, moved, first_route, links, first_new_site, new_sites = recoveries
    sites = len(adjacency[0]) - 1
    # First come the terms (resource, amount) of one risk, in which a resource may recur.
    most_terms = 2 * moved.size + len(new_sites)
    for link in links:
        most_terms += first_site[link * PATHS_PER_LINK + 1] - first_site[link * PATHS_PER_LINK]
    terms = np.empty((most_terms, 2), np.int64)
    net = np.zeros(len(peak), np.int64)  # per resource: the sum of one risk's terms
    changes = np.empty((most_terms, 3), np.int64)
    changed = 0
    for row in range(len(risks)):
        count = 0
        for node in range(len(demand)):
            if moved[row, node]:
                terms[count, 0] = working[node]
                terms[count, 1] = -demand[node]
                terms[count + 1, 0] = backup[node]
                terms[count + 1, 1] = demand[node]
                count += 2
        for route in range(first_route[row], first_route[row + 1]):
            need = needs[links[route]]
            slot = links[route] * PATHS_PER_LINK + WORKING
            for step in range(first_site[slot] + 1, first_site[slot + 1]):
                hop = link_between(adjacency, path_sites[step - 1], path_sites[step])
                terms[count, 0] = sites + hop
                terms[count, 1] = -need
                count += 1
            for step in range(first_new_site[route] + 1, first_new_site[route + 1]):
                hop = link_between(adjacency, new_sites[step - 1], new_sites[step])
                terms[count, 0] = sites + hop
                terms[count, 1] = need
                count += 1
        for term in range(count):
            net[terms[term, 0]] += terms[term, 1]
        for term in range(count):
            resource = terms[term, 0]
            if net[resource]:
                changes[changed, 0] = risks[row]
                changes[changed, 1] = resource
                changes[changed, 2] = net[resource]
                changed += 1
                peak[resource] = max(peak[resource], net[resource])
                net[resource] = 0
    return changes[:changed].copy()


@kernel
def _summary(sites: int, working_load: Ints, backup_load: Ints, needs: Ints) -> tuple[Ints, Floats]:
    """Make `Reservation.rows` and `Reservation.totals` from the loads on all resources."""
    totals = np.zeros(TOTALS)
    for need in needs:
        totals[LINK_DEMAND] += need
    rows = np.empty((len(working_load), 3), np.int64)
    touched = 0
    for resource in range(len(rows)):
        if working_load[resource] or backup_load[resource]:
            rows[touched, 0] = resource
            rows[touched, 1] = working_load[resource]
            rows[touched, 2] = backup_load[resource]
            touched += 1
            is_facility = resource < sites
            totals[NODE_WORKING if is_facility else LINK_WORKING] += working_load[resource]
            totals[NODE_BACKUP if is_facility else LINK_BACKUP] += backup_load[resource]
    return rows[:touched].copy(), totals
