"""Dash components that more than one layout uses."""

import json
from typing import Any

import dash_cytoscape
from dash import html

from dashboard.ui.glossary import TERMS
from dashboard.ui.ids import Id
from dashboard.ui.markup import Node


def action(label: str, name: str, value: int | str | None = None, **props: Any) -> html.Button:
    props |= {"data-action": name} | ({} if value is None else {"data-value": str(value)})
    return html.Button(label, **props)


def term(name: str) -> html.Span:
    return html.Span(name, title=TERMS[name], className="term")


def still(tree: Node, **props: Any) -> html.Div:
    """A panel that never changes. Each Dash component would slow every callback a little."""
    props["data-still"] = json.dumps(tree)
    return html.Div(**props)


def graph(name: Id, label: str, fixed: bool = False) -> html.Div:
    """An empty Cytoscape graph, for `assets/20-graph.js` to fill."""
    canvas = dash_cytoscape.Cytoscape(
        id=name,
        elements=[],
        stylesheet=[],  # the theme's is applied in the browser
        layout={"name": "preset"},
        autoRefreshLayout=False,
        autounselectify=True,
        minZoom=0.02,
        maxZoom=12,
        userZoomingEnabled=not fixed,
        userPanningEnabled=not fixed,
        autoungrabify=fixed,
        style={"position": "absolute", "inset": 0},
    )
    props: dict[str, Any] = {"aria-label": label, "role": "img"}
    return html.Div(canvas, className="graph", **props)


def slot(name: Id, label: str, fixed: bool = False) -> html.Div:
    """The home of a graph that moves to the view on screen, with its zoom and dragged nodes."""
    props: dict[str, Any] = {"data-slot": name}
    return html.Div(graph(name, label, fixed), className="slot", **props)
