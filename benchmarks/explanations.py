"""Checks the explanations of many requests against the run and against scipy.

python -m benchmarks.explanations
"""

import math

import numpy as np
from scipy.optimize import linear_sum_assignment

import lcsvne
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.explanation.narrate import Story, narrate
from lcsvne.explanation.situation import Situation
from lcsvne.formats.decision_log import log_entry
from lcsvne.model.embedding import ROLES, Embedding, Rejection
from lcsvne.registry.built_in import ALGORITHMS, PAPERS_SIX
from lcsvne.simulation.replay import Replay


def ends_in(story: Story, answer: Embedding | Rejection) -> bool:
    """Whether the board that the steps built up, move by move, is the run's decision."""
    request, board = story.situation.request, story.steps[-1].board
    if story.fields()["decision"] != log_entry(story.situation.view.substrate, request, answer):
        return False
    if isinstance(answer, Rejection):
        return story.proof is not None and story.proof["cause"] == answer.cause
    rows = [(story.rows[row], site) for row, site in board.match.items()]
    told = {(node, row.backup): site for row, site in rows for node in row.nodes}
    hosts = (answer.working.tolist(), answer.backup.tolist())
    real = {(node, bool(use)): site for use in (0, 1) for node, site in enumerate(hosts[use])}
    paths = {
        (link, role): answer.path(link, role)
        for link, role in np.ndindex(len(request.ends), len(ROLES))
    }
    return told == real and board.paths == {key: path for key, path in paths.items() if path}


def is_heaviest(story: Story) -> bool:
    """scipy gets Eq. 5's weights, worked out afresh, and has to reach the same total or none."""
    view = story.situation.view
    bandwidth = np.bincount(
        view.substrate.ends.ravel(), view.bandwidth.repeat(2), len(view.capacity)
    )
    weight = view.capacity * bandwidth / 1e12
    matrix = np.full((len(story.rows), len(weight) + len(story.rows)), -np.inf)
    for number, row in enumerate(story.rows):
        matrix[number, row.sites] = weight[list(row.sites)]
    match = story.steps[-1].board.match
    try:
        best = matrix[linear_sum_assignment(matrix, maximize=True)].sum()
    except ValueError:  # no complete matching
        return len(match) < len(story.rows)
    return len(match) == len(story.rows) and math.isclose(weight[list(match.values())].sum(), best)


def disagreements(scenario: lcsvne.Scenario, algorithm: Algorithm) -> list[str]:
    replay, wrong = Replay(scenario, algorithm), []
    for number, name in enumerate(scenario.requests.ids):
        story = narrate(algorithm, Situation.before(replay, number))
        weighed = algorithm.name.startswith(("MW", "Full")) and bool(story.weights)
        if not ends_in(story, replay.decision(number).answer) or (
            weighed and not is_heaviest(story)
        ):
            wrong.append(name)
    return wrong


if __name__ == "__main__":
    paper = lcsvne.generate(requests=10_000)
    for each in map(ALGORITHMS.__getitem__, PAPERS_SIX):
        print(f"{each.name}: {len(disagreements(paper, each))} of 10,000 disagree", flush=True)
