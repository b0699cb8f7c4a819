"""The kinds of step that are worth stopping at."""

from collections.abc import Sequence
from typing import NamedTuple

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.algorithms.steps import Step


class StepKind(NamedTuple):
    words: str  # as they stand after "a" or "next"
    line: str  # the key of its line of pseudocode
    gives_up: bool = False  # a step counts only if an edge is given up or passed over in it

    def occurs_in(self, algorithm: Algorithm) -> bool:
        return any(line.key == self.line for line in algorithm.pseudocode)

    def among(self, steps: Sequence[Step]) -> list[int]:
        """The numbers of the steps that are of this kind."""
        return [
            number
            for number, step in enumerate(steps)
            if step.line == self.line and (step.focus.lost or not self.gives_up)
        ]


STEP_KINDS = {
    "shift": StepKind("label shift", "relabel"),
    "reassignment": StepKind("re-assignment", "augment", gives_up=True),
    "tie": StepKind("tie", "tie", gives_up=True),
    "retry": StepKind("second try", "again"),
    "own": StepKind("plug-in's step", "own"),
}
