"""The Compare view: starts and follows a sweep, and draws what there is of it."""

from base64 import b64encode
from collections import Counter
from statistics import fmean
from typing import Any

from dashboard import IN_BROWSER
from dashboard.compare.actions import ACTIONS, CompareContext, Download
from dashboard.compare.state import CompareState, planned
from dashboard.state import store
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command, reply
from dashboard.ui.labels import LABELS
from dashboard.ui.markup import Node, button, group, headline, row, table, tabs, tag, term
from dashboard.ui.terms import OF_STUDIES, Terms
from lcsvne.errors import InputError
from lcsvne.experiments import figures
from lcsvne.experiments.claims import JudgedClaim, Verdict, standings, verdicts
from lcsvne.experiments.folder import FOR_PAPER, REPORT, RESULTS
from lcsvne.experiments.paper import files_of, zipped
from lcsvne.experiments.report import report_html, results_csv
from lcsvne.experiments.statistics import samples
from lcsvne.experiments.sweep import Job, Row, Sweep
from lcsvne.experiments.tables import Summary
from lcsvne.formats.validation import check
from lcsvne.wording import counted, figure, listed, nines
from lcsvne.workload.presets import PAPER, PRESETS

_TABS = {
    "figures": "Blocking and revenue",
    "failures": "Under random failures",
    "costs": "Cost and delay",
    "causes": "Why blocked",
    "claims": "The paper's claims",
}
_SAVES = {
    RESULTS: "Save as CSV",
    REPORT: "Save the report",
    f"{FOR_PAPER}.zip": f"Save for a paper ({'LaTeX, CSV' if IN_BROWSER else 'LaTeX, CSV, PDF'})",
}
_HINT = "<br>Click to watch a typical run (seed %{customdata[0]}) in Live"
_NO_NEW_SWEEP = "This comparison was made in advance. Another needs the installed lcsvne."
_CHIPS = {Verdict.HOLDS: "accepted", Verdict.FAILS: "blocked", Verdict.OPEN: "open"}


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    message = ""
    try:
        state = check(CompareState, command.state or {})
        planned(state.form)
    except InputError as error:
        state, message = CompareState(), f"This tab's comparison could not be restored ({error})."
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
    download = _file(context.wanted, watch.sweep, rows) if context.wanted else None
    own = filter(store.NAME.fullmatch, (context.offered or "", state.form.scenario))
    networks = {name: store.heading(name)[0] for name in own}
    frame |= _frame(state, watch.sweep, rows, queued)
    return reply(command, state, message, download=download, networks=networks, **frame)


def _file(wanted: Download, sweep: Sweep, rows: list[Row]) -> dict[str, str]:
    if wanted.name == RESULTS:
        return {"name": wanted.name, "text": results_csv(sweep, rows)}
    if wanted.name == REPORT:
        return {"name": wanted.name, "text": report_html(sweep, rows, wanted.against)}
    files = files_of(Summary(sweep, rows, wanted.against), with_figures=not IN_BROWSER)
    return {"name": wanted.name, "base64": b64encode(zipped(files)).decode()}


def _frame(state: CompareState, sweep: Sweep, rows: list[Row], queued: bool) -> dict[str, Any]:
    findings = verdicts(sweep, rows)
    failing = figures.UNDER_FAILURES if sweep.workload.failing else {}
    curves = {
        "figures": figures.CHARTS,
        "failures": {f"failing_{name}": chart for name, chart in failing.items()},
        "costs": figures.costs_in(rows) or dict(list(figures.COSTS.items())[:2]),
    }.get(state.tab, {})
    charts = {name: figures.curves(sweep, rows, chart, _HINT) for name, chart in curves.items()}
    if state.tab == "causes":
        charts["causes"] = figures.causes(sweep, rows)
    return {
        "algorithms": sweep.algorithms,
        "charts": {f"sweep_{name}": chart for name, chart in charts.items()},
        "panels": {
            "sweep_headline": _summary(state.status, sweep, rows, queued),
            "sweep_controls": _controls(state.status, sweep, rows),
            "sweep_tabs": group(*tabs(_TABS, "tab", state.tab)),
            "trade_off": _trade_off(sweep, rows),
            "claims": _claims(sweep, findings),
        },
    }


def _summary(status: str, sweep: Sweep, rows: list[Row], queued: bool) -> Node:
    """Which algorithm did best and by how much; before that, what is going on."""
    done = f"{len(rows)} of {counted(len(sweep.jobs), 'run')}"
    network = sweep.place
    kicker = {"running": f"Running, {done} done", "stopped": f"Stopped with {done} kept"}
    found = standings(rows)
    if status == "new":
        title = "Which algorithm turns the fewest requests away? Press Run to find out."
        loads = counted(len(sweep.loads), "load")
        detail = (
            f"It tries {listed(sweep.algorithms, 7)} on the same requests, "
            f"at {loads} with {counted(sweep.seeds, 'seed')} each."
        )
    elif queued:
        title, detail = "Waiting for an earlier comparison.", "The server runs one at a time."
    elif found:
        title, detail = found
        title = f"So far {title}" if status != "done" else title
    else:
        title = "No results yet."
        detail = "The curves fill in as runs finish; the other views stay usable."
    if status == "stopped":
        detail += " Press Run to go on."
        detail += " A sweep starts over once a plug-in's code has changed." * bool(sweep.plugins)
    if failures := [result for result in rows if "error" in result]:
        first = f"{Job.of(failures[0])}: {failures[0]['error']}"
        detail += f" {counted(len(failures), 'run')} failed, such as {first}"
    stage = kicker.get(status, "Done" if status == "done" else "Compare")
    return headline(f"{stage} · {network}", title, detail, terms=Terms(OF_STUDIES))


def _controls(status: str, sweep: Sweep, rows: list[Row]) -> Node:
    total = len(sweep.jobs)
    act = (
        button("Cancel", "cancel", kind="wide")
        if status == "running"
        else button("Run", "run", kind="wide.primary")
    )
    if IN_BROWSER:
        act = tag("p", _NO_NEW_SWEEP)
    files = (
        button(label, "download", name, disabled=not rows, title=name)
        for name, label in _SAVES.items()
    )
    return group(
        act,
        tag("progress", value=len(rows), max=total, aria_label="Runs done"),
        tag("p", f"{len(rows)} of {counted(total, 'run')}"),
        tag("div.files", *files),
    )


def _trade_off(sweep: Sweep, rows: list[Row]) -> Node:
    if not sweep.workload.failing:
        advice = f" Set “{LABELS['mtbf']}” to 10, say, and press Run." * (not IN_BROWSER)
        return tag("p.hint", f"Nothing fails in this comparison.{advice}")
    load = sweep.loads[-1]
    found = [samples(rows, chart.metric) for chart in figures.UNDER_FAILURES.values()]
    lines = []
    for name in sweep.algorithms:
        seeds = [list(by_algorithm.get(name, {}).get(load, {}).values()) for by_algorithm in found]
        earned, running, moves = (fmean(values) if values else None for values in seeds)
        lines.append(row(name, figure(earned, 0), nines(running), figure(moves, 0)))
    headings: list[Node] = [
        term("Load", f"At load {figure(load)}"),
        term("Time-average revenue", "Revenue"),
        term("Availability", "Time running"),
        term("Migrations", "Nodes moved"),
    ]
    return table("claims.trade", headings, lines)


def _claims(sweep: Sweep, findings: list[JudgedClaim]) -> Node:
    if not sweep.tests_claims:
        return tag(
            "p.hint",
            "The paper makes its claims for its own set-up, so this sweep cannot settle them. "
            f"Choose “{PRESETS[PAPER].title}”, with no delay limit, to test them.",
        )
    rows = [
        row(Terms(OF_STUDIES)(claim), tag(f"span.chip.{_CHIPS[verdict]}", str(verdict)), evidence)
        for claim, verdict, evidence in findings
    ]
    tally = Counter(finding.verdict for finding in findings)
    method = (
        f"Borne out: {tally[Verdict.HOLDS]} of {len(findings)}. A claim holds if the difference, "
        "on the same requests and averaged over the loads, is beyond chance (95% confidence), "
        "and no single load reverses it. SE and Full-P are rebuilt from their descriptions."
    )
    headings: list[Node] = ["The paper says (Section IV-D)", "Verdict", "Evidence"]
    return group(table("claims", headings, rows), tag("p.hint", method))
