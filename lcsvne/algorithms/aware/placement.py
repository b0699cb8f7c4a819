"""FA's choice of working facilities: near each other, lightly loaded, each with a backup left.

Sites are known here by their column: their place among the request's candidates.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.graph.cheapest import cheapest
from lcsvne.graph.compiled import kernel
from lcsvne.graph.prices import charged, price_at
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Adjacency

FOUND, NONE_EXISTS, GAVE_UP = range(3)
_MOST_TRIALS = 20_000  # of the backtracking: a bound on work, so the answer never varies
_APART = 1e6  # the distance between sites that no route joins


class Market(NamedTuple):
    """What each choice would cost; infinity where it does not fit."""

    candidates: Ints  # node by option: the site
    options: Ints  # per node: how many candidates it has, and then their columns
    hosting: Floats  # node by option
    protecting: Floats  # node by working option by backup option
    distance: Floats  # column by column, per unit of bandwidth
    traffic: Floats  # node by node


@kernel
def survey(
    adjacency: Adjacency,
    size: Ints,
    free: Ints,
    change: Ints,
    spare: Ints,
    in_use: Ints,
    demand: Ints,
    first_candidate: Ints,
    pool: Ints,
    ends: Ints,
    needs: Ints,
    tuning: Tuning,
) -> Market:
    """`size` is 0 for a facility that is down."""
    (first, arcs), nodes, count = adjacency, len(demand), len(change)
    traffic, through = np.zeros((nodes, nodes)), np.zeros(nodes)
    for link in range(len(ends)):
        for end in range(2):
            traffic[ends[link, end], ends[link, 1 - end]] = needs[link]
            through[ends[link, end]] += needs[link]
    widest = 0
    for node in range(nodes):
        widest = max(widest, first_candidate[node + 1] - first_candidate[node])
    column, sites = np.full(count, -1, np.int64), np.empty(count, np.int64)
    candidates = np.zeros((nodes, widest), np.int64)
    options, columns = np.zeros((nodes, widest + 1), np.int64), 0
    hosting = np.full((nodes, widest), np.inf)
    protecting = np.full((nodes, widest, widest), np.inf)
    for node in range(nodes):
        own, need = pool[first_candidate[node] : first_candidate[node + 1]], demand[node]
        options[node, 0] = len(own)
        for option in range(len(own)):
            site = own[option]
            if column[site] < 0:
                column[site], sites[columns] = columns, site
                columns += 1
            candidates[node, option], options[node, option + 1] = site, column[site]
            if not size[site]:
                continue
            if free[site] - max(in_use[site] - spare[site], 0) >= need:
                left, whole = -through[node], 0.0
                for arc in range(first[site], first[site + 1]):
                    left += free[count + arcs[arc, 1]]
                    whole += size[count + arcs[arc, 1]]
                hosting[node, option] = tuning.facility * need * price_at(
                    free[site] - need, size[site], tuning.steepness
                ) + tuning.squeeze * through[node] * price_at(left, whole, tuning.steepness)
            for home in range(len(own)):
                room = free[site] + spare[site] - change[own[home], site] - need
                if home != option and room >= 0:
                    more = charged(
                        need, room, free[site], size[site], tuning.covered, tuning.fading
                    )
                    dear = price_at(room, size[site], tuning.steepness)
                    protecting[node, home, option] = tuning.facility * more * dear

    sites, typical = sites[:columns], through.sum() / max(2 * len(ends), 1)
    price = np.empty(len(size) - count)
    for link in range(len(price)):
        price[link] = price_at(free[count + link] - typical, size[count + link], tuning.steepness)
        price[link] += tuning.toll
    distance, cost = np.zeros((columns, columns)), np.empty(count)
    before = np.empty(count, np.int64)
    for one in range(columns - 1 if len(ends) else 0):
        cheapest(adjacency, price, sites[one], sites[one + 1 :], cost, before)
        for other in range(one + 1, columns):
            apart = tuning.distance * min(cost[sites[other]], _APART)
            distance[one, other] = distance[other, one] = apart
    return Market(candidates, options, hosting, protecting, distance, traffic)


@kernel
def place(market: Market, protected: bool, choice: Ints) -> int:
    """Fill `choice` with an option per node, by backtracking, the cheapest options first."""
    _, options, hosting, protecting, distance, traffic = market
    nodes, widest = hosting.shape
    owner = np.full(len(distance), -1, np.int64)
    order, tried = np.empty(nodes, np.int64), np.zeros((nodes, widest), np.int64)
    pull = np.zeros(nodes)  # the best-connected node goes first, and then those tied to it
    for node in range(nodes):
        choice[node] = -1
        pull[node] = traffic[node].sum() / 4 + 1
    for depth in range(nodes):
        order[depth] = pull.argmax()
        pull[order[depth]] = -np.inf
        for node in range(nodes):
            pull[node] += traffic[order[depth], node]

    depth = 0
    for _ in range(_MOST_TRIALS):
        node = order[depth]
        if choice[node] >= 0:
            owner[options[node, choice[node] + 1]], choice[node] = -1, -1
        best, least = -1, np.inf
        for option in range(options[node, 0]):
            here = options[node, option + 1]
            if tried[node, option] or owner[here] >= 0:
                continue
            cost = hosting[node, option]
            for other in range(nodes):
                if traffic[node, other]:
                    nearest = np.inf
                    for theirs in range(options[other, 0]):
                        if choice[other] < 0 or choice[other] == theirs:
                            nearest = min(nearest, distance[here, options[other, theirs + 1]])
                    cost += traffic[node, other] * nearest
            if cost < least:
                best, least = option, cost
        if best < 0:
            for option in range(widest):
                tried[node, option] = 0
            depth -= 1
            if depth < 0:
                return NONE_EXISTS
            continue
        choice[node], tried[node, best], owner[options[node, best + 1]] = best, 1, node
        if _is_viable(options, hosting, protecting, protected, choice, owner):
            depth += 1
            if depth == nodes:
                return FOUND
    return GAVE_UP


@kernel
def blame(market: Market, choice: Ints, node: int) -> None:
    """Double what `node` costs where it is, its links included."""
    _, options, hosting, _, distance, traffic = market
    here, cost = options[node, choice[node] + 1], hosting[node, choice[node]] + 1
    for other in range(len(choice)):
        cost += traffic[node, other] * distance[here, options[other, choice[other] + 1]]
    hosting[node, choice[node]] += cost


@kernel
def _is_viable(
    options: Ints, hosting: Floats, protecting: Floats, protected: bool, choice: Ints, owner: Ints
) -> bool:
    """Whether every node has, or can still get, a facility and a backup on which none works."""
    for node in range(len(choice)):
        viable = False
        for home in range(options[node, 0]):
            is_open = owner[options[node, home + 1]] < 0 and hosting[node, home] < np.inf
            if choice[node] == home or (choice[node] < 0 and is_open):
                viable |= not protected
                for spare in range(options[node, 0]):
                    if owner[options[node, spare + 1]] < 0:
                        viable |= protecting[node, home, spare] < np.inf
                if viable:
                    break
        if not viable:
            return False
    return True


@kernel
def improve(market: Market, protected: bool, tuning: Tuning, choice: Ints, moves: Floats) -> int:
    """Move single nodes while that lowers the estimate; one in the way takes another option.

    Unless it is empty, `moves` gets a row for the start and for each move: the estimate, and
    then `choice`. Returns the number of those rows.
    """
    _, options, hosting, protecting, distance, traffic = market
    nodes, columns = len(choice), len(distance)
    owner, reach = np.full(columns, -1, np.int64), np.zeros((nodes, columns))
    for node in range(nodes):
        owner[options[node, choice[node] + 1]] = node
        for other in range(nodes):
            for column in range(columns):
                reach[other, column] += (
                    traffic[node, other] * distance[options[node, choice[node] + 1], column]
                )
    weight = tuning.backup if protected else -1.0
    least = _estimate(options, hosting, protecting, reach, weight, choice, owner)
    made = _log(moves, 0, least, choice)
    for _ in range(tuning.rounds):
        before = made
        for node in range(nodes):
            for option in range(options[node, 0]):
                old, here = choice[node], options[node, option + 1]
                rival, home = owner[here], options[node, old + 1]
                if option == old or hosting[node, option] == np.inf:
                    continue
                # What the working side alone would gain; backups rarely make up for much less.
                gain = hosting[node, old] + reach[node, home] - hosting[node, option]
                gain -= reach[node, here]
                theirs, aside = choice[rival], -1
                if rival >= 0:
                    most = -np.inf
                    for other in range(options[rival, 0]):
                        there = options[rival, other + 1]
                        saved = hosting[rival, theirs] - hosting[rival, other]
                        saved += reach[rival, here] - reach[rival, there]
                        if (owner[there] < 0 or there == home) and saved > most:
                            aside, most = other, saved
                    if aside < 0:
                        continue
                    gain += most
                if gain < -0.25 * (hosting[node, old] + reach[node, home]):
                    continue
                _move(options, distance, traffic, reach, choice, owner, node, option)
                if rival >= 0:
                    _move(options, distance, traffic, reach, choice, owner, rival, aside)
                cost = _estimate(options, hosting, protecting, reach, weight, choice, owner)
                if cost < least * (1 - 1e-9):
                    least, made = cost, _log(moves, made, cost, choice)
                    continue
                if rival >= 0:
                    _move(options, distance, traffic, reach, choice, owner, rival, theirs)
                _move(options, distance, traffic, reach, choice, owner, node, old)
        if made == before:
            break
    return made


@kernel
def _move(
    options: Ints,
    distance: Floats,
    traffic: Floats,
    reach: Floats,
    choice: Ints,
    owner: Ints,
    node: int,
    option: int,
) -> None:
    """`reach` is what a node's links would cost from each column, with the others as they are."""
    old, new = options[node, choice[node] + 1], options[node, option + 1]
    if owner[old] == node:
        owner[old] = -1
    owner[new], choice[node] = node, option
    for other in range(len(choice)):
        need = traffic[node, other]
        for column in range(len(owner) if need else 0):
            reach[other, column] += need * (distance[new, column] - distance[old, column])


@kernel
def _estimate(
    options: Ints,
    hosting: Floats,
    protecting: Floats,
    reach: Floats,
    weight: float,
    choice: Ints,
    owner: Ints,
) -> float:
    """`weight` is that of the backups, and negative if there are none."""
    total = 0.0
    for node in range(len(choice)):
        total += hosting[node, choice[node]] + reach[node, options[node, choice[node] + 1]] / 2
        if weight >= 0:
            least = np.inf
            for spare in range(options[node, 0]):
                column = options[node, spare + 1]
                if owner[column] < 0:
                    least = min(least, protecting[node, choice[node], spare] + reach[node, column])
            total += weight * least if least < np.inf else least
    return total


@kernel
def _log(moves: Floats, made: int, cost: float, choice: Ints) -> int:
    if len(moves):
        moves[made, 0] = cost
        for node in range(len(choice)):
            moves[made, node + 1] = choice[node]
    return made + 1
