"""Algorithms of the paper's form: prune the candidates, map the nodes, and then map the links."""

from collections.abc import Callable
from typing import NamedTuple

from lcsvne.algorithms.algorithm import Algorithm, Placing
from lcsvne.algorithms.auxiliary import prune
from lcsvne.algorithms.facts import Fact, Pruned, Recorder, Rerouted, Routed
from lcsvne.algorithms.joint import MapNodes, Placement
from lcsvne.algorithms.links import Router, map_links
from lcsvne.algorithms.placed import crowded_out
from lcsvne.algorithms.steps import Line, Narrator
from lcsvne.explanation import pseudocode
from lcsvne.explanation.delays import explain_rerouting
from lcsvne.explanation.nodes import explain_pruning
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY
from lcsvne.model.substrate import SubstrateView


class NodeMapping(NamedTuple):
    """A way to choose working and backup facilities, with its pseudocode and its telling."""

    place: MapNodes
    pseudocode: tuple[Line, ...]
    explain: Callable[[Narrator, list[Fact]], None]  # gets what `place` recorded


class LinkMapping(NamedTuple):
    """A way to route the virtual links, with its pseudocode and its telling."""

    router: Router
    pseudocode: tuple[Line, ...]
    explain: Callable[[Narrator, Routed], None]


def staged(
    nodes: NodeMapping, links: LinkMapping, *, name: str, summary: str, colour: str
) -> Algorithm:
    """The algorithm that maps the nodes in one way, and then the links in another."""

    def map_nodes(
        request: Request, view: SubstrateView, seed: int, record: Recorder
    ) -> Placement | Rejection:
        usable = prune(request, view, record)
        if isinstance(usable, Rejection):
            return usable
        if request.is_placed and (rejection := crowded_out(request, usable)):
            return rejection
        return nodes.place(request, view, usable, seed, record)

    def embed(
        request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        placement = map_nodes(request, view, seed, record)
        if isinstance(placement, Rejection):
            return placement
        return map_links(links.router, request, view, placement, record)

    def place(
        request: Request, view: SubstrateView, seed: int, record: Recorder
    ) -> Ints | Rejection:
        placement = map_nodes(request, view, seed, record)
        return placement if isinstance(placement, Rejection) else placement[0]

    def explain_nodes(narrator: Narrator, facts: list[Fact]) -> None:
        pruned, *later = facts
        assert isinstance(pruned, Pruned)
        explain_pruning(narrator, pruned)
        if placing := [fact for fact in later if not isinstance(fact, Routed | Rerouted)]:
            nodes.explain(narrator, placing)

    def explain(narrator: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
        explain_nodes(narrator, facts)
        for fact in facts:
            if isinstance(fact, Routed):
                links.explain(narrator, fact)
            elif isinstance(fact, Rerouted):
                explain_rerouting(narrator, fact)

    routing = links.pseudocode + pseudocode.IN_TIME
    lines = pseudocode.PRUNE + nodes.pseudocode + routing + pseudocode.STAGED_ENDING
    return Algorithm(
        name=name,
        summary=summary,
        colour=colour,
        embed=embed,
        sharing=links.router.sharing,
        protects=ANY_FACILITY,
        pseudocode=lines,
        explain=explain,
        placing=Placing(place, pseudocode.PRUNE + nodes.pseudocode, explain_nodes),
    )
