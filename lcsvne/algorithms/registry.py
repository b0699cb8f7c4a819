"""The built-in algorithms by name: the paper's six, and three that go beyond it."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from lcsvne.algorithms.auxiliary import prune
from lcsvne.algorithms.aware.exact import check_request, exact
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.facts import Recorder, Scheme
from lcsvne.algorithms.joint import NodeMapping, maximum_weight, one_to_one, random_selection
from lcsvne.algorithms.links import map_links
from lcsvne.algorithms.sequential import sequential
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.model.request import Request
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import SubstrateView


class Embed(Protocol):
    def __call__(
        self, request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        """Decide on one request. Nothing is reserved: that is the simulator's part."""


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    embed: Embed
    colour: str  # in every chart; never the blue, amber or red that mean something else
    pooled: bool = False
    fingerprint: str = ""  # of a plug-in's code

    def check_size(self, scenario: Scenario) -> None:
        """Refuse at the start what would stop a run half way."""
        links = np.diff(scenario.requests.first_link)
        if self.embed is exact and len(links):
            largest = int(links.argmax())
            name = scenario.requests.ids[largest]
            check_request(name, links.item(largest), len(scenario.substrate.ends))


class Staged(NamedTuple):
    """The paper's form: a node mapping, and then a link mapping."""

    map_nodes: NodeMapping
    scheme: Scheme

    def __call__(
        self, request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        usable = prune(request, view, record)
        if isinstance(usable, Rejection):
            return usable
        placement = self.map_nodes(request, view, usable, seed, record)
        if isinstance(placement, Rejection):
            return placement
        return map_links(self.scheme, request, view, placement, record)


# fmt: off
_PAPERS = (
    Algorithm("MW-MC", "heaviest matching, multicast trees",
              Staged(maximum_weight, "multicast"), "#0b7a75"),
    Algorithm("MW-AC", "heaviest matching, anycast spurs",
              Staged(maximum_weight, "anycast"), "#62a032"),
    Algorithm("RS-MC", "random matching, multicast trees",
              Staged(random_selection, "multicast"), "#35a7c9"),
    Algorithm("RS-AC", "random matching, anycast spurs",
              Staged(random_selection, "anycast"), "#cf6aa8"),
    Algorithm("SE", "working first, then backups (reconstruction)",
              Staged(sequential, "shared"), "#8d6b49"),
    Algorithm("Full-P", "nothing shared (reconstruction)",
              Staged(one_to_one, "dedicated"), "#64708a"),
)
_BEYOND = (
    Algorithm("FA", "failure-aware: backups pooled across requests", search, "#c2189b", True),
    Algorithm("Unprotected", "FA's search, with no backups",
              partial(search, protected=False), "#98935a"),
    Algorithm("Exact", "least added reservation; small scenarios only", exact, "#7468d9", True),
)
# fmt: on
ALGORITHMS = {algorithm.name: algorithm for algorithm in _PAPERS + _BEYOND}
PAPERS_SIX = tuple(algorithm.name for algorithm in _PAPERS)
DEFAULT_ALGORITHM = "MW-MC"
