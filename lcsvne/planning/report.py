"""The brief: one file for a manager, which needs no network and prints well."""

from datetime import date

import numpy as np

from lcsvne.drawing import palette
from lcsvne.drawing.camera import Viewport
from lcsvne.drawing.svg import whole_map
from lcsvne.model.numbers import Ints
from lcsvne.model.scenario import Scenario
from lcsvne.pages import render
from lcsvne.planning.answers import capacity, charts
from lcsvne.planning.answers.answer import Answer
from lcsvne.planning.answers.exposure import exposed, ranked
from lcsvne.planning.origin import Origin
from lcsvne.planning.study import Purchase, Study
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.measures import measures
from lcsvne.simulation.terms import DATA_CENTRE, any_one
from lcsvne.version import __version__
from lcsvne.wording import counted, figure, percent, units

_MAP = Viewport(340, 440)
_WIDE_MAP = Viewport(690, 440)


def answers(scenario: Scenario, study: Study) -> list[Answer]:
    """The answers in order: two, or with a purchase four."""
    substrate = scenario.substrate
    algorithm = find_algorithm(study.algorithm)
    survey = study.survey
    found = [
        exposed(substrate, algorithm, ranked(survey.exposure.average), "average", survey=survey),
        capacity.held_back(substrate, survey),
    ]
    if study.purchase:
        found.append(capacity.to_buy(substrate, algorithm, survey, study.purchase))
        found.append(capacity.to_grow(substrate, survey, study.purchase))
    return found


def report_html(title: str, scenario: Scenario, origin: Origin, study: Study) -> str:
    """The answers, the maps, the assumptions, and then the figures behind them."""
    told = answers(scenario, study)
    purchase = study.purchase
    maps = {"Where a failure would hurt most": told[0]}
    if purchase and purchase.upgrades:
        maps["What to buy"] = told[2]
    elif told[1].lines:
        maps["What is too full"] = told[1]
    viewport = _MAP if len(maps) > 1 else _WIDE_MAP
    figures = charts.charts(purchase, study.survey.load) if purchase else {}
    if not (purchase and purchase.upgrades):
        figures = {name: chart for name, chart in figures.items() if name == "growth"}
    return render(
        "lcsvne.planning/report.html",
        title=title,
        algorithm=study.algorithm,
        date=date.today(),
        seed=scenario.seed,
        warning=_warning(origin),
        answers=told,
        maps={name: whole_map(answer.drawing, viewport, name) for name, answer in maps.items()},
        assumptions=_assumptions(scenario, origin, study),
        charts=figures,
        chart_titles=charts.TITLES,
        others=_others(study.algorithm, purchase) if purchase else [],
        measures=measures(study.survey.metrics),
        version=__version__,
        palette=palette,
    )


def _warning(origin: Origin) -> str:
    if origin.capacities or origin.bandwidths:
        return (
            "Capacities in this study were drawn at random, so it shows the method and is no "
            "ground for an order. See the assumptions."
        )
    return "The requests were drawn at random. See the assumptions." if origin.requests else ""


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
        "The workload": _workload(scenario, origin, study.survey.load),
        "The protection": (
            f"Requests are placed by the algorithm {algorithm.name} ({algorithm.summary}). What it "
            f"accepts survives {any_one(algorithm.protects)}. A request that it cannot place is "
            "turned away, or “blocked”."
        ),
        "What can fail": (
            f"One thing at a time: each {DATA_CENTRE} (its switch still carries traffic), each "
            f"link, each whole site with its links{groups * bool(substrate.groups)}. Each is tried "
            "at every moment of the run. How likely it is does not enter, and the scenario's own "
            "failures are left out unless an answer names them."
        ),
    }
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
    return f"The {noun}s have a {measure} of {_span(sizes)}, {source}. "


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
        f"node needs {_span(requests.demand)}{links}; a request's revenue is the sum of these. "
        f"The load is {capacity.erlangs(load)} Erlangs."
    )


def _plan(purchase: Purchase) -> str:
    goal = purchase.goal
    aims = [] if goal.budget is None else [f"a budget of {capacity.money(goal.budget)}"]
    if goal.target_blocking is not None:
        aims.append(f"a target of {capacity.share(goal.target_blocking)} blocked")
    by_length = f" plus {figure(goal.km_price, 6)} a kilometre" if goal.km_price else ""
    return (
        f"Made for {' and '.join(aims)}. A unit of capacity costs "
        f"{figure(goal.capacity_price, 6)}, "
        f"and a unit of bandwidth {figure(goal.bandwidth_price, 6)}{by_length}. It enlarges what "
        f"is there and builds nothing new. ± is a 95% interval."
    )


def _others(algorithm: str, purchase: Purchase) -> list[tuple[str, str, str]]:
    """Each algorithm that was tried with no purchase, with its protection and its blocking."""
    tried = {algorithm: purchase.before, **purchase.others}
    return [
        (name, any_one(find_algorithm(name).protects), percent(point.blocking))
        for name, point in tried.items()
    ]
