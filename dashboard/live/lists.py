"""The side panel's lists: the active networks, the events, and who holds a facility or a link."""

from itertools import islice

from dashboard.live.scene import Scene
from dashboard.live.subject import Subject
from dashboard.ui.markup import Node, button, chip, group, tag, term
from lcsvne.algorithms.steps import resource_key
from lcsvne.model.embedding import ROLES, Rejection
from lcsvne.model.risks import RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.simulation import terms
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Event
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.sentences import describe_event, describe_status
from lcsvne.simulation.terms import any_one
from lcsvne.wording import DASH, counted, instant, listed, units

_MOST_NETWORKS = 500
_EVENTS_SHOWN = 50
_FIRST_CASES = 5


def networks(scene: Scene, chosen: int | None) -> Node:
    """List the active networks, with the blocked customers after those that are in trouble."""

    def row(number: int, state: str, remark: str) -> Node:
        content = group(tag("b", scene.request(number).name), chip(state), tag("span", remark))
        return _network_row(number, chosen, content, "listed" + ".named" * has_names)

    rows, has_names = [], terms.has_names(scene.replay.scenario.requests)
    for network in scene.networks[:_MOST_NETWORKS]:
        request, now = scene.request(network.number), scene.statuses[network.number]
        reason = describe_status(scene.substrate, request, network.embedding, now)
        size = f"{counted(len(request.nodes), 'node')}, {counted(len(request.ends), 'link')}"
        rows.append(row(network.number, now.state, reason or size))
    if hidden := len(scene.networks) - len(rows):
        rows.append(tag("p.hint", f"and {hidden:,} more"))
    troubled = scene.moment.networks_down + scene.moment.networks_slow
    rows[troubled:troubled] = (
        row(number, "blocked", terms.cause(answer))
        for number in scene.blocked_customers[:_MOST_NETWORKS]
        if isinstance(answer := scene.replay.decision(number).answer, Rejection)
    )
    said = f"{counted(len(scene.networks), 'network')} active"
    blocked = len(scene.blocked_customers)
    said += f", and {counted(blocked, 'customer')} blocked." if blocked else "."
    if protects := scene.replay.algorithm.protects:
        said += f" Protected means against losing {any_one(protects)}."
    return group(tag("p.hint", said), *rows)


def _network_row(number: int, chosen: int | None, content: Node, kind: str) -> Node:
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
        content = group(tag("time", None if scene.is_timeless else instant(event.time)), text)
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
        text = what + f" at time {instant(replay.schedule.time[slot])}" * (not scene.is_timeless)
        if replay.schedule.kind[slot] == Kind.NOTHING:
            text += ", which changes nothing"
        kind = "p.note.injection" + ".failure" * injection.fails + ".later" * is_later
        remove = button("Remove", "remove", index, "link", title="Take it out of the run")
        notes.append(tag(kind, f"{text}. ", remove))
    return notes[::-1]


def details(subject: Subject, scene: Scene) -> Node:
    resource = subject.state.resource
    assert resource is not None
    is_link, size = not scene.substrate.is_facility(resource), scene.substrate.sizes.item(resource)
    if not is_link and not size:
        return _groups(scene, resource)
    working, backup = scene.moment.reserved[resource].tolist()
    parts = {"working": working, "backup": backup, "free": size - working - backup}
    rows = [
        _network_row(held.number, subject.number, _holder(scene, held, resource, *shares), "holder")
        for held, *shares in scene.moment.holders(resource)
    ]
    heading = tag("div.row.holder.heading", tag("span", "Network"), term("Working"), term("Backup"))
    return tag(
        "div.details" + ".named" * terms.has_names(scene.replay.scenario.requests),
        tag("div.bar", *(tag(f"i.{use}", style={"flexGrow": part}) for use, part in parts.items())),
        tag(
            "p",
            f"{'Bandwidth' if is_link else 'Capacity'} {units(size)} units: ",
            ", ".join(f"{units(part)} {use}" for use, part in parts.items()),
        ),
        None if scene.is_rival else _groups(scene, resource),
        _pool(scene, resource) if scene.replay.algorithm.pooled else None,
        group(heading, *rows) if rows else None,
    )


def _groups(scene: Scene, resource: int) -> Node:
    """The groups that it would fail with, each with a button that fails it."""
    risks, notes = scene.substrate.risks, []
    for index, risk_group in enumerate(scene.substrate.groups):
        risk = risks.number(RiskKind.GROUP, index)
        if resource in risks.down([risk]) and risk not in scene.moment.failed:
            failing = button("Fail that group", "fail", risk, "link")
            notes.append(tag("p.note", f"Part of “{risk_group.id}”. ", failing))
    return group(*notes)


def _holder(scene: Scene, network: Accepted, resource: int, working: int, backup: int) -> Node:
    request, embedding = scene.request(network.number), network.embedding
    if scene.substrate.is_facility(resource):
        users = [
            [request.nodes[node] for node in (hosts == resource).nonzero()[0]]
            for hosts in (embedding.working, embedding.backup)
        ]
    else:
        users = [[], []]
        for wire in range(len(request.ends)):
            paths = [embedding.path(wire, role) for role in range(len(ROLES))]
            paths += embedding.detours(wire)
            first, *others = [resource in scene.substrate.resources_on(path) for path in paths]
            users[0] += [request.link_label(wire)] * first
            users[1] += [request.link_label(wire)] * (
                any(others) and (embedding.dedicated or not first)
            )
    noun = "node" if scene.substrate.is_facility(resource) else "link"
    limits = "", "up to " * embedding.pooled
    cells = []
    for limit, share, names in zip(limits, (working, backup), users, strict=True):
        whose = f"{noun}{'s' * (len(names) > 1)} {listed(names)}"
        cells.append(tag("span", f"{limit}{units(share)} for {whose}" if share else DASH))
    return group(tag("b", request.name), *cells)


def _pool(scene: Scene, resource: int) -> Node:
    """A bar for the backups side by side, and then one for the load under each failure."""
    moment, substrate = scene.moment, scene.substrate
    working, kept = moment.reserved[resource].tolist()
    backups = [backup for _, _, backup in moment.holders(resource) if backup]
    if not backups:
        return tag("p", term("Pool", "Shared backups"), ": none needs anything here.")
    longest = max(working + sum(backups), working + kept, 1)

    def bar(name: str, parts: list[int], kind: str = "", keys: str | None = None) -> Node:
        """The working load, and `parts` on top of it; a negative one is load that moves away."""
        sizes = [("working", working + min(sum(parts), 0))]
        sizes += [("backup", part) for part in parts if part > 0]
        pieces = (tag(f"i.{use}", style={"width": f"{n / longest:.2%}"}) for use, n in sizes)
        sign = "−" if sum(parts) < 0 else "+"
        cells = tag("span", name, title=name), tag("div.bar", *pieces)
        return tag(
            f"div.case{kind}", *cells, tag("b", sign + units(abs(sum(parts)))), data_keys=keys
        )

    changes = enumerate(moment.view.pool.change[:, resource].tolist())
    cases = [
        bar(
            f"{terms.brief(substrate, risk)} fails",
            [more],
            ".sets" * (more == kept),
            _keys(substrate, risk),
        )
        for risk, more in sorted(changes, key=lambda change: -change[1])
        if more
    ]
    saved = f", in place of {units(sum(backups))}" if kept < sum(backups) else ""
    others = cases[_FIRST_CASES:]
    return group(
        tag("h3", term("Pool", "Shared backups"), f": {units(kept)} units reserved{saved}"),
        bar("Without sharing", backups),
        bar("Reserved", [kept], ".sets"),
        tag("p.hint", "That is enough for any one failure:"),
        *cases[:_FIRST_CASES],
        tag("details", tag("summary", f"{len(others)} more"), *others) if others else None,
    )


def _keys(substrate: Substrate, risk: int) -> str:
    return " ".join(resource_key(substrate, member) for member in substrate.risks.members(risk))
