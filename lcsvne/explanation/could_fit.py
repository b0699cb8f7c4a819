"""Could a blocked request have fitted? The answer, as one more step."""

from typing import Annotated, Any

from pydantic import BaseModel, Field

from lcsvne.accounting.reservations import added_in_all
from lcsvne.algorithms.aware.exact import exact
from lcsvne.algorithms.aware.program import flow_variables
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.checking import checked_embedding
from lcsvne.algorithms.steps import Narrator
from lcsvne.explanation.narrate import Story
from lcsvne.explanation.outcome import hosts_table
from lcsvne.explanation.situation import Situation
from lcsvne.formats.decision_log import log_entry
from lcsvne.model.embedding import Embedding, Sharing, Solved, SolverStatus
from lcsvne.wording import units

SECONDS = 10.0
MOST_VARIABLES = 40_000  # the solver looks at its clock too seldom on a larger program
_NO = (
    "no, it could not have fitted with backups, even pooled ones.",
    "the solver has ruled out every placement and every route.",
)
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
    else:
        text, detail = _NO if finding.status == SolverStatus.INFEASIBLE else _OPEN
        narrator.say("ask", text, detail=detail)
    return story._replace(steps=[*story.steps, *narrator.steps])
