"""Exact's answers, kept with a run: another scipy may choose another of several equal optima."""

import hashlib
import json
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from lcsvne.algorithms.algorithm import Algorithm, Embed
from lcsvne.algorithms.checking import checked_embedding
from lcsvne.algorithms.facts import Recorder
from lcsvne.formats.decision_log import log_entry
from lcsvne.formats.text import parse_json
from lcsvne.formats.validation import check, within
from lcsvne.model.delays import link_delays
from lcsvne.model.embedding import Cause, Embedding, Rejection, Sharing, Solved, SolverStatus
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.simulator import Simulator


class _Solution(BaseModel, extra="allow"):
    """A line of the decision log, with a hash of all that the solver was given."""

    given: str
    solver: SolverStatus
    gap: float = 0
    cause: Cause | None = None


class _Recalling:
    """Returns the stored solution if the request and the free room match it; solves otherwise."""

    def __init__(self, solve: Embed, texts: tuple[str, ...]) -> None:
        self._solve = solve
        with within("solutions"):
            self.known = {check(_Solution, parse_json(text)).given: text for text in texts}

    def __call__(
        self, request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        given = _hash(request, view)
        if record or given not in self.known:
            answer = self._solve(request, view, seed, record)
            if isinstance(answer, Rejection) and (
                answer.cause == Cause.CANDIDATES or answer.too_slow
            ):
                return answer  # the solver had no part in it
            entry = {"given": given, **log_entry(view.substrate, request, answer)}
            text = json.dumps(entry, ensure_ascii=False, separators=(",", ":"))
            if self.known.setdefault(given, text) == text and isinstance(answer, Embedding):
                return answer
        with within(f"solutions: request {request.id}"):
            return _answer(request, view, parse_json(self.known[given]))


def _answer(request: Request, view: SubstrateView, fields: dict[str, Any]) -> Embedding | Rejection:
    solution = check(_Solution, fields)
    solved = Solved(solution.solver, solution.gap)
    if solution.cause:
        return Rejection(solution.cause, solved=solved)
    return checked_embedding(request, view, fields, Sharing.POOLED)._replace(solved=solved)


def _hash(request: Request, view: SubstrateView) -> str:
    candidates = [request.candidates(node) for node in range(len(request.nodes))]
    arrays = request.demand, request.ends, request.bandwidth, view.substrate.ends, view.free
    lists = [array.tolist() for array in (*arrays, view.pool.spare, view.pool.in_use)]
    if request.is_limited:
        lists += [request.max_delay.tolist(), link_delays(view.substrate).tolist()]
    if request.is_placed:
        lists += request.places
    text = json.dumps([request.id, request.nodes, candidates, sorted(view.down), lists])
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def recalling(algorithm: Algorithm, texts: tuple[str, ...]) -> Algorithm:
    """Make an algorithm that uses a solver reuse the stored solutions in `texts`.

    Only a size limit keeps a run's solutions few enough for a link, so ViNE solves again.
    """
    if not (algorithm.uses_solver and algorithm.limit):
        return algorithm
    return replace(algorithm, embed=_Recalling(algorithm.embed, texts))


def solutions_of(replay: Replay) -> tuple[str, ...]:
    """The solutions of a whole run, which is played to its end if need be."""
    embed, texts = replay.algorithm.embed, []
    if not isinstance(embed, _Recalling):
        return ()

    def noting(request: Request, view: SubstrateView, seed: int, record: Recorder = None) -> Any:
        answer = embed(request, view, seed, record)
        texts.append(embed.known.get(_hash(request, view)))
        return answer

    replay.metrics(len(replay.schedule))  # in turns, since solving is slow
    list(Simulator(replay.scenario, replace(replay.algorithm, embed=noting), replay.schedule).run())
    return tuple(filter(None, texts))
