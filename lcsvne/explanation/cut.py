"""The proof that a virtual link cannot be routed."""

from typing import NamedTuple

from lcsvne.algorithms.facts import Attempted, Routed
from lcsvne.algorithms.links import terminals
from lcsvne.lazy import nx
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView


class Cut(NamedTuple):
    """All the links out of `side`. Each has less free than the virtual link needs."""

    inside: tuple[int, ...]  # the terminals in `side`
    outside: tuple[int, ...]  # the terminals that they cannot reach
    side: frozenset[int]
    free: dict[int, int]  # per link of the cut: what the search saw
    reach: list[int]  # the links in `side` that have room

    @property
    def gap(self) -> tuple[int, int]:
        """Two terminals that it parts: the working facilities, if it parts those."""
        return self.inside[0], self.outside[0]


def find_cut(view: SubstrateView, request: Request, failed: Routed | Attempted) -> Cut:
    """Of the cuts around each terminal's reach, the one with the fewest links."""
    if isinstance(failed, Attempted):
        link, seen = failed.stuck, failed.left
        wanted = tuple(failed.working[request.ends[link]].tolist())
    else:
        link, role = failed.failed_link, failed.failed_role
        placement, seen = (failed.working, failed.backup), failed.free[link, role]
        wanted = terminals(failed.by_tree, placement, request.ends[link].tolist(), role)
    substrate = view.substrate
    free, ends = seen.tolist(), substrate.ends.tolist()
    usable = nx.empty_graph(substrate.size)
    has_room = seen >= request.bandwidth[link]
    has_room[list(substrate.risks.links_among(view.down))] = False
    usable.add_edges_from(substrate.ends[has_room].tolist())

    def around(terminal: int) -> Cut:
        side = frozenset(nx.node_connected_component(usable, terminal))
        return Cut(
            tuple(site for site in wanted if site in side),
            tuple(site for site in wanted if site not in side),
            side,
            {hop: free[hop] for hop, (a, b) in enumerate(ends) if (a in side) != (b in side)},
            [hop for hop, (a, _) in enumerate(ends) if a in side and has_room[hop]],
        )

    return min(map(around, wanted), key=lambda cut: (len(cut.free), len(cut.side)))
