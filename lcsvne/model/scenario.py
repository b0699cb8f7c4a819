"""Everything that determines a run, apart from the algorithm."""

from dataclasses import dataclass
from typing import NamedTuple

from lcsvne.model.request import Requests
from lcsvne.model.substrate import Substrate


class Failure(NamedTuple):
    """A risk that strikes at `time`.

    Events at one time go by their kind, as in `lcsvne.simulation.schedule`. An `order` overrides
    that: it says how many of the events at its time come first.
    """

    risk: int  # numbered as in `lcsvne.model.risks`
    time: float
    duration: float | None  # None: never repaired
    order: int | None = None
    repair_order: int | None = None

    @property
    def is_ordered(self) -> bool:
        return self.order is not None or self.repair_order is not None


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """A substrate, the requests that arrive on it, and the failures that strike it.

    Treat it as opaque: `lcsvne.generate`, `lcsvne.build` and `lcsvne.load` make one,
    and `lcsvne.to_networkx` shows what it holds.
    """

    substrate: Substrate
    requests: Requests
    failures: tuple[Failure, ...] = ()
    seed: int = 0  # of the RS algorithms' random choices

    def __repr__(self) -> str:
        return (
            f"<Scenario: {self.substrate.size} sites, {len(self.substrate.ends)} links, "
            f"{len(self.requests)} requests, {len(self.failures)} failures>"
        )
