"""A sweep's means and paired differences with their intervals: as CSV, and as tables to read."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from itertools import product
from statistics import fmean
from typing import NamedTuple

from lcsvne.errors import InputError
from lcsvne.experiments import figures
from lcsvne.experiments.figures import Chart
from lcsvne.experiments.statistics import Estimate, estimate, samples
from lcsvne.experiments.sweep import Row, Sweep
from lcsvne.experiments.timing import DECISION_TIME
from lcsvne.formats.validation import shown
from lcsvne.wording import DASH, counted, figure

_IN_TABLES = ("acceptance", "revenue", "r2c", "r2c_whole", "availability", "time")  # of the charts
_ESTIMATE = ("seeds", "mean", "margin", "low", "high")
_DIFFERENCE = ("paired_seeds", "difference", *(f"difference_{name}" for name in _ESTIMATE[2:]))


class Cell(NamedTuple):
    """A number as it is written."""

    mean: str = DASH
    margin: str = ""
    marks: str = ""  # to be raised


class Table(NamedTuple):
    name: str
    caption: str
    headings: list[str]
    lines: dict[str, list[Cell]]  # by algorithm


def reference(sweep: Sweep, name: str | None) -> str:
    """The algorithm that the others are held against: `name` in any case, or the sweep's first."""
    for algorithm in sweep.algorithms:
        if not name or algorithm.casefold() == name.strip().casefold():
            return algorithm
    raise InputError(
        f"against: should be one of the sweep's algorithms ({', '.join(sweep.algorithms)}), "
        f"not {shown(name)}"
    )


class Summary:
    """The samples of a sweep, one per seed. A `load` of None stands for the mean over all loads."""

    def __init__(self, sweep: Sweep, rows: Sequence[Row], against: str | None = None) -> None:
        self.sweep = sweep
        self.against = reference(sweep, against)
        self.rows = figures.with_acceptance(rows)
        self.charts = {  # those that have something to show
            name: chart
            for name, chart in {
                "acceptance": figures.ACCEPTANCE,
                **figures.charts_of(sweep, rows),
            }.items()
            if samples(self.rows, chart.metric)
        }
        self._found = {
            each.metric: samples(self.rows, each.metric) for each in self.charts.values()
        }

    def values(self, metric: str, algorithm: str, load: float | None) -> dict[int, float]:
        """By seed. Over all loads, a seed that lacks one would tilt the mean, and is left out."""
        by_load = self._found[metric].get(algorithm, {})
        runs = [by_load.get(each, {}) for each in (self.sweep.loads if load is None else [load])]
        seeds = sorted(set(runs[0]).intersection(*runs))
        return {seed: fmean(run[seed] for run in runs) for seed in seeds}

    def differences(self, metric: str, algorithm: str, load: float | None) -> dict[int, float]:
        """By seed: `algorithm` minus the reference, on the very same requests."""
        if algorithm == self.against:
            return {}
        ours, theirs = (self.values(metric, name, load) for name in (algorithm, self.against))
        return {seed: ours[seed] - theirs[seed] for seed in ours if seed in theirs}

    def csv(self) -> str:
        """A row per metric, load and algorithm. A name starts with a letter, so is no formula."""
        text = io.StringIO()
        table = csv.writer(text, lineterminator="\n")
        table.writerow(["metric", "load", "algorithm", *_ESTIMATE, "against", *_DIFFERENCE])
        loads = [*self.sweep.loads, *[None] * (len(self.sweep.loads) > 1)]
        for metric, load, name in product(self._found, loads, self.sweep.algorithms):
            where = "all" if load is None else str(load).removesuffix(".0")
            own = _fields(self.values(metric, name, load))
            paired = _fields(self.differences(metric, name, load))
            if name == self.against:
                paired = [None] * len(paired)
            table.writerow([metric, where, name, *own, self.against, *paired])
        return text.getvalue()

    def tables(self, load: float | None = None) -> Iterator[Table]:
        """The means and, if there are two algorithms or more, the paired differences."""
        yield self._table(load, paired=False)
        if len(self.sweep.algorithms) > 1:
            yield self._table(load, paired=True)

    def _table(self, load: float | None, paired: bool) -> Table:
        sweep, sample = self.sweep, self.differences if paired else self.values
        names = [name for name in sweep.algorithms if not (paired and name == self.against)]
        charts = [self.charts[name] for name in _IN_TABLES if name in self.charts]
        columns = [
            _column(
                chart,
                [list(sample(chart.metric, name, load).values()) for name in names],
                sweep.seeds,
                paired,
            )
            for chart in charts
        ]
        lines = {name: [column[line] for column in columns] for line, name in enumerate(names)}
        headings = [
            chart.heading.replace("(%)", "(points)" if paired else "(%)") for chart in charts
        ]
        caption = self._caption(load, paired, [cell for column in columns for cell in column])
        name = "differences" if paired else "means"
        return Table(name if load is None else f"{name}-{load:.12g}", caption, headings, lines)

    def _caption(self, load: float | None, paired: bool, cells: list[Cell]) -> str:
        sweep = self.sweep
        loads = [figure(each, 6) for each in (sweep.loads if load is None else [load])]
        where = f"at {loads[0]} Erlangs"
        if len(loads) > 1:
            where = f"averaged over {len(loads)} loads from {loads[0]} to {loads[-1]} Erlangs"
        what = f"each algorithm minus {self.against} on the same requests," if paired else "results"
        parts = [f"{sweep.place}: {what} {where}."]
        if stretch := sweep.workload.delay_stretch:
            parts.append(f"Virtual links have limits on delay, at a stretch of {figure(stretch)}.")
        requests = counted(sweep.workload.requests, "request")
        if sweep.seeds == 1:
            parts.append(f"One seed of {requests} gives no confidence interval.")
        else:
            parts.append(
                f"Means over {sweep.seeds} seeds of {requests}, with 95% confidence intervals "
                f"({'paired ' * paired}Student's t)."
            )
        if any("*" in cell.marks for cell in cells):
            parts.append("* The interval excludes 0, with no correction for multiple comparisons.")
        if any("(" in cell.marks for cell in cells):
            parts.append("(n) Only n seeds have a result; one gives no interval.")
        if any(cell.mean == DASH for cell in cells):
            parts.append("A dash stands for no result.")
        return " ".join(parts)


def _fields(by_seed: dict[int, float]) -> list[float | None]:
    """The columns of `_ESTIMATE`."""
    if not by_seed:
        return [0, None, None, None, None]
    found = estimate(list(by_seed.values()))
    interval = [found.margin, found.low, found.high] if len(by_seed) > 1 else [None] * 3
    return [len(by_seed), found.mean, *interval]


def _column(chart: Chart, lines: list[list[float]], seeds: int, paired: bool) -> list[Cell]:
    """Write each line's sample, with up to two more decimals where a margin would read as 0."""
    found = [estimate([chart.scale * value for value in line]) if line else None for line in lines]
    usual = int(chart.digits[-2])
    needed = (_decimals(each.margin, 1) for each in found if each)
    decimals = max(usual, min(max(needed, default=0), usual + 2))

    def cell(count: int, each: Estimate) -> Cell:
        # Times lie orders of magnitude apart, so each has decimals of its own.
        places = min(_decimals(each.mean, 3), 4) if chart.metric == DECISION_TIME else decimals
        value = each.mean
        if chart.scale == 100 and value < 100:  # 100% means that nothing was lost
            value = min(value, 100 - 10**-places)
        mean = f"{value:{'+' * paired}z,.{places}f}"
        margin = f"{each.margin:,.{places}f}" if count > 1 else ""
        is_clear = paired and (each.low > 0 or each.high < 0)
        return Cell(mean, margin, "*" * is_clear + f"({count})" * (count < seeds))

    return [
        cell(len(line), each) if each else Cell() for line, each in zip(lines, found, strict=True)
    ]


def _decimals(value: float, digits: int) -> int:
    """How many decimals show that many significant digits."""
    if not 1e-9 < abs(value) < math.inf:
        return 0
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0)
