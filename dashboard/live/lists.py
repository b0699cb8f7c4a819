"""The lists of active networks and of events."""

from itertools import islice

from dashboard.live.scene import Scene
from dashboard.live.subject import Subject
from dashboard.ui.markup import Node, button, chip, group, tag
from lcsvne.simulation import terms
from lcsvne.simulation.replay import Event
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.sentences import describe_event, describe_status
from lcsvne.simulation.terms import any_one
from lcsvne.wording import counted, instant

_MOST_NETWORKS = 500
_EVENTS_SHOWN = 50


def networks(scene: Scene, chosen: int | None) -> Node:
    rows = []
    for network in scene.networks[:_MOST_NETWORKS]:
        request, now = scene.request(network.number), scene.statuses[network.number]
        reason = describe_status(scene.substrate, request, network.embedding, now)
        size = f"{counted(len(request.nodes), 'node')}, {counted(len(request.ends), 'link')}"
        content = group(tag("b", request.id), chip(now.state), tag("span", reason or size))
        rows.append(network_row(network.number, chosen, content, "listed"))
    if hidden := len(scene.networks) - len(rows):
        rows.append(tag("p.hint", f"and {hidden:,} more"))
    said = f"{counted(len(scene.networks), 'network')} active."
    if protects := scene.replay.algorithm.protects:
        said += f" Protected means against losing {any_one(protects)}."
    return group(tag("p.hint", said), *rows)


def network_row(number: int, chosen: int | None, content: Node, kind: str) -> Node:
    marks = {"key": number, "data_keys": f"r{number}"}
    return button(content, "request", number, f"row.{kind}", number == chosen, **marks)


def events(subject: Subject, scene: Scene) -> Node:
    """List the events, the latest first. Selecting one keeps the later ones in the list."""
    state, position = subject.state, scene.moment.position
    horizon = position if state.horizon is None else state.horizon
    shown = list(islice(scene.replay.events_until(horizon), _EVENTS_SHOWN + 1))
    rows = [] if scene.is_rival else _injections(scene)
    if horizon < position:
        rows.append(button("Back to the latest", "horizon", position, "more"))
    for event in shown[:_EVENTS_SHOWN]:
        kind = f"row.event.{_kind(scene, event)}" + ".later" * (event.position > position)
        text = tag("span", describe_event(scene.replay, event))
        content = group(tag("time", instant(event.time)), text)
        is_latest = event == subject.event
        rows.append(button(content, "event", event.position, kind, is_latest, key=event.position))
    if len(shown) > _EVENTS_SHOWN:
        rows.append(button("Earlier events", "horizon", shown[-1].position, "more"))
    return group(*rows) if rows else tag("p.hint", "Nothing has happened yet.")


def _kind(scene: Scene, event: Event) -> str:
    if event.kind == Kind.ARRIVAL:
        return "blocked" if scene.replay.is_blocked(event) else "accepted"
    return event.kind.name.lower()


def _injections(scene: Scene) -> list[Node]:
    """The failures and repairs that the user has made, the latest first."""
    replay, notes = scene.replay, []
    slots = zip(replay.injections, replay.schedule.injected, strict=True)
    for index, (injection, slot) in enumerate(slots):
        is_later = slot >= scene.moment.position
        what = terms.outage(scene.substrate, injection.risk, injection.fails)
        text = f"{what} at time {instant(replay.schedule.time[slot])}"
        if replay.schedule.kind[slot] == Kind.NOTHING:
            text += ", which changes nothing"
        kind = "p.note.injection" + ".failure" * injection.fails + ".later" * is_later
        remove = button("Remove", "remove", index, "link", title="Take it out of the run")
        notes.append(tag(kind, f"{text}. ", remove))
    return notes[::-1]
