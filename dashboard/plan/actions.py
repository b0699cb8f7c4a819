"""How each action of the Plan view changes its state and Live's."""

from contextlib import suppress
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from dashboard import IN_BROWSER
from dashboard.plan.state import Applied, GoalForm, PlanState
from dashboard.plan.studies import StudyWatch, digest, healthy
from dashboard.state.live import LiveState, Nothing, within_run
from dashboard.state.revision import revised
from dashboard.state.runs import Index, Run, Runs
from dashboard.ui.actions import REFRESH, Actions
from lcsvne.errors import InputError
from lcsvne.formats.scenario_writer import request_fields
from lcsvne.formats.validation import check
from lcsvne.planning.purchases import bought
from lcsvne.simulation.schedule import Kind

_CHOICES = ("question", "when", "among", "by")
# A row of a ranking or of a customer: a position, and up to two risks.
_Row = Annotated[
    list[Index], Field(min_length=1, max_length=3), BeforeValidator(lambda text: str(text).split())
]

ACTIONS: "Actions[PlanContext, None]" = Actions()
action = ACTIONS.declare()


class PlanContext:
    """A tab's Live state and Plan state. A plan that is for another run than Live's is dropped."""

    def __init__(self, runs: Runs, live: LiveState, state: PlanState, tab: str) -> None:
        self.runs = runs
        self.live = live
        self.state = state
        self.tab = tab
        self.change = ""  # what Undo would take back
        self.onward = False  # whether the browser should go to Live
        is_replaced = state.applied and state.applied.after != live.run.scenario
        if is_replaced or (state.subject and state.subject != digest(self.planned_run)):
            self.state = state.without_plan()
        elif state.goal:
            self.state = state.but(subject=digest(self.planned_run))
        if self.state.by == "slow" and not runs.scenario(live.run).requests.are_limited:
            self.state = self.state.but(by="down")
        if IN_BROWSER and not self.state.goal:
            self._take_shipped_plan()

    def _take_shipped_plan(self) -> None:
        """Show the plan for the usual goal, if the site has one for this run."""
        run = self.surveyed_run
        with suppress(InputError):
            goal = GoalForm().goal(self.runs.scenario(run))
            if StudyWatch(self.runs, run, goal, self.tab).result():
                self.state = self.state.but(form=GoalForm(), goal=goal, subject=digest(run))

    @property
    def shown(self) -> PlanState:
        return self.state.fitting(self.runs.scenario(self.live.run))

    @property
    def surveyed_run(self) -> Run:
        return healthy(self.runs, self.live.run)

    @property
    def planned_run(self) -> Run:
        """The run that the plan is for, which is the one before it was applied."""
        if not self.state.applied:
            return self.surveyed_run
        return healthy(self.runs, self.live.run.but(scenario=self.state.applied.before))

    def survey(self) -> StudyWatch:
        return StudyWatch(self.runs, self.surveyed_run, None, self.tab)

    def plan(self) -> StudyWatch | None:
        goal = self.state.goal
        return StudyWatch(self.runs, self.planned_run, goal, self.tab) if goal else None

    @ACTIONS.declare(**REFRESH)
    @ACTIONS.declare("watch", **REFRESH)  # from another view
    def show(self) -> None:
        pass

    @ACTIONS.declare(repeat="again", quiet=True)
    def enter(self, choices: dict[str, Any] | None) -> None:
        self.choose(choices or {})
        if not self.runs.scenario(self.live.run).requests.only_customers:
            with suppress(InputError):  # the frame says why there is no survey
                self.survey().begin()

    @action
    def customer(self, number: Index) -> None:
        self.state = self.state.but(customer=None if number == self.state.customer else number)

    def choose(self, choices: dict[str, Any]) -> None:
        """Change the question or the ranking. Pairs of failures are ranked only for "now"."""
        chosen = {name: value for name, value in choices.items() if name in _CHOICES}
        if chosen.get("among") == "pairs":
            chosen["when"] = "now"
        elif chosen.get("when", "now") != "now" and self.state.among == "pairs":
            chosen["among"] = "facility"
        self.state = check(PlanState, self.state.model_dump() | chosen)

    @action
    def make(self, form: GoalForm) -> None:
        run = self.surveyed_run
        goal = form.goal(self.runs.scenario(run))
        watch = StudyWatch(self.runs, run, goal, self.tab)
        self.cancel()
        watch.begin()
        question = "growth" if self.state.question == "growth" else "buy"
        self.state = self.state.but(form=form, goal=goal, subject=digest(run), question=question)

    @action
    def report(self, form: GoalForm) -> None:
        """Ask for the report on the goal in the form, for which a plan may have to be made."""
        if IN_BROWSER:
            if not self.state.goal:
                raise Nothing("The report needs a plan, and this site has none for this run.")
        elif self.state.goal != form.goal(self.runs.scenario(self.live.run)):
            self.make(form)
        self.state = self.state.but(wants_report=True)

    @action
    def cancel(self) -> None:
        if watch := self.plan():
            watch.leave()
        self.state = self.state.without_plan()

    @action
    def cancel_survey(self) -> None:
        """Go to the one question that needs no survey."""
        self.survey().leave()
        self.choose({"question": "exposure", "when": "now"})

    @action
    def apply(self) -> None:
        if self.state.applied:
            raise Nothing("This plan is applied already.")
        watch = self.plan()
        found = watch and watch.result()
        if not found or not found.purchase or not found.purchase.items:
            raise Nothing("There is no plan to apply.")
        scenario = self.runs.scenario(self.live.run)
        substrate = bought(scenario, found.purchase.items).substrate
        design = self.runs.design(self.live.run)
        fields = design.fixed(substrate, True)
        if found.purchase.links and design.random and design.workload.delay_stretch:
            # Drawn again, the limits would tighten with the new links.
            requests = [request_fields(substrate, request) for request in scenario.requests]
            fields |= {"requests": requests, "random": False, "seed": scenario.seed}
        fields["title"] = f"{fields['title'].removesuffix(', upgraded')[:190]}, upgraded"
        live = revised(self.runs, self.live, fields)
        applied = Applied(before=self.live.run.scenario, after=live.run.scenario)
        self.state = self.state.but(applied=applied)
        self.live, self.change = live, "apply the plan"

    @ACTIONS.declare(quiet=True)
    def open(self, row: _Row) -> None:
        """Show a failure in Live, in the user's own run if that is healthy up to there."""
        live, (position, *risks) = self.live, row
        kinds = self.runs.replay(live.run).schedule.kind[:position]
        if self.shown.when != "now" and not np.isin(kinds, (Kind.ARRIVAL, Kind.DEPARTURE)).all():
            live = live.but(run=self.surveyed_run)
        live = live.at(position).but(supposed=tuple(risks), resource=None, tab="story").off_page()
        if self.shown.question == "customers":
            live = live.but(request=self.state.customer)
        within_run(live, self.runs.replay(live.run))
        self.change = f"look at {'a failure' if risks else 'a customer'} from Plan"
        self.live = live
        self.onward = True


def _choose_one(field: str, context: PlanContext, value: Any) -> None:
    context.choose({field: value})


for _field in _CHOICES:  # each is an action that sets the field of its name
    ACTIONS.declare(_field)(partial(_choose_one, _field))
