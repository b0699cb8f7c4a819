"""What a browser tab remembers of the Plan view. The run is the Live view's."""

from typing import Literal, get_args

from pydantic import Field

from dashboard.state.runs import Index
from dashboard.ui import typed
from lcsvne.errors import InputError
from lcsvne.formats.validation import Frozen, within
from lcsvne.model.scenario import Scenario
from lcsvne.planning.answers.exposure import Measure, When
from lcsvne.planning.goal import Goal, has_lengths, has_positions

Question = Literal["customers", "exposure", "limits", "buy", "growth"]
Among = Literal["all", "facility", "link", "site", "group", "pairs"]
_LARGE = "budget", "fibre_price"  # so a comma in them separates thousands


class GoalForm(Frozen, str_max_length=40):
    """A goal as the user typed it. The target is in percent."""

    budget: str = ""
    target: str = "1"
    capacity_price: str = "1"
    bandwidth_price: str = "1"
    km_price: str = "0"
    fibre_price: str = ""
    currency: str = ""

    def goal(self, scenario: Scenario) -> Goal:
        """The scenario's priced links are always on offer."""
        numbers = {}
        hidden = {"currency", *hidden_fields(scenario)}
        for name, text in self.model_dump(exclude=hidden).items():
            if text := text.strip().removesuffix("%"):
                with within(name):
                    numbers[name] = typed.number(text, thousands=name in _LARGE)
                    if not numbers[name] >= 0:
                        raise InputError(f"should be 0 or more, not {text}")
        if (target := numbers.pop("target", None)) is not None:
            if target >= 100:
                raise InputError("target: should be under 100%")
            numbers["target_blocking"] = target / 100
        elif "budget" not in numbers and not scenario.requests.has_customers:
            raise InputError("give a budget, or the most that may be blocked, or both")
        is_priced = bool(scenario.substrate.new_links)
        return Goal.checked(
            scenario, new_links=is_priced, currency=self.currency.strip(), **numbers
        )


def hidden_fields(scenario: Scenario) -> list[str]:
    """The fields of a `GoalForm` that have no meaning for `scenario`."""
    applies = {
        "km_price": has_lengths(scenario.substrate),
        "fibre_price": has_positions(scenario.substrate),
        "target": not scenario.requests.only_customers,
    }
    return [name for name, does in applies.items() if not does]


def questions_about(scenario: Scenario) -> list[Question]:
    """Only customers have targets, and only requests that come and go make a load."""
    requests = scenario.requests
    if requests.only_customers:
        return ["customers", "exposure", "buy"]
    return list(get_args(Question))[0 if requests.has_customers else 1 :]


class Applied(Frozen):
    """The names of the scenarios on either side of a plan that is in force."""

    before: str = Field(max_length=100)
    after: str = Field(max_length=100)


class PlanState(Frozen):
    version: Literal[1] = 1
    question: Question = "customers"  # where it does not apply, the first that does
    customer: Index | None = None  # the number of the one whose row is open
    when: When = "average"
    among: Among = "all"
    by: Measure = "down"
    form: GoalForm = GoalForm()
    goal: Goal | None = None  # of the plan that has been asked for
    subject: str = Field("", max_length=20)  # a digest of the run that it is for; "" for any
    applied: Applied | None = None
    wants_report: bool = False  # as soon as the plan is there

    def fitting(self, scenario: Scenario) -> "PlanState":
        """The state as it is shown: with a question and a time that `scenario` has an answer to."""
        offered = questions_about(scenario)
        question = self.question if self.question in offered else offered[0]
        is_timeless = question == "customers" or scenario.requests.only_customers
        return self.but(question=question, when="now" if is_timeless else self.when)

    def without_plan(self) -> "PlanState":
        return self.but(goal=None, subject="", applied=None, wants_report=False)

    def shared(self) -> "PlanState":
        """The state to put in a link. A plan that is applied is part of the link's run already."""
        return self.without_plan() if self.applied else self.but(subject="", wants_report=False)
