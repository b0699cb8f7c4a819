"""The Plan view's text: an answer with its table, or what stands in for one."""

from typing import NamedTuple

from dashboard import IN_BROWSER
from dashboard.plan.state import PlanState, questions_about
from dashboard.plan.studies import NO_NEW_PLAN
from dashboard.ui.markup import Node, button, chip, group, headline, select, tag
from dashboard.ui.terms import OF_STUDIES, Terms
from lcsvne.algorithms.steps import resource_key
from lcsvne.model.scenario import Scenario
from lcsvne.planning.answers.answer import QUESTIONS, Answer, AnswerRow, resources_of
from lcsvne.planning.answers.exposure import columns_of
from lcsvne.planning.assessment import Verdict
from lcsvne.planning.study import Study

_TABS = {
    "customers": "Customers",
    "exposure": "Exposure",
    "limits": "Limits",
    "buy": "What to buy",
    "growth": "Growth",
}
_WHEN = {"average": "On average", "worst": "At worst", "now": "Now"}
_AMONG = {
    "all": "Any one failure",
    "facility": "Data centres",
    "link": "Links",
    "site": "Whole sites",
    "group": "Groups that fail together",
    "pairs": "Two data centres",
}
_MOST_ROWS = 200  # of a ranking; a plan is always whole
_INVITATION = (
    "Above the map, set a budget or the share of requests that may be turned away. The plan names "
    "the links and data centres to enlarge, and what that gains."
)

_FOR_CUSTOMERS = (
    "The plan names the links to lay and what to enlarge, so that every customer is admitted and "
    "meets its target. Set a budget and your prices above the map, if you have them."
)


class Waiting(NamedTuple):
    stage: str
    share: float


def answered(
    state: PlanState,
    scenario: Scenario,
    answer: Answer,
    positions: dict[tuple[int, ...], int] | None,
) -> dict[str, Node]:
    """The panels for an answer. With `positions` it is a ranking, whose rows open in Live."""
    lines = answer.lines if state.question == "buy" else answer.lines[:_MOST_ROWS]
    substrate = scenario.substrate
    rows = [_row(answer, rank, line, positions) for rank, line in enumerate(lines, 1)]
    heading = _heading(state, scenario, answer)
    columns = "customers" if state.question == "customers" else len(answer.headings) - 1
    table = tag("div.answers", heading, *rows, data_columns=columns)
    left_out = len(answer.lines) - len(lines)
    more = tag("p.hint", f"{left_out:,} more matter less.") if left_out else None
    footnote = tag("p.hint", answer.footnote) if rows and answer.footnote else None
    is_applied = state.applied and state.question in ("buy", "growth")
    kicker = answer.question + " · Applied" * bool(is_applied)
    return {
        "plan_headline": headline(kicker, answer.sentence),
        "plan_remarks": group(
            *(tag("p", Terms(OF_STUDIES, substrate.labels)(remark)) for remark in answer.remarks)
        ),
        "plan_table": group(_scope(state, scenario), table if rows else None, more, footnote),
    }


def unanswered(state: PlanState, scenario: Scenario, why: Waiting | str | None) -> dict[str, Node]:
    """What is said while the work goes on, when it was refused, or before a plan is asked for."""
    bar = cancel = None
    if isinstance(why, Waiting):
        title, remark = f"{why.stage}…", "The other views stay usable meanwhile."
        bar = tag("progress", value=why.share or None, aria_label=why.stage)
        is_survey = state.question in ("exposure", "limits")
        cancel = (
            button("Cancel, and see only where we are exposed now", "cancel_survey")
            if is_survey
            else None
        )
    elif why:
        title, remark = "This cannot be answered here.", f"{why[:1].upper()}{why[1:]}."
    elif IN_BROWSER:
        title, remark = "This site has no plan for this run.", "The tabs before this need none."
    else:
        title = "Press Make a plan to find out."
        remark = _FOR_CUSTOMERS if scenario.requests.has_customers else _INVITATION
    return {
        "plan_headline": headline(QUESTIONS[state.question], title),
        "plan_remarks": group(bar, tag("p", remark), cancel),
        "plan_table": _scope(state, scenario),
    }


def controls(state: PlanState, scenario: Scenario, plan: Study | Waiting | None) -> dict[str, Node]:
    tabs = (
        button(_TABS[name], "question", name, pressed=name == state.question, title=QUESTIONS[name])
        for name in questions_about(scenario)
    )
    start = button("Make a plan", "make", kind="" if plan else "primary")
    if isinstance(plan, Waiting):
        start = button("Cancel the plan", "cancel")
    elif IN_BROWSER:
        start = tag("p.hint", "This website's plans were made in advance. " + NO_NEW_PLAN)
    apply = None
    if isinstance(plan, Study) and plan.purchase and plan.purchase.items and not state.applied:
        hint = "Upgrade the network in all views"
        apply = button("Apply this plan", "apply", kind="primary", title=hint)
    report = button(
        "The report will be saved…" if state.wants_report else "Save the report",
        "report",
        title="The decision and what is behind it, to print",
        disabled=state.wants_report or (IN_BROWSER and not plan),
    )
    return {"plan_tabs": group(*tabs), "plan_start": start, "plan_actions": group(apply, report)}


def _scope(state: PlanState, scenario: Scenario) -> Node:
    """The choice of failures, and of the time that the ranking is about."""
    if state.question != "exposure":
        return None
    hints = {
        "average": "Over the whole run",
        "worst": "Each at its worst moment",
        "now": "At the moment that Live shows",
    }
    times = (
        button(title, "when", name, pressed=name == state.when, title=hints[name])
        for name, title in _WHEN.items()
    )
    has_groups = scenario.substrate.groups or state.among == "group"
    options = {name: title for name, title in _AMONG.items() if name != "group" or has_groups}
    among = select(
        options, id="among", defaultValue=state.among, key=state.among, aria_label="What fails"
    )
    when = None if scenario.requests.only_customers else tag("div.group", *times)
    return tag("div.toolbar.scope", among, when)


def _heading(state: PlanState, scenario: Scenario, answer: Answer) -> Node:
    first, *rest = answer.headings
    columns = [tag("span", Terms(OF_STUDIES)(title)) for title in rest]
    if state.question == "exposure":
        measures = columns_of(scenario, state.by, are_pairs=state.among == "pairs")
        columns = [
            button(title, "by", name, pressed=name == state.by, title="Rank by this column")
            for name, title in zip(measures, rest, strict=False)
        ]
    return tag("div.row.heading", tag("span", Terms(OF_STUDIES)(first)), *columns)


def _row(
    answer: Answer, rank: int, line: AnswerRow, positions: dict[tuple[int, ...], int] | None
) -> Node:
    if line.number is not None:
        return _customer(answer, line, positions)
    substrate = answer.drawing.substrate
    resources = resources_of(substrate, line.risks) if line.risks else []
    keys = " ".join(resource_key(substrate, resource) for resource in resources)
    number = tag("small.rank", str(rank)) if rank and (line.risks or line.kind) else None
    name = tag(
        "span", number, " ", tag("b", line.name), " ", tag("small", line.kind), title=line.name
    )
    cells = [name, *(tag("span", cell) for cell in line.cells)]
    cells += [tag("small.use", line.note)] if line.note else []
    if positions is None:
        return tag("div.row", *cells, data_keys=keys)
    value = " ".join(map(str, (positions[line.risks], *line.risks)))
    return button(
        group(*cells), "open", value, "row", data_keys=keys, title="See it happen in Live"
    )


def _customer(
    answer: Answer, line: AnswerRow, positions: dict[tuple[int, ...], int] | None
) -> Node:
    """A customer's row. Opened, it has the failures that cost it most, each a way to Live."""
    verdict = chip(line.verdict) if line.verdict != Verdict.NO_TARGET else None
    name = tag("span", tag("b", line.name), verdict, title=line.name)
    cells = group(name, *(tag("span", cell) for cell in line.cells))
    hint = "Show it on the map, with the failures that cost it most"
    head = button(cells, "customer", line.number, "row", pressed=bool(line.details), title=hint)
    details = (_row(answer, 0, detail, positions) for detail in line.details)
    return tag("div.customer", head, tag("div.costliest", *details) if line.details else None)
