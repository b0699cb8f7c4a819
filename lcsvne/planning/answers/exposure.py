"""Where are we exposed?"""

from collections import defaultdict
from typing import Literal

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.drawing.drawing import Drawing
from lcsvne.model.risks import RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.planning.answers.answer import (
    QUESTIONS,
    Answer,
    AnswerRow,
    line_of,
    number_rows,
    resources_of,
    rough,
)
from lcsvne.planning.answers.customers import assumed
from lcsvne.planning.impacts import Impact, PairImpacts
from lcsvne.planning.study import Survey
from lcsvne.registry.built_in import GROUP_PLANNER
from lcsvne.simulation.terms import DATA_CENTRE, KINDS, any_one, thing
from lcsvne.wording import DASH, counted, listed

Measure = Literal["down", "down_revenue", "slow", "moved", "moved_revenue", "loss"]
When = Literal["average", "worst", "now"]

_HEADINGS: dict[Measure, str] = {
    "down": "Networks down",
    "down_revenue": "Their revenue",
    "slow": "Too slow",
    "moved": "Networks moved",
    "moved_revenue": "Their revenue",
    "loss": "Minutes lost a year",
}
_SHADES = {
    "down": "take down more networks",
    "slow": "make more networks too slow",
    "moved": "move more networks",
    "loss": "cost more minutes a year",
}
_TOO_SLOW = "Too slow means running, but over a limit on delay."
_LOSS = "That is the networks that it stops, times the minutes a year that it is out."
_NO_FIGURE = "A whole site has no availability, so no minutes."
_WHEN = {"average": "on average", "worst": "at worst", "now": "at this moment"}
_MOST_LINKS = 12  # that are shaded; more would hide the worst


def measures_of(scenario: Scenario) -> list[Measure]:
    """What a scenario's failures are measured by. Only limits on delay can make one too slow."""
    return [name for name in _HEADINGS if name != "slow" or scenario.requests.are_limited]


def columns_of(scenario: Scenario, by: Measure, are_pairs: bool = False) -> list[Measure]:
    """The measures that a ranking shows. Customers have names, which say more than revenue."""
    hidden = {"moved_revenue", *["down_revenue"] * scenario.requests.only_customers} - {by}
    hidden |= {"moved", "moved_revenue"} if are_pairs else set()
    return [name for name in measures_of(scenario) if name not in hidden]


def ranked(impacts: list[Impact], by: Measure = "down") -> list[Impact]:
    """The worst first. Ties go by the other measures, in their order."""
    order = [by, *_HEADINGS]
    return sorted(impacts, key=lambda impact: [-round(getattr(impact, name), 9) for name in order])


def exposed(
    scenario: Scenario,
    algorithm: Algorithm,
    impacts: list[Impact],
    when: When,
    by: Measure = "down",
    survey: Survey | None = None,
    among: str = "failure",
    down_already: int = 0,
) -> Answer:
    """The answer from `impacts`, which are `ranked` and are those of the kind `among`."""
    substrate, columns = scenario.substrate, columns_of(scenario, by)
    by = _telling(impacts, by)
    running = ""
    if survey and when != "now":
        running = f"On average {rough(survey.exposure.running)} networks are running. "
    remarks = [running + _cover(algorithm)]
    if "slow" in columns:
        slowest = _slowest(substrate, impacts, when, among)
        remarks.insert(0, _TOO_SLOW if by == "slow" else f"{slowest} {_TOO_SLOW}")
    if by == "loss":
        remarks.insert(0, f"{_LOSS} {_NO_FIGURE}")
    if survey and survey.single_points:
        remarks.append(_single_points(substrate, survey.single_points))
    headings, lines = _table(substrate, impacts, columns)
    drawing = _shaded(substrate, impacts, by)
    number_rows(drawing, lines)
    sentence = _sentence(substrate, impacts, when, by, survey, among, down_already)
    footnote = assumed(substrate)
    return Answer(QUESTIONS["exposure"], sentence, remarks, headings, lines, drawing, footnote)


def exposed_to_pairs(scenario: Scenario, found: PairImpacts, by: Measure = "down") -> Answer:
    """The answer for two facilities that fail one after the other, at one moment."""
    substrate = scenario.substrate
    columns = columns_of(scenario, by, are_pairs=True)
    by = _telling(found.worst, by if by in columns else "down")
    impacts = ranked(found.worst, by)

    def would(count: int, effect: str) -> str:
        if not count:
            return f"No two {DATA_CENTRE}s together would {effect} at this moment."
        return f"{count:,} of {counted(found.of, 'pair')} of {DATA_CENTRE}s would {effect}."

    sentence = would(found.harmful, "take a network down")
    remarks = []
    if "slow" in columns:
        other = would(found.slowing, "make a network too slow")
        if by == "slow":
            sentence, other = other, sentence
        remarks.append(f"{other} {_TOO_SLOW}")
    if impacts:
        remarks.append("Backups cover one failure at a time. Each pair fails in the order named.")
    if not found.complete:
        remarks.append("More pairs may do so by overfilling shared backups: not all were tried.")
    headings, lines = _table(substrate, impacts, columns)
    drawing = _shaded(substrate, impacts, by)
    number_rows(drawing, lines, 1)
    footnote = assumed(substrate)
    return Answer(QUESTIONS["exposure"], sentence, remarks, headings, lines, drawing, footnote)


def _telling(impacts: list[Impact], by: Measure) -> Measure:
    """`by`, or if no failure does such harm, the gravest harm that one does."""
    if by.startswith("moved"):
        return by
    grave: tuple[Measure, ...] = by, "down", "slow"
    least: Measure = "moved_revenue" if by == "down_revenue" else "moved"
    return next((name for name in grave if any(getattr(each, name) for each in impacts)), least)


def _table(
    substrate: Substrate, impacts: list[Impact], columns: list[Measure]
) -> tuple[list[str], list[AnswerRow]]:
    def cell(impact: Impact, name: Measure) -> str:
        is_unknown = name == "loss" and RiskKind.SITE in map(substrate.risks.kind, impact.risks)
        return DASH if is_unknown else rough(getattr(impact, name))

    lines = [
        line_of(substrate, impact.risks, *(cell(impact, name) for name in columns))
        for impact in impacts
    ]
    return ["If we lose", *(_HEADINGS[name] for name in columns)], lines


def _sentence(
    substrate: Substrate,
    impacts: list[Impact],
    when: When,
    by: Measure,
    survey: Survey | None,
    among: str,
    down_already: int,
) -> str:
    if not impacts:
        return f"No single {among} would touch a running network."
    is_safe = not any(impact.down for impact in impacts)
    which = "another" if down_already else "a"
    opening = f"No single {among} takes {which} network down. " * is_safe
    if by == "slow":
        return opening + _slowest(substrate, impacts, when, among)
    first = impacts[0]
    if by == "loss":
        lost = thing(substrate, *first.risks)
        return (
            f"Losing the {lost} costs most: {rough(first.loss)} minutes a year, over all networks."
        )
    name = by.removesuffix("_revenue")
    count = rough(getattr(first, name))
    effect = f"move or reroute {count} {_networks(count)}"
    if name == "down":
        effect = f"take {count} {'more ' * bool(down_already)}{_networks(count)} down"
    sentence = f"Losing the {thing(substrate, *first.risks)} would {effect} {_WHEN[when]}"
    if survey and when == "average":
        worst = next(impact for impact in survey.exposure.worst if impact.risks == first.risks)
        if getattr(worst, name) >= getattr(first, name):
            sentence += f", and {rough(getattr(worst, name))} at worst"
    if name == "down" and down_already:
        sentence += f", {round(first.down) + down_already:,} in all"
    return f"{opening}{sentence}."


def _slowest(substrate: Substrate, impacts: list[Impact], when: When, among: str) -> str:
    """Name the failure that leaves the most networks too slow."""
    # A risk's worst moment has the most networks down, and need not have the most too slow.
    time = "at its worst moment" if when == "worst" else _WHEN[when]
    if not any(impact.slow for impact in impacts):
        scope = f" {time}" * (when != "average")
        return f"No single {among} would make a network too slow{scope}."
    first = ranked(impacts, "slow")[0]
    count = rough(first.slow)
    lost = thing(substrate, *first.risks)
    return f"Losing the {lost} would make {count} {_networks(count)} too slow {time}."


def _networks(count: str) -> str:
    return "customer network" if count == "1" else "customer networks"


def _cover(algorithm: Algorithm) -> str:
    if not algorithm.protects:
        return f"The algorithm {algorithm.name} keeps no backups."
    said = f"The algorithm {algorithm.name} protects against losing {any_one(algorithm.protects)}"
    words = KINDS | {RiskKind.SITE: "whole site"}
    missing = [words[kind] for kind in RiskKind if kind not in algorithm.protects]
    if not missing:
        return f"{said}."
    return f"{said}, but not a {listed(missing, joint='or')}; {GROUP_PLANNER} covers those too."


def _single_points(substrate: Substrate, risks: list[int]) -> str:
    """Name the links, sites and groups whose failure splits the network."""
    names = defaultdict(list)
    for risk in risks:
        kind = substrate.risks.kind(risk)
        names[str(kind)].append(substrate.risk_label(risk))
    parts = (
        f"{kind}{'s' * (len(labels) > 1)} {listed(labels, 4)}" for kind, labels in names.items()
    )
    return f"Losing any one of these cuts some sites off from the rest: {'; '.join(parts)}."


def _shaded(substrate: Substrate, impacts: list[Impact], by: Measure) -> Drawing:
    """Each site and link takes the shade of the worst risk that it stands for."""
    weights: dict[int, float] = {}
    for impact in impacts:
        for resource in resources_of(substrate, impact.risks):
            weights.setdefault(resource, getattr(impact, by))
    links = [resource for resource in weights if not substrate.is_facility(resource)]
    for link in links[_MOST_LINKS:]:
        del weights[link]
    drawing = Drawing(substrate)
    drawing.shade(weights, f"losing it would {_SHADES[by.removesuffix('_revenue')]}")
    return drawing
