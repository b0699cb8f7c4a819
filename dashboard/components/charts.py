"""The live charts, as plain Plotly figures, and the figures beside them."""

from typing import Any

import numpy as np

from dashboard.components import palette
from dashboard.components.markup import Node, group, tag, term
from dashboard.components.scene import Scene
from lcsvne.experiments.figures import FONT, Figure
from lcsvne.model.numbers import Floats, Ints
from lcsvne.simulation import metrics
from lcsvne.simulation.metrics import Metrics
from lcsvne.simulation.schedule import Kind
from lcsvne.wording import figure, fixed, percent

_POINTS = 250
_MOST_OUTAGES = 100


def blocking(scene: Scene) -> Figure:
    arrivals, tallies = _thinned(scene)
    share = 100 * (1 - tallies[:, metrics.ACCEPTED] / arrivals)
    return _chart(scene, arrivals, share, "Blocked (%)", "%{y:.1f}%", max(share.max(initial=0), 5))


def revenue(scene: Scene) -> Figure:
    arrivals, tallies = _thinned(scene)
    times = scene.replay.scenario.requests.arrival[arrivals - 1]
    arrivals, rate = arrivals[times > 0], metrics.revenue(tallies[times > 0]) / times[times > 0]
    # The first arrivals are divided by almost no time, and would flatten all that follows.
    top = rate[min(len(rate) // 5, 20) :].max(initial=1)
    return _chart(scene, arrivals, rate, "Revenue per unit of time", "%{y:,.0f}", top)


def blocking_figure(now: Metrics) -> Node:
    return percent(now["blocking_probability"])


def revenue_figure(now: Metrics) -> Node:
    rate = now["time_average_revenue"]
    return figure(rate, 0 if rate is None or rate >= 100 else 2)


def figures(scene: Scene, now: Metrics) -> Node:
    def line(name: Node, value: str, kind: str) -> Node:
        return tag(f"div.line.{kind}", tag("span", name), tag("b", value))

    def ratio(name: str, index: str) -> Node:
        return group(term(name), " ", tag("i", "r", tag("sub", index)))

    causes = [
        line(term(f"By {cause}", f"by {cause}"), figure(count), "minor")
        for cause, count in now["blocked_by"].items()
    ]
    return group(
        line("Active networks", figure(len(scene.moment.active)), "networks"),
        line(ratio("Node efficiency", "N"), fixed(now["node_protection_efficiency"]), "r-n"),
        line(ratio("Link efficiency", "L"), fixed(now["link_protection_efficiency"]), "r-l"),
        line(term("Blocked"), figure(now["requests"] - now["accepted"]), "turned-away"),
        *causes,
    )


def _thinned(scene: Scene) -> tuple[Ints, Floats]:
    count = scene.moment.arrivals
    arrivals = np.linspace(1, count, min(count, _POINTS)).round().astype(np.int64)
    return arrivals, scene.replay.tallies(count)[arrivals - 1]


def _chart(scene: Scene, x: Ints, y: Floats, title: str, hover: str, top: float) -> Figure:
    colour = scene.replay.algorithm.colour
    axis = {"gridcolor": "#eef1f5", "zeroline": False, "fixedrange": True, "nticks": 5}
    curve = {
        "x": x.tolist(),
        "y": y.round(4).tolist(),
        "mode": "lines+markers" if len(x) < 20 else "lines",
        "line": {"color": colour, "width": 2},
        "hovertemplate": f"{hover} after %{{x:,}} requests<extra></extra>",
    }
    end = max(scene.moment.arrivals, 4)
    layout = {
        "margin": {"l": 50, "r": 8, "t": 14, "b": 34, "autoexpand": False},
        "font": {"family": FONT, "size": 11, "color": palette.MUTED},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "dragmode": False,
        "showlegend": False,
        "xaxis": {**axis, "title": _title("Requests arrived"), "range": [0, end * 1.04]},
        "yaxis": {**axis, "title": _title(title), "range": [-0.02 * top, 1.12 * top]},
        "shapes": _outages(scene),
    }
    return {"data": [curve], "layout": layout}


def _title(text: str) -> dict[str, Any]:
    return {"text": text, "standoff": 4, "font": {"size": 11}}


def _outages(scene: Scene) -> list[dict[str, Any]]:
    past = [event for event in scene.replay.outages if event.position <= scene.moment.position]
    shapes = []
    for event in past[-_MOST_OUTAGES:]:
        x, fails = scene.replay.arrivals_by(event.position), event.kind == Kind.FAILURE
        colour = palette.FAILED if fails else palette.MUTED
        shapes.append(
            {
                "type": "line", "name": event.kind.name.lower(),
                "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper",
                "line": {"color": colour, "width": 1.5, "dash": "solid" if fails else "dot"},
                "label": {
                    "text": "×" if fails else "", "textposition": "end", "textangle": 0,
                    "yanchor": "bottom", "padding": 0, "font": {"color": colour, "size": 13},
                },
            }
        )  # fmt: skip
    return shapes
