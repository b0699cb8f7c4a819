"""Where are we exposed?"""

from collections import defaultdict
from typing import Literal

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.drawing.drawing import Drawing
from lcsvne.model.risks import RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.planning.answers.answer import (
    QUESTIONS,
    Answer,
    line_of,
    number_rows,
    resources_of,
    rough,
)
from lcsvne.planning.impacts import Impact, PairImpacts
from lcsvne.planning.study import Survey
from lcsvne.registry.built_in import GROUP_PLANNER
from lcsvne.simulation.terms import DATA_CENTRE, KINDS, any_one, thing
from lcsvne.wording import counted, listed

Measure = Literal["down", "down_revenue", "moved", "moved_revenue"]
When = Literal["average", "worst", "now"]

MEASURES: dict[Measure, str] = {
    "down": "Networks down",
    "down_revenue": "Their revenue",
    "moved": "Networks moved",
    "moved_revenue": "Their revenue",
}
_WHEN = {"average": "on average", "worst": "at worst", "now": "at this moment"}
_MOST_LINKS = 12  # that are shaded; more would hide the worst


def ranked(impacts: list[Impact], by: Measure = "down") -> list[Impact]:
    """The worst first. Ties go by the other measures, in their order."""
    order = [by, *MEASURES]
    return sorted(impacts, key=lambda impact: [-round(getattr(impact, name), 9) for name in order])


def exposed(
    substrate: Substrate,
    algorithm: Algorithm,
    impacts: list[Impact],
    when: When,
    by: Measure = "down",
    survey: Survey | None = None,
    among: str = "failure",
    down_already: int = 0,
) -> Answer:
    """The answer from `impacts`, which are `ranked` and are those of the kind `among`."""
    if by.startswith("down") and not any(impact.down for impact in impacts):
        by = "moved" if by == "down" else "moved_revenue"
    running = (
        f"On average {rough(survey.exposure.running)} networks are running. " if survey else ""
    )
    remarks = [running + _cover(algorithm)]
    if survey and survey.single_points:
        remarks.append(_single_points(substrate, survey.single_points))
    lines = [
        line_of(substrate, impact.risks, *(rough(getattr(impact, name)) for name in MEASURES))
        for impact in impacts
    ]
    drawing = _shaded(substrate, impacts, by)
    number_rows(drawing, lines)
    sentence = _sentence(substrate, impacts, when, by, survey, among, down_already)
    headings = ["If we lose", *MEASURES.values()]
    return Answer(QUESTIONS["exposure"], sentence, remarks, headings, lines, drawing)


def exposed_to_pairs(substrate: Substrate, found: PairImpacts, by: Measure = "down") -> Answer:
    """The answer for two facilities that fail one after the other, at one moment."""
    by = "down_revenue" if by == "down_revenue" else "down"
    impacts = ranked(found.worst, by)
    sentence = f"No two {DATA_CENTRE}s together would take a network down at this moment."
    remarks = []
    if impacts:
        pairs = counted(found.of, "pair")
        sentence = f"{found.harmful:,} of {pairs} of {DATA_CENTRE}s would take a network down."
        remarks.append("Backups cover one failure at a time. Each pair fails in the order named.")
    if not found.complete:
        remarks.append("More pairs may do so by overfilling shared backups: not all were tried.")
    lines = [
        line_of(substrate, impact.risks, rough(impact.down), rough(impact.down_revenue))
        for impact in impacts
    ]
    drawing = _shaded(substrate, impacts, by)
    number_rows(drawing, lines, 1)
    headings = ["If we lose", *list(MEASURES.values())[:2]]
    return Answer(QUESTIONS["exposure"], sentence, remarks, headings, lines, drawing)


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
    first = impacts[0]
    name = "down" if by.startswith("down") else "moved"
    count = rough(getattr(first, name))
    noun = "customer network" if count == "1" else "customer networks"
    effect = f"move or reroute {count} {noun}"
    if name == "down":
        effect = f"take {count} {'more ' * bool(down_already)}{noun} down"
    sentence = f"Losing the {thing(substrate, *first.risks)} would {effect} {_WHEN[when]}"
    if survey and when == "average":
        worst = next(impact for impact in survey.exposure.worst if impact.risks == first.risks)
        if getattr(worst, name) >= getattr(first, name):
            sentence += f", and {rough(getattr(worst, name))} at worst"
    if name == "down" and down_already:
        sentence += f", {round(first.down) + down_already:,} in all"
    is_safe = not any(impact.down for impact in impacts)
    which = "another" if down_already else "a"
    return f"No single {among} takes {which} network down. " * is_safe + sentence + "."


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
    effect = "take down" if by.startswith("down") else "move"
    drawing.shade(weights, f"losing it would {effect} more networks")
    return drawing
