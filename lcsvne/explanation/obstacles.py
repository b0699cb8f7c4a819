"""Why no algorithm could accept a request, where that can be checked by hand.

These reasons rest on working nodes and working paths alone, since a backup may need no new room.
"""

from typing import NamedTuple

from lcsvne.algorithms.steps import Focus, Narrator, StepTable
from lcsvne.lazy import nx
from lcsvne.model.numbers import Ints
from lcsvne.wording import so_many_units, units


class Obstacle(NamedTuple):
    reason: str
    table: StepTable
    focus: Focus


def find_obstacle(narrator: Narrator) -> Obstacle | None:
    """Find a node that can work nowhere, or a virtual link that a cut stops wherever it runs."""
    request = narrator.request
    capacity, _ = _room(narrator)
    homes = [
        [site for site in request.candidates(node) if capacity[site] >= need]
        for node, need in enumerate(request.demand.tolist())
    ]
    if [] in homes:
        return _homeless(narrator, homes.index([]))
    cuts = (
        _cut(narrator, link, homes[one], homes[other])
        for link, ends in enumerate(request.ends.tolist())
        for one, other in (ends, ends[::-1])
    )
    return min(filter(None, cuts), key=lambda cut: len(cut.focus.full), default=None)


def _room(narrator: Narrator) -> tuple[Ints, Ints]:
    """The most that a new network could work on, per site and per link: all that lies idle."""
    view = narrator.view
    idle = view.free + view.pool.spare - view.pool.in_use
    idle[list(view.down)] = 0
    return narrator.substrate.by_kind(idle)


def _heading(narrator: Narrator) -> str:
    return "Free, or in the pool" if narrator.view.pool.spare.any() else "Free"


def _homeless(narrator: Narrator, node: int) -> Obstacle:
    request = narrator.request
    capacity, _ = _room(narrator)
    free = {site: [units(capacity[site])] for site in request.candidates(node)}
    return Obstacle(
        f"node {request.nodes[node]} needs {so_many_units(request.demand[node])}, and none of its "
        "candidates has that free.",
        narrator.table(("Candidate", _heading(narrator)), free),
        Focus(rows=[node], blocking=True),
    )


def _cut(narrator: Narrator, link: int, sources: list[int], targets: list[int]) -> Obstacle | None:
    """The links around all that `sources` reach, unless they reach one of the `targets`."""
    request, substrate = narrator.request, narrator.substrate
    _, bandwidth = _room(narrator)
    usable = nx.empty_graph(substrate.size)
    usable.add_edges_from(substrate.ends[bandwidth >= request.bandwidth[link]].tolist())
    side = set().union(*(nx.node_connected_component(usable, site) for site in sources))
    if not side.isdisjoint(targets):
        return None
    ends = enumerate(substrate.ends.tolist())
    full = {hop: bandwidth.item(hop) for hop, (a, b) in ends if (a in side) != (b in side)}
    return Obstacle(
        f"link {request.link_label(link)} needs {so_many_units(request.bandwidth[link])}. One end "
        f"has room only at {narrator.sites(sources)}, and the other only at "
        f"{narrator.sites(targets)}. Every route between them crosses a link that has less free.",
        narrator.link_table(("Link", _heading(narrator)), full),
        Focus(sites=[*sources, *targets], link=link, full=full, blocking=True),
    )
