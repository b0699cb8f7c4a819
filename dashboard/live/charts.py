"""The live charts, as plain Plotly figures."""

import math
from typing import Any

import numpy as np

from dashboard.live.scene import Scene
from lcsvne.drawing import palette
from lcsvne.model.numbers import Floats, Ints
from lcsvne.pages import FONT
from lcsvne.simulation import metrics
from lcsvne.simulation.metrics import ACCEPTED
from lcsvne.simulation.schedule import Kind

Figure = dict[str, Any]

_POINTS = 250
_STEEPEST = 3  # times the later peak
_MOST_OUTAGES = 100
_MOST_LINES = 8  # more would hide the curves, so they become ticks


def blocking(scenes: list[Scene]) -> Figure:
    curves = []
    for arrivals, tallies in map(_thinned, scenes):
        curves.append((arrivals, 100 * (1 - tallies[:, ACCEPTED] / arrivals)))
    top = max(share.max(initial=5) for _, share in curves)
    return _chart(scenes, curves, "%", "%{y:.1f}%", top)


def revenue(scenes: list[Scene]) -> Figure:
    curves = []
    for arrivals, tallies in map(_thinned, scenes):
        times = scenes[0].replay.scenario.requests.arrival[arrivals - 1]
        rate = metrics.revenue(tallies[times > 0]) / times[times > 0]
        start = _after_spike(rate)
        curves.append((arrivals[times > 0][start:], rate[start:]))
    top = max(rate.max(initial=1) for _, rate in curves)
    return _chart(scenes, curves, "", "%{y:,.0f}", top)


def _after_spike(rate: Floats) -> int:
    """Where the curve starts. The first arrivals, divided by almost no time, could flatten it."""
    later_peak = rate[min(len(rate) // 5, 20) :].max(initial=0)
    return int(np.flatnonzero(rate > _STEEPEST * later_peak).max(initial=-1)) + 1


def _thinned(scene: Scene) -> tuple[Ints, Floats]:
    count = scene.moment.arrivals
    arrivals = np.linspace(1, count, min(count, _POINTS)).round().astype(np.int64)
    return arrivals, scene.replay.tallies(count)[arrivals - 1]


def _chart(
    scenes: list[Scene], curves: list[tuple[Ints, Floats]], unit: str, hover: str, top: float
) -> Figure:
    axis = {"gridcolor": palette.GRID, "zeroline": False, "fixedrange": True, "nticks": 4}
    traces = [
        {
            "x": x.tolist(),
            "y": y.round(4).tolist(),
            "name": scene.replay.algorithm.name,
            "mode": "lines+markers" if len(x) < 20 else "lines",
            "line": {
                "color": scene.replay.algorithm.colour,
                "width": 2,
                "dash": "5px,2px" if scene.is_rival else "solid",
            },
            "hovertemplate": f"%{{fullData.name}}: {hover} after %{{x:,}} requests<extra></extra>",
        }
        for scene, (x, y) in zip(scenes, curves, strict=True)
    ]
    scene = scenes[0]
    end = max(scene.moment.arrivals, 4)
    has_legend = len(scenes) > 1
    layout = {
        "margin": {"l": 38, "r": 6, "t": 28 if has_legend else 6, "b": 20, "autoexpand": False},
        "font": {"family": FONT, "size": 12, "color": palette.MUTED},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "dragmode": False,
        "showlegend": has_legend,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hovermode": "x",
        "xaxis": {**axis, "showgrid": False, "range": [0, end * 1.04]},
        "yaxis": {**axis, **_ticks(1.12 * top, unit), "range": [-0.02 * top, 1.12 * top]},
        "shapes": _outages(scene),
    }
    return {"data": traces, "layout": layout}


def _ticks(top: float, unit: str) -> dict[str, list[Any]]:
    """At most four round numbers from 0 up to `top`, which is 1 or more."""
    power = 10 ** math.floor(math.log10(top / 3))
    step = next(power * times for times in (1, 2, 5, 10) if 4 * power * times > top)
    values = [step * number for number in range(int(top / step) + 1)]
    size, suffix = next(pair for pair in ((1e6, "M"), (1e3, "k"), (1, "")) if pair[0] <= top)
    texts = [f"{value / size:g}{suffix if value else ''}{unit}" for value in values]
    return {"tickvals": values, "ticktext": texts}


def _outages(scene: Scene) -> list[dict[str, Any]]:
    past = [event for event in scene.replay.outages if event.position <= scene.moment.position]
    shapes, few = [], len(past) <= _MOST_LINES
    for event in past[-_MOST_OUTAGES:]:
        x, fails = scene.replay.arrivals_by(event.position), event.kind == Kind.FAILURE
        if not (fails or few):
            continue
        colour = palette.FAILED if fails else palette.MUTED
        shapes.append(
            {
                "type": "line", "name": event.kind.name.lower(),
                "x0": x, "x1": x, "y0": 0 if few else 0.95, "y1": 1, "yref": "paper",
                "line": {"color": colour, "width": 1.5, "dash": "solid" if fails else "dot"},
            }
        )  # fmt: skip
    return shapes
