"""`NAME+Pool`: any algorithm's working placement, with FA's paths and pooled backups."""

from dataclasses import replace
from functools import lru_cache

from lcsvne.algorithms.algorithm import Algorithm, Placing
from lcsvne.algorithms.aware.inputs import Fixed
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.facts import Fact, Recorder, Surveyed
from lcsvne.algorithms.steps import GraphRow, Narrator
from lcsvne.errors import InputError
from lcsvne.explanation import pseudocode
from lcsvne.explanation.own import explain_completion
from lcsvne.model.embedding import Embedding, Rejection, Sharing
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY
from lcsvne.model.substrate import SubstrateView

SUFFIX = "+Pool"


@lru_cache(maxsize=64)
def with_pool(base: Algorithm) -> Algorithm:
    """The algorithm that places the nodes as `base` does, and leaves the rest to FA's search."""
    if base.pooled:
        raise InputError(f"algorithm: {base.name} pools its backups already, so it has no {SUFFIX}")
    placing, protects = base.placing or _from_answer(base), base.protects | ANY_FACILITY

    def embed(
        request: Request, view: SubstrateView, seed: int, record: Recorder = None
    ) -> Embedding | Rejection:
        working = placing.place(request, view, seed, record)
        if isinstance(working, Rejection):
            return working
        fixed = Fixed(working.tolist(), [-1] * len(working))
        return search(request, view, record=record, protects=protects, fixed=fixed)

    def explain(narrator: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
        own = next((n for n, fact in enumerate(facts) if isinstance(fact, Surveyed)), len(facts))
        placing.explain(narrator, facts[:own])
        explain_completion(narrator, facts[own:])

    return replace(
        base,
        name=base.name + SUFFIX,
        summary=f"the nodes where {base.name} puts them, with pooled backups",
        colour=_greyer(base.colour),
        embed=embed,
        sharing=Sharing.POOLED,
        protects=protects,
        pseudocode=placing.pseudocode
        + pseudocode.around_nodes(protects)
        + pseudocode.STAGED_ENDING,
        explain=explain,
        placing=None,
        sees_past=True,
    )


def _from_answer(base: Algorithm) -> Placing:
    """For an algorithm that does not place its nodes apart from the rest: run all of it."""

    def place(
        request: Request, view: SubstrateView, seed: int, record: Recorder
    ) -> Ints | Rejection:
        answer = base.decide(request, view, seed)
        if isinstance(answer, Rejection):
            return Rejection(answer.cause)
        if record:
            record(answer)
        return answer.working

    def explain(narrator: Narrator, facts: list[Fact]) -> None:
        nodes = range(len(narrator.request.nodes))
        narrator.rows = [
            GraphRow((n,), False, tuple(narrator.request.candidates(n))) for n in nodes
        ]
        for answer in facts:
            assert isinstance(answer, Embedding)
            narrator.note(rows=frozenset(nodes), match=dict(enumerate(answer.working.tolist())))
            narrator.say("called", f"the nodes go where {base.name} puts them.")

    return Placing(place, pseudocode.CALLED, explain)


def _greyer(colour: str) -> str:
    """A colour of its own for the charts: part of the way to a grey that suits both themes."""
    channels = (int(colour[start : start + 2], 16) for start in (1, 3, 5))
    return "#" + "".join(f"{(3 * channel + 2 * 150) // 5:02x}" for channel in channels)
