"""The Plotly figures of `figures`, drawn again as vector PDF for one column of a paper.

Markers, dashes and hatching tell the series apart without colour. The title is left to the caption.
"""

import io
import math
import threading
from itertools import cycle
from typing import Any

import matplotlib.figure
import matplotlib.style
import numpy as np
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from lcsvne.experiments.figures import SYMBOLS, Figure

_WIDTH = 3.5  # inches: a column of IEEE's
_STYLE = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # like Times; both come with matplotlib
    "font.size": 9,
    "legend.fontsize": 8,
    "axes.titlesize": 8,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "text.parse_math": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.88",
    "grid.linewidth": 0.4,
    "hatch.linewidth": 0.4,
    "legend.frameon": False,
    "legend.columnspacing": 1.0,
    "legend.handletextpad": 0.4,
    "legend.labelspacing": 0.3,
    "legend.borderpad": 0,
}
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (2, 2), (4, 1, 1, 1, 1, 1))
_FILLS = {
    "": ("0.35", ""),
    "/": ("white", "//////"),
    ".": ("0.8", ""),
    "x": ("white", "xxxxxx"),
    "-": ("0.65", "------"),
}
_LEGEND_LINE = 0.15  # inches
_drawing = threading.Lock()  # matplotlib's style is global, and a server has threads


def pdf(figure: Figure) -> bytes:
    """Draw a figure of `figures.curves` or `figures.causes`. The same one gives the same bytes."""
    traces, layout = figure["data"], figure["layout"]
    with _drawing, matplotlib.style.context(["default", _STYLE]):
        page = matplotlib.figure.Figure(layout="constrained")
        if "barmode" in layout:
            _bars(page, traces, layout)
        elif len({x for trace in traces for x in trace["x"][:-1]}) == 1:
            _dots(page, traces, layout)
        else:
            _curves(page, traces, layout)
        page.savefig(content := io.BytesIO(), format="pdf", metadata={"CreationDate": None})
    return content.getvalue()


def _curves(page: Any, traces: list[Figure], layout: Figure) -> None:
    axes = page.subplots()
    lines = [
        axes.errorbar(
            trace["x"][:-1], trace["y"][:-1], _margins(trace), dashes=dashes, **_look(trace)
        )[0]
        for trace, dashes in zip(traces, cycle(_DASHES))
    ]
    axes.set(xlabel=layout["xaxis"]["title"]["text"], xlim=layout["xaxis"]["range"])
    axes.set_ylabel(layout["meta"]["heading"])
    _scale(axes, "y", layout)
    _legend(page, lines, [trace["name"] for trace in traces], height=2.1)


def _dots(page: Any, traces: list[Figure], layout: Figure) -> None:
    """One load makes no curve, so each algorithm gets a line of its own."""
    page.set_size_inches(_WIDTH, 0.6 + 0.18 * len(traces))
    axes = page.subplots()
    for line, trace in enumerate(traces):
        if means := trace["y"][:-1]:
            axes.errorbar(means, [line], xerr=_margins(trace), **_look(trace))
    axes.set_yticks(range(len(traces)), [trace["name"] for trace in traces])
    axes.set(xlabel=layout["meta"]["heading"], ylim=(len(traces) - 0.5, -0.5))
    _scale(axes, "x", layout)


def _bars(page: Any, traces: list[Figure], layout: Figure) -> None:
    """A small panel for each algorithm, with a stack for each load."""
    owners, loads = map(np.array, traces[0]["x"])
    names = list(dict.fromkeys(owners))
    across = min(
        len(names), 3 if max(map(len, names)) < 16 else 2 if max(map(len, names)) < 24 else 1
    )
    down = math.ceil(len(names) / across)
    panels = page.subplots(down, across, sharey=True, squeeze=False).ravel()
    for axes, name in zip(panels, names, strict=False):
        own, stacks = owners == name, []
        places, below = np.arange(own.sum()), np.zeros(own.sum())
        for trace in traces:
            heights = np.nan_to_num(np.array(trace["y"], float)[own])
            grey, hatch = _FILLS[trace["marker"]["pattern"]["shape"]]
            stacks.append(
                axes.bar(places, heights, bottom=below, fc=grey, hatch=hatch, ec="black", lw=0.3)
            )
            below = below + heights
        step = math.ceil(len(places) / 4)
        axes.set_xticks(places[::step], loads[own][::step])
        axes.set_title(name, pad=2)
        axes.grid(axis="y")
    panels[0].set_ylim(bottom=0)
    for axes in panels[len(names) :]:
        axes.remove()
    page.supxlabel(layout["xaxis"]["title"]["text"], size="medium")
    page.supylabel(layout["yaxis"]["title"]["text"], size="medium")
    _legend(page, stacks, [trace["name"] for trace in traces], height=0.5 + down)


def _margins(trace: Figure) -> Any:
    return np.array(trace["error_y"]["array"], float)  # None, from one seed, draws no bar


def _look(trace: Figure) -> dict[str, Any]:
    symbol, colour = trace["marker"]["symbol"], trace["line"]["color"]
    return {
        "color": colour, "linewidth": 0.9, "elinewidth": 0.5, "capsize": 1.5,
        "marker": SYMBOLS[symbol.removesuffix("-open")], "markeredgewidth": 0.6,
        "markersize": 6.5 if symbol.startswith("star") else 4.5,
        "markerfacecolor": "white" if symbol.endswith("-open") else colour,
    }  # fmt: skip


def _scale(axes: Any, side: str, layout: Figure) -> None:
    """Give the axis of the values, "x" or "y", the scale and the limits that Plotly's has."""
    axis, wanted = getattr(axes, f"{side}axis"), layout["yaxis"]
    axes.grid(axis=side)
    if wanted.get("type") == "log":
        low, high = (10**power for power in wanted["range"])
        axes.set(**{f"{side}scale": "log"})
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
    else:
        limits, (low, high) = wanted["autorangeoptions"], axis.get_view_interval()
        low = limits.get("minallowed", max(low, limits.get("clipmin", low)))
        high = min(high, limits["clipmax"])
    room = 0.0 if wanted.get("type") == "log" else 0.02 * (high - low)  # for a marker at a limit
    axes.set(**{f"{side}lim": (low - room, high + room)})


def _legend(page: Any, handles: list[Any], names: list[str], height: float) -> None:
    """Put the legend above `height` inches of chart, in as many columns as fit."""
    columns = max(min(64 // (max(map(len, names)) + 9), len(names)), 1)
    lines = math.ceil(len(names) / columns)
    page.set_size_inches(_WIDTH, height + _LEGEND_LINE * lines)
    page.legend(
        handles,
        names,
        loc="outside upper center",
        ncols=math.ceil(len(names) / lines),
        handlelength=2.8,
    )
