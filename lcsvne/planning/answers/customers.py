"""Who misses their target?"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.networks import draw_embedding, draw_failover, draw_idle
from lcsvne.formats.risk_fields import risk_fields
from lcsvne.model.availability import (
    CUTS_PER_KM,
    OF_A_FACILITY,
    REPAIR_HOURS,
    availabilities,
)
from lcsvne.model.numbers import UNIT
from lcsvne.model.request import Request
from lcsvne.model.risks import RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.planning.answers.answer import (
    QUESTIONS,
    Answer,
    AnswerRow,
    line_of,
    resources_of,
    rough,
)
from lcsvne.planning.assessment import Assessment, Verdict, assess
from lcsvne.planning.serving import reason_of
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Moment, Replay
from lcsvne.simulation.status import State
from lcsvne.simulation.terms import DATA_CENTRE, KINDS, thing
from lcsvne.wording import DASH, capitalised, counted, figure, listed, milliseconds

HEADINGS = ["Customer", "Target", "Availability", "Minutes down a year", "Worst delay"]
_HOW = "Click a customer to see why."
_SHORT = Verdict.MISSED, Verdict.OPEN


def who_misses(
    replay: Replay, position: int, found: list[Assessment], opened: int | None
) -> Answer:
    """The customers at one moment, the worst off first. The map shows the one that is `opened`."""
    scenario, moment = replay.scenario, replay.moment(position)
    substrate, requests = scenario.substrate, scenario.requests
    customers = [each for each in found if requests[each.number].stays]
    lines = [customer_row(requests[each.number], each) for each in worst_first(customers)]
    sentence = standing(customers)
    if moment.failed:
        lost = listed((thing(substrate, risk) for risk in sorted(moment.failed)), 3)
        sentence = f"Without the {lost}, {sentence[:1].lower()}{sentence[1:]}"
    remarks = [f"{_costliest(substrate, customers)} {_HOW}".strip()] * bool(customers)
    if waiting := int(requests.stay.sum()) - len(customers):
        remarks.insert(
            0, f"At the moment that Live shows, {waiting:,} more are still to be placed."
        )
    drawing = Drawing(substrate)
    chosen = next((each for each in customers if each.number == opened), None)
    if chosen:
        _draw_customer(drawing, replay, moment, chosen.number)
        lines = [
            line._replace(details=_details(replay, chosen)) if line.number == opened else line
            for line in lines
        ]
    else:
        _shade(drawing, customers)
    drawing.fail(moment.failed)
    question, footnote = QUESTIONS["customers"], assumed(substrate)
    return Answer(question, sentence, remarks, HEADINGS, lines, drawing, footnote)


def worst_first(found: Sequence[Assessment]) -> list[Assessment]:
    return sorted(found, key=lambda each: list(Verdict).index(each.verdict))


def standing(found: Sequence[Assessment]) -> str:
    """Such as "Of 12 customers, 2 are blocked and 1 misses its target."."""
    counts = Counter(each.verdict for each in found)
    if not found:
        return "No customer has been placed yet."
    clauses = {
        Verdict.BLOCKED: ("is blocked", "are blocked"),
        Verdict.MISSED: ("misses its target", "miss their target"),
        Verdict.OPEN: ("is too close to call", "are too close to call"),
    }
    said = [f"{n:,} {words[n > 1]}" for key, words in clauses.items() if (n := counts[key])]
    if counts[Verdict.BLOCKED]:
        return f"Of {counted(len(found), 'customer')}, {listed(said)}."
    everyone = "The customer is" if len(found) == 1 else f"All {len(found):,} customers are"
    if said:
        return f"{everyone} admitted, but {listed(said)}."
    return f"{everyone} admitted{', and every target is met' * bool(counts[Verdict.MET])}."


def customer_row(request: Request, found: Assessment) -> AnswerRow:
    target = request.contract.min_availability
    cells = [DASH if target is None else as_percent(target), DASH, DASH, DASH]
    if found.verdict != Verdict.BLOCKED:
        delay = DASH if found.worst_delay is None else milliseconds(found.worst_delay)
        cells[1:] = _availability(found, target), _minutes(found), delay
    return AnswerRow(request.name, "", cells, number=found.number, verdict=found.verdict)


def as_percent(share: float) -> str:
    return f"{figure(100 * share, 7)}%"


def _availability(found: Assessment, target: float | None) -> str:
    """The two figures, rounded apart, with the digits that it takes to judge them by the target."""
    digits = 4 if found.low >= 0.9999 else 3
    digits = max(digits, len(as_percent(target or 0).partition(".")[2]) - 1)
    scale = 10 ** (digits + 2)
    ends = math.floor(found.low * scale + 1e-4), math.ceil(found.high * scale - 1e-4)
    if found.high == 0 or found.low == 1:
        return f"{found.low:.0%}"
    texts = ("100" if end == scale else f"{100 * end / scale:.{digits}f}" for end in ends)
    return "–".join(dict.fromkeys(texts)) + "%"


def _minutes(found: Assessment) -> str:
    least, most = found.minutes
    if found.low == 0:
        return "down now"
    return rough(most) if least > 0.9 * most or most < 1 else f"{figure(least, 0)}–{rough(most)}"


def _details(replay: Replay, found: Assessment) -> tuple[AnswerRow, ...]:
    """Why a customer is blocked, or the failures that cost it most."""
    substrate = replay.scenario.substrate
    if found.verdict == Verdict.BLOCKED:
        return (AnswerRow(f"{capitalised(reason_of(replay, found.number))}.", "", []),)
    rows = tuple(
        line_of(substrate, cause.risks, f"{rough(cause.minutes)} min a year")
        for cause in found.causes
    )
    nothing = "It is down or too slow now." if found.low == 0 else "No two failures take it down."
    return rows or (AnswerRow(nothing, "", []),)


def _losses(found: Sequence[Assessment]) -> dict[tuple[int, ...], float]:
    """The minutes a year that each failure costs those who fall short, or else all; most first."""
    minutes: defaultdict[tuple[int, ...], float] = defaultdict(float)
    for each in [each for each in found if each.verdict in _SHORT] or found:
        for cause in each.causes:
            minutes[cause.risks] += cause.minutes
    return dict(sorted(minutes.items(), key=lambda pair: -pair[1]))


def _costliest(substrate: Substrate, found: Sequence[Assessment]) -> str:
    losses = _losses(found)
    if not losses or not any(each.verdict in _SHORT for each in found):
        return ""
    worst = thing(substrate, *next(iter(losses)))
    return f"The {worst} costs those who fall short the most time."


def _shade(drawing: Drawing, found: Sequence[Assessment]) -> None:
    weights: defaultdict[int, float] = defaultdict(float)
    for risks, minutes in _losses(found).items():
        for resource in resources_of(drawing.substrate, risks):
            weights[resource] += minutes
    whom = "those short of their target" if any(e.verdict in _SHORT for e in found) else "customers"
    drawing.shade(weights, f"losing it costs {whom} more")


def _draw_customer(drawing: Drawing, replay: Replay, moment: Moment, number: int) -> None:
    request, decision = replay.scenario.requests[number], replay.decision(number)
    if isinstance(decision, Accepted):
        embedding, now = decision.embedding, moment.status(decision)
        links = range(len(request.ends))
        if now.state == State.DOWN:
            draw_idle(drawing, request, embedding, links, "down")
        elif now.runs_elsewhere:
            draw_failover(drawing, request, embedding, now, links)
        else:
            covered = [node for node in range(len(request.nodes)) if node not in now.uncovered]
            draw_embedding(drawing, request, embedding, nodes=covered)
        return
    wanting = defaultdict(list)
    for node, name in enumerate(request.nodes):
        for site in request.candidates(node):
            wanting[site].append(name)
    for site, names in wanting.items():
        drawing.badge(site, "allowed", " ".join(names))


def assumed(substrate: Substrate) -> str:
    """Name the availabilities that the user has not given."""
    risks = availabilities(substrate).is_assumed.nonzero()[0].tolist()
    counts = Counter(map(substrate.risks.kind, risks))
    figures = {
        RiskKind.FACILITY: f"up {as_percent(OF_A_FACILITY)} of the time",
        RiskKind.LINK: f"cut {figure(1000 * CUTS_PER_KM)} times a year per 1,000 km, for "
        f"{REPAIR_HOURS} hours each time",
        RiskKind.GROUP: f"as good as one {DATA_CENTRE}, or a duct as its shortest link",
    }
    parts = [
        f"{counted(counts[kind], KINDS[kind])} {usual}"
        for kind, usual in figures.items()
        if counts[kind]
    ]
    return f"Assumed, as no availability is given: {'; '.join(parts)}." if parts else ""


def assessment_fields(scenario: Scenario, found: Assessment, reason: str) -> dict[str, Any]:
    """One entry of `lcsvne assess --json`."""
    substrate, request = scenario.substrate, scenario.requests[found.number]
    target = request.contract.min_availability
    is_known = target is not None and found.verdict != Verdict.OPEN
    return {
        "request": request.id,
        "name": request.name,
        "accepted": found.verdict != Verdict.BLOCKED,
        "min_availability": target,
        "availability_low": found.low,
        "availability_high": found.high,
        "minutes_down": found.minutes[1],
        "worst_delay": None if found.worst_delay is None else found.worst_delay / UNIT,
        "meets": found.verdict == Verdict.MET if is_known else None,
        "verdict": str(found.verdict),
        "reason": reason or None,
        "causes": [
            {"risks": [risk_fields(substrate, risk) for risk in risks], "minutes": minutes}
            for risks, minutes in found.causes
        ],
    }


def assessed(scenario: Scenario, algorithm: Algorithm) -> list[dict[str, Any]]:
    """The `networks` of `lcsvne assess --json`, as things stand after the last arrival."""
    replay = Replay(scenario, algorithm)
    found = assess(replay, replay.last_arrival)
    return [assessment_fields(scenario, each, reason_of(replay, each.number)) for each in found]
