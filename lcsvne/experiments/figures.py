"""A sweep's charts, as plain Plotly figures. The report and the dashboard show the same."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from lcsvne.experiments.claims import BLOCKING, R_L, R_N, REVENUE
from lcsvne.experiments.engine import base_of
from lcsvne.experiments.statistics import estimate, samples
from lcsvne.experiments.sweep import Row, Sweep
from lcsvne.experiments.timing import DECISION_TIME
from lcsvne.model.embedding import Cause, causes_under
from lcsvne.model.risks import ANY_FACILITY
from lcsvne.pages import FONT
from lcsvne.registry.plugins import algorithms, find_algorithm

Figure = dict[str, Any]
SYMBOLS = {  # by Plotly's names, with matplotlib's
    "circle": "o", "square": "s", "diamond": "D", "triangle-up": "^", "x": "X", "star": "*",
    "cross": "P", "triangle-down": "v", "triangle-left": "<", "triangle-right": ">",
    "pentagon": "p", "diamond-tall": "d", "hexagon": "h",
}  # fmt: skip
_CAUSES = {  # the words, the colour and the pattern of each
    Cause.BANDWIDTH: ("links too full", "#8a34b5", ""),
    Cause.MATCHING: ("too few data centres to go round", "#c9a0de", "/"),
    Cause.CANDIDATES: ("a node has too few data centres with room", "#4a5568", "."),
    Cause.RISK: ("would not survive a failure", "#134e5e", "x"),
    Cause.DELAY: ("a link would be too slow", "#3d8f5f", "-"),
}
_LOAD = "Load: networks wanted at once (Erlangs)"
_PER_BACKUP = "Working per backup unit"
_PER_UNIT = "Revenue per unit reserved"


class Chart(NamedTuple):
    metric: str
    title: str
    axis: str
    scale: float
    digits: str
    heading: str  # says all by itself, for a table's column or a figure without a title
    symbol: str = ""  # the paper's


CHARTS = {  # in the order of the paper's figures
    "blocking": Chart(
        BLOCKING, "Requests turned away", "Blocked (%)", 100, ".1f", "Blocking probability (%)"
    ),
    "revenue": Chart(
        REVENUE, "Revenue earned", "Per unit of time", 1, ",.0f", "Time-average revenue"
    ),
    "r_n": Chart(
        R_N, "Sharing of node backups", _PER_BACKUP, 1, ".3f", "Node protection efficiency", "r_N"
    ),
    "r_l": Chart(
        R_L, "Sharing of link backups", _PER_BACKUP, 1, ".3f", "Link protection efficiency", "r_L"
    ),
}
UNDER_FAILURES = {
    "revenue": CHARTS["revenue"],
    "availability": Chart(
        "availability", "Time that networks run", "Availability (%)", 100, ".3f", "Availability (%)"
    ),
    "migrations": Chart(
        "migrations", "Nodes moved to a backup", "Migrations per run", 1, ",.0f",
        "Migrations per run",
    ),
}  # fmt: skip
COSTS = {
    "r2c": Chart(
        "revenue_to_cost", "Revenue to cost, without backups", _PER_UNIT, 1, ".3f",
        "Revenue to cost",
    ),
    "r2c_whole": Chart(
        "revenue_to_cost_with_backups", "Revenue to cost, with backups", _PER_UNIT, 1, ".3f",
        "Revenue to cost with backups",
    ),
    "delay": Chart(
        "path_delay_ms", "Delay between two nodes", "Milliseconds", 1, ".2f", "Path delay (ms)"
    ),
    "detour": Chart(
        "failover_path_delay_ms", "Delay after moving to a backup", "Milliseconds", 1, ".2f",
        "Delay after a failover (ms)",
    ),
    "held": Chart(
        "lifetime_revenue", "Revenue, if paid by time stayed", "Revenue × lifetime, per run", 1,
        ",.0f", "Revenue × lifetime",
    ),
    "time": Chart(
        DECISION_TIME, "Time to decide on a request", "Milliseconds of CPU time", 1, ",.3f",
        "CPU time per decision (ms)",
    ),
}  # fmt: skip
ACCEPTANCE = Chart(  # what most papers give in place of blocking; see `with_acceptance`
    "acceptance_ratio", "Requests accepted", "Accepted (%)", 100, ".1f", "Acceptance ratio (%)"
)
_PAPERS_FIGURES = {chart: number for number, chart in enumerate(CHARTS.values(), 4)}


def costs_in(rows: Sequence[Row]) -> dict[str, Chart]:
    """Those of `COSTS` that some row has a value for. Delays need a geographic substrate."""
    return {
        name: chart for name, chart in COSTS.items() if any(row.get(chart.metric) for row in rows)
    }


def charts_of(sweep: Sweep, rows: Sequence[Row]) -> dict[str, Chart]:
    """All the charts of curves that a sweep has, in the report's order."""
    wanted = CHARTS
    if sweep.workload.failing:  # beside the revenue
        wanted = {"blocking": wanted["blocking"], **UNDER_FAILURES, **wanted}
    return wanted | costs_in(rows)


def with_acceptance(rows: Sequence[Row]) -> list[Row]:
    return [
        row if row.get(BLOCKING) is None else row | {ACCEPTANCE.metric: 1 - row[BLOCKING]}
        for row in rows
    ]


def curves(sweep: Sweep, rows: Sequence[Row], chart: Chart, hint: str = "") -> Figure:
    """Means with 95% intervals. A point's custom data names the run nearest to its mean."""
    found, traces = samples(rows, chart.metric), list[dict[str, Any]]()
    for name, symbol in _symbols(sweep.algorithms).items():
        loads, colour = found.get(name, {}), find_algorithm(name).colour
        means, margins, about = [], [], []
        for seeds in loads.values():
            mean, margin = estimate(list(seeds.values()))
            typical = min(seeds, key=lambda seed: abs(seeds[seed] - mean))
            spread = "" if math.isinf(margin) else f" ± {margin * chart.scale:{chart.digits}}"
            means.append(mean * chart.scale)
            margins.append(margin * chart.scale if spread else None)
            about.append([typical, f"{spread} from {len(seeds)} of {sweep.seeds} seeds"])
        traces.append(  # the closing gap keeps a curve without points in the legend
            {
                "name": name, "x": [*loads, None], "y": [*means, None], "customdata": about,
                "mode": "lines+markers", "line": {"color": colour, "width": 1.8},
                "marker": {"size": 7, "symbol": symbol},
                "error_y": {"array": margins, "thickness": 1, "width": 3, "color": colour},
                "hovertemplate": f"{name} at %{{x}} Erlangs<br>%{{y:{chart.digits}}}"
                f"%{{customdata[1]}}{hint}<extra></extra>",
            }
        )  # fmt: skip
    note = ""
    if number := _PAPERS_FIGURES.get(chart):
        is_same = sweep.tests_claims and not sweep.workload.failing
        source = f"{'' if is_same else 'as in '}Fig. {number}"
        note = f" ({', '.join(filter(None, (chart.symbol, source)))})"
    layout = _layout(chart.title, _LOAD, chart.axis, note)
    layout["uirevision"] = sweep.model_dump_json(exclude={"substrate"})  # zoom outlasts new rows
    room = 0.05 * (sweep.loads[-1] - sweep.loads[0]) or 1
    layout["xaxis"]["range"] = [sweep.loads[0] - room, sweep.loads[-1] + room]
    layout["meta"] = {"heading": chart.heading}
    heights = [y for trace in traces for y in trace["y"][:-1]]
    if chart.metric == DECISION_TIME and any(heights):  # they lie orders of magnitude apart
        powers = [math.log10(height) for height in heights if height]
        layout["yaxis"] |= {"type": "log", "range": [min(powers) - 0.35, max(powers) + 0.35]}
        layout["yaxis"]["dtick"] = "D2"  # 1, 2, 5, 10
        layout["yaxis"]["minorloglabels"] = "complete"
    elif heights:
        # With two seeds an interval can be huge. It runs off the chart rather than flatten it.
        top = min(1.5 * max(heights), 100 if chart.scale == 100 else math.inf) or 1
        layout["yaxis"]["autorangeoptions"] = {"clipmin": 0.5 * min(heights), "clipmax": top}
        if chart.metric in (BLOCKING, REVENUE, "migrations"):
            layout["yaxis"]["autorangeoptions"] = {"minallowed": 0, "clipmax": top}
    else:
        layout["yaxis"] |= {"range": [0, 1], "showticklabels": False}
    return {"data": traces, "layout": layout}


def _symbols(names: Sequence[str]) -> dict[str, str]:
    """Give each its usual marker, or the next that is free. "GRC+Pool" gets GRC's, hollow."""
    order, shapes, given = list(algorithms()), list(SYMBOLS), dict[str, str]()
    for base in dict.fromkeys(map(base_of, names)):
        usual = order.index(base) % len(shapes)
        free = (shape for shape in shapes[usual:] + shapes if shape not in given.values())
        given[base] = next(free, shapes[usual])
    return {name: given[base_of(name)] + "-open" * (name not in given) for name in names}


def causes(sweep: Sweep, rows: Sequence[Row]) -> Figure:
    """The share of requests that each cause blocked, as a mean over the seeds."""
    points: dict[tuple[str, float], list[Row]] = {
        (name, load): [] for name in sweep.algorithms for load in sweep.loads
    }
    for row in rows:
        if row.get("requests"):
            points[row["algorithm"], row["load"]].append(row)

    def share(cause: Cause, runs: list[Row]) -> float | None:
        shares = [100 * run["blocked_by"].get(cause, 0) / run["requests"] for run in runs]
        return fmean(shares) if shares else None

    x = [[name for name, _ in points], [f"{load:g}" for _, load in points]]
    traces = [
        {
            "type": "bar", "name": words, "x": x,
            "y": [share(cause, runs) for runs in points.values()],
            "marker": {"color": colour, "pattern": {"shape": shape, "fillmode": "overlay"}},
            "hovertemplate": f"%{{x}} Erlangs<br>%{{y:.2f}}% blocked: {words}<extra></extra>",
        }
        for cause, (words, colour, shape) in _CAUSES.items()
        if cause in causes_under(ANY_FACILITY)
        or any(cause in row.get("blocked_by", ()) for row in rows)
    ]  # fmt: skip
    layout = _layout("Why requests were turned away", _LOAD, "Blocked (%)")
    layout["legend"] |= {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"}
    layout["yaxis"] |= {"rangemode": "nonnegative"}
    layout["xaxis"] |= {"automargin": True, "type": "multicategory"}
    return {"data": traces, "layout": layout | {"barmode": "stack"}}


def _layout(title: str, across: str, up: str, note: str = "") -> dict[str, Any]:
    def axis(text: str) -> dict[str, Any]:
        return {"title": {"text": text, "standoff": 6}, "gridcolor": "#eef1f5", "zeroline": False}

    return {
        "title": {"text": f"<b>{title}</b>{note}", "x": 0.02, "font": {"size": 14}},
        "margin": {"l": 56, "r": 8, "t": 38, "b": 42},
        "font": {"family": FONT, "size": 12, "color": "#1b2433"},
        "paper_bgcolor": "#ffffff",
        "plot_bgcolor": "#ffffff",
        "hovermode": "closest",
        "showlegend": True,
        "legend": {"font": {"size": 12}, "y": 0.5},
        "xaxis": axis(across),
        "yaxis": axis(up),
    }
