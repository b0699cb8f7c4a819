"""Panels of one's own in the Live view, made of ordinary Dash components and callbacks."""

from typing import Any

from dash import Dash, Input, html
from dash.development.base_component import Component
from flask import current_app

from dashboard.live.scene import Scene, scenes_of
from dashboard.state.live import restored

# Fires when a frame has been painted, and never for one that was only fetched in advance. It
# has the frame's `state`, the `arrivals` so far and the run's number of `requests`.
ON_SCREEN = Input("live_frame", "data")


def add_panel(app: Dash, *children: Component) -> None:
    """Show `children` in the Live view, beside the map."""
    app.layout["panels"].children.append(html.Section(list(children)))


def scene_of(frame: dict[str, Any]) -> Scene:
    """In a callback on `ON_SCREEN`: the run and the moment that the frame shows."""
    runs = current_app.extensions["runs"]
    return scenes_of(runs, restored(runs, frame["state"]))[0]
