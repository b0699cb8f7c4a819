"""The Compare view's text: progress, controls and the paper's claims."""

import re
from collections import Counter
from statistics import fmean

from dashboard.ui.markup import Node, button, group, row, table, tag, term
from lcsvne.experiments.claims import Finding, Verdict
from lcsvne.experiments.figures import UNDER_FAILURES
from lcsvne.experiments.folder import REPORT, RESULTS
from lcsvne.experiments.statistics import samples
from lcsvne.experiments.sweep import Job, Row, Sweep
from lcsvne.wording import counted, figure, nines
from lcsvne.workload.catalogue import PAPER, PRESETS

_CHIPS = {Verdict.HOLDS: "accepted", Verdict.FAILS: "blocked", Verdict.OPEN: "open"}


def sentence(
    status: str, sweep: Sweep, rows: list[Row], findings: list[Finding], queued: bool
) -> Node:
    done, tally = (
        f"{len(rows)} of {counted(len(sweep.jobs), 'run')}",
        Counter(f.verdict for f in findings),
    )
    verdicts = ", ".join(f"{verdict} ({tally[verdict]})" for verdict in Verdict)
    verdicts = f"The paper's claims: {verdicts}."
    if tally[Verdict.OPEN] == len(findings):
        verdicts = "It settles none of the paper's claims; that tab says what each needs."
    text = {
        "new": "Press Run to repeat the paper's evaluation, or choose another on the left.",
        "running": f"{done} done. The curves fill in as runs finish; the other views stay usable.",
        "stopped": f"Stopped with {done} kept. Run goes on from there.",
        "done": f"{PRESETS[sweep.topology].title} is done. {verdicts}",
    }[status]
    if queued:
        text = f"{done} done. The server runs one sweep at a time, and an earlier one has the turn."
    if failures := [own for own in rows if "error" in own]:
        first = f"{Job.of(failures[0])}: {failures[0]['error']}"
        text += f" {counted(len(failures), 'run')} failed, such as {first}"
    return tag("p", text, title=text)


def controls(status: str, sweep: Sweep, rows: list[Row]) -> Node:
    total = len(sweep.jobs)
    act = (
        button("Cancel", "cancel", kind="wide")
        if status == "running"
        else button("Run", "run", kind="wide.primary")
    )
    files = (
        button(name, "download", name, disabled=not rows, title=f"Save {name}")
        for name in (RESULTS, REPORT)
    )
    return group(
        act,
        tag("progress", value=len(rows), max=total, aria_label="Runs done"),
        tag("p", f"{len(rows)} of {counted(total, 'run')}"),
        tag("div.files", *files),
    )


def trade_off(sweep: Sweep, rows: list[Row]) -> Node:
    if not sweep.workload.mtbf:
        return tag("p.hint", "Nothing fails in this sweep. Set MTBF to 10, say, and press Run.")
    load, found = sweep.loads[-1], [samples(rows, own.metric) for own in UNDER_FAILURES.values()]
    lines = []
    for name in sweep.algorithms:
        seeds = [list(own.get(name, {}).get(load, {}).values()) for own in found]
        earned, running, moves = (fmean(values) if values else None for values in seeds)
        lines.append(row(name, figure(earned, 0), nines(running), figure(moves, 0)))
    headings: list[Node] = [
        f"At {figure(load)} Erlangs",
        "Revenue",
        term("Availability"),
        term("Migrations"),
    ]
    return table("claims.trade", headings, lines)


def claims(sweep: Sweep, findings: list[Finding]) -> Node:
    rows = [
        row(_with_subscripts(claim), tag(f"span.chip.{_CHIPS[verdict]}", str(verdict)), evidence)
        for claim, verdict, evidence in findings
    ]
    method = (
        "An ordering holds if every paired difference, averaged over the loads, is above zero with "
        "95% confidence, and no single load reverses it. SE and Full-P are reconstructions."
    )
    if sweep.topology != PAPER:
        method += " The paper makes these claims for its own set-up only."
    return group(
        table("claims", ["Section IV-D says", "Verdict", "Evidence"], rows), tag("p.hint", method)
    )


def _with_subscripts(text: str) -> Node:
    parts = re.split(r"_(\w)", text)
    return group(*(tag("sub", part) if number % 2 else part for number, part in enumerate(parts)))
