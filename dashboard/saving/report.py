"""The printable report of one moment of a run. It needs no network: Plotly is inside it."""

from importlib import resources
from typing import Any

import jinja2
import numpy as np

import lcsvne
from dashboard.editor.forms import PARAMETERS, in_force
from dashboard.live import charts, ranking
from dashboard.live.scene import Scene
from dashboard.live.view import scenes_of
from dashboard.maps.site_layout import place_sites
from dashboard.maps.substrate_graph import short
from dashboard.state.live import LiveState
from dashboard.state.runs import Run, Runs
from lcsvne.drawing import palette
from lcsvne.experiments.figures import FONT
from lcsvne.experiments.report import plotly_script
from lcsvne.wording import counted, figure, fixed, instant, nines, percent

_MOST_PAIRS = 10
_MAP_PIXELS = 680, 520
_ALL_NAMED, _WORST_NAMED = 80, 5  # on a map of more sites than the first, only the worst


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
        "verdicts": [ranking.verdict(replay, position, own) for own in (by, "pairs")],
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
        "map": _map(scene, ranking.shares(replay, position, by)),
    }


def _map(scene: Scene, shares: dict[int, float]) -> dict[str, Any]:
    substrate, spots = scene.substrate, place_sites(scene.substrate)
    switches = np.array([spot.switch for spot in spots]).round(1)
    corner, size = switches.min(axis=0) - 70, np.ptp(switches, axis=0) + 140
    worst = [site for site in list(shares)[:_WORST_NAMED] if shares[site]]
    named = (
        range(substrate.size) if substrate.size <= _ALL_NAMED else {*worst, *scene.moment.failed}
    )
    sites = [
        {
            "switch": switches[site].tolist(),
            "at": (spot.facility if substrate.capacity[site] else spot.switch).round(1).tolist(),
            "name": short(substrate.labels[site]) * (site in named),
            "above": spot.name_above,
            "share": round(shares.get(site, 0), 2),
            "is_facility": bool(substrate.capacity[site]),
            "failed": site in scene.moment.failed,
        }
        for site, spot in enumerate(spots)
    ]
    wires = "".join("M{} {}L{} {}".format(*ends.ravel()) for ends in switches[substrate.ends])
    box = " ".join(f"{n:.0f}" for n in (*corner, *size))
    type_size = max(12, round(9 * (size / _MAP_PIXELS).max()))
    return {"box": box, "wires": wires, "sites": sites, "type": type_size}


def _parameters(runs: Runs, run: Run, scene: Scene) -> dict[str, str]:
    substrate, replay = scene.substrate, scene.replay
    rows = {
        "Substrate": f"{counted(substrate.size, 'site')}, {counted(len(substrate.ends), 'link')}"
    }
    if run.is_own or run.is_generated:
        rows |= {PARAMETERS[k]: value for k, value in in_force(runs.design(run), run).items()}
    by_hand = [
        f"{substrate.labels[own.facility]} {'fails' if own.fails else 'is repaired'} "
        f"at {instant(replay.schedule.time[slot])}"
        for own, slot in zip(replay.injections, replay.schedule.injected, strict=True)
    ]
    return rows | {
        "Failures in the scenario": figure(len(replay.scenario.failures)),
        "Failures made by hand": "; ".join(by_hand) or "none",
        "Made with": f"lcsvne {lcsvne.__version__}",
    }
