"""One attempt at a placement: its working paths, and then its backups and recoveries."""

import numpy as np

from lcsvne.algorithms.aware.cost_table import CostTable, backup_cost, is_near_enough
from lcsvne.algorithms.aware.inputs import Cover, Residual, Wanted
from lcsvne.algorithms.aware.recovery import protect, unprotected
from lcsvne.algorithms.aware.routing import Placed, route_working
from lcsvne.algorithms.aware.threats import displacing
from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.algorithms.facts import Attempted
from lcsvne.graph.compiled import helper, lean_helper
from lcsvne.graph.paths import pack
from lcsvne.model.numbers import Floats, Ints


@helper
def attempt(
    wanted: Wanted,
    residual: Residual,
    cover: Cover,
    table: CostTable,
    tuning: Tuning,
    choice: Ints,
    moves: Floats,
) -> Attempted:
    """Try the placement `choice`, an option per node. `moves` is only passed on.

    The largest links go first. If one finds no route, all are ripped up and it goes first.
    """
    nodes = len(choice)
    working = np.empty(nodes, np.int64)
    for node in range(nodes):
        working[node] = table.site[node, choice[node]]
    order = np.empty(len(wanted.needs), np.int64)
    _largest_first(wanted.needs, order)
    risks, moved = displacing(wanted, cover, choice, working)
    placed = Placed(working, order, risks, moved, table.timing)

    rip_ups = 0
    while True:
        routes = route_working(wanted, residual, placed, tuning)
        if routes.stuck < 0 or routes.stuck == order[0] or rip_ups + 1 >= tuning.orders:
            break
        rip_ups += 1
        _put_first(order, routes.stuck)

    quotes = np.full((nodes, table.site.shape[1] if table.protected else 0), np.inf)
    if table.protected and routes.stuck < 0:
        for node in range(nodes):
            for option in range(table.options[node]):
                if is_near_enough(table, choice, node, option):
                    quotes[node, option] = backup_cost(table, node, choice[node], option)
        protection = protect(wanted, residual, cover, placed, routes, table.site, quotes, tuning)
    else:
        protection = unprotected(routes.blamed)
    first_site, sites = pack(routes.paths)
    return Attempted(
        moves=moves,
        working=working,
        order=order,
        rip_ups=rip_ups,
        first_site=first_site,
        sites=sites,
        stuck=routes.stuck,
        left=routes.left,
        quotes=quotes,
        backup=protection.backup,
        recoveries=protection.recoveries,
        blamed=protection.blamed,
        risk=protection.risk,
        slow=routes.slow,
    )


@lean_helper
def _largest_first(needs: Ints, order: Ints) -> None:
    """Sort the links into `order`, by insertion: numpy's stable sort takes seconds to compile."""
    for link in range(len(needs)):
        place = link
        while place > 0 and needs[order[place - 1]] < needs[link]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = link


@lean_helper
def _put_first(order: Ints, link: int) -> None:
    """Move `link` to the front of `order`, and keep the others as they follow each other."""
    carried = link
    for place in range(len(order)):
        order[place], carried = carried, order[place]
        if carried == link:
            break
