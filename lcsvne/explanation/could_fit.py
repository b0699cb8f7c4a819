"""Could a blocked request have fitted? The answer, as one more step."""

from typing import Annotated, Any

from pydantic import BaseModel, Field

from lcsvne.accounting.reservations import added_in_all
from lcsvne.algorithms.aware.exact import exact
from lcsvne.algorithms.aware.program import flow_variables
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.checking import checked_embedding
from lcsvne.algorithms.steps import Narrator, Step
from lcsvne.explanation.narrate import Story
from lcsvne.explanation.obstacles import find_obstacle
from lcsvne.explanation.outcome import hosts_table
from lcsvne.explanation.situation import Situation
from lcsvne.formats.decision_log import log_entry
from lcsvne.model.embedding import Embedding, Sharing, Solved, SolverStatus
from lcsvne.wording import units

SECONDS = 10.0
MOST_VARIABLES = 40_000  # the solver looks at its clock too seldom on a larger program
_NO = "no, it could not have fitted with backups, even pooled ones."
_OPEN = (
    "whether it could have fitted is open.",
    "the search found no way, and the request is too large for the solver to rule them all out in "
    "good time.",
)


class Finding(BaseModel, frozen=True, extra="forbid"):
    """The answer to "Could it fit?". It is stored, since a time limit can change it."""

    status: SolverStatus
    gap: Annotated[float, Field(ge=0, le=1)] = 0
    fit: dict[str, Any] | None = None  # as in the decision log


def ask(situation: Situation) -> Finding:
    """Find out whether the request could fit: with FA's search, and if that fails with Exact."""
    request, view = situation.request, situation.view
    answer = search(request, view)
    fits = isinstance(answer, Embedding)
    solved = Solved(SolverStatus.FEASIBLE, 1.0) if fits else Solved(SolverStatus.OUT_OF_TIME)
    if not fits and flow_variables(len(request.ends), len(view.bandwidth)) <= MOST_VARIABLES:
        answer = exact(request, view, seconds=SECONDS)
        solved = answer.solved or solved
    fit = log_entry(view.substrate, request, answer) if isinstance(answer, Embedding) else None
    return Finding(status=solved.status, gap=solved.gap, fit=fit)


def with_finding(story: Story, finding: Finding) -> Story:
    """Add a finding as the last step. A fit is checked again, as it may come from a browser."""
    narrator = Narrator(story.situation.request, story.situation.view, story.algorithm.pseudocode)
    narrator.board, request, view = story.steps[-1].board, narrator.request, narrator.view
    if finding.fit:
        fit = checked_embedding(request, view, finding.fit, Sharing.POOLED)
        adds = units(added_in_all(view, request, fit))
        hosts = fit.working.tolist(), fit.backup.tolist()
        least = ", and no way adds less" * (finding.status == SolverStatus.OPTIMAL)
        narrator.say(
            "ask",
            "yes, it could have fitted with pooled backups.",
            hosts_table(narrator, *hosts),
            f"the way shown here survives a data centre's failure. It adds {adds} units to the "
            f"reservations{least}.",
            witness=hosts,
            fit=fit,
        )
    elif finding.status == SolverStatus.INFEASIBLE:
        _say_no(narrator, story.outcome)
    else:
        _keep_proof(narrator, story.outcome, *_OPEN)
    return story._replace(steps=[*story.steps, *narrator.steps])


def _say_no(narrator: Narrator, proof: Step) -> None:
    """Give a reason that holds for every placement and can be checked by hand, if there is one."""
    if obstacle := find_obstacle(narrator):
        narrator.note(match={}, paths={})  # it holds wherever the nodes go
        narrator.say("ask", _NO, obstacle.table, obstacle.reason, **vars(obstacle.focus))
    else:
        detail = "the solver has ruled out every placement and every route, with no short proof."
        _keep_proof(narrator, proof, _NO, detail)


def _keep_proof(narrator: Narrator, proof: Step, text: str, detail: str) -> None:
    detail += f" What stopped this algorithm is still on show. {proof.in_full}"
    narrator.say("ask", text, proof.table, detail, **vars(proof.focus))
