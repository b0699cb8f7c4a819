"""The search: place, route, protect; and if that fails, blame a facility and place again.

It is one kernel because handing its arrays to Python and back took a tenth of the time.
"""

import numpy as np

from lcsvne.algorithms.aware import placement
from lcsvne.algorithms.aware.attempt import attempt
from lcsvne.algorithms.aware.inputs import Cover, Supply, Wanted
from lcsvne.algorithms.aware.market import Market, survey
from lcsvne.algorithms.aware.tuning import Tuning
from lcsvne.algorithms.facts import Attempted
from lcsvne.graph.compiled import kernel, lean_helper
from lcsvne.model.numbers import Ints


@kernel
def try_placements(
    wanted: Wanted, supply: Supply, cover: Cover, tuning: Tuning, recording: bool
) -> tuple[Market | None, int, int, list[Attempted]]:
    """Attempt placements until one holds, each at most once.

    Returns the prices before any blame, if `recording` or if no placement was found; the last
    outcome of `place`; the number of attempts; and the last of them, or all if `recording`.
    """
    market = survey(wanted, supply, cover, tuning)
    nodes = len(wanted.demand)
    choices = np.empty((tuning.placements, nodes), np.int64)  # per attempt and node: its option
    most_moves = 1 + tuning.rounds * market.hosting.size if recording else 0
    attempts = []
    count = 0
    blamed = -1
    for _ in range(tuning.placements):
        choice = choices[count]
        outcome = placement.place(market, choice)
        if outcome != placement.FOUND:
            break
        moves = np.empty((most_moves, 1 + nodes))
        made = placement.improve(market, tuning, choice, moves)
        if not _is_among(choices[:count], choice):
            last = attempt(wanted, supply, cover, market, tuning, choice, moves[:made])
            attempts.append(last)
            count += 1
            blamed = last.blamed
        if blamed < 0:
            break
        placement.blame(market, choice, blamed)
    if recording:
        return survey(wanted, supply, cover, tuning), outcome, count, attempts
    return None if count else market, outcome, count, attempts[-1:]


@lean_helper
def _is_among(choices: Ints, choice: Ints) -> bool:
    for earlier in choices:
        differences = 0
        for node in range(len(choice)):
            differences += earlier[node] != choice[node]
        if not differences:
            return True
    return False
