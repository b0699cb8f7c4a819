"""The algorithms by name. Each is a node mapping followed by a link mapping."""

from collections.abc import Callable
from dataclasses import dataclass

from lcsvne.algorithms.auxiliary import prune
from lcsvne.algorithms.facts import Recorder, Scheme
from lcsvne.algorithms.joint import Placement, maximum_weight, one_to_one, random_selection
from lcsvne.algorithms.links import map_links
from lcsvne.algorithms.sequential import sequential
from lcsvne.errors import InputError
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.model.numbers import Flags
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView

NodeMapping = Callable[[Request, SubstrateView, Flags, int, Recorder], Placement | Rejection]


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    map_nodes: NodeMapping
    scheme: Scheme
    colour: str  # in every chart; never the blue, amber or red that mean something else

    def embed(
        self, request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        """Decide on one request. Nothing is reserved: that is the simulator's part."""
        usable = prune(request, view, record)
        if isinstance(usable, Rejection):
            return usable
        placement = self.map_nodes(request, view, usable, seed, record)
        if isinstance(placement, Rejection):
            return placement
        return map_links(self.scheme, request, view, placement, record)


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm(
            "MW-MC", "heaviest matching, multicast trees", maximum_weight, "multicast", "#0b7a75"
        ),
        Algorithm(
            "MW-AC", "heaviest matching, anycast spurs", maximum_weight, "anycast", "#62a032"
        ),
        Algorithm(
            "RS-MC", "random matching, multicast trees", random_selection, "multicast", "#35a7c9"
        ),
        Algorithm(
            "RS-AC", "random matching, anycast spurs", random_selection, "anycast", "#cf6aa8"
        ),
        Algorithm(
            "SE", "working first, then backups (reconstruction)", sequential, "shared", "#8d6b49"
        ),
        Algorithm("Full-P", "nothing shared (reconstruction)", one_to_one, "dedicated", "#4a5568"),
    )
}
DEFAULT_ALGORITHM = "MW-MC"


def find_algorithm(name: str) -> Algorithm:
    """Look an algorithm up, in any letter case."""
    for algorithm in ALGORITHMS.values():
        if algorithm.name.casefold() == str(name).strip().casefold():
            return algorithm
    raise InputError(f"algorithm: {name!r} is not one of {', '.join(ALGORITHMS)}")
