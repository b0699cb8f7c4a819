"""Everything that determines a run, apart from the algorithm."""

from dataclasses import dataclass
from typing import NamedTuple

from lcsvne.model.request import Requests
from lcsvne.model.substrate import Substrate


class Failure(NamedTuple):
    """A risk that strikes at `time`."""

    risk: int  # numbered as in `lcsvne.model.risks`
    time: float
    duration: float | None  # None: never repaired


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
