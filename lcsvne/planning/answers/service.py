"""What should we buy for the customers, and what does each purchase do for whom?"""

from collections.abc import Iterable

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.model.risks import RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.planning.answers import capacity
from lcsvne.planning.answers.answer import QUESTIONS, Answer
from lcsvne.planning.answers.customers import standing
from lcsvne.planning.assessment import Verdict
from lcsvne.planning.serving import Grade, Grades, Service, customers_of, grade
from lcsvne.planning.study import Purchase
from lcsvne.registry.plugins import find_algorithm
from lcsvne.wording import listed, percent

_MOST_NAMES = 4
_MOST_REASONS = 2


def to_serve(
    scenario: Scenario, algorithm: Algorithm, purchase: Purchase, service: Service
) -> Answer:
    """The purchases with those whom each helps, who is left, and what would cost nothing."""
    substrate = scenario.substrate
    told = _Telling([each.name for each in customers_of(scenario).requests], algorithm, service)
    lines = [
        capacity.item_row(substrate, item, purchase.goal)._replace(note=told.use_of(number))
        for number, item in enumerate(purchase.items)
    ]
    after = standing(service.after)
    if purchase.items:
        sentence = f"{capacity.order(substrate, purchase)}. Then {_lowered(after)}"
        remarks = [f"Today: {_lowered(standing(service.before))}"]
    elif any(map(grade, service.after)):
        within = " within this budget" * (purchase.goal.budget is not None)
        sentence, remarks = f"Nothing that was tried{within} would help.", [after]
    else:
        sentence, remarks = f"Buy nothing: {_lowered(after)}", []
    remarks += [told.for_nothing(), *told.left_out()]
    if not scenario.requests.only_customers:
        before, then = percent(purchase.before.blocking), percent(purchase.after.blocking)
        remarks.append(f"Of all the requests in this run, {before} are blocked, and then {then}.")
    footnote = _not_tried(purchase, service)
    if purchase.upgrades and purchase.goal.has_unit_prices:
        footnote = f"No price is given for upgrades, so a unit counts as 1. {footnote}".strip()
    drawing = capacity.draw_purchases(substrate, purchase)
    said = list(filter(None, remarks))
    return Answer(QUESTIONS["buy"], sentence, said, capacity.HEADINGS, lines, drawing, footnote)


def _lowered(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


def _not_tried(purchase: Purchase, service: Service) -> str:
    if purchase.goal.fibre_price or not any(map(grade, service.after)):
        return ""
    tried = "Only your priced links were" if purchase.goal.new_links else "No new link was"
    return f"{tried} tried. With a price for a km of new fibre, the plan proposes its own."


class _Telling:
    """Words what a `Service` holds, with the customers' `names`."""

    def __init__(self, names: list[str], algorithm: Algorithm, service: Service) -> None:
        self._names = names
        self._algorithm = algorithm
        self._service = service
        self._today = tuple(map(grade, service.before))
        self._rivals = {  # the other algorithms that protect as well
            name: grades
            for name, grades in service.others.items()
            if find_algorithm(name).protects >= algorithm.protects
        }

    def _who(self, numbers: Iterable[int]) -> str:
        return listed(map(self._names.__getitem__, numbers), _MOST_NAMES)

    def use_of(self, purchase: int) -> str:
        """What one purchase adds to all the others."""
        admitted, lifted = _gains(self._service.without[purchase], self._service.with_all)
        if not admitted and not lifted:
            return "For the requests that come and go."
        uses = [f"to admit {self._who(admitted)}"] * bool(admitted)
        uses += [f"for {self._targets(lifted)}"] * bool(lifted)
        free = [
            name
            for name, grades in self._rivals.items()
            if all(grades[n] < Grade.BLOCKED for n in admitted)
            and not any(grades[n] for n in lifted)
            and _rank(grades) <= _rank(self._today)
        ]
        needless = f" Under {free[0]} that costs nothing." if free else ""
        is_as_today = all(self._today[n] < Grade.BLOCKED for n in admitted)
        is_as_today &= not any(self._today[n] for n in lifted)
        when = ", but only once the rest is bought" * is_as_today
        if self._service.unused[purchase]:
            needless += (
                f" No customer uses it: it only makes {self._algorithm.name} choose otherwise, so "
                "try fixing their places first."
            )
        return f"Needed {', and '.join(uses)}{when}.{needless}"

    def _targets(self, numbers: list[int]) -> str:
        return f"the target{'s' * (len(numbers) > 1)} of {self._who(numbers)}"

    def _switch_to(self, name: str) -> str:
        """What another algorithm would gain and lose."""
        admitted, lifted = _gains(self._today, self._rivals[name])
        gains = [f"admit {self._who(admitted)}"] * bool(admitted)
        gains += [f"meet {self._targets(lifted)}"] * bool(lifted)
        blocked, fallen = _gains(self._rivals[name], self._today)
        losses = [f"block {self._who(blocked)}"] * bool(blocked)
        losses += [f"miss {self._targets(fallen)}"] * bool(fallen)
        but = f", but {' and '.join(losses)}" if losses else ""
        return f"the algorithm {name} would {', and '.join(gains)}{but}"

    def for_nothing(self) -> str:
        """What the best other algorithm would do with nothing bought."""
        if not self._rivals or not any(self._today):
            return ""
        name = min(self._rivals, key=lambda each: _rank(self._rivals[each]))
        grades = self._rivals[name]
        if _rank(grades) >= _rank(self._today):
            return f"Switching the algorithm to {listed(self._rivals, joint='or')} would not help."
        return f"With nothing bought, {self._switch_to(name)}."

    def left_out(self) -> list[str]:
        """Those whom the plan does not serve, and why."""
        service = self._service
        blocked = [n for n, reason in enumerate(service.reasons) if reason]
        said = [
            f"{self._names[n]} {'stays' if self._today[n] >= Grade.BLOCKED else 'becomes'} "
            f"blocked: {service.reasons[n]}."
            for n in blocked[:_MOST_REASONS]
        ]
        if others := blocked[_MOST_REASONS:]:
            said.append(f"{self._who(others)} {'are' if others[1:] else 'is'} blocked too.")
        missing = [n for n, each in enumerate(service.after) if each.verdict == Verdict.MISSED]
        if missing:
            why = ""
            if RiskKind.LINK not in self._algorithm.protects:
                why = f" {self._algorithm.name} keeps no detour round a cut link."
            able = [n for n, grades in self._rivals.items() if not any(grades[m] for m in missing)]
            why += f" {able[0]} would meet it, so plan for that algorithm too." if able else ""
            said.append(f"Still short of the target: {self._who(missing)}.{why}")
        return said


def _gains(before: Grades, after: Grades) -> tuple[list[int], list[int]]:
    """The customers that are newly admitted, and the others that newly meet their target."""
    pairs = list(enumerate(zip(before, after, strict=True)))
    admitted = [n for n, (old, new) in pairs if old >= Grade.BLOCKED > new]
    return admitted, [n for n, (old, new) in pairs if (old, new) == (Grade.SHORT, Grade.SERVED)]


def _rank(grades: Grades) -> int:
    return sum(min(each, Grade.BLOCKED) for each in grades)
