"""The prices from which the search places the nodes: the fuller a resource, the dearer.

A *column* is a site's place among all the request's candidates, each counted once.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.aware.inputs import Cover, Supply, Wanted
from lcsvne.algorithms.aware.threats import find_threats
from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.graph.cheapest import costs_from
from lcsvne.graph.compiled import helper, kernel, lean_helper
from lcsvne.graph.prices import charged, price_at
from lcsvne.model.numbers import Flags, Floats, Ints

_APART = 1e6  # the distance between sites that no route joins


class _Backups(NamedTuple):
    """The prices of backups. Few rows are ever read, so each waits for `price_backups`."""

    price: Floats  # node by working option by backup option
    is_priced: Flags  # node by working option
    demand: Ints  # per node
    first_option: Ints  # per node: the number of its first candidate, among all the request's
    first_threat: Ints  # these two as in `Threats`
    threats: Ints
    size: Ints  # these four as in `Supply`
    free: Ints
    spare: Ints
    change: Ints
    tuning: Tuning


class Market(NamedTuple):
    """What each choice would cost; infinity where it does not fit."""

    protected: bool  # whether each node needs a backup
    options: Ints  # per node: how many candidates it has
    site: Ints  # node by option
    column: Ints  # node by option
    hosting: Floats  # node by option: the price of working there
    backups: _Backups
    distance: Floats  # column by column: the price of a unit of bandwidth between them
    traffic: Floats  # node by node: the bandwidth between them


@kernel
def survey(wanted: Wanted, supply: Supply, cover: Cover, tuning: Tuning) -> Market:
    """Price every candidate as a working facility, and the distances between them."""
    nodes = len(wanted.demand)
    traffic = np.zeros((nodes, nodes))
    through = np.zeros(nodes)  # per node: the bandwidth of all its links
    for link, need in enumerate(wanted.needs):
        for end in range(2):
            traffic[wanted.ends[link, end], wanted.ends[link, 1 - end]] = need
            through[wanted.ends[link, end]] += need
    options, site, column, column_site = _tabulate(wanted, len(supply.adjacency[0]) - 1)
    threats = find_threats(wanted, cover)
    protected = len(cover.holders) > 0
    widest = site.shape[1]
    hosting = np.full((nodes, widest), np.inf)
    backups = _Backups(
        np.empty((nodes, widest, widest if protected else 0)),
        np.zeros((nodes, widest), np.bool_),
        wanted.demand,
        wanted.first_candidate - wanted.first_candidate[0],
        threats.first,
        threats.risks,
        supply.size,
        supply.free,
        supply.spare,
        supply.change,
        tuning,
    )
    for node, demand in enumerate(wanted.demand):
        sites = site[node, : options[node]]
        _price_hosts(supply, sites, demand, through[node], tuning, hosting[node])
    distance = np.zeros((len(column_site), len(column_site)))
    if len(wanted.needs):
        typical_need = through.sum() / (2 * len(wanted.needs))
        _price_distances(supply, column_site, typical_need, tuning, distance)
    return Market(protected, options, site, column, hosting, backups, distance, traffic)


@helper
def _tabulate(wanted: Wanted, sites: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Make `options`, `site` and `column` of a `Market`, and then the site of each column."""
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
    supply: Supply, sites: Ints, demand: int, through: float, tuning: Tuning, price: Floats
) -> None:
    """Price one node on each of its `sites`, by how full it makes the facility and its links."""
    first, arcs = supply.adjacency
    size = supply.size
    free = supply.free
    for option, site in enumerate(sites):
        borrowed = max(supply.in_use[site] - supply.spare[site], 0)  # by networks on their backups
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
def all_protecting(market: Market) -> Floats:
    """`market.backups.price`, with every row worked out."""
    for node in range(len(market.options)):
        for home in range(market.site.shape[1]):
            price_backups(market, node, home)
    return market.backups.price


@lean_helper
def price_backups(market: Market, node: int, home: int) -> None:
    """Make sure of one row of prices: what each backup adds to the pool if `node` is on `home`."""
    backups = market.backups
    if backups.is_priced[node, home]:
        return
    backups.is_priced[node, home] = True
    sites = market.site[node, : market.options[node]]
    price = backups.price[node, home]
    demand = backups.demand[node]
    first_threat = backups.first_threat[backups.first_option[node] :]
    threats = backups.threats
    change = backups.change
    tuning = backups.tuning
    for option in range(len(price)):
        price[option] = np.inf
    for option in range(len(sites) if home < len(sites) and len(price) else 0):
        site = sites[option]
        size = backups.size[site]
        free = backups.free[site]
        worst = -size  # the largest change at `site`, under the risks that move the node
        shares_a_threat = False
        for threat in range(first_threat[home], first_threat[home + 1]):
            risk = threats[threat]
            worst = max(worst, change[risk, site] if risk < len(change) else 0)
            for other in range(first_threat[option], first_threat[option + 1]):
                shares_a_threat |= threats[other] == risk
        room = free + backups.spare[site] - worst - demand
        if size and room >= 0 and not shares_a_threat:
            paid = charged(demand, room, free, size, tuning.covered, tuning.fading)
            price[option] = tuning.facility * paid * price_at(room, size, tuning.steepness)


@helper
def _price_distances(
    supply: Supply, column_site: Ints, need: float, tuning: Tuning, distance: Floats
) -> None:
    """Find the distance between each two columns, for a virtual link of bandwidth `need`."""
    sites = len(supply.adjacency[0]) - 1
    size = supply.size[sites:]
    free = supply.free[sites:]
    price = np.empty(len(size))
    for link in range(len(price)):
        price[link] = price_at(free[link] - need, size[link], tuning.steepness) + tuning.toll
    cost = costs_from(supply.adjacency, price, column_site)
    for one in range(len(column_site)):
        for other in range(one + 1, len(column_site)):
            apart = tuning.distance * min(cost[column_site[other], one], _APART)
            distance[one, other] = apart
            distance[other, one] = apart
