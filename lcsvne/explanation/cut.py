"""The proof that a virtual link cannot be routed."""

from typing import NamedTuple

import networkx as nx

from lcsvne.algorithms.facts import Routed
from lcsvne.algorithms.links import terminals
from lcsvne.model.request import Request
from lcsvne.model.substrate import Substrate


class Cut(NamedTuple):
    """All the links out of `side`. Each has less free than the virtual link needs."""

    inside: tuple[int, ...]  # the terminals in `side`
    outside: tuple[int, ...]  # the terminals that they cannot reach
    side: frozenset[int]
    free: dict[int, int]  # per link of the cut: what the search saw


def find_cut(substrate: Substrate, request: Request, routed: Routed) -> Cut:
    """Of the cuts around each terminal's reach, the one with the fewest links."""
    link, role = routed.failed_link, routed.failed_role
    free, ends = routed.free[link, role].tolist(), substrate.ends.tolist()
    placement = routed.working, routed.backup
    wanted = terminals(routed.scheme, placement, request.ends[link].tolist(), role)
    usable = nx.empty_graph(substrate.size)
    usable.add_edges_from(
        substrate.ends[routed.free[link, role] >= request.bandwidth[link]].tolist()
    )

    def around(terminal: int) -> Cut:
        side = frozenset(nx.node_connected_component(usable, terminal))
        return Cut(
            tuple(site for site in wanted if site in side),
            tuple(site for site in wanted if site not in side),
            side,
            {hop: free[hop] for hop, (a, b) in enumerate(ends) if (a in side) != (b in side)},
        )

    return min(map(around, wanted), key=lambda cut: (len(cut.free), len(cut.side)))
