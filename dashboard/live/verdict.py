"""The subject in the few words that stand on the map. A block brings its own, with its proof."""

from dashboard.lessons.page import Shows
from dashboard.live.subject import Outage, Subject, Topic
from lcsvne.drawing.drawing import Verdict, decided
from lcsvne.drawing.lettering import NETWORK_NAME, NODE_NAME, short
from lcsvne.model.risks import RiskKind
from lcsvne.simulation import terms
from lcsvne.simulation.effects import Effect
from lcsvne.simulation.status import State
from lcsvne.wording import capitalised, counted

_LONGEST_NOTE = 62  # characters, which make one line on a phone
_WHAT_THIS_IS = "A customer's network, whose parts (nodes) each run in a data centre"
_STATES = {
    State.PROTECTED: "is running, with backups",
    State.UNPROTECTED: "is running, with no backups",
    State.EXPOSED: "is running, but has lost a backup",
    State.RECOVERED: "is running on a backup",
    State.SLOW: "is running on a backup, but too slowly",
    State.DOWN: "is down",
}


def verdict(subject: Subject) -> Verdict | None:
    if subject.outage:
        return _of_outage(subject, subject.outage)
    if subject.number is None or subject.topic == Topic.RESOURCE:
        return None
    name, now = _name(subject, "Network"), subject.scene.statuses.get(subject.number)
    if not now:
        has_left = subject.scene.state_of(subject.number) == "left"
        return Verdict("plain", f"{name} has left") if has_left else None
    if not subject.is_arrival:
        kind = "failure" if now.state in (State.DOWN, State.SLOW) else "plain"
        return Verdict(kind, f"{name} {_STATES[now.state]}")
    backups = ", with no backups" if now.state == State.UNPROTECTED else ", each with a backup"
    placed = f"{counted(len(subject.request.nodes), 'node')} placed"
    placed += backups * (Shows.WORKING_ONLY not in subject.shows)
    return decided(subject.request, "accepted", placed, _WHAT_THIS_IS * (not subject.state.lesson))


def _name(subject: Subject, noun: str) -> str:
    return short(terms.called(subject.request, noun), NETWORK_NAME)


def _of_outage(subject: Subject, outage: Outage) -> Verdict:
    """As in "Denver failed: 5 networks moved, none down"."""
    scene, substrate = subject.scene, subject.scene.substrate
    names = " and ".join(short(terms.brief(substrate, risk), 30) for risk in outage.risks)
    is_link = substrate.risks.kind(outage.risks[0]) == RiskKind.LINK
    what = f"{capitalised(names)} {'cut' if is_link else 'failed'}"
    if outage.is_supposed:
        what = f"Without {names}"
    down, in_all = scene.count(Effect.WENT_DOWN), scene.moment.networks_down
    counts = {
        "moved": scene.count(Effect.MOVED),
        "rerouted": scene.count(Effect.REROUTED),
        "too slow": scene.count(Effect.SLOWED),
        "down" if down == in_all else "more down": down,
    }
    if not outage.fails:
        what = f"{capitalised(names)} repaired"
        counts = {
            "back up": scene.count(Effect.CAME_BACK),
            "too slow": scene.count(Effect.SLOWED),
            "moved back": scene.count(Effect.MOVED_BACK),
        }
    if not scene.count(Effect.SLOWED):
        counts["still too slow"] = scene.moment.networks_slow
    parts: list[str] = []
    for words, count in counts.items():
        if count:
            parts.append(f"{count:,} {words}" if parts else f"{counted(count, 'network')} {words}")
    if not in_all:
        parts.append("none down" if parts else "no network down")
    elif not down:
        parts.append(f"{in_all:,} still down")
    note = ""
    if subject.number is not None and subject.hit != (subject.number,):
        note, move = f"Shown: {_name(subject, 'network')}", _move_of(subject, subject.number)
        note += move * (len(note + move) <= _LONGEST_NOTE)
    return Verdict("failure" if outage.fails else "plain", f"{what}: {', '.join(parts)}", note)


def _move_of(subject: Subject, number: int) -> str:
    """As in ", whose node b now runs in Lyon"; nothing unless just one node has moved."""
    scene, now = subject.scene, subject.scene.statuses.get(number)
    if not now or not now.runs_elsewhere or len(now.moved) != 1:
        return ""
    backup = scene.substrate.labels[scene.embedding(number).backup[now.moved[0]]]
    node = short(subject.request.nodes[now.moved[0]], NODE_NAME)
    return f", whose node {node} moved to {short(backup)}"
