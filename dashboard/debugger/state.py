"""What a tab remembers of the debugger, and the explanation that this stands for."""

import operator
from functools import lru_cache
from threading import Lock
from typing import Literal

from pydantic import Field

from dashboard.debugger.bipartite import Bipartite
from dashboard.debugger.practice import Practice
from dashboard.state.runs import Index, Run, Runs
from lcsvne.errors import InputError
from lcsvne.explanation.could_fit import Finding, with_finding
from lcsvne.explanation.narrate import narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats.validation import Amount, Frozen
from lcsvne.model.numbers import millionths
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Unfinished

Pane = Literal["substrate", "matrix", "what_if"]
ANSWER = -1  # as a step: the summary that comes before the first
_solving = Lock()


class Changes(Frozen):
    """The what-if, by the number of the node, virtual link or resource."""

    algorithm: str | None = None
    demand: dict[Index, Amount] = Field({})
    bandwidth: dict[Index, Amount] = Field({})
    candidates: dict[Index, list[Index]] = Field({})
    free: dict[Index, Amount] = Field({})


class DebuggerState(Frozen):
    version: Literal[1] = 1
    run: Run
    request: Index
    changes: Changes = Changes()
    finding: Finding | None = None  # Exact's answer for a blocked request
    step: int = Field(ANSWER, ge=ANSWER)
    pane: Pane | None = None  # None: the one that suits the phase
    practice: Practice | None = Field(None, exclude_if=operator.not_)


def worked_out(runs: Runs, state: DebuggerState) -> Bipartite:
    is_slow = find_algorithm(state.changes.algorithm or state.run.algorithm).limit is not None
    if is_slow and not _solving.acquire(timeout=1):  # others' turns come before a longer wait
        raise Unfinished(state.request, state.request + 1)
    try:
        graph = _worked_out(runs, state.run, state.request, state.changes.model_dump_json())
    finally:
        if is_slow:
            _solving.release()
    return Bipartite(with_finding(graph.story, state.finding)) if state.finding else graph


@lru_cache(maxsize=16)
def original(runs: Runs, run: Run, request: int) -> Situation:
    replay = runs.replay(run)
    if request >= len(replay.scenario.requests):
        raise InputError(f"request: {request} is outside this run")
    return Situation.before(replay, request)


@lru_cache(maxsize=32)
def _worked_out(runs: Runs, run: Run, request: int, changed: str) -> Bipartite:
    was, changes = original(runs, run, request), Changes.model_validate_json(changed)
    substrate, nodes = was.view.substrate, range(len(was.request.nodes))
    facilities = substrate.capacity.nonzero()[0].tolist()
    resources = [*facilities, *map(substrate.link_resource, range(len(substrate.ends)))]
    sites = [site for allowed in changes.candidates.values() for site in allowed]
    for name, used, known in (
        ("demand", changes.demand, nodes),
        ("bandwidth", changes.bandwidth, range(len(was.request.ends))),
        ("candidates", changes.candidates, nodes),
        ("candidates", sites, range(substrate.size)),
        ("free", changes.free, resources),
    ):
        if strangers := set(used).difference(known):
            raise InputError(f"{name}: number {min(strangers)} does not exist here")

    def exact(amounts: dict[int, float]) -> dict[int, int]:
        return dict(zip(amounts, millionths(list(amounts.values())).tolist(), strict=True))

    now = was.what_if(
        exact(changes.demand), exact(changes.bandwidth), changes.candidates, exact(changes.free)
    )
    return Bipartite(narrate(find_algorithm(changes.algorithm or run.algorithm), now))


def opened(runs: Runs, state: DebuggerState) -> DebuggerState:
    """The state on a step that its explanation has."""
    return state.but(step=min(state.step, len(worked_out(runs, state).story.steps) - 1))
