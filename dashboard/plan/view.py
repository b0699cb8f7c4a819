"""The Plan view: a command in, and one question's answer out, or how far the work has got."""

from typing import Any, NamedTuple

from dashboard.maps.frame import map_frame
from dashboard.maps.screen import Screen
from dashboard.plan import panels
from dashboard.plan.actions import ACTIONS, PlanContext
from dashboard.plan.panels import Waiting
from dashboard.plan.state import PlanState, hidden_fields
from dashboard.plan.studies import StudyWatch, origin
from dashboard.state import risks
from dashboard.state.live import Nothing, first_state, restored
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from lcsvne.drawing.drawing import Drawing
from lcsvne.errors import InputError
from lcsvne.formats.validation import check
from lcsvne.planning.answers import capacity
from lcsvne.planning.answers.answer import Answer
from lcsvne.planning.answers.charts import charts
from lcsvne.planning.answers.customers import who_misses
from lcsvne.planning.answers.exposure import exposed, exposed_to_pairs, ranked
from lcsvne.planning.report import report_html, to_buy
from lcsvne.planning.study import Study

_FAILURES = {  # as in "No single …"
    "facility": "data centre's failure",
    "link": "cut link",
    "site": "site's failure",
    "group": "group's failure",
}
_CHARTS = {"buy": ("blocking", "revenue"), "growth": ("growth",)}


class _Shown(NamedTuple):
    """An answer, with the position at which each risk is to be looked at."""

    answer: Answer
    positions: dict[tuple[int, ...], int] | None = None


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    """Carry out a command, and return the frame. A refused action changes nothing."""
    states = command.state if isinstance(command.state, dict) else {}
    message = ""
    try:
        live = restored(runs, states["live"]) if states.get("live") else first_state(runs)
    except InputError as error:
        return reply(command, None, f"The scenario could not be opened ({error}).")
    try:
        context = PlanContext(runs, live, check(PlanState, states.get("plan") or {}), command.tab)
    except InputError as error:
        context = PlanContext(runs, live, PlanState(), command.tab)
        message = f"Plan was reset ({error})."
    try:
        ACTIONS.run(context, command.action, command.value)
    except (InputError, Nothing, OSError) as error:
        message = str(error)
    try:
        plan = _follow(watch) if (watch := context.plan()) else None
    except (InputError, OSError) as error:
        context.state, plan, message = context.state.without_plan(), None, str(error)
    fields: dict[str, Any] = {
        "live": None if context.live == live else context.live.model_dump(mode="json"),
        "onward": context.onward,
        "change": context.change,
        "progress": plan.share if isinstance(plan, Waiting) else None,
    }
    if context.state.wants_report and isinstance(plan, Study):
        context.state = context.state.but(wants_report=False)
        fields["download"] = _report(context, plan)
    if command.action != "watch" and not context.onward:  # otherwise Plan is not on screen
        fields |= _frame(context, plan, Screen.of(command.screen))
    return reply(command, context.state, message, **fields)


def _follow(watch: StudyWatch) -> Study | Waiting:
    if found := watch.result():
        return found
    return Waiting(*watch.progress()) if watch.keep_going() else Waiting("Waiting for its turn", 0)


def _report(context: PlanContext, study: Study) -> dict[str, str]:
    runs, run = context.runs, context.planned_run
    text = report_html(runs.title(run), runs.scenario(run), origin(runs, run), study)
    return {"name": runs.file_name(run, ".report.html"), "text": text}


def _frame(context: PlanContext, plan: Study | Waiting | None, screen: Screen) -> dict[str, Any]:
    state = context.shown
    scenario = context.runs.scenario(context.live.run)
    substrate = scenario.substrate
    shown: _Shown | Waiting | str | None
    try:
        shown = _shown(context, plan)
    except (InputError, OSError) as error:
        shown = str(error)
    figures = {}
    if (
        isinstance(plan, Study)
        and plan.purchase
        and not scenario.requests.only_customers
        and (plan.purchase.items or state.question == "growth")
    ):
        made = charts(plan.purchase, plan.survey.load)
        figures = {f"plan_{name}": made[name] for name in _CHARTS.get(state.question, ())}
    if isinstance(shown, _Shown):
        drawing = shown.answer.drawing
        reading = panels.answered(state, scenario, *shown)
    else:
        drawing, reading = Drawing(substrate), panels.unanswered(state, scenario, shown)
    return {
        "busy": isinstance(shown, Waiting),
        "hidden": hidden_fields(scenario),
        "map": map_frame({context.runs.title(context.live.run): drawing}, screen),
        "charts": figures,
        "panels": reading | panels.controls(state, scenario, plan),
    }


def _shown(context: PlanContext, plan: Study | Waiting | None) -> _Shown | Waiting | None:
    """The answer to the question on screen; nothing if it needs a plan that was not asked for."""
    state = context.shown
    if state.question == "customers":
        return _customers(context)
    if state.question in ("buy", "growth"):
        if not isinstance(plan, Study):
            return plan
        assert plan.purchase
        before = context.runs.scenario(context.planned_run)
        if state.question == "growth":
            return _Shown(capacity.to_grow(before.substrate, plan.survey, plan.purchase))
        offer = to_buy(before, plan)
        if context.live.run.injections:
            sentence = f"{offer.sentence.removesuffix('.')}, without the failures that you added."
            offer = offer._replace(sentence=sentence)
        return _Shown(offer)
    if state.question == "exposure" and state.when == "now":
        return _exposure(context, None)
    found = plan if isinstance(plan, Study) and not state.applied else _follow(context.survey())
    if isinstance(found, Waiting):
        return found
    if state.question == "exposure":
        return _exposure(context, found)
    return _Shown(
        capacity.held_back(context.runs.scenario(context.live.run).substrate, found.survey)
    )


def _customers(context: PlanContext) -> _Shown:
    replay, position = context.runs.replay(context.live.run), context.live.position
    found = risks.assessments(replay, position)
    answer = who_misses(replay, position, found, context.state.customer)
    return _Shown(answer, {row.risks: position for line in answer.lines for row in line.details})


def _exposure(context: PlanContext, study: Study | None) -> _Shown:
    """The ranking over the run in `study`, or else at Live's moment with all that has failed."""
    state = context.shown
    replay = context.runs.replay(context.live.run)
    position = context.live.position
    scenario, substrate = replay.scenario, replay.scenario.substrate
    if state.among == "pairs" and not study:
        pairs = risks.pairs(replay, position, slow_first=state.by == "slow")
        impacts, reading = pairs.worst, exposed_to_pairs(scenario, pairs, state.by)
    else:
        survey = study.survey if study else None
        impacts = (
            getattr(survey.exposure, state.when) if survey else risks.singles(replay, position)
        )
        if state.among != "all":
            impacts = [
                impact for impact in impacts if substrate.risks.kind(*impact.risks) == state.among
            ]
        among = _FAILURES.get(state.among, "failure")
        impacts = ranked(impacts, state.by)
        down = 0 if survey else replay.moment(position).networks_down
        reading = exposed(
            scenario, replay.algorithm, impacts, state.when, state.by, survey, among, down
        )
    if not study:
        reading.drawing.fail(replay.moment(position).failed)
    return _Shown(reading, {impact.risks: impact.position for impact in impacts})
