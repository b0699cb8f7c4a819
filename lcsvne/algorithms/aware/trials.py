"""The search: place, route, protect; and if that fails, blame a facility and place again.

It is one kernel because handing its arrays to Python and back took a tenth of the time.
"""

import numpy as np

from lcsvne.algorithms.aware import placement
from lcsvne.algorithms.aware.attempt import attempt
from lcsvne.algorithms.aware.cost_table import CostTable, cost_table_of
from lcsvne.algorithms.aware.inputs import Cover, Residual, Wanted
from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.algorithms.facts import Attempted
from lcsvne.graph.compiled import kernel, lean_helper
from lcsvne.model.numbers import Ints


@kernel
def try_placements(
    wanted: Wanted, residual: Residual, cover: Cover, tuning: Tuning, recording: bool
) -> tuple[CostTable | None, int, int, list[Attempted]]:
    """Attempt placements until one holds, each at most once.

    Returns the prices before any blame, if `recording` or if no placement was found; the last
    outcome of `place`; the number of attempts; and the last of them, or all if `recording`.
    """
    table = cost_table_of(wanted, residual, cover, tuning)
    nodes = len(wanted.demand)
    choices = np.empty((tuning.placements, nodes), np.int64)  # per attempt and node: its option
    most_moves = 1 + tuning.rounds * table.hosting.size if recording else 0
    attempts = []
    count = 0
    blamed = -1
    for _ in range(tuning.placements):
        choice = choices[count]
        outcome = placement.place(table, choice)
        if outcome != placement.FOUND:
            break
        moves = np.empty((most_moves, 1 + nodes))
        made = placement.improve(table, tuning, choice, moves)
        if not _is_among(choices[:count], choice):
            last = attempt(wanted, residual, cover, table, tuning, choice, moves[:made])
            attempts.append(last)
            count += 1
            blamed = last.blamed
        if blamed < 0:
            break
        placement.blame(table, choice, blamed)
    if recording:
        return cost_table_of(wanted, residual, cover, tuning), outcome, count, attempts
    return None if count else table, outcome, count, attempts[-1:]


@lean_helper
def _is_among(choices: Ints, choice: Ints) -> bool:
    for earlier in choices:
        differences = 0
        for node in range(len(choice)):
            differences += earlier[node] != choice[node]
        if not differences:
            return True
    return False
