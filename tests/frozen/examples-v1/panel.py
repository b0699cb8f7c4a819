"""A panel that follows the run: `gunicorn examples.panel:server`, or `python -m examples.panel`."""

import plotly.graph_objects as go
from dash import Output, dcc

from dashboard.app import app
from dashboard.panels import ON_SCREEN, add_panel, scene_of

server = app.server
add_panel(app, dcc.Graph(id="causes", style={"height": 170}, config={"displayModeBar": False}))


@app.callback(Output("causes", "figure"), ON_SCREEN, prevent_initial_call=True)
def blocked_by_cause(frame: dict) -> go.Figure:
    causes = scene_of(frame).metrics["blocked_by"]
    bars = go.Bar(x=list(causes), y=list(causes.values()))
    title = f"Blocked of {frame['arrivals']} requests"
    return go.Figure(bars, {"title": title, "margin": {"l": 30, "r": 10, "t": 40, "b": 20}})


if __name__ == "__main__":
    app.run()
