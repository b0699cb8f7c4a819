"""Could a blocked request have fitted? Exact's answer, as one more step."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from lcsvne.accounting.claims import added, claim
from lcsvne.algorithms.aware.exact import exact
from lcsvne.algorithms.aware.program import flow_variables
from lcsvne.algorithms.aware.search import search
from lcsvne.algorithms.checking import checked_embedding
from lcsvne.algorithms.steps import Narrator, Table, site_keys
from lcsvne.explanation.narrate import Story
from lcsvne.explanation.situation import Situation
from lcsvne.formats.decision_log import log_entry
from lcsvne.model.embedding import Embedding, Sharing, Solved, Status
from lcsvne.simulation.sentences import describe_solved
from lcsvne.wording import units

SECONDS = 10.0
_SECONDS_WITH_A_FIT = 2.0  # the question is answered then, and only the gap can narrow
MOST_VARIABLES = 40_000  # the solver looks at its clock too seldom on a larger program


class Finding(BaseModel):
    """A time limit can change the answer, so it is kept rather than worked out again."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    status: Status
    gap: Annotated[float, Field(ge=0, le=1)] = 0
    fit: dict[str, Any] | None = None  # as in the decision log


def ask(situation: Situation) -> Finding:
    request, view = situation.request, situation.view
    answer = search(request, view)
    fits = isinstance(answer, Embedding)
    solved = Solved(Status.FEASIBLE, 1.0) if fits else Solved(Status.OUT_OF_TIME)
    if flow_variables(len(request.ends), len(view.bandwidth)) <= MOST_VARIABLES:
        answer = exact(request, view, seconds=_SECONDS_WITH_A_FIT if fits else SECONDS)
        solved = answer.solved or solved
    fit = log_entry(view.substrate, request, answer) if isinstance(answer, Embedding) else None
    return Finding(status=solved.status, gap=solved.gap, fit=fit)


def with_finding(story: Story, finding: Finding) -> Story:
    """A fit is checked again, since it may come from a browser."""
    tell = Narrator(story.situation.request, story.situation.view, story.algorithm.pseudocode)
    tell.board, request, view = story.steps[-1].board, tell.request, tell.view
    status = describe_solved(Solved(finding.status, finding.gap))
    if finding.fit:
        fit = checked_embedding(request, view, finding.fit, Sharing.POOLED)
        adds = units(added(view, claim(view.substrate, request, fit)).sum())
        hosts = zip(request.nodes, fit.working.tolist(), fit.backup.tolist(), strict=True)
        rows = [(name, tell.site(home), tell.site(backup)) for name, home, backup in hosts]
        tell.say(
            "ask",
            f"yes, it could have fitted with pooled backups: this embedding adds {adds} to the "
            f"reservations ({status}).",
            Table(("Node", "Working", "Backup"), rows, site_keys(fit.working.tolist())),
            witness=(fit.working.tolist(), fit.backup.tolist()),
            fit=fit,
        )
    elif finding.status == Status.INFEASIBLE:
        tell.say("ask", f"no, it could not have fitted with backups, even pooled ones: {status}.")
    else:
        tell.say("ask", "whether it could have fitted is open: the solver ran out of time or room.")
    return story._replace(steps=[*story.steps, *tell.steps])
