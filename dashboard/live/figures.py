"""The run's figures so far: the two over the charts, the table of the rest, and the timeline's."""

from collections.abc import Callable

import numpy as np

from dashboard.live.scene import Scene
from dashboard.ui import markup
from dashboard.ui.markup import Node, group, row, tag, term, themed
from lcsvne.simulation.effects import MOVES, Effect
from lcsvne.simulation.measures import measures
from lcsvne.simulation.metrics import ACCEPTED, Metrics
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.terms import EFFECTS
from lcsvne.wording import DASH, figure, fixed, nines, percent

_WIDTH = 1000  # marks closer than this part of the timeline merge


def name(scene: Scene) -> Node:
    """An algorithm's name, with its line in the charts."""
    return tag("b.algorithm", _swatch(scene), scene.replay.algorithm.name)


def _swatch(scene: Scene) -> Node:
    colour = themed(scene.replay.algorithm.colour)
    return tag("i.swatch" + ".dashed" * scene.is_rival, style={"color": colour})


def blocking(scenes: list[Scene]) -> Node:
    return _large(scenes, [percent(scene.metrics["blocking_probability"]) for scene in scenes])


def revenue(scenes: list[Scene]) -> Node:
    rates = [scene.metrics["time_average_revenue"] for scene in scenes]
    values = [figure(r, 0 if r is None or r >= 100 else 2) for r in rates]
    return group(_large(scenes, values), tag("small", "units") if len(scenes) == 1 else None)


def _large(scenes: list[Scene], values: list[str]) -> Node:
    if len(scenes) == 1:
        return values[0]
    pairs = zip(scenes, values, strict=True)
    return group(*(tag("span", _swatch(s), v, title=s.replay.algorithm.name) for s, v in pairs))


def table(scenes: list[Scene]) -> Node:
    """The state now, and then the run from its start until now."""

    def now(label: Node, value: Callable[[Scene], int]) -> Node:
        return row(label, *(figure(value(scene)) for scene in scenes))

    def so_far(label: Node, value: Callable[[Metrics], str], kind: str = "") -> Node:
        return row(label, *(value(scene.metrics) for scene in scenes), kind=kind)

    def ratio(label: str, index: str) -> Node:
        return group(term(label), " ", tag("i", "r", tag("sub", index)))

    def cause(word: str) -> Node:
        label = term(f"By {word}", f"by {word}")
        return so_far(label, lambda metrics: figure(metrics["blocked_by"].get(word, 0)), "minor")

    names = [name(scene) if len(scenes) > 1 else None for scene in scenes]
    present = [now("Active networks", lambda scene: len(scene.moment.active))]
    past = [
        so_far(term("Blocked"), lambda m: figure(m["requests"] - m["accepted"])),
        *map(cause, dict.fromkeys(kind for s in scenes for kind in s.replay.causes)),
        so_far(ratio("Node efficiency", "N"), lambda m: fixed(m["node_protection_efficiency"])),
        so_far(ratio("Link efficiency", "L"), lambda m: fixed(m["link_protection_efficiency"])),
    ]
    if scenes[0].replay.outages:
        present.append(now(term("Down"), lambda scene: scene.moment.networks_down))
        if scenes[0].replay.scenario.requests.are_limited:
            present.append(now(term("Too slow"), lambda scene: scene.moment.networks_slow))
        running = term("Availability", "Share of time running")
        if not scenes[0].only_customers:
            past.append(so_far(running, lambda metrics: nines(metrics["availability"])))
        past.append(so_far(term("Migrations"), lambda metrics: figure(metrics["migrations"])))
        totals = [scene.replay.totals(scene.moment.position) for scene in scenes]
        past.append(row("Networks that", *[None] * len(scenes)))
        for move in MOVES:
            counts = [total[move] for total in totals]
            if any(counts) or move in (Effect.WENT_DOWN, Effect.MOVED):
                past.append(row(EFFECTS[move], *map(figure, counts), kind="minor"))
    measured = [measures(scene.metrics, scene.only_customers) for scene in scenes]
    for label in dict.fromkeys(label for values in measured for label in values):
        past.append(row(term(label), *(values.get(label, DASH) for values in measured)))
    return group(
        markup.table("figures", ["Now", *names], present),
        markup.table("figures", ["In all so far", *names], past),
    )


def marks(scene: Scene) -> Node:
    """The timeline's marks: the blocks so far, and every failure."""
    replay, total = scene.replay, max(len(scene.replay.scenario.requests), 1)
    accepted = np.diff(replay.tallies(scene.moment.arrivals)[:, ACCEPTED], prepend=0)
    failures = [replay.arrivals_by(e.position) for e in replay.outages if e.kind == Kind.FAILURE]

    def ticks(kind: str, arrivals: list[int], top: int) -> Node:
        places = sorted({count * _WIDTH // total for count in arrivals})
        return tag(f"path.{kind}", d="".join(f"M{x} {top}V10" for x in places))

    return tag(
        "svg",
        tag("title", "Short marks are blocked requests, and tall red ones are failures"),
        ticks("blocked", (np.flatnonzero(accepted == 0) + 1).tolist(), 5),
        ticks("failure", failures, 0),
        viewBox=f"0 0 {_WIDTH} 10",
        preserveAspectRatio="none",
    )


def clock(scene: Scene) -> Node:
    arrived = f"{scene.moment.arrivals:,} of {len(scene.replay.scenario.requests):,}"
    return group(tag("b", arrived), tag("small", f"{scene.noun}s so far"))
