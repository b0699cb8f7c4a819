"""The side panel's first tab, and the buttons that act on the subject."""

from dashboard.live import network_card, routes
from dashboard.live.outage import Outage
from dashboard.live.subject import Subject, Topic
from dashboard.ui.markup import Node, button, group, tag
from lcsvne.drawing.lettering import short
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.restoration import State, live_hosts
from lcsvne.simulation.sentences import describe_event
from lcsvne.wording import counted, listed


def story(subject: Subject) -> Node:
    parts = [_counts(subject, subject.outage)] if subject.outage else [_meanwhile(subject)]
    if subject.number is not None:
        pager = _pager(subject, subject.outage, subject.number) if subject.outage else None
        network = network_card.card(subject, subject.number), routes.routes(subject, subject.number)
        parts += [pager, *network]
    return group(*parts)


def _counts(subject: Subject, outage: Outage) -> Node:
    """How many networks the outage moved, left without a backup, and took down."""
    words = ["moved to a backup", "lost a backup", "down"]
    if not outage.fails:
        words = ["moved back", "regained a backup", "down"]
    cells: list[Node] = []
    for scene in subject.scenes:
        down, moved, backup = map(len, outage.effects(scene))
        cells.append(tag("span", scene.replay.algorithm.name) if subject.is_paired else None)
        cells += [
            tag("b" + ".moved" * bool(moved and outage.fails), str(moved)),
            tag("b", str(backup)),
            tag("b" + ".failed" * bool(down), str(down)),
        ]
    headings = [tag("small", word) for word in words]
    if subject.is_paired:
        return tag("div.counts.paired", tag("span"), *headings, *cells)
    return tag("div.counts", *cells, *headings)


def _pager(subject: Subject, outage: Outage, number: int) -> Node:
    """Which of the networks that were touched this is."""
    place, count = subject.hit.index(number), len(subject.hit)
    effects = [outage.effects(scene) for scene in subject.scenes]
    fate = "lost a backup" if outage.fails else "regained a backup"
    if any(number in own.down for own in effects):
        fate = "is down"
    elif any(number in own.moved for own in effects):
        fate = "moved" if outage.fails else "moved back"
    if subject.is_split:  # the columns below say how it fares on each side
        fate = ""
    return tag(
        "div.pager",
        tag("h3", f"Network {subject.request.id} {fate}".strip()),
        tag("small", f"{place + 1} of {count}"),
        button("‹", "hit", -1, disabled=not place, aria_label="Previous network", title="(↑)"),
        button("›", "hit", 1, disabled=place + 1 == count, aria_label="Next network", title="(↓)"),
    )


def _meanwhile(subject: Subject) -> Node:
    """What must not be missed while the subject is something else."""
    scene, notes = subject.scene, []
    if subject.state.request is not None and subject.event and not subject.is_news:
        latest = describe_event(scene.replay, subject.event).split(":")[0].rstrip(".")
        back = button("Show", "request", None, "link", title="Follow the events again (Esc)")
        notes.append(tag("p.note", f"Latest: {latest}. ", back))
    if failed := sorted(scene.moment.failed):
        names = listed((scene.substrate.labels[site] for site in failed), most=3)
        down = " / ".join(str(own.count(State.DOWN)) for own in subject.scenes)
        if not subject.is_paired:
            down = counted(scene.count(State.DOWN), "network")
        repair = button("Repair", "repair", failed[0], "link") if len(failed) == 1 else None
        notes.append(tag("p.note.failure", f"Still failed: {names}. Down: {down}. ", repair))
    return group(*notes)


def actions(subject: Subject) -> Node:
    if subject.topic == Topic.RANKING:
        return button("Save a report", "save", "report")
    if subject.topic == Topic.RESOURCE:
        close = button("Deselect", "resource", title="Back to the latest event (Esc)")
        return group(_fail_or_repair(subject, subject.state.resource), close)
    if subject.outage:
        return _on_outage(subject, subject.outage)
    if subject.number is None or subject.scene.state_of(subject.number) == "coming":
        return None
    unpin = button("Unpin", "request", title="Follow the events again (Esc)")
    return group(
        None if subject.is_paired else explain(subject, 0, "primary"),
        _fail_a_host(subject, subject.number),
        unpin if subject.state.pin not in (None, "all") else None,
    )


def explain(subject: Subject, side: int, kind: str = "") -> Node:
    """The button that opens one side's decision in the debugger."""
    if subject.number is None or subject.scene.state_of(subject.number) == "coming":
        return None
    is_blocked = subject.scenes[side].state_of(subject.number) == "blocked"
    hint = "Open this decision in the debugger, step by step (D)"
    return button("Explain why" if is_blocked else "Explain", "explain", side, kind, title=hint)


def _fail_or_repair(subject: Subject, site: int | None) -> Node:
    substrate = subject.scene.substrate
    if site is None or site >= substrate.size or not substrate.capacity[site]:
        return None
    name = short(substrate.labels[site], 14)
    if site in subject.scene.moment.failed:
        return button(f"Repair {name}", "repair", site, "primary", title="(R)", key="repair")
    return button(f"Fail {name}", "fail", site, "primary", title="(F)")


def _fail_a_host(subject: Subject, number: int) -> Node:
    """Offer to fail the facility of the node in focus that has the most links."""
    scene = next((own for own in subject.scenes if number in own.standings), None)
    if not scene or scene.standings[number].state == State.DOWN:
        return None
    network = scene.replay.decision(number)
    assert isinstance(network, Accepted)
    node = max(subject.focus.nodes, key=subject.request.ends.ravel().tolist().count)
    site = live_hosts(network.embedding, scene.standings[number].displaced).item(node)
    label = f"Fail {short(scene.substrate.labels[site], 14)}"
    return button(label, "fail_under", f"{site} {number}", title="Or click any data centre")


def _on_outage(subject: Subject, outage: Outage) -> Node:
    has_moved = subject.number is not None and any(
        scene.state_of(subject.number) == State.RECOVERED for scene in subject.scenes
    )
    replay = button("Replay", "replay", title="Show this failover again") if has_moved else None
    if outage.is_supposed:
        return group(
            button("Back to the ranking", "suppose", "", "primary", title="(Esc)"),
            button("Let it happen", "keep", title="Add this failure to the run"),
            replay,
        )
    assert subject.event
    injected, slot = list(subject.scene.replay.schedule.injected), subject.event.position - 1
    undo = None
    if slot in injected:
        hint = "As if it had never happened (U)"
        undo = button("Take back", "take_back", injected.index(slot), title=hint)
    return group(_fail_or_repair(subject, outage.sites[0]), undo, replay)
