"""The Compare view: starts and follows a sweep, and draws what there is of it."""

from typing import Any

from dashboard.compare import sweep_panels
from dashboard.compare.actions import ACTIONS, CompareContext
from dashboard.compare.state import CompareState, planned
from dashboard.state import store
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from dashboard.ui.markup import group, tabs
from lcsvne.errors import InputError
from lcsvne.experiments import claims, figures
from lcsvne.experiments.folder import REPORT, RESULTS
from lcsvne.experiments.report import report_html, results_csv
from lcsvne.experiments.sweep import Row, Sweep
from lcsvne.formats.validation import check

_TABS = {
    "figures": "The four figures",
    "failures": "Under random failures",
    "costs": "Cost and delay",
    "causes": "Blocking by cause",
    "claims": "The paper's claims",
}
_DOWNLOADS = {RESULTS: results_csv, REPORT: report_html}
_HINT = "<br>Click to open seed %{customdata[0]} in the Live view"


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    message = ""
    try:
        state = check(CompareState, command.state or {})
        planned(state.form)
    except InputError as error:
        state, message = CompareState(), f"This tab's sweep could not be restored ({error})."
    context = CompareContext(runs, state, command.tab)
    try:
        ACTIONS.run(context, command.action, command.value)
    except (InputError, OSError) as error:
        message = str(error)
    state = context.state
    watch = context.watch(state.form)
    rows, queued = [] if state.status == "new" else watch.rows(), False
    if state.status != "new" and len(rows) == len(watch.sweep.jobs):
        state = state.but(status="done")
    elif state.status == "done":  # the server's cache has lost it
        state = state.but(status="stopped")
    elif state.status == "running":
        try:
            queued = not watch.keep_going()
        except (InputError, OSError) as error:
            state, message = state.but(status="stopped"), str(error)
    frame = {"progress": len(rows) / len(watch.sweep.jobs)}
    if command.action == "watch":  # from another view: nothing to draw
        return reply(command, state, message, **frame)
    name = context.wanted
    download = name and {"name": name, "text": _DOWNLOADS[name](watch.sweep, rows)}
    networks = _own_networks(context.offered, state.form.scenario)
    frame |= _frame(state, watch.sweep, rows, queued)
    return reply(command, state, message, download=download, networks=networks, **frame)


def _own_networks(*names: str | None) -> dict[str, str]:
    return {name: store.heading(name)[0] for name in names if name and store.NAME.fullmatch(name)}


def _frame(state: CompareState, sweep: Sweep, rows: list[Row], queued: bool) -> dict[str, Any]:
    findings = claims.verdicts(sweep, rows)
    curves = {
        "figures": figures.CHARTS,
        "failures": {f"failing_{name}": chart for name, chart in figures.UNDER_FAILURES.items()},
        "costs": figures.costs_in(rows) or dict(list(figures.COSTS.items())[:2]),
    }.get(state.tab, {})
    charts = {name: figures.curves(sweep, rows, chart, _HINT) for name, chart in curves.items()}
    if state.tab == "causes":
        charts["causes"] = figures.causes(sweep, rows)
    return {
        "charts": {f"sweep_{name}": chart for name, chart in charts.items()},
        "panels": {
            "sweep_headline": sweep_panels.summary(state.status, sweep, rows, findings, queued),
            "sweep_controls": sweep_panels.controls(state.status, sweep, rows),
            "sweep_tabs": group(*tabs(_TABS, "tab", state.tab)),
            "trade_off": sweep_panels.trade_off(sweep, rows),
            "claims": sweep_panels.claims(sweep, findings),
        },
    }
