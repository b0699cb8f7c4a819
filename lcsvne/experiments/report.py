"""results.csv and report.html."""

import csv
import io
import shlex
from collections.abc import Sequence
from pathlib import Path

from lcsvne.experiments import claims, figures
from lcsvne.experiments.folder import REPORT, RESULTS
from lcsvne.experiments.sweep import Job, Row, Sweep
from lcsvne.experiments.tables import Summary
from lcsvne.formats.text import writing
from lcsvne.model.embedding import Cause, SolverStatus
from lcsvne.pages import render
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.metrics import Metrics
from lcsvne.workload.parameters import RANDOM_SUBSTRATE

_NAMES = list(Metrics.__annotations__)
_SELDOM = Cause.RISK, Cause.DELAY  # these get a column only in a sweep that can have them
COLUMNS = [  # later ones come last, so that no older column moves
    *Job._fields,
    *_NAMES[: _NAMES.index("blocked_by")],
    *(f"blocked_by_{cause}" for cause in Cause if cause not in _SELDOM),
    "warm_up_requests",
    "error",
    "availability",
    "migrations",
    *(f"solver_{status}" for status in SolverStatus),
    *_NAMES[_NAMES.index("cost") :],
]


def results_csv(sweep: Sweep, rows: Sequence[Row]) -> str:
    """The results as CSV, a row per run. An error starts with its type, so it is no formula."""
    text = io.StringIO()
    met = (cause for cause in _SELDOM if any(cause in row.get("blocked_by", ()) for row in rows))
    columns = COLUMNS + [f"blocked_by_{cause}" for cause in met]
    table = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    table.writeheader()
    for row in sorted(
        rows, key=lambda row: (sweep.algorithms.index(row["algorithm"]), Job.of(row))
    ):
        counts = {
            f"{name}_{key}": count
            for name in ("blocked_by", "solver")
            for key, count in row.get(name, {}).items()
        }
        table.writerow({**row, **counts, "load": _number(row["load"])})
    return text.getvalue()


def parameters(sweep: Sweep) -> dict[str, str]:
    """Every option of `lcsvne sweep` that the rows depend on."""
    unused = {"load", *(() if sweep.is_papers else RANDOM_SUBSTRATE)}
    fields = sweep.model_dump(exclude={"format", "version", "substrate", "workload", "plugins"})
    shown = {}
    for name, value in (fields | sweep.workload.model_dump(exclude=unused)).items():
        parts = map(_number, value if isinstance(value, tuple) else [value])
        shown["--" + name.replace("_", "-")] = ("," if name in fields else "-").join(parts)
    return shown


def report_html(sweep: Sweep, rows: Sequence[Row], against: str | None = None) -> str:
    """The report as one file that needs no network: Plotly is inside it."""
    wanted = figures.charts_of(sweep, rows)
    charts = {name: figures.curves(sweep, rows, chart) for name, chart in wanted.items()}
    summary = Summary(sweep, rows, against)
    options = parameters(sweep)
    if summary.against != sweep.algorithms[0]:
        options["--against"] = summary.against
    return render(
        "lcsvne.experiments/report.html",
        sweep=sweep,
        standings=claims.standings(rows),
        summaries={name: find_algorithm(name).summary for name in sweep.algorithms},
        done=sum("error" not in row for row in rows),
        failures=[(Job.of(row), row["error"]) for row in rows if "error" in row],
        versions=", ".join(sorted({str(row.get("lcsvne")) for row in rows})),
        charts=charts | {"causes": figures.causes(sweep, rows)},
        tables=list(summary.tables()) if summary.charts else [],
        against=options.get("--against"),
        findings=claims.verdicts(sweep, rows),
        command=shlex.join(["lcsvne", "sweep", *(p for pair in options.items() for p in pair)]),
        plan=sweep.model_dump_json(indent=2),
    )


def write_outputs(folder: Path, sweep: Sweep, rows: Sequence[Row], against: str | None) -> None:
    with writing(folder / RESULTS) as file:
        file.write(results_csv(sweep, rows))
    with writing(folder / REPORT) as file:
        file.write(report_html(sweep, rows, against))


def _number(value: object) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
