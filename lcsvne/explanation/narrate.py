"""Runs an algorithm with its recorder on, and turns what it recorded into steps."""

from typing import Any, NamedTuple

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.algorithms.facts import Fact
from lcsvne.algorithms.steps import Edge, GraphRow, Narrator, Step
from lcsvne.errors import AlgorithmFault
from lcsvne.explanation import pseudocode
from lcsvne.explanation.outcome import Proof, explain_acceptance, explain_fault, explain_rejection
from lcsvne.explanation.own import explain_function
from lcsvne.explanation.situation import Situation
from lcsvne.formats.decision_log import log_entry
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.simulation.terms import called


class Story(NamedTuple):
    """One decision, told from the first step to the outcome."""

    algorithm: Algorithm
    situation: Situation
    answer: Embedding | Rejection | AlgorithmFault
    proof: Proof | None
    rows: list[GraphRow]
    weights: dict[Edge, float]
    measure: str
    steps: list[Step]
    facts: list[Fact]

    @property
    def outcome(self) -> Step:
        """The step that states the decision."""
        return next(step for step in self.steps if step.line in ("reserve", "proof", "fault"))

    def fields(self) -> dict[str, Any]:
        """What `lcsvne explain --json` prints."""
        assert not isinstance(self.answer, AlgorithmFault)
        steps = [
            {
                "phase": step.phase,
                "text": step.in_full,
                "pseudocode": step.code.text.strip(),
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
        name = called(self.situation.request, "Request")
        lines, phase = [f"{name} under {self.algorithm.name}"], ""
        for number, step in enumerate(self.steps, 1):
            if step.phase != phase:
                phase = step.phase
                lines += ["", step.code.phase.title]
            lines.append(f"{number:4}  {step.in_full}")
            if step.line == "proof" and step.table and step.table.rows:
                rows = [step.table.headings, *step.table.rows]
                widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
                lines += [
                    f"{'':8}{'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows
                ]
        return "\n".join(lines)


def narrate(algorithm: Algorithm, situation: Situation) -> Story:
    """Decide the request again, and have the algorithm tell how. A fault ends the story."""
    request, view = situation.request, situation.view
    facts: list[Fact] = []
    narrator = Narrator(request, view, algorithm.pseudocode + pseudocode.FAULT)
    answer: Embedding | Rejection | AlgorithmFault
    proof = None
    try:
        answer = algorithm.decide(request, view, situation.scenario.seed, facts.append)
    except AlgorithmFault as fault:
        answer = fault
        explain_function(narrator, facts)
        explain_fault(narrator, fault, facts)
    else:
        if isinstance(answer, Rejection) and answer.broken and not facts:
            explain_function(narrator, facts)  # it was not asked, so there are only the rows
        else:
            algorithm.explain(narrator, facts, answer)
        if isinstance(answer, Rejection):
            proof = explain_rejection(narrator, situation, answer, facts)
        else:
            explain_acceptance(narrator, answer)
    return Story(
        algorithm,
        situation,
        answer,
        proof,
        narrator.rows,
        narrator.edge_weights,
        narrator.measure,
        narrator.steps,
        facts,
    )
