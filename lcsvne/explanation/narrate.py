"""Runs an algorithm with its recorder on, and turns what it recorded into steps."""

from typing import Any, NamedTuple

from lcsvne.algorithms.facts import (
    Attempted,
    Fact,
    Grouped,
    Matched,
    Modelled,
    Picked,
    Pruned,
    Routed,
    Surveyed,
    Unplaced,
    Weighed,
)
from lcsvne.algorithms.registry import Algorithm
from lcsvne.explanation import grouping, placement, pooling
from lcsvne.explanation.matching import tell_matching
from lcsvne.explanation.outcome import Proof, tell_acceptance, tell_rejection
from lcsvne.explanation.pruning import tell_pruning, tell_weights
from lcsvne.explanation.pseudocode import LINES, PHASES
from lcsvne.explanation.routing import tell_routing
from lcsvne.explanation.situation import Situation
from lcsvne.explanation.steps import Edge, Narrator, Row, Step
from lcsvne.formats.decision_log import log_entry
from lcsvne.model.embedding import Embedding, Rejection


class Story(NamedTuple):
    algorithm: Algorithm
    situation: Situation
    answer: Embedding | Rejection
    proof: Proof | None
    rows: list[Row]
    weights: dict[Edge, float]
    measure: str
    steps: list[Step]

    def fields(self) -> dict[str, Any]:
        """What `lcsvne explain --json` prints."""
        steps = [
            {
                "phase": step.phase,
                "text": step.text,
                "pseudocode": LINES[step.line].text.strip(),
                "table": step.table
                and [list(row) for row in (step.table.headings, *step.table.rows)],
            }
            for step in self.steps
        ]
        decision = log_entry(self.situation.view.substrate, self.situation.request, self.answer)
        return {
            "algorithm": self.algorithm.name,
            "steps": steps,
            "decision": decision,
            "proof": self.proof,
        }

    def text(self) -> str:
        """The sentences under their phases, and the table of a proof."""
        lines, phase = [f"Request {self.situation.request.id} under {self.algorithm.name}"], ""
        for number, step in enumerate(self.steps, 1):
            if step.phase != phase:
                phase = step.phase
                lines += ["", PHASES[phase]]
            lines.append(f"{number:4}  {step.text}")
            if step.line == "proof" and step.table and step.table.rows:
                rows = [step.table.headings, *step.table.rows]
                widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
                lines += [
                    f"{'':8}{'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows
                ]
        return "\n".join(lines)


def narrate(algorithm: Algorithm, situation: Situation) -> Story:
    facts: list[Fact] = []
    answer = algorithm.embed(
        situation.request, situation.view, situation.scenario.seed, facts.append
    )
    tell, kinds = Narrator(situation), {type(fact) for fact in facts}
    for fact in facts:
        if isinstance(fact, Pruned):
            tell_pruning(tell, fact)
        elif isinstance(fact, Weighed):
            tell_weights(tell, fact)
        elif isinstance(fact, Picked):
            grouping.tell_pick(tell, fact)
        elif isinstance(fact, Grouped):
            if Matched in kinds:
                grouping.tell_working_rows(tell)
            grouping.tell_groups(tell, fact, sequential=Matched not in kinds)
        elif isinstance(fact, Matched):
            if Grouped not in kinds:
                grouping.tell_working_rows(tell)
                grouping.tell_own_backups(tell)
            tell_matching(tell, fact)
        elif isinstance(fact, Routed):
            tell_routing(tell, fact)
    if not facts:
        nodes = range(len(situation.request.nodes))
        tell.rows = [
            Row((node,), False, tuple(situation.request.candidates(node))) for node in nodes
        ]
        tell.say(
            "call",
            f"{algorithm.name} is a plug-in, which records no steps: only its answer is known.",
        )
    elif isinstance(facts[0], Surveyed):
        _tell_pooled(tell, facts[0], facts[1:], answer)
    proof = None
    if isinstance(answer, Rejection):
        proof = tell_rejection(tell, answer, facts)
    else:
        tell_acceptance(tell, answer)
    return Story(
        algorithm, situation, answer, proof, tell.rows, tell.edge_weights, tell.measure, tell.steps
    )


def _tell_pooled(
    tell: Narrator, survey: Surveyed, facts: list[Fact], answer: Embedding | Rejection
) -> None:
    """Of FA's tries, the last is told in full."""
    placement.tell_survey(tell, survey)
    if facts and not isinstance(facts[0], Modelled):
        placement.tell_prices(tell, survey)
    for number, fact in enumerate(facts, 1):
        if isinstance(fact, Modelled):
            pooling.tell_model(tell, fact, answer)
        elif isinstance(fact, Unplaced):
            placement.tell_dead_end(tell, fact)
        elif isinstance(fact, Attempted) and number < len(facts):
            placement.tell_failed_try(tell, fact, number)
        elif isinstance(fact, Attempted):
            placement.tell_placement(tell, fact)
            pooling.tell_attempt(tell, fact)
