"""The brief on a plan for customers: two pages for those who decide."""

import textwrap
from collections import Counter
from datetime import date
from itertools import accumulate

import numpy as np

from lcsvne.drawing import palette
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.camera import Viewport
from lcsvne.drawing.svg import whole_map
from lcsvne.model.availability import availabilities
from lcsvne.model.delays import PER_KM
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.pages import render
from lcsvne.planning.answers import capacity, customers
from lcsvne.planning.answers.answer import Answer, AnswerRow
from lcsvne.planning.answers.service import to_serve
from lcsvne.planning.assessment import MOST_FOR_PAIRS, Assessment
from lcsvne.planning.goal import Goal
from lcsvne.planning.origin import Origin
from lcsvne.planning.serving import Service, customers_of, grade
from lcsvne.planning.study import Purchase
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.terms import DATA_CENTRE, any_one, brief
from lcsvne.version import __version__
from lcsvne.wording import DASH, counted, figure, listed

_MAP_WIDTH = 690  # that of the printed page
_MAP_HEIGHTS = 340, 520
_ROWS = 38  # of a table, that the first page holds beside its headings
_FOR_CUSTOMERS = 12  # of those are never given to purchases


def brief_html(
    title: str, scenario: Scenario, origin: Origin, name: str, purchase: Purchase, service: Service
) -> str:
    """The decision and the customers on one page; the map and the assumptions on the other."""
    substrate, algorithm = scenario.substrate, find_algorithm(name)
    decision = to_serve(scenario, algorithm, purchase, service)
    purchases, room = _fitting(decision)
    pairs = list(zip(service.before, service.after, strict=True))
    pairs.sort(key=lambda pair: (-grade(pair[1]), -grade(pair[0])))
    served = customers_of(scenario)
    laid = decision.drawing.substrate
    rows = [
        (
            customers.customer_row(served.requests[after.number], after),
            before.verdict,
            _costliest(laid, after),
        )
        for before, after in pairs
    ]
    heights = (max(_rows(line.name, 21), _rows(cause, 21)) + 0.2 for line, _, cause in rows)
    most = max(sum(height <= room for height in accumulate(heights)), 1)
    across, down = np.ptp(atlas_of(substrate).points, axis=0)
    height = int(np.clip(_MAP_WIDTH * down / (across or 1) + 90, *_MAP_HEIGHTS))
    survived = "losing " * bool(algorithm.protects) + any_one(algorithm.protects)
    other_costs = sum(item.cost for item in purchase.items[len(purchases) :])
    return render(
        "lcsvne.planning/brief.html",
        title=title,
        date=date.today(),
        version=__version__,
        has_unit_prices=bool(purchase.upgrades) and purchase.goal.has_unit_prices,
        is_drawn=bool(origin.capacities or origin.bandwidths),
        decision=decision,
        purchases=purchases,
        other_purchases=len(decision.lines) - len(purchases),
        other_costs=capacity.money(other_costs, purchase.goal.currency),
        total=capacity.money(purchase.after.cost, purchase.goal.currency),
        rows=rows[:most],
        others=_others([after for _, after in pairs[most:]]),
        map=whole_map(decision.drawing, Viewport(_MAP_WIDTH, height), decision.question),
        assumptions={
            "The network": (
                f"{counted(substrate.size, 'site')} and {counted(len(substrate.ends), 'link')}. "
                f"With nothing out of service, the algorithm {name} places the customers, one "
                f"after another, so that each survives {survived}. Parts that are fixed stay where "
                "they are, and the others are placed anew with the purchases. A customer that "
                "finds no such place is “blocked”."
            ),
            "Failures": _failures(scenario),
            "Availability": (
                "The share of the time that a customer runs within its limits on delay. "
                f"{_states(scenario)} The rarer cases count as down for the lower figure, and as "
                "up for the upper. A target between the two is “open”. A failover takes no time."
            ),
            "Delay": (
                f"One way, and {figure(1000 * PER_KM)} µs a km unless a link has its own. The "
                "worst is that of a customer's slowest link, after any one failure that it runs "
                "through."
            ),
            "Prices": _prices(purchase.goal),
        },
        palette=palette,
    )


def _costliest(substrate: Substrate, found: Assessment) -> str:
    """A pair takes two lines, so it is named only for a customer who falls short."""
    if not found.causes:
        return DASH
    risks = found.causes[0].risks
    return brief(substrate, *risks) if grade(found) or len(risks) == 1 else "two at once"


def _fitting(decision: Answer) -> tuple[list[AnswerRow], float]:
    """The purchases that fit on the first page, and the rows that they leave for the customers."""
    left = _ROWS - 1.5 * _rows(decision.sentence, 60)
    left -= sum(_rows(remark, 105) + 0.2 for remark in decision.remarks)
    purchases: list[AnswerRow] = []
    for line in decision.lines:
        height = _rows(f"{line.name} {line.kind}", 70) + _rows(line.note, 75) + 0.25
        if purchases and left - height < _FOR_CUSTOMERS:
            break
        purchases.append(line)
        left -= height
    return purchases, left


def _rows(text: str, width: int) -> float:
    return 0.8 * len(textwrap.wrap(text, width))  # a line of text is lower than a row


def _others(found: list[Assessment]) -> str:
    counts = Counter(str(each.verdict) for each in found)
    verdicts = listed(f"{count:,} {verdict}" for verdict, count in counts.items())
    return f"The others are not listed: {verdicts}." if found else ""


def _failures(scenario: Scenario) -> str:
    assumed = customers.assumed(scenario.substrate)
    figures = f"{assumed} The others are as given." if assumed else "Their figures are as given."
    return f"Each {DATA_CENTRE}, link and group fails independently of the others. {figures}"


def _states(scenario: Scenario) -> str:
    failing = np.count_nonzero(availabilities(scenario.substrate).shares < 1)
    pairs = ", and every pair," * bool(failing <= MOST_FOR_PAIRS)
    return f"Every single failure{pairs} was played through."


def _prices(goal: Goal) -> str:
    budget = ""
    if goal.budget is not None:
        budget = f"The budget is {capacity.money(goal.budget, goal.currency)}. "
    return f"{budget}{capacity.prices(goal)} The plan is the best that a search found."
