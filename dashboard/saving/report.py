"""The printable report of one moment of a run. It needs no network: Plotly is inside it."""

from importlib import resources
from typing import Any

import jinja2

import lcsvne
from dashboard.editor.forms import PARAMETERS, in_force
from dashboard.live import charts, ranking
from dashboard.live.scene import Scene, scenes_of
from dashboard.state.live import LiveState
from dashboard.state.runs import Run, Runs
from lcsvne.drawing import palette
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.camera import Viewport, whole
from lcsvne.drawing.layout import lay_out
from lcsvne.drawing.svg import svg
from lcsvne.experiments.figures import FONT
from lcsvne.experiments.report import plotly_script
from lcsvne.wording import counted, figure, fixed, instant, nines, percent

_MOST_PAIRS = 10
_MAP = Viewport(680, 500)


def report_html(runs: Runs, state: LiveState) -> str:
    scenes = scenes_of(runs, state)
    by = "networks" if state.ranking in ("down", "pairs") else state.ranking
    template = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    return jinja2.Template(template, autoescape=True).render(
        title=runs.title(state.run),
        arrived=f"{scenes[0].moment.arrivals:,} of {len(scenes[0].replay.scenario.requests):,}",
        time=instant(scenes[0].moment.time),
        by=by,
        sections=[_section(scene, by) for scene in scenes],
        charts={"blocking": charts.blocking(scenes), "revenue": charts.revenue(scenes)},
        parameters=_parameters(runs, state.run, scenes[0]),
        figure=figure,
        palette=palette,
        font=FONT,
        plotly=plotly_script(),
    )


def _section(scene: Scene, by: str) -> dict[str, Any]:
    replay, position, now = scene.replay, scene.moment.position, scene.metrics
    singles, pairs = ranking.singles(replay, position, by), ranking.pairs(replay, position).worst
    return {
        "algorithm": replay.algorithm,
        "verdicts": [" ".join(ranking.verdict(replay, position, own)) for own in (by, "pairs")],
        "figures": {
            "Active networks": figure(len(scene.moment.active)),
            "Blocking probability": percent(now["blocking_probability"]),
            "Revenue per unit of time": figure(now["time_average_revenue"], 0),
            "Availability": nines(now["availability"]),
            "Migrations": figure(now["migrations"]),
            "Working / backup capacity": fixed(now["node_protection_efficiency"]),
            "Working / backup bandwidth": fixed(now["link_protection_efficiency"]),
        },
        "singles": [(ranking.names(replay, risk), risk) for risk in singles if risk.networks],
        "idle": sum(not risk.networks for risk in singles),
        "pairs": [(ranking.names(replay, risk), risk) for risk in pairs[:_MOST_PAIRS]],
        "map": _map(scene, by),
    }


def _map(scene: Scene, by: str) -> str:
    """The ranking's map, as the dashboard draws it."""
    drawing = ranking.shade(scene.replay, scene.moment.position, by)
    atlas = atlas_of(scene.substrate)
    picture = lay_out(drawing, atlas, _MAP, whole(atlas, _MAP))
    return svg(picture, f"The data centres, shaded by the {by} that their failure would hit")


def _parameters(runs: Runs, run: Run, scene: Scene) -> dict[str, str]:
    substrate, replay = scene.substrate, scene.replay
    rows = {
        "Substrate": f"{counted(substrate.size, 'site')}, {counted(len(substrate.ends), 'link')}"
    }
    if run.is_own or run.is_generated:
        rows |= {PARAMETERS[k]: value for k, value in in_force(runs.design(run), run).items()}
    by_hand = [
        f"{substrate.risk_name(own.risk)} {'fails' if own.fails else 'is repaired'} "
        f"at {instant(replay.schedule.time[slot])}"
        for own, slot in zip(replay.injections, replay.schedule.injected, strict=True)
    ]
    return rows | {
        "Failures in the scenario": figure(len(replay.scenario.failures)),
        "Failures made by hand": "; ".join(by_hand) or "none",
        "Made with": f"lcsvne {lcsvne.__version__}",
    }
