"""The built-in algorithms' explainers: which steps each makes of the facts that it recorded."""

from lcsvne.algorithms.facts import (
    Attempted,
    Fact,
    Grouped,
    Matched,
    Modelled,
    Picked,
    Surveyed,
    Unplaced,
    Weighed,
)
from lcsvne.algorithms.steps import GraphRow, Narrator
from lcsvne.explanation import grouping, placement, pooling
from lcsvne.explanation.matching import explain_matching
from lcsvne.explanation.pruning import explain_weights
from lcsvne.model.embedding import Embedding, Rejection


def explain_nodes(narrator: Narrator, facts: list[Fact]) -> None:
    """The paper's node mappings: one matching, or else one greedy choice after another."""
    is_joint = isinstance(facts[-1], Matched)
    for fact in facts:
        if isinstance(fact, Weighed):
            explain_weights(narrator, fact)
        elif isinstance(fact, Picked):
            grouping.explain_pick(narrator, fact)
        elif isinstance(fact, Grouped):
            if is_joint:
                grouping.explain_working_rows(narrator)
            grouping.explain_groups(narrator, fact, sequential=not is_joint)
        elif isinstance(fact, Matched):
            if not any(row.backup for row in narrator.rows):  # no groups were formed
                grouping.explain_working_rows(narrator)
                grouping.explain_own_backups(narrator)
            explain_matching(narrator, fact)


def explain_search(narrator: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
    """FA's search. Of its tries, the last is told in full."""
    survey, *tries = facts
    assert isinstance(survey, Surveyed)
    placement.explain_survey(narrator, survey)
    if tries:
        placement.explain_prices(narrator, survey)
    for number, fact in enumerate(tries, 1):
        if isinstance(fact, Unplaced):
            placement.explain_dead_end(narrator, fact)
        elif isinstance(fact, Attempted) and number < len(tries):
            placement.explain_failed_try(narrator, fact, number)
        elif isinstance(fact, Attempted):
            placement.explain_placement(narrator, fact)
            pooling.explain_attempt(narrator, fact)


def explain_program(narrator: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
    """Exact's program, and the embedding that is read off its solution."""
    for fact in facts:
        if isinstance(fact, Surveyed):
            placement.explain_survey(narrator, fact)
        elif isinstance(fact, Modelled):
            pooling.explain_model(narrator, fact, answer)


def explain_call(
    name: str, narrator: Narrator, facts: list[Fact], answer: Embedding | Rejection
) -> None:
    """A plug-in's function, of which only the answer is known."""
    nodes = range(len(narrator.request.nodes))
    narrator.rows = [
        GraphRow((node,), False, tuple(narrator.request.candidates(node))) for node in nodes
    ]
    narrator.say("call", f"{name} is a plug-in, which records no steps: only its answer is known.")
