"""What a tab remembers of the debugger, and the explanation that this stands for."""

import operator
from functools import lru_cache
from threading import Lock
from typing import Literal

from pydantic import Field

from dashboard.debugger.bipartite import Bipartite
from dashboard.debugger.practice import Practice
from dashboard.state.runs import Index, Run, Runs
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.errors import AlgorithmFault, InputError, collecting_notes
from lcsvne.explanation.could_fit import Finding, with_finding
from lcsvne.explanation.narrate import narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats.validation import Amount, Delay, Frozen
from lcsvne.model.delays import check_delays
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.model.numbers import millionths
from lcsvne.model.request import NO_LIMIT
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
    max_delay: dict[Index, Delay | None] = Field({}, exclude_if=operator.not_)  # None: no limit


class DebuggerState(Frozen):
    version: Literal[1] = 1
    run: Run
    request: Index
    beside: str | None = Field(None, exclude_if=operator.not_)  # the other side's algorithm
    changes: Changes = Changes()
    finding: Finding | None = None  # Exact's answer for a blocked request
    step: int = Field(ANSWER, ge=ANSWER)
    pane: Pane | None = None  # None: the one that suits the phase
    practice: Practice | None = Field(None, exclude_if=operator.not_)


def worked_out(runs: Runs, state: DebuggerState) -> Bipartite:
    algorithm = find_algorithm(state.changes.algorithm or state.run.algorithm)
    is_slow = algorithm.limit is not None
    if is_slow and not _solving.acquire(timeout=1):  # others' turns come before a longer wait
        raise Unfinished(state.request, state.request + 1)
    try:
        was = original(runs, state.run, state.request)
        graph = _worked_out(was, algorithm, state.changes.model_dump_json())
    finally:
        if is_slow:
            _solving.release()
    return Bipartite(with_finding(graph.story, state.finding)) if state.finding else graph


def original(runs: Runs, run: Run, request: int) -> Situation:
    """The request as it found the run, before any what-if."""
    return _original(runs, run, request, find_algorithm(run.algorithm).fingerprint)


@lru_cache(maxsize=32)
def _original(runs: Runs, run: Run, request: int, code: str) -> Situation:
    """`code` is only a part of the cache's key, since a plug-in may be loaded again."""
    replay = runs.replay(run)
    if request >= len(replay.scenario.requests):
        raise InputError(f"request: {request} is outside this run")
    return Situation.before(replay, request)


@lru_cache(maxsize=32)
def _worked_out(was: Situation, algorithm: Algorithm, changed: str) -> Bipartite:
    changes = Changes.model_validate_json(changed)
    substrate, nodes = was.view.substrate, range(len(was.request.nodes))
    facilities = substrate.capacity.nonzero()[0].tolist()
    resources = [*facilities, *map(substrate.link_resource, range(len(substrate.ends)))]
    sites = [site for allowed in changes.candidates.values() for site in allowed]
    for name, used, known in (
        ("demand", changes.demand, nodes),
        ("bandwidth", changes.bandwidth, range(len(was.request.ends))),
        ("max_delay", changes.max_delay, range(len(was.request.ends))),
        ("candidates", changes.candidates, nodes),
        ("candidates", sites, range(substrate.size)),
        ("free", changes.free, resources),
    ):
        if strangers := set(used).difference(known):
            raise InputError(f"{name}: number {min(strangers)} does not exist here")

    def exact(amounts: dict[int, float]) -> dict[int, int]:
        return dict(zip(amounts, millionths(list(amounts.values())).tolist(), strict=True))

    given = {link: most for link, most in changes.max_delay.items() if most is not None}
    if given:
        with collecting_notes():
            check_delays(substrate)
    limits = dict.fromkeys(changes.max_delay, NO_LIMIT) | exact(given)
    amounts = exact(changes.demand), exact(changes.bandwidth)
    now = was.what_if(*amounts, changes.candidates, exact(changes.free), limits)
    return Bipartite(narrate(algorithm, now))


def opened(runs: Runs, state: DebuggerState) -> DebuggerState:
    """The state on a step that its explanation has, and not beyond a plug-in's fault."""
    try:
        original(runs, state.run, state.request)
    except AlgorithmFault as fault:
        if not (place := runs.place_of(fault)):
            raise
        state = DebuggerState(run=state.run, request=place[1], beside=state.beside)
    return state.but(step=min(state.step, len(worked_out(runs, state).story.steps) - 1))


def answer_in(runs: Runs, run: Run, request: int) -> Embedding | Rejection | AlgorithmFault:
    """What became of a request in a run."""
    try:
        return runs.replay(run).decision(request).answer
    except AlgorithmFault as fault:
        return fault


def dissenter(runs: Runs, state: DebuggerState) -> str | None:
    """The algorithm beside this one, if only one of the two accepts the request in its run."""
    if not state.beside or state.changes != Changes():
        return None
    sides = state.run, state.run.but(algorithm=state.beside)
    kinds = {type(answer_in(runs, side, state.request)) for side in sides}
    return state.beside if kinds == {Embedding, Rejection} else None
