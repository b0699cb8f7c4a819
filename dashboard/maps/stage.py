"""The parts of a view's layout: a map with its tools and its legend, and the panel beside it."""

from typing import Any

import dash_cytoscape
from dash import html

from dashboard.ui.markup import Node, button, group
from dashboard.ui.static import still


def canvas(name: str, label: str) -> html.Div:
    """An empty Cytoscape graph over the geography, for `assets/maps/canvas.mjs` to fill."""
    graph = dash_cytoscape.Cytoscape(
        id=name,
        elements=[],
        stylesheet=[],  # the theme's is applied in the browser
        layout={"name": "preset"},
        autoRefreshLayout=False,
        autounselectify=True,
        style={"position": "absolute", "inset": 0},
    )
    props: dict[str, Any] = {"aria-label": label, "role": "img"}
    return html.Div(graph, className="canvas", **props)


def stage(*parts: Any, tools: Node = None, follows: bool = True) -> html.Section:
    """The frame of a map: its canvases and what floats over them, which labels avoid.

    A map that `follows` a subject has room for the verdict on it.
    """
    hint = "Move the map by itself to what you select or fail (Z)"
    follow = button("Auto-zoom", "follow", pressed=True, title=hint)
    controls = group(
        tools,
        button("+", "zoom", 1, "zoom", aria_label="Zoom in", title="Zoom in"),
        button("−", "zoom", -1, "zoom", aria_label="Zoom out", title="Zoom out"),
        button("Fit all", "fit", title="Show the whole network (0)"),
        follow if follows else None,
    )
    verdict = [html.Div(className="floating verdict")] * follows
    floating = [*verdict, still(controls, className="floating map-tools")]
    maps = html.Div([*parts, *floating], className="maps")
    return html.Section([maps, html.Div(className="legend")], className="stage")


def panel(words: Node, *below: Any) -> html.Aside:
    return html.Aside([still(words, className="told"), *below], className="panel")
