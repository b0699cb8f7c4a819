"""How many customers are admitted, and who is not. With only customers, it replaces the charts."""

from dashboard.live import figures
from dashboard.live.scene import Scene
from dashboard.ui.markup import Node, button, group, tag, term
from lcsvne.drawing.lettering import short

_MOST_NAMED = 4


def admissions(scenes: list[Scene]) -> Node:
    return group(*(_of_scene(scene, is_paired=len(scenes) > 1) for scene in scenes))


def _of_scene(scene: Scene, is_paired: bool) -> Node:
    requests, blocked = scene.replay.scenario.requests, scene.blocked_customers
    to_come = len(requests) - scene.moment.arrivals
    tally = tag(
        "p.tally",
        figures.name(scene) if is_paired else None,
        tag("b.figure", f"{len(scene.statuses):,} of {len(requests):,}"),
        f" customer{'s' * (len(requests) > 1)} admitted" + f", {to_come:,} to come" * bool(to_come),
    )
    if not blocked:
        return tag("section", tally)
    named = blocked if len(blocked) <= _MOST_NAMED else blocked[: _MOST_NAMED - 1]
    links = [
        button(short(requests.name(number), 28), "customer", number, "link", title="Show why")
        for number in named
    ]
    if others := len(blocked) - len(named):
        links.append(button(f"and {others:,} more", "tab", "networks", "link"))
    return tag("section", tally, tag("p.refused", tag("span", term("Blocked"), ":"), *links))
