"""The Live state and the Plan state together, and how each action changes them."""

from contextlib import suppress
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, TypeAdapter

from dashboard.plan.state import Applied, GoalForm, PlanState
from dashboard.plan.studies import StudyWatch, digest, healthy
from dashboard.state.live import LiveState, Nothing, restored, within_run
from dashboard.state.revision import revised
from dashboard.state.runs import Index, Run, Runs
from lcsvne.errors import InputError
from lcsvne.formats.validation import check
from lcsvne.planning.evidence import upgraded
from lcsvne.planning.trials import as_amounts
from lcsvne.simulation.schedule import Kind

_CHOICES = ("question", "when", "among", "by")
_STATE = TypeAdapter(PlanState)
_FORM = TypeAdapter(GoalForm)
_FIELDS = TypeAdapter(dict[str, Any])
# A row of the ranking: a position, and one risk or two.
_ROW: TypeAdapter[list[int]] = TypeAdapter(
    Annotated[
        list[Index], Field(min_length=2, max_length=3), BeforeValidator(lambda t: str(t).split())
    ]
)


class Desk:
    """What one tab has before it. A plan for another run than Live's is put away."""

    def __init__(self, runs: Runs, live: LiveState, state: PlanState, tab: str) -> None:
        self.runs = runs
        self.live = live
        self.state = state
        self.tab = tab
        self.onward = False  # whether the browser should go to Live
        self.sets_aside = False  # whether Live then shows another run than the user's own
        is_replaced = state.applied and state.applied.after != live.run.scenario
        if is_replaced or (state.subject and state.subject != digest(self.planned_run)):
            self.state = state.without_plan()
        elif state.goal:
            self.state = state.but(subject=digest(self.planned_run))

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

    def act(self, action: str, value: Any) -> None:
        """Carry an action out. One that is refused changes nothing."""
        if action == "enter":
            self._choose(check(_FIELDS, value or {}))
            with suppress(InputError):  # the frame says why there is no survey
                self.survey().begin()
        elif action in _CHOICES:
            self._choose({action: value})
        elif action == "make":
            self._make(check(_FORM, value))
            self._choose({"question": "growth" if self.state.question == "growth" else "buy"})
        elif action == "report":
            if not self.state.goal:
                self._make(check(_FORM, value))
                self._choose({"question": "buy"})
            self.state = self.state.but(wants_report=True)
        elif action == "cancel":
            self._put_away()
        elif action == "apply":
            self._apply()
        elif action == "undo":
            self._undo()
        elif action == "open":
            self._open(*check(_ROW, value))
        elif action not in ("show", "watch"):
            raise InputError(f"action: {action!r} is unknown")

    def _choose(self, choices: dict[str, Any]) -> None:
        """Pairs are tried only at one moment, so choosing either may change the other."""
        chosen = {name: value for name, value in choices.items() if name in _CHOICES}
        if chosen.get("among") == "pairs":
            chosen["when"] = "now"
        elif chosen.get("when", "now") != "now" and self.state.among == "pairs":
            chosen["among"] = "facility"
        self.state = check(_STATE, self.state.model_dump() | chosen)

    def _make(self, form: GoalForm) -> None:
        run = self.surveyed_run
        goal = form.goal(self.runs.scenario(run).substrate)
        watch = StudyWatch(self.runs, run, goal, self.tab)
        self._put_away()
        watch.begin()
        self.state = self.state.but(form=form, goal=goal, subject=digest(run))

    def _put_away(self) -> None:
        if watch := self.plan():
            watch.leave()
        self.state = self.state.without_plan()

    def _apply(self) -> None:
        if self.state.applied:
            return  # so a double click does no harm
        watch = self.plan()
        found = watch and watch.result()
        if not found or not found.purchase or not found.purchase.upgrades:
            raise Nothing("There is no plan to apply.")
        scenario = self.runs.scenario(self.live.run)
        more = as_amounts(scenario.substrate, found.purchase.upgrades)
        fields = self.runs.design(self.live.run).fixed(upgraded(scenario, more).substrate, True)
        fields["title"] = f"{fields['title'].removesuffix(', upgraded')[:190]}, upgraded"
        live = revised(self.runs, self.live, fields)
        applied = Applied(before=self.live.run.scenario, after=live.run.scenario)
        self.state = self.state.but(applied=applied)
        self.live = live

    def _undo(self) -> None:
        """Take the upgrades out, and keep what has been done in Live since."""
        if applied := self.state.applied:
            run = self.live.run.but(scenario=applied.before)
            self.live = restored(self.runs, self.live.but(run=run).model_dump())
            self.state = self.state.but(applied=None)

    def _open(self, position: int, *risks: int) -> None:
        """Show a failure in Live, in the user's own run if that is healthy up to there."""
        live = self.live
        kinds = self.runs.replay(live.run).schedule.kind[:position]
        if self.state.when != "now" and not np.isin(kinds, (Kind.ARRIVAL, Kind.DEPARTURE)).all():
            live = live.but(run=self.surveyed_run)
        live = live.at(position).but(supposed=risks, resource=None, tab="story", lesson=None)
        within_run(live, self.runs.replay(live.run))
        self.sets_aside = live.run != self.live.run
        self.live = live
        self.onward = True
