"""The form of an answer."""

from typing import NamedTuple

from lcsvne.drawing.drawing import Drawing
from lcsvne.model.risks import RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.simulation.terms import DATA_CENTRE
from lcsvne.wording import figure

QUESTIONS = {
    "customers": "Who misses their target?",
    "exposure": "Where are we exposed?",
    "limits": "What holds us back?",
    "buy": "What should we buy?",
    "growth": "How far can we grow?",
}
NAMED = 3  # so many of the first rows get their number on the map


class AnswerRow(NamedTuple):
    name: str
    kind: str  # such as "link"
    cells: list[str]
    risks: tuple[int, ...] = ()  # what it is about; a facility or a link is a risk too
    note: str = ""  # under its name
    number: int | None = None  # of the customer that it is about
    verdict: str = ""  # on that customer
    details: tuple["AnswerRow", ...] = ()  # the rows that it has opened into


class Answer(NamedTuple):
    """The answer to one question: a headline sentence, remarks, a table and a map."""

    question: str
    sentence: str
    remarks: list[str]
    headings: list[str]
    lines: list[AnswerRow]
    drawing: Drawing
    footnote: str = ""  # under the table: what was assumed


def line_of(substrate: Substrate, risks: tuple[int, ...], *cells: str) -> AnswerRow:
    """A row about one risk, or about two together."""
    kind = substrate.risks.kind(risks[0])
    word = {RiskKind.FACILITY: DATA_CENTRE, RiskKind.SITE: "whole site"}.get(kind, str(kind))
    name = " and ".join(map(substrate.risk_label, risks))
    return AnswerRow(name, word if len(risks) == 1 else "", list(cells), risks)


def resources_of(substrate: Substrate, risks: tuple[int, ...]) -> list[int]:
    """The sites and links that stand for `risks` on a map, as resources."""
    return [resource for risk in risks for resource in substrate.risks.members(risk)]


def number_rows(drawing: Drawing, lines: list[AnswerRow], count: int = NAMED) -> None:
    """Put the numbers of the first rows on the map."""
    substrate = drawing.substrate
    for rank, line in reversed(list(enumerate(lines[:count], 1))):
        for resource in resources_of(substrate, line.risks)[:2]:
            if substrate.is_facility(resource):
                drawing.badge(resource, "worst", str(rank))
            else:
                drawing.numbers[substrate.link_of(resource)] = str(rank)
    name_ends(drawing)


def name_ends(drawing: Drawing) -> None:
    """Have the ends of the links that carry a number named before the other sites."""
    drawing.subject.update(drawing.substrate.ends[list(drawing.numbers)].ravel().tolist())


def rough(value: float) -> str:
    """A figure with no more digits than a reader can use. Only nothing is written as 0."""
    if 0 < value < 0.05:
        return "< 0.1"
    return figure(value, 0 if value >= 20 else 1)
