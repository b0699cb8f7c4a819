"""The cost of each candidate as a working or backup facility: the fuller a resource, the dearer.

A *column* is a site's place among all the request's candidates, each counted once.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.aware.inputs import Cover, Residual, Wanted
from lcsvne.algorithms.aware.threats import find_threats
from lcsvne.algorithms.aware.timing import Timing, timing_of
from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.graph.cheapest import costs_from
from lcsvne.graph.compiled import helper, inlined, kernel, lean_helper
from lcsvne.graph.prices import charged, price_at
from lcsvne.model.numbers import Floats, Ints

_APART = 1e6  # the distance between sites that no route joins


# The last axis of `CostTable.terms`: a facility's size and free capacity, its room for the node if
# no other backup moves there, the node's demand, and the offsets into `CostTable.threats`.
_SIZE, _FREE, _ROOM, _DEMAND, _FIRST_THREAT, _END_OF_THREATS = range(6)
_Weights = tuple[float, float, float, float]  # of a `Tuning`: steepness, facility, covered, fading


class CostTable(NamedTuple):
    """What each choice would cost; infinity where it does not fit."""

    protected: bool  # whether each node needs a backup
    options: Ints  # per node: how many candidates it has
    site: Ints  # node by option
    column: Ints  # node by option
    hosting: Floats  # node by option: the price of working there
    distance: Floats  # column by column: the price of a unit of bandwidth between them
    traffic: Floats  # node by node: the bandwidth between them
    timing: Timing
    # For `backup_cost`, which prices a backup only when asked: few pairs of facilities ever matter.
    floor: Floats  # node by column: no backup there costs less, wherever the node works
    terms: Ints  # node by option by term
    threats: Ints  # as in `Threats`
    change: Ints  # as in `Residual`
    weights: _Weights


@helper
def cost_table_of(wanted: Wanted, residual: Residual, cover: Cover, tuning: Tuning) -> CostTable:
    """Price every candidate as a working facility, and the distances between them."""
    nodes = len(wanted.demand)
    traffic = np.zeros((nodes, nodes))
    through = np.zeros(nodes)  # per node: the bandwidth of all its links
    for link, need in enumerate(wanted.needs):
        for end in range(2):
            traffic[wanted.ends[link, end], wanted.ends[link, 1 - end]] = need
            through[wanted.ends[link, end]] += need
    options, site, column, column_site = _tabulate(wanted, len(residual.adjacency[0]) - 1)
    threats = find_threats(wanted, cover)
    protected = len(cover.holders) > 0
    widest = site.shape[1]
    hosting = np.full((nodes, widest), np.inf)
    terms = np.zeros((nodes, widest, 6), np.int64)
    floor = np.full((nodes, len(column_site)), np.inf)
    weights = tuning.steepness, tuning.facility, tuning.covered, tuning.fading
    candidate = 0
    for node, demand in enumerate(wanted.demand):
        sites = site[node, : options[node]]
        _price_hosts(residual, sites, demand, through[node], tuning, hosting[node])
        for option, here in enumerate(sites):
            terms[node, option, _SIZE] = residual.size[here]
            terms[node, option, _FREE] = residual.free[here]
            terms[node, option, _ROOM] = residual.free[here] + residual.spare[here] - demand
            terms[node, option, _DEMAND] = demand
            terms[node, option, _FIRST_THREAT] = threats.first[candidate]
            terms[node, option, _END_OF_THREATS] = threats.first[candidate + 1]
            candidate += 1
            if len(wanted.fixed):
                home, spare = wanted.fixed[node], wanted.fixed[nodes + node]
                if home >= 0 and home != here:
                    hosting[node, option] = np.inf
                if spare >= 0 and spare != here:
                    terms[node, option, _SIZE] = 0  # which takes no backup
            lowest = 0.0  # a risk that splits the substrate may lighten a facility that it spares
            if not len(cover.splitting):
                lowest = _price_backup(terms[node, option], 0, weights)
            floor[node, column[node, option]] = lowest
    distance = np.zeros((len(column_site), len(column_site)))
    if len(wanted.needs):
        typical_need = through.sum() / (2 * len(wanted.needs))
        _price_distances(residual, column_site, typical_need, tuning, distance)
    return CostTable(
        protected,
        options,
        site,
        column,
        hosting,
        distance,
        traffic,
        timing_of(wanted, residual, column_site),
        floor,
        terms,
        threats.risks,
        residual.change,
        weights,
    )


@inlined
def is_near_enough(table: CostTable, choice: Ints, node: int, option: int) -> bool:
    """Whether `node`, on `option`, could keep its limits to the nodes that `choice` has placed."""
    here = table.column[node, option]
    for other in range(len(table.timing.limit)):
        if choice[other] >= 0 and other != node:
            there = table.column[other, choice[other]]
            if table.timing.quickest[here, there] > table.timing.limit[node, other]:
                return False
    return True


@helper
def _tabulate(wanted: Wanted, sites: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Make `options`, `site` and `column` of a `CostTable`, and then the site of each column."""
    first = wanted.first_candidate
    options = np.empty(len(first) - 1, np.int64)
    widest = 0
    for node in range(len(options)):
        options[node] = first[node + 1] - first[node]
        widest = max(widest, options[node])
    site = np.zeros((len(options), widest), np.int64)
    column = np.zeros((len(options), widest), np.int64)
    site_column = np.full(sites, -1, np.int64)
    column_site = np.empty(sites, np.int64)
    columns = 0
    for node in range(len(options)):
        for option in range(options[node]):
            here = wanted.candidate_pool[first[node] + option]
            if site_column[here] < 0:
                site_column[here] = columns
                column_site[columns] = here
                columns += 1
            site[node, option] = here
            column[node, option] = site_column[here]
    return options, site, column, column_site[:columns]


@lean_helper
def _price_hosts(
    residual: Residual, sites: Ints, demand: int, through: float, tuning: Tuning, price: Floats
) -> None:
    """Price one node on each of its `sites`, by how full it makes the facility and its links."""
    first, arcs = residual.adjacency
    size = residual.size
    free = residual.free
    for option, site in enumerate(sites):
        # What networks on their backups use beyond the pool.
        borrowed = max(residual.in_use[site] - residual.spare[site], 0)
        if not size[site] or free[site] - borrowed < demand:
            continue
        links_left = -through
        links_size = 0.0
        for arc in range(first[site], first[site + 1]):
            resource = len(first) - 1 + arcs[arc, 1]
            links_left += free[resource]
            links_size += size[resource]
        of_facility = price_at(free[site] - demand, size[site], tuning.steepness)
        of_links = price_at(links_left, links_size, tuning.steepness)
        price[option] = tuning.facility * demand * of_facility + tuning.squeeze * through * of_links


@kernel
def all_backup_costs(table: CostTable) -> Floats:
    """Tabulate `backup_cost` by node, working option and backup option."""
    nodes, widest = table.site.shape
    price = np.full((nodes, widest, widest if table.protected else 0), np.inf)
    if not table.protected:
        return price
    for node in range(nodes):
        for home in range(table.options[node]):
            for backup in range(table.options[node]):
                price[node, home, backup] = backup_cost(table, node, home, backup)
    return price


@inlined
def backup_cost(table: CostTable, node: int, home: int, backup: int) -> float:
    """The cost of the spare capacity that `node` needs on `backup`, if it works on `home`."""
    ours = table.terms[node, home]
    theirs = table.terms[node, backup]
    threats = table.threats
    site = table.site[node, backup]
    # The largest change at `site`, under the risks that move the node.
    worst = -theirs[_SIZE]
    for threat in range(ours[_FIRST_THREAT], ours[_END_OF_THREATS]):
        risk = threats[threat]
        worst = max(worst, table.change[risk, site] if risk < len(table.change) else 0)
        for other in range(theirs[_FIRST_THREAT], theirs[_END_OF_THREATS]):
            if threats[other] == risk:
                return np.inf
    return _price_backup(theirs, worst, table.weights)


@inlined
def _price_backup(terms: Ints, change: int, weights: _Weights) -> float:
    """The price of a backup on a facility whose load changes by `change` when the node moves."""
    size = terms[_SIZE]
    room = terms[_ROOM] - change
    if not size or room < 0:
        return np.inf
    steepness, facility, covered, fading = weights
    paid = charged(terms[_DEMAND], room, terms[_FREE], size, covered, fading)
    return facility * paid * price_at(room, size, steepness)


@helper
def _price_distances(
    residual: Residual, column_site: Ints, need: float, tuning: Tuning, distance: Floats
) -> None:
    """Find the distance between each two columns, for a virtual link of bandwidth `need`."""
    sites = len(residual.adjacency[0]) - 1
    size = residual.size[sites:]
    free = residual.free[sites:]
    price = np.empty(len(size))
    for link in range(len(price)):
        price[link] = price_at(free[link] - need, size[link], tuning.steepness) + tuning.toll
    cost = costs_from(residual.adjacency, price, column_site)
    for one in range(len(column_site)):
        for other in range(one + 1, len(column_site)):
            apart = tuning.distance * min(cost[column_site[other], one], _APART)
            distance[one, other] = apart
            distance[other, one] = apart
