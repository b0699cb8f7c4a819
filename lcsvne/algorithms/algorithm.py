"""An algorithm: all that the rest of lcsvne needs to know of it, in one object."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from lcsvne.algorithms.facts import Fact, Recorder
from lcsvne.algorithms.placed import broken_rule
from lcsvne.algorithms.steps import Line, Narrator
from lcsvne.errors import AlgorithmFault, InputError
from lcsvne.model.embedding import Cause, Embedding, Rejection, Sharing, causes_under
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.risks import NOTHING, Protection
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import SubstrateView


class Embed(Protocol):
    """The function with which an algorithm decides."""

    def __call__(
        self, request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        """Decide on one request. Nothing is reserved: that is the simulator's part."""


# Turns the facts that `Embed` recorded, and its answer, into the steps before the outcome.
Explain = Callable[[Narrator, list[Fact], Embedding | Rejection], None]


class Placing(NamedTuple):
    """The part of an algorithm that chooses where the nodes work, for `NAME+Pool`."""

    place: Callable[[Request, SubstrateView, int, Recorder], Ints | Rejection]
    pseudocode: tuple[Line, ...]
    explain: Callable[[Narrator, list[Fact]], None]


class Family(StrEnum):
    """The groups of a menu, in order."""

    PAPER = "The paper's"
    OURS = "Beyond the paper"
    BASELINE = "Classic baselines, with no backups"
    OWN = "Your own"


class SizeLimit(NamedTuple):
    """How large a request may be, for an algorithm that takes seconds on each."""

    variables: Callable[[int, int], int]  # from the numbers of virtual and of substrate links
    most: int


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """How requests are decided, what the decisions promise, and how they are explained."""

    name: str
    summary: str  # in plain words, for menus
    colour: str  # in every chart; never the blue, amber or red that mean something else
    embed: Embed
    sharing: Sharing
    protects: Protection
    pseudocode: tuple[Line, ...]
    explain: Explain
    family: Family = Family.PAPER
    placing: Placing | None = None
    limit: SizeLimit | None = None
    sees_past: bool = False  # its decisions depend on the active networks, not only on what is free
    uses_solver: bool = False  # another version of scipy may choose another of equal optima
    fingerprint: str = ""  # of a plug-in's code

    @property
    def pooled(self) -> bool:
        return self.sharing is Sharing.POOLED

    @property
    def pools(self) -> Protection:
        """The kinds of risk whose backups share a pool."""
        return self.protects if self.pooled else NOTHING

    def causes_in(self, scenario: Scenario) -> list[Cause]:
        """The causes for which it could block a request of `scenario`."""
        return causes_under(self.protects, scenario.requests.are_limited)

    @cached_property
    def phases(self) -> dict[str, list[Line]]:
        """The pseudocode by the name of its phases, in order."""
        phases: dict[str, list[Line]] = {}
        for line in self.pseudocode:
            phases.setdefault(line.phase.name, []).append(line)
        return phases

    def decide(
        self, request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        """Call `embed`, and hold its answer to what this algorithm says of itself."""
        if self.limit:
            self._check_request(request.id, len(request.ends), len(view.bandwidth))
        if request.is_placed and (
            rejection := broken_rule(request, view, bool(self.protects), self.pooled)
        ):
            return rejection
        answer = self.embed(request, view, seed, record)
        if isinstance(answer, Rejection):
            return answer
        flaw = ""
        if answer.sharing is not self.sharing:
            flaw = (
                f'its sharing is declared as "{self.sharing}", but that of request {request.id} '
                f'is "{answer.sharing}"'
            )
        elif self.protects and not len(answer.backup):
            flaw = f"claims protection, but {request.id} has no backups"
        elif answer.protects != self.protects:
            flaw = f"{request.id} claims other protection than it does"
        if flaw:
            raise AlgorithmFault(f"{self.name}: {flaw}", request.id, flaw, "a false declaration")
        return answer

    def check_size(self, scenario: Scenario) -> None:
        """Refuse a scenario whose largest request is over the limit, before its run starts."""
        links = np.diff(scenario.requests.first_link)
        if len(links):
            largest = int(links.argmax())
            name = scenario.requests.name(largest)
            self._check_request(name, links.item(largest), len(scenario.substrate.ends))

    def _check_request(self, name: str, virtual_links: int, substrate_links: int) -> None:
        """Raise an `InputError` if a request of this size is over the limit."""
        if not self.limit:
            return
        size = self.limit.variables(virtual_links, substrate_links)
        if size > self.limit.most:
            raise InputError(
                f"algorithm: request {name} is too large for {self.name}. Its {virtual_links} "
                f"links over {substrate_links} substrate links make {size:,} variables, and the "
                f"limit is {self.limit.most:,}"
            )
