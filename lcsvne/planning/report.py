"""The report on a study: one file for a manager, which needs no network and prints well."""

from datetime import date

import numpy as np

from lcsvne.drawing import palette
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.camera import Viewport
from lcsvne.drawing.svg import whole_map
from lcsvne.model.delays import PER_KM
from lcsvne.model.numbers import Ints
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.pages import render
from lcsvne.planning.answers import capacity, charts
from lcsvne.planning.answers.answer import Answer
from lcsvne.planning.answers.customers import assumed
from lcsvne.planning.answers.exposure import When, exposed, ranked
from lcsvne.planning.answers.service import to_serve
from lcsvne.planning.brief import brief_html
from lcsvne.planning.origin import Origin
from lcsvne.planning.study import Purchase, Study
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.measures import measures
from lcsvne.simulation.terms import DATA_CENTRE, any_one
from lcsvne.version import __version__
from lcsvne.wording import counted, figure, percent, units

_MAP_WIDTH = 690  # that of the printed page
_MAP_HEIGHTS = 380, 610  # the most leaves room on the page for two tables
_PLAINER = {  # here, a cost is what an upgrade costs
    "Revenue × lifetime": "Revenue, weighted by how long each network stays",
    "Cost of what runs": "Units of capacity and bandwidth used, without backups",
    "Cost with backups": "Units used, with backups",
    "Revenue to cost": "Revenue per unit used, without backups",
    "Revenue to cost with backups": "Revenue per unit used, with backups",
    "Mean path": "Average path between two nodes",
    "Mean path after a failover": "Average path after a node has moved to its backup",
}


def answers(scenario: Scenario, study: Study) -> list[Answer]:
    """The answers in order: two, or with a purchase four. Customers alone have no growth."""
    substrate = scenario.substrate
    algorithm = find_algorithm(study.algorithm)
    survey = study.survey
    when: When = "now" if scenario.requests.only_customers else "average"
    found = [
        exposed(scenario, algorithm, ranked(survey.exposure.average), when, survey=survey),
        capacity.held_back(substrate, survey),
    ]
    if study.purchase:
        found.append(to_buy(scenario, study))
    if study.purchase and not scenario.requests.only_customers:
        found.append(capacity.to_grow(substrate, survey, study.purchase))
    return found


def to_buy(scenario: Scenario, study: Study) -> Answer:
    """What to buy: for the customers if there are any, and otherwise against blocking."""
    algorithm = find_algorithm(study.algorithm)
    assert study.purchase
    if study.service:
        return to_serve(scenario, algorithm, study.purchase, study.service)
    return capacity.to_buy(scenario.substrate, algorithm, study.survey, study.purchase)


def report_html(title: str, scenario: Scenario, origin: Origin, study: Study) -> str:
    """The answers and the assumptions, and then the maps and the figures behind them.

    A plan for customers gets the shorter brief.
    """
    if study.purchase and study.service:
        return brief_html(title, scenario, origin, study.algorithm, study.purchase, study.service)
    told = answers(scenario, study)
    purchase = study.purchase
    maps = {"exposure": told[0]}
    if purchase and purchase.items:
        maps["upgrades"] = told[2]
    elif told[1].lines:
        maps["limits"] = told[1]
    viewport = _viewport(scenario.substrate)
    figures = charts.charts(purchase, study.survey.load) if purchase else {}
    if not (purchase and purchase.items):
        figures = {name: chart for name, chart in figures.items() if name == "growth"}
    return render(
        "lcsvne.planning/report.html",
        title=title,
        algorithm=study.algorithm,
        date=date.today(),
        seed=scenario.seed,
        warning=_warning(origin),
        answers=told,
        maps={
            name: whole_map(each.drawing, viewport, each.question) for name, each in maps.items()
        },
        assumptions=_assumptions(scenario, origin, study),
        charts=figures,
        chart_titles=charts.TITLES,
        others=_others(study.algorithm, purchase) if purchase else [],
        measures={
            _PLAINER.get(name, name): value
            for name, value in measures(study.survey.metrics).items()
        },
        version=__version__,
        palette=palette,
    )


def _viewport(substrate: Substrate) -> Viewport:
    """As wide as the page, and as high as the network's shape asks for."""
    across, down = np.ptp(atlas_of(substrate).points, axis=0)
    return Viewport(_MAP_WIDTH, int(np.clip(_MAP_WIDTH * down / (across or 1), *_MAP_HEIGHTS)))


def _warning(origin: Origin) -> str:
    if origin.capacities or origin.bandwidths:
        return (
            "Capacities in this study were drawn at random, so it only shows the method: "
            "do not buy on the strength of it."
        )
    return "The requests in this study were drawn at random." if origin.requests else ""


def _assumptions(scenario: Scenario, origin: Origin, study: Study) -> dict[str, str]:
    substrate = scenario.substrate
    algorithm = find_algorithm(study.algorithm)
    facilities = substrate.capacity[substrate.capacity > 0]
    groups = f", and each of {counted(len(substrate.groups), 'group')} that fail together"
    found = {
        "The network": (
            f"{counted(substrate.size, 'site')} and {counted(len(substrate.ends), 'link')}. "
            + _amounts(facilities, origin.capacities, DATA_CENTRE, "capacity")
            + _amounts(substrate.bandwidth, origin.bandwidths, "link", "bandwidth")
            + "Some have been changed since. " * origin.edited
        ),
        "The requests": _workload(scenario, origin, study.survey.load),
        "The protection": (
            f"Requests are placed by the algorithm {algorithm.name} ({algorithm.summary}). What it "
            f"accepts survives {any_one(algorithm.protects)}. A request that it cannot place is "
            "turned away, or “blocked”."
        ),
        "What can fail": (
            f"One thing at a time: each {DATA_CENTRE} (its site still passes traffic on), each "
            f"link, each whole site with its links{groups * bool(substrate.groups)}. Each is tried "
            "at every moment of the run. The scenario's own failures are left out unless an answer "
            "names them. Only the minutes lost depend on how likely each is. " + assumed(substrate)
        ),
    }
    if scenario.requests.are_limited:
        found["Delay"] = _delay(scenario)
    if study.purchase:
        found["The plan"] = _plan(study.purchase)
    return found


def _amounts(sizes: Ints, drawn: int, noun: str, measure: str) -> str:
    if not len(sizes):
        return ""
    source = "as given in the scenario"
    if drawn:
        source = (
            "all drawn at random" if drawn >= len(sizes) else f"{drawn:,} of them drawn at random"
        )
    return f"The {noun}s have a {measure} of {_span(sizes)} units, {source}. "


def _span(amounts: Ints) -> str:
    return " to ".join(map(units, dict.fromkeys((amounts.min(), amounts.max()))))


def _workload(scenario: Scenario, origin: Origin, load: float) -> str:
    requests = scenario.requests
    nodes = np.diff(requests.first_node)
    sizes = " to ".join(map(str, dict.fromkeys((nodes.min(), nodes.max()))))
    source = {
        True: "drawn at random",
        False: "from your file",
        None: "as given in the scenario (drawn at random, if lcsvne generated it)",
    }[origin.requests]
    links = f" and a link {_span(requests.bandwidth)}" if len(requests.bandwidth) else ""
    return (
        f"{counted(len(requests), 'request')} for virtual networks of {sizes} nodes, {source}. A "
        f"node needs {_span(requests.demand)} units{links}; a request's revenue is the sum of "
        f"these. The load is {capacity.erlangs(load)} networks at once."
    )


def _delay(scenario: Scenario) -> str:
    limited = sum(request.is_limited for request in scenario.requests)
    return (
        f"Limits on delay apply to {limited:,} of {counted(len(scenario.requests), 'request')}, "
        "also after any failure that the algorithm covers. A link's delay is as given, or else "
        f"{figure(1000 * PER_KM)} µs a kilometre. More bandwidth does not make a link quicker."
    )


def _plan(purchase: Purchase) -> str:
    goal = purchase.goal
    aims = (
        [] if goal.budget is None else [f"a budget of {capacity.money(goal.budget, goal.currency)}"]
    )
    if goal.target_blocking is not None:
        aims.append(f"a target of {capacity.share(goal.target_blocking)} blocked")
    return (
        f"Made for {' and '.join(aims)}. {capacity.prices(goal)} ± gives a 95% confidence interval."
    )


def _others(algorithm: str, purchase: Purchase) -> list[tuple[str, str, str]]:
    """Each algorithm that was tried with no purchase, with its protection and its blocking."""
    tried = {algorithm: purchase.before, **purchase.others}
    return [
        (name, any_one(find_algorithm(name).protects), percent(point.blocking))
        for name, point in tried.items()
    ]
