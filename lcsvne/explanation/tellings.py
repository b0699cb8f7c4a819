"""The built-in algorithms' tellings: which steps each makes of the facts that it recorded."""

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
from lcsvne.algorithms.steps import Narrator, Row
from lcsvne.explanation import grouping, placement, pooling
from lcsvne.explanation.matching import tell_matching
from lcsvne.explanation.pruning import tell_weights
from lcsvne.model.embedding import Embedding, Rejection


def tell_joint(tell: Narrator, facts: list[Fact]) -> None:
    """A node mapping by one matching, with a backup row per group or else per node."""
    is_grouped = False
    for fact in facts:
        if isinstance(fact, Weighed):
            tell_weights(tell, fact)
        elif isinstance(fact, Grouped):
            is_grouped = True
            grouping.tell_working_rows(tell)
            grouping.tell_groups(tell, fact, sequential=False)
        elif isinstance(fact, Matched):
            if not is_grouped:
                grouping.tell_working_rows(tell)
                grouping.tell_own_backups(tell)
            tell_matching(tell, fact)


def tell_sequential(tell: Narrator, facts: list[Fact]) -> None:
    """A node mapping by one greedy choice after another."""
    for fact in facts:
        if isinstance(fact, Weighed):
            tell_weights(tell, fact)
        elif isinstance(fact, Picked):
            grouping.tell_pick(tell, fact)
        elif isinstance(fact, Grouped):
            grouping.tell_groups(tell, fact, sequential=True)


def tell_search(tell: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
    """FA's search. Of its tries, the last is told in full."""
    survey, *tries = facts
    assert isinstance(survey, Surveyed)
    placement.tell_survey(tell, survey)
    if tries:
        placement.tell_prices(tell, survey)
    for number, fact in enumerate(tries, 1):
        if isinstance(fact, Unplaced):
            placement.tell_dead_end(tell, fact)
        elif isinstance(fact, Attempted) and number < len(tries):
            placement.tell_failed_try(tell, fact, number)
        elif isinstance(fact, Attempted):
            placement.tell_placement(tell, fact)
            pooling.tell_attempt(tell, fact)


def tell_program(tell: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
    """Exact's program, and the embedding that is read off its solution."""
    for fact in facts:
        if isinstance(fact, Surveyed):
            placement.tell_survey(tell, fact)
        elif isinstance(fact, Modelled):
            pooling.tell_model(tell, fact, answer)


def tell_call(name: str, tell: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
    """A plug-in's function, of which only the answer is known."""
    nodes = range(len(tell.request.nodes))
    tell.rows = [Row((node,), False, tuple(tell.request.candidates(node))) for node in nodes]
    tell.say("call", f"{name} is a plug-in, which records no steps: only its answer is known.")
