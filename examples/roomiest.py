"""An algorithm with steps in the debugger: `lcsvne-dashboard --plugin examples/roomiest.py`.

It is written against the engine's own types, which may change between releases.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.facts import Fact, Recorder
from lcsvne.algorithms.joint import Placement
from lcsvne.algorithms.steps import Narrator, Phase
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.numbers import Flags
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView
from lcsvne.registry import plugins
from lcsvne.registry.built_in import MULTICAST
from lcsvne.registry.staged import NodeMapping, staged

LINES = Phase("choosing", "Choosing").lines(
    each="for each virtual node:",
    take="  take its two roomiest candidates that are left, to work on and as its backup",
)


class Took(NamedTuple):
    node: int
    working: int
    backup: int


def place(
    request: Request, view: SubstrateView, usable: Flags, seed: int, record: Recorder
) -> Placement | Rejection:
    """Give each node in turn the two facilities with the most capacity free."""
    taken: list[int] = []
    for node, candidates in enumerate(usable):
        left = [site for site in np.flatnonzero(candidates).tolist() if site not in taken]
        if len(left) < 2:
            return Rejection(Cause.MATCHING)
        working, backup = sorted(left, key=view.capacity.item, reverse=True)[:2]
        taken += [working, backup]
        if record:
            record(Took(node, working, backup))
    return np.array(taken[::2], np.int64), np.array(taken[1::2], np.int64)


def explain(narrator: Narrator, facts: list[Fact]) -> None:
    """Make a step of each choice."""
    for took in facts:
        assert isinstance(took, Took)
        narrator.assign(took.node, took.working, took.backup)
        sites = [took.working, took.backup]
        text = f"{narrator.row(took.node)} takes {narrator.sites(sites)}, the roomiest left."
        narrator.say("take", text, rows=[took.node], sites=sites)


ROOMIEST = staged(
    NodeMapping(place, LINES, explain),
    MULTICAST,
    name="Roomiest",
    summary="the roomiest facilities, multicast trees",
    colour="#3d8f5f",
)
plugins.add(ROOMIEST, __file__)
