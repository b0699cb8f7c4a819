"""The live charts, as plain Plotly figures, and the figures beside them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dashboard.live import pair
from dashboard.live.scene import Scene
from dashboard.ui.markup import Node, group, tag, term
from lcsvne.drawing import palette
from lcsvne.experiments.figures import FONT, Figure
from lcsvne.model.embedding import Cause
from lcsvne.model.numbers import Floats, Ints
from lcsvne.simulation import metrics
from lcsvne.simulation.metrics import Metrics
from lcsvne.simulation.restoration import State
from lcsvne.simulation.schedule import Kind
from lcsvne.wording import figure, fixed, nines, percent

_POINTS = 250
_MOST_OUTAGES = 100
_MOST_LINES = 8  # more would hide the curves, so they become ticks


def blocking(scenes: list[Scene]) -> Figure:
    curves = []
    for arrivals, tallies in map(_thinned, scenes):
        curves.append((arrivals, 100 * (1 - tallies[:, metrics.ACCEPTED] / arrivals)))
    top = max(share.max(initial=5) for _, share in curves)
    return _chart(scenes, curves, "Blocked (%)", "%{y:.1f}%", top)


def revenue(scenes: list[Scene]) -> Figure:
    curves = []
    for arrivals, tallies in map(_thinned, scenes):
        times = scenes[0].replay.scenario.requests.arrival[arrivals - 1]
        curves.append((arrivals[times > 0], metrics.revenue(tallies[times > 0]) / times[times > 0]))
    # The first arrivals are divided by almost no time, and would flatten all that follows.
    top = max(rate[min(len(rate) // 5, 20) :].max(initial=1) for _, rate in curves)
    return _chart(scenes, curves, "Per unit of time", "%{y:,.0f}", top)


def blocking_figure(scenes: list[Scene]) -> Node:
    return _headline(scenes, [percent(scene.metrics["blocking_probability"]) for scene in scenes])


def revenue_figure(scenes: list[Scene]) -> Node:
    rates = [scene.metrics["time_average_revenue"] for scene in scenes]
    return _headline(scenes, [figure(r, 0 if r is None or r >= 100 else 2) for r in rates])


def _headline(scenes: list[Scene], values: list[str]) -> Node:
    if len(scenes) == 1:
        return values[0]
    return group(*(tag("span", pair.name(s), v) for s, v in zip(scenes, values, strict=True)))


def figures(scenes: list[Scene]) -> Node:
    def line(name: Node, kind: str, value: Callable[[Metrics], str]) -> Node:
        values = (tag("b", value(scene.metrics)) for scene in scenes)
        return tag(f"div.line.{kind}", tag("span", name), *values)

    def ratio(name: str, index: str) -> Node:
        return group(term(name), " ", tag("i", "r", tag("sub", index)))

    def cause(name: str) -> Node:
        label = term(f"By {name}", f"by {name}")
        return line(label, "minor", lambda now: figure(now["blocked_by"][name]))

    active = (tag("b", figure(len(scene.moment.active))) for scene in scenes)
    names = (tag("b", scene.replay.algorithm.name) for scene in scenes)
    lines = [
        tag("div.line.minor", tag("span"), *names) if len(scenes) > 1 else None,
        tag("div.line.networks", tag("span", "Active networks"), *active),
        line(
            ratio("Node efficiency", "N"), "r-n", lambda m: fixed(m["node_protection_efficiency"])
        ),
        line(
            ratio("Link efficiency", "L"), "r-l", lambda m: fixed(m["link_protection_efficiency"])
        ),
        line(term("Blocked"), "turned-away", lambda now: figure(now["requests"] - now["accepted"])),
        *map(cause, Cause),
    ]
    if scenes[0].replay.outages:
        down = (tag("b", figure(scene.count(State.DOWN))) for scene in scenes)
        lines[2:2] = [
            tag("div.line.minor.down-now", tag("span", term("Down", "down now")), *down),
            line(term("Availability"), "availability", lambda now: nines(now["availability"])),
            line(term("Migrations"), "migrations", lambda now: figure(now["migrations"])),
        ]
    return group(*lines)


def _thinned(scene: Scene) -> tuple[Ints, Floats]:
    count = scene.moment.arrivals
    arrivals = np.linspace(1, count, min(count, _POINTS)).round().astype(np.int64)
    return arrivals, scene.replay.tallies(count)[arrivals - 1]


def _chart(
    scenes: list[Scene], curves: list[tuple[Ints, Floats]], title: str, hover: str, top: float
) -> Figure:
    axis = {"gridcolor": "#eef1f5", "zeroline": False, "fixedrange": True, "nticks": 5}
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
    layout = {
        "margin": {"l": 55, "r": 8, "t": 14, "b": 34, "autoexpand": False},
        "font": {"family": FONT, "size": 11, "color": palette.MUTED},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "dragmode": False,
        "showlegend": False,
        "xaxis": {**axis, "title": _title("Requests arrived"), "range": [0, end * 1.04]},
        "yaxis": {**axis, "title": _title(title), "range": [-0.02 * top, 1.12 * top]},
        "shapes": _outages(scene),
    }
    return {"data": traces, "layout": layout}


def _title(text: str) -> dict[str, Any]:
    return {"text": text, "standoff": 4, "font": {"size": 11}}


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
                "label": {
                    "text": "×" if fails and few else "", "textposition": "end", "textangle": 0,
                    "yanchor": "bottom", "padding": 0, "font": {"color": colour, "size": 13},
                },
            }
        )  # fmt: skip
    return shapes
