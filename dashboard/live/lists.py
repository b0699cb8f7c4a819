"""The sentence, and the lists of active networks and of events."""

from itertools import islice

from dashboard.live import pair
from dashboard.live.scene import Scene
from dashboard.ui.markup import Node, button, chip, group, tag
from lcsvne.simulation.replay import Event
from lcsvne.simulation.restoration import State
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.sentences import describe_event, describe_standing
from lcsvne.wording import counted, instant, listed

_MOST_NETWORKS = 500
_EVENTS_SHOWN = 50
_NO_REQUESTS = "This scenario has no requests."
_EMPTY = "The substrate is empty."
_HOW_TO_START = "Step forward or press Play to let the requests arrive."


def sentence(scenes: list[Scene], in_lesson: bool) -> Node:
    scene = scenes[0]
    if scene.event is None:
        empty = _EMPTY if in_lesson else f"{_EMPTY} {_HOW_TO_START}"
        return tag("p", empty if len(scene.replay.scenario.requests) else _NO_REQUESTS)
    kind, text = _kind(scene, scene.event), describe_event(scene.replay, scene.event)
    if len(scenes) > 1:
        kind, text = pair.sentence(*scenes)
    return tag(f"p.{kind}", text, title=text)


def supposition(scenes: list[Scene], sites: tuple[int, ...]) -> str:
    told = []
    for scene in scenes:
        under = f"under {scene.replay.algorithm.name}, " * (len(scenes) > 1)
        told.append(
            f"{under}{scene.count(State.RECOVERED) or 'none'} of "
            f"{counted(len(scene.standings), 'network')} would run on a backup, and "
            f"{scene.count(State.DOWN) or 'none'} would be down"
        )
    labels, earlier = scenes[0].substrate.labels, sorted(scenes[0].moment.failed - set(sites))
    gone = listed((labels[site] for site in (*sites, *earlier)), most=4)
    return f"Without {gone}, {'; '.join(told)}."


def active(scene: Scene) -> Node:
    rows = []
    for network in scene.networks[:_MOST_NETWORKS]:
        request, now = scene.request(network.number), scene.standings[network.number]
        reason = describe_standing(scene.substrate, request, network.embedding, now)
        size = f"{counted(len(request.nodes), 'node')}, {counted(len(request.ends), 'link')}"
        content = group(tag("b", request.id), chip(now.state), tag("span", reason or size))
        rows.append(network_row(scene, network.number, content, "network"))
    if hidden := len(scene.networks) - len(rows):
        rows.append(tag("p.hint", f"and {hidden:,} more"))
    return group(*rows) if rows else tag("p.hint", "No network is active.")


def network_row(scene: Scene, number: int, content: Node, kind: str) -> Node:
    chosen = number == scene.number
    return button(
        content, "request", number, f"row.{kind}", chosen, key=number, data_keys=f"r{number}"
    )


def events(scene: Scene, horizon: int) -> Node:
    """The latest first. Selecting one goes to it, and keeps the later ones in the list."""
    shown = list(islice(scene.replay.events_until(horizon), _EVENTS_SHOWN + 1))
    rows = []
    if horizon < scene.moment.position:
        rows.append(button("Back to the latest", "horizon", scene.moment.position, "more"))
    for event in shown[:_EVENTS_SHOWN]:
        kind = f"row.event.{_kind(scene, event)}" + ".later" * (
            event.position > scene.moment.position
        )
        text = tag("span", describe_event(scene.replay, event))
        content = group(tag("time", instant(event.time)), text)
        rows.append(
            button(content, "event", event.position, kind, event == scene.event, key=event.position)
        )
    if len(shown) > _EVENTS_SHOWN:
        rows.append(button("Earlier events", "horizon", shown[-1].position, "more"))
    return group(*rows) if rows else tag("p.hint", "Nothing has happened yet.")


def _kind(scene: Scene, event: Event) -> str:
    if event.kind == Kind.ARRIVAL:
        return "blocked" if scene.replay.is_blocked(event) else "accepted"
    return event.kind.name.lower()
