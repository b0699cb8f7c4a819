"""The side panel's first tab, and the buttons that act on the subject."""

from dashboard.live import network_card, routes
from dashboard.live.outage import Outage
from dashboard.live.subject import Subject, Topic
from dashboard.ui.markup import Node, button, group, tag
from lcsvne.drawing import naming
from lcsvne.model.risks import RiskKind
from lcsvne.simulation.sentences import describe_event
from lcsvne.simulation.status import State, live_hosts, live_path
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
    words = [
        _moved(subject, outage),
        "lost a backup" if outage.fails else "regained a backup",
        "down",
    ]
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


def _moved(subject: Subject, outage: Outage) -> str:
    """The words for the networks that it hit, and that run."""
    damage = outage.damage(subject.scene)
    if not outage.fails:
        return "moved back"
    if not damage.cut:
        return "moved to a backup"
    return "rerouted" if len(damage.cut) == len(damage.down) else "moved or rerouted"


def _pager(subject: Subject, outage: Outage, number: int) -> Node:
    """Which of the networks that were touched this is."""
    place, count = subject.hit.index(number), len(subject.hit)
    effects = [outage.effects(scene) for scene in subject.scenes]
    fate = "lost a backup" if outage.fails else "regained a backup"
    if any(number in effect.down for effect in effects):
        fate = "is down"
    elif any(number in effect.moved for effect in effects):
        statuses = filter(None, (scene.statuses.get(number) for scene in subject.scenes))
        fate = "moved" if any(now.moved for now in statuses) else "is rerouted"
        fate = fate if outage.fails else "moved back"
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
        names = listed((naming.brief(scene.substrate, risk) for risk in failed), most=3)
        down = " / ".join(str(side.count(State.DOWN)) for side in subject.scenes)
        if not subject.is_paired:
            down = counted(scene.count(State.DOWN), "network")
        repair = button("Repair", "repair", failed[0], "link") if len(failed) == 1 else None
        notes.append(tag("p.note.failure", f"Still failed: {names}. Down: {down}. ", repair))
    return group(*notes)


def actions(subject: Subject) -> Node:
    if subject.topic == Topic.RESOURCE:
        close = button("Deselect", "resource", title="Back to the latest event (Esc)")
        assert subject.state.resource is not None
        return group(*_on_resource(subject, subject.state.resource), close)
    if subject.outage:
        return _on_outage(subject, subject.outage)
    if subject.number is None or subject.scene.state_of(subject.number) == "coming":
        return None
    unpin = button("Unpin", "request", title="Follow the events again (Esc)")
    return group(
        None if subject.is_paired else explain(subject, 0, "primary"),
        *_on_network(subject, subject.number),
        unpin if subject.state.pin not in (None, "all") else None,
    )


def explain(subject: Subject, side: int, kind: str = "") -> Node:
    """The button that opens one side's decision in the debugger."""
    if subject.number is None or subject.scene.state_of(subject.number) == "coming":
        return None
    is_blocked = subject.scenes[side].state_of(subject.number) == "blocked"
    hint = "Open this decision in the debugger, step by step (D)"
    return button("Explain why" if is_blocked else "Explain", "explain", side, kind, title=hint)


def _fail_or_repair(subject: Subject, risk: int, kind: str = "") -> Node:
    substrate = subject.scene.substrate
    name, key = naming.on_button(substrate, risk), "(F)" if kind else None
    if risk in subject.scene.moment.failed:
        return button(f"Repair {name}", "repair", risk, kind, title="(R)", key="repair")
    verb = "Cut" if substrate.risks.kind(risk) == RiskKind.LINK else "Fail"
    return button(f"{verb} {name}", "fail", risk, kind, title=key)


def _on_resource(subject: Subject, resource: int) -> list[Node]:
    """Offer to repair what has taken it down, or else to fail it; for a facility, its site too."""
    substrate = subject.scene.substrate
    risks = [resource]
    if (failed := subject.scene.failure_of(resource)) is not None:
        risks = [failed]
    elif substrate.is_facility(resource):
        whole = substrate.risks.number(RiskKind.SITE, resource)
        risks = [resource, whole] if substrate.capacity[resource] else [whole]
    first, *others = risks
    return [
        _fail_or_repair(subject, first, "primary"),
        *(_fail_or_repair(subject, r) for r in others),
    ]


def _on_network(subject: Subject, number: int) -> list[Node]:
    """Offer to fail the facility of the node in focus with the most links, and to cut a path."""
    scene = next((side for side in subject.scenes if number in side.statuses), None)
    if not scene or scene.statuses[number].state == State.DOWN:
        return []
    substrate, embedding, now = scene.substrate, scene.embedding(number), scene.statuses[number]
    nodes = subject.focus.nodes or subject.nodes_in_view
    node = max(nodes, key=subject.request.ends.ravel().tolist().count)
    site = live_hosts(embedding, now.moved).item(node)
    label = f"Fail {naming.on_button(substrate, site)}"
    buttons = [button(label, "fail_under", f"{site} {number}", title="Or click any data centre")]
    if paths := [live_path(embedding, now, link) for link in subject.focus.links]:
        hops = substrate.links_on(max(paths, key=len))
        link = substrate.risks.number(RiskKind.LINK, hops[len(hops) // 2])
        hint = f"{substrate.risk_label(link)}; or click any link"
        buttons.append(button("Cut a link", "fail_under", f"{link} {number}", title=hint))
    return buttons


def _on_outage(subject: Subject, outage: Outage) -> Node:
    statuses = (
        s.statuses.get(subject.number) for s in subject.scenes if subject.number is not None
    )
    has_moved = any(now and now.state == State.RECOVERED and now.moved for now in statuses)
    replay = button("Replay", "replay", title="Show this failover again") if has_moved else None
    if outage.is_supposed:
        return group(
            button("Back to the ranking", "ranking", kind="primary", title="(L)"),
            button("Let it happen", "keep", title="Add this failure to the run"),
            replay,
        )
    assert subject.event
    injected, slot = list(subject.scene.replay.schedule.injected), subject.event.position - 1
    undo = None
    if slot in injected:
        hint = "As if it had never happened (U)"
        undo = button("Take back", "take_back", injected.index(slot), title=hint)
    [risk] = outage.risks
    if naming.is_flood(subject.scene.substrate, risk):
        hint = (
            "Make it a group of the scenario, and run that again with FA-Risk, which plans for it"
        )
        replay = button("Plan for it", "foresee", risk, title=hint)
    return group(_fail_or_repair(subject, risk, "primary"), undo, replay)
