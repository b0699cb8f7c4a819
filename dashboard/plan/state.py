"""What a browser tab remembers of the Plan view. The run is the Live view's."""

from typing import Literal

from pydantic import Field

from dashboard.ui import typed
from lcsvne.errors import InputError
from lcsvne.formats.validation import Frozen, within
from lcsvne.model.substrate import Substrate
from lcsvne.planning.answers.exposure import Measure, When
from lcsvne.planning.goal import Goal, has_lengths

Question = Literal["exposure", "limits", "buy", "growth"]
Among = Literal["all", "facility", "link", "site", "group", "pairs"]


class GoalForm(Frozen, str_max_length=40):
    """A goal as the user typed it. The target is in percent."""

    budget: str = ""
    target: str = "1"
    capacity_price: str = "1"
    bandwidth_price: str = "1"
    km_price: str = "0"

    def goal(self, substrate: Substrate) -> Goal:
        numbers = {}
        hidden = set() if has_lengths(substrate) else {"km_price"}
        for name, text in self.model_dump(exclude=hidden).items():
            if text := text.strip().removesuffix("%"):
                with within(name):
                    numbers[name] = typed.number(text, thousands=name == "budget")
                    if not numbers[name] >= 0:
                        raise InputError(f"should be 0 or more, not {text}")
        if (target := numbers.pop("target", None)) is not None:
            if target >= 100:
                raise InputError("target: should be under 100%")
            numbers["target_blocking"] = target / 100
        elif "budget" not in numbers:
            raise InputError("give a budget, or the most that may be blocked, or both")
        return Goal.checked(substrate, **numbers)


class Applied(Frozen):
    """The names of the scenarios on either side of a plan that is in force."""

    before: str = Field(max_length=100)
    after: str = Field(max_length=100)


class PlanState(Frozen):
    version: Literal[1] = 1
    question: Question = "exposure"
    when: When = "average"
    among: Among = "all"
    by: Measure = "down"
    form: GoalForm = GoalForm()
    goal: Goal | None = None  # of the plan that has been asked for
    subject: str = Field("", max_length=20)  # a digest of the run that it is for; "" for any
    applied: Applied | None = None
    wants_report: bool = False  # as soon as the plan is there

    def without_plan(self) -> "PlanState":
        return self.but(goal=None, subject="", applied=None, wants_report=False)

    def shared(self) -> "PlanState":
        """The state to put in a link. A plan that is applied is part of the link's run already."""
        return self.without_plan() if self.applied else self.but(subject="", wants_report=False)
