"""The choice of working facilities: near each other, lightly loaded, each with a backup left.

`choice` has an option per node, or -1 for a node that is not placed. `owner` has, per column of
the cost table, the node that works there or -1.
"""

import numpy as np

from lcsvne.algorithms.aware.cost_table import CostTable, backup_cost, is_near_enough
from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.graph.compiled import helper, inlined, lean_helper
from lcsvne.graph.prices import as_order, from_order
from lcsvne.model.numbers import Flags, Floats, Ints

FOUND, NONE_EXISTS, GAVE_UP = range(3)
_MOST_TRIALS = 20_000  # of the backtracking: a bound on work, so the answer never varies
_HOPELESS = -0.25  # a move that loses this share of a node's working cost is not tried
_CLEARLY_LESS = 1 - 1e-9  # than a cost, whatever the rounding


@helper
def place(table: CostTable, choice: Ints) -> int:
    """Fill `choice` by backtracking, the cheapest options first; return `FOUND` or why not."""
    options, column = table.options, table.column
    nodes, widest = table.hosting.shape
    owner = np.full(len(table.distance), -1, np.int64)
    tried = np.zeros((nodes, widest), np.bool_)
    cost = np.empty(widest)
    order = _by_pull(table.traffic)
    may_go = np.zeros((nodes, len(owner)), np.bool_)  # node by column
    for node in range(nodes):
        for option in range(options[node]):
            may_go[node, column[node, option]] = True
    for node in range(nodes):
        choice[node] = -1
    depth = 0
    for _ in range(_MOST_TRIALS):
        node = order[depth]
        if choice[node] >= 0:
            owner[column[node, choice[node]]] = -1
            choice[node] = -1
        best = -1
        least = np.inf
        _price_options(table, choice, may_go, node, cost)
        for option in range(options[node]):
            if cost[option] < least and not tried[node, option] and owner[column[node, option]] < 0:
                best = option
                least = cost[option]
        if best < 0:  # a dead end: back up to the node before
            for option in range(widest):
                tried[node, option] = False
            depth -= 1
            if depth < 0:
                return NONE_EXISTS
            continue
        choice[node] = best
        tried[node, best] = True
        owner[column[node, best]] = node
        if _is_viable(table, choice, owner):
            depth += 1
            if depth == nodes:
                return FOUND
    return GAVE_UP


@inlined
def _price_options(table: CostTable, choice: Ints, may_go: Flags, node: int, cost: Floats) -> None:
    """Fill `cost` per option of `node`: hosting, and links to where the others are or could be."""
    options, column, distance = table.options, table.column, table.distance
    columns = column[node, : options[node]]
    for option in range(len(columns)):
        cost[option] = table.hosting[node, option]
    for other in range(len(choice)):
        need = table.traffic[node, other]
        if need and choice[other] >= 0:
            from_other = distance[column[other, choice[other]]]
            for option in range(len(columns)):
                cost[option] += need * from_other[np.uint64(columns[option])]
        elif need and options[other] < len(distance):
            for option, here in enumerate(columns):
                if not may_go[other, here]:
                    nearest = np.inf
                    for theirs in range(options[other]):
                        nearest = min(nearest, distance[here, column[other, theirs]])
                    cost[option] += need * nearest


@helper
def _by_pull(traffic: Floats) -> Ints:
    """Order the nodes: the best-connected first, and then those most tied to the earlier ones."""
    nodes = len(traffic)
    order = np.empty(nodes, np.int64)
    pull = np.zeros(nodes)
    for node in range(nodes):
        pull[node] = traffic[node].sum() / 4 + 1
    for rank in range(nodes):
        order[rank] = pull.argmax()
        pull[order[rank]] = -np.inf
        for node in range(nodes):
            pull[node] += traffic[order[rank], node]
    return order


@lean_helper
def _is_viable(table: CostTable, choice: Ints, owner: Ints) -> bool:
    """Whether every node has, or can still get, a facility and a backup on which none works.

    Both have to be near enough to the node's neighbours.
    """
    options, column = table.options, table.column
    for node in range(len(choice)):
        viable = False
        for home in range(options[node]):
            is_open = owner[column[node, home]] < 0 and table.hosting[node, home] < np.inf
            may_work_there = choice[node] == home or (choice[node] < 0 and is_open)
            if not may_work_there or not is_near_enough(table, choice, node, home):
                continue
            if not table.protected or _has_backup(table, choice, owner, node, home):
                viable = True
                break
        if not viable:
            return False
    return True


@inlined
def _has_backup(table: CostTable, choice: Ints, owner: Ints, node: int, home: int) -> bool:
    """Whether `node`, working on option `home`, has room for a backup where no node works."""
    for backup in range(table.options[node]):
        is_free = owner[table.column[node, backup]] < 0
        is_open = is_free and is_near_enough(table, choice, node, backup)
        if is_open and backup_cost(table, node, home, backup) < np.inf:
            return True
    return False


@lean_helper
def blame(table: CostTable, choice: Ints, node: int) -> None:
    """Push `node` off its facility in the next placement, by doubling what it costs there."""
    here = table.column[node, choice[node]]
    cost = table.hosting[node, choice[node]] + 1
    for other in range(len(choice)):
        there = table.column[other, choice[other]]
        cost += table.traffic[node, other] * table.distance[here, there]
    table.hosting[node, choice[node]] += cost


@helper
def improve(table: CostTable, tuning: Tuning, choice: Ints, moves: Floats) -> int:
    """Local search: move one node at a time, and any in its way, while the estimated cost falls.

    Unless it is empty, `moves` gets a row for the start and for each move: the estimate, and
    then `choice`. Returns the number of those rows.
    """
    options, column, distance = table.options, table.column, table.distance
    nodes = len(choice)
    owner = np.full(len(distance), -1, np.int64)
    # Node by column: what the node's links would cost from there, with the others as they are.
    wiring = np.zeros((nodes, len(distance)))
    for node in range(nodes):
        home = column[node, choice[node]]
        owner[home] = node
        from_home = distance[home]
        for other in range(nodes):
            need = table.traffic[node, other]
            if need:
                wires = wiring[other]
                for there in range(len(owner)):
                    wires[there] += need * from_home[there]
    least = _estimate(table, wiring, tuning.backup, choice, owner)
    made = _log(moves, 0, least, choice)
    for _ in range(tuning.rounds):
        made_before = made
        for node in range(nodes):
            columns = column[node]
            hosts = table.hosting[node]
            wires = wiring[node]
            for option in range(options[node]):
                old = choice[node]
                if option == old or hosts[option] == np.inf:
                    continue
                home = columns[np.uint64(old)]
                here = np.uint64(columns[option])
                # What the working side alone would gain; backups rarely make up for much less.
                working_cost = hosts[np.uint64(old)] + wires[np.uint64(home)]
                gain = working_cost - hosts[option] - wires[here]
                rival = owner[here]
                rival_old = aside = -1  # the rival's option, and the one that it would take
                if rival >= 0:
                    rival_old = choice[rival]
                    aside, saved = _step_aside(table, wiring, owner, rival, rival_old, home)
                    if aside < 0:
                        continue
                    gain += saved
                if gain < _HOPELESS * working_cost:
                    continue
                _move(table, wiring, choice, owner, node, option)
                if rival >= 0:
                    _move(table, wiring, choice, owner, rival, aside)
                cost = _at_least(table, wiring, tuning.backup, choice, owner)
                if cost < least * _CLEARLY_LESS:
                    cost = _estimate(table, wiring, tuning.backup, choice, owner)
                if cost < least * _CLEARLY_LESS:
                    least = cost
                    made = _log(moves, made, cost, choice)
                    continue
                if rival >= 0:
                    _move(table, wiring, choice, owner, rival, rival_old)
                _move(table, wiring, choice, owner, node, old)
        if made == made_before:
            break
    return made


@inlined
def _step_aside(
    table: CostTable, wiring: Floats, owner: Ints, node: int, old: int, vacated: int
) -> tuple[int, float]:
    """The best option for `node` to leave `old` for, or -1; and what its working side saves."""
    columns = table.column[node]
    hosting = table.hosting[node]
    wires = wiring[node]
    old_hosting = hosting[old]
    old_wires = wires[columns[old]]
    best = -1
    most = -np.inf
    for option in range(table.options[node]):
        there = np.uint64(columns[option])
        saved = (old_hosting - hosting[option]) + (old_wires - wires[there])
        if saved > most and (owner[there] < 0 or columns[option] == vacated):
            best = option
            most = saved
    return best, most


@lean_helper
def _move(
    table: CostTable, wiring: Floats, choice: Ints, owner: Ints, node: int, option: int
) -> None:
    """Put `node` on `option`, and bring `wiring` and `owner` up to date."""
    distance = table.distance
    old = table.column[node, choice[node]]
    new = table.column[node, option]
    if owner[old] == node:
        owner[old] = -1
    owner[new] = node
    choice[node] = option
    from_old = distance[old]
    from_new = distance[new]
    for other in range(len(choice)):
        need = table.traffic[node, other]
        if need:
            wires = wiring[other]
            for there in range(len(owner)):
                wires[there] += need * (from_new[there] - from_old[there])


@lean_helper
def _estimate(
    table: CostTable, wiring: Floats, backup_weight: float, choice: Ints, owner: Ints
) -> float:
    """What a placement would cost: its facilities, its links, and each node's best backup."""
    options, column = table.options, table.column
    total = 0.0
    for node in range(len(choice)):
        home = choice[node]
        if not is_near_enough(table, choice, node, home):
            return np.inf
        total += table.hosting[node, home] + wiring[node, column[node, home]] / 2
        if table.protected:
            least = np.inf
            columns = column[node]
            floor = table.floor[node]
            wires = wiring[node]
            for backup in range(options[node]):
                there = np.uint64(columns[backup])
                may_be_best = floor[there] + wires[there] < least and owner[there] < 0
                if may_be_best and is_near_enough(table, choice, node, backup):
                    least = min(least, backup_cost(table, node, home, backup) + wires[there])
            total += backup_weight * least if least < np.inf else least
    return total


@inlined
def _at_least(
    table: CostTable, wiring: Floats, backup_weight: float, choice: Ints, owner: Ints
) -> float:
    """A quick lower bound on `_estimate`, which counts each backup at its `CostTable.floor`."""
    total = 0.0
    for node in range(len(choice)):
        home = choice[node]
        wires = wiring[node]
        total += table.hosting[node, home] + wires[table.column[node, home]] / 2
        if table.protected and backup_weight:
            floor = table.floor[node]
            least = as_order(np.inf)
            for there in range(len(owner)):
                price = floor[there] + wires[there]
                least = min(least, as_order(price if owner[there] < 0 else np.inf))
            total += backup_weight * (from_order(least) if least >= 0 else -np.inf)
    return total


@lean_helper
def _log(moves: Floats, made: int, cost: float, choice: Ints) -> int:
    """Write row `made` of `moves`, unless that is empty; return the number of the next row."""
    if len(moves):
        moves[made, 0] = cost
        for node in range(len(choice)):
            moves[made, node + 1] = choice[node]
    return made + 1
