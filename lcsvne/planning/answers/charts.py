"""A plan's charts, as plain Plotly figures."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from lcsvne.drawing import palette
from lcsvne.experiments.figures import Figure
from lcsvne.pages import FONT
from lcsvne.planning.study import Purchase

TITLES = {
    "blocking": "Requests blocked, by spending",
    "revenue": "Revenue gained, by spending",
    "growth": "Requests blocked, by networks wanted at once",
}
_PLAN = "this plan"


def charts(purchase: Purchase, load: float) -> dict[str, Figure]:
    """The figures for `TITLES`. The even upgrade is drawn until it has caught up with the plan."""
    behind = list(takewhile(lambda point: point.blocking > purchase.after.blocking, purchase.even))
    curves = {_PLAN: purchase.curve, "everything alike": purchase.even[: max(len(behind) + 1, 2)]}
    if purchase.links:  # enlarging is no alternative to a new link
        del curves["everything alike"]
    today = purchase.before.revenue
    blocking, gained = [], []
    for name, points in curves.items():
        costs = [point.cost for point in points]
        gains = [(point.revenue - today) / (today or 1) for point in points]
        blocking.append(_trace(name, costs, [point.blocking for point in points], name == _PLAN))
        gained.append(_trace(name, costs, gains, name == _PLAN))
    return {
        "blocking": _figure(blocking, 0.98),
        "revenue": _figure(gained, 0.02),
        "growth": _growth(purchase, load),
    }


def _growth(purchase: Purchase, load: float) -> Figure:
    before, after = purchase.growth_before, purchase.growth_after
    traces = [_trace("as it is", before.loads, before.blocking, False)]
    if purchase.items:
        traces.append(_trace("with the upgrades", after.loads, after.blocking, True))
    figure = _figure(traces, 0.98)
    # Above the curves, which may pass through any corner. Past the edge, it may use the margin.
    figure["layout"]["legend"] |= {"orientation": "h", "x": 1.01, "y": 1, "yanchor": "bottom"}
    figure["layout"]["margin"]["t"] = 28
    figure["layout"]["xaxis"]["rangemode"] = "normal"
    level = 100 * purchase.goal.acceptable
    rule = {"type": "line", "line": {"color": palette.MUTED, "width": 1, "dash": "dot"}}
    font = {"size": 12, "color": palette.MUTED}
    figure["layout"]["shapes"] = [
        rule | {"xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level,
                "label": {"text": f"{level:g}% limit", "textposition": "end", "yanchor": "bottom",
                          "font": font}},
        rule | {"yref": "paper", "y0": 0, "y1": 1, "x0": load, "x1": load,
                "label": {"text": " today", "textposition": "end", "textangle": 0,
                          "xanchor": "left", "yanchor": "top", "font": font}},
    ]  # fmt: skip
    return figure


def _trace(
    name: str, across: Sequence[float], shares: Sequence[float], is_plan: bool
) -> dict[str, Any]:
    colour = palette.RISK if is_plan else palette.IDLE
    return {
        "name": name,
        "x": list(across),
        "y": [100 * share for share in shares],
        "mode": "lines+markers",
        "line": {
            "color": colour,
            "width": 2.5 if is_plan else 1.5,
            "dash": "solid" if is_plan else "5px,2px",
        },
        "marker": {"size": 6 if is_plan else 4},
        "hovertemplate": f"{name}: %{{y:.1f}}% at %{{x:,.4~r}}<extra></extra>",
    }


def _figure(traces: list[dict[str, Any]], legend_height: float) -> Figure:
    axis = {"gridcolor": palette.GRID, "zeroline": False, "fixedrange": True, "rangemode": "tozero"}
    clear = "rgba(0,0,0,0)"
    anchor = "top" if legend_height > 0.5 else "bottom"
    layout = {
        "margin": {"l": 38, "r": 8, "t": 6, "b": 22, "autoexpand": False},
        "font": {"family": FONT, "size": 12, "color": palette.MUTED},
        "paper_bgcolor": clear,
        "plot_bgcolor": clear,
        "dragmode": False,
        "legend": {
            "x": 1,
            "xanchor": "right",
            "y": legend_height,
            "yanchor": anchor,
            "bgcolor": clear,
        },
        "xaxis": {**axis, "showgrid": False, "nticks": 5},
        "yaxis": {**axis, "ticksuffix": "%", "nticks": 5},
    }
    return {"data": traces, "layout": layout}
