"""Two algorithms side by side: what is said of both, and of each."""

from dashboard.live.scene import Scene
from dashboard.ui.markup import Node, group, tag
from lcsvne.simulation.restoration import State
from lcsvne.simulation.schedule import Kind
from lcsvne.wording import counted


def name(scene: Scene) -> Node:
    algorithm = scene.replay.algorithm
    swatch = tag("i.swatch" + ".dashed" * scene.is_rival, style={"color": algorithm.colour})
    return tag("b.algorithm", swatch, algorithm.name)


def heading(scene: Scene, text: str) -> Node:
    return group(name(scene), tag("p", text, title=text))


def sentence(one: Scene, other: Scene) -> tuple[str, str]:
    """Its kind, and its text. Both scenes have the same event."""
    assert one.event
    names = [scene.replay.algorithm.name for scene in (one, other)]
    if one.is_outage:
        verb = "failed" if one.event.kind == Kind.FAILURE else "was repaired"
        told = []
        for own, scene in zip(names, (one, other), strict=True):
            told.append(
                f"Under {own}, of {counted(len(scene.standings), 'network')}: "
                f"{scene.count(State.RECOVERED) or 'none'} on a backup, "
                f"{scene.count(State.DOWN) or 'none'} down."
            )
        site = one.substrate.labels[one.event.subject]
        return one.event.kind.name.lower(), f"Facility {site} {verb}. {' '.join(told)}"
    request = one.request(one.event.subject).id
    if one.event.kind == Kind.DEPARTURE:
        return "departure", f"The lifetime of request {request} is over."
    blocks = [scene.replay.is_blocked(one.event) for scene in (one, other)]
    if blocks[0] != blocks[1]:
        taker, refuser = names[::-1] if blocks[0] else names
        return (
            "blocked",
            f"They disagree on request {request}: {taker} accepts it, and {refuser} blocks it.",
        )
    kind = "blocked" if blocks[0] else "accepted"
    return kind, f"Request {request} is {kind} by both {names[0]} and {names[1]}."
