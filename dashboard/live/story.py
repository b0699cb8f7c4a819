"""The side panel's first tab, and the buttons that act on the subject."""

from collections.abc import Iterable

from dashboard.live.network_card import card, routes
from dashboard.live.scene import Scene
from dashboard.live.subject import Outage, Subject, Topic
from dashboard.ui.markup import Node, button, group, tag
from lcsvne.drawing.lettering import short
from lcsvne.model.risks import RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.simulation import terms
from lcsvne.simulation.effects import Effect
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.sentences import describe_account, name_event
from lcsvne.simulation.status import State, live_hosts, live_path
from lcsvne.wording import capitalised, counted, listed

_MOST_REPAIRS = 3
_LOOKS = {
    Effect.MOVED: ".moved",
    Effect.REROUTED: ".moved",
    Effect.SLOWED: ".slow",
    Effect.WENT_DOWN: ".failed",
}


def story(subject: Subject) -> Node:
    parts = [_counts(subject, subject.outage)] if subject.outage else [_meanwhile(subject)]
    if subject.number is not None:
        pager = _pager(subject, subject.outage, subject.number) if subject.outage else None
        network = card(subject, subject.number), routes(subject, subject.number)
        parts += [pager, *network]
    return group(*parts)


def _counts(subject: Subject, outage: Outage) -> Node:
    effects = [
        effect
        for effect in terms.EFFECTS
        if any(scene.count(effect) for scene in subject.scenes)
        or (effect == Effect.WENT_DOWN and outage.fails and subject.is_paired)
    ]
    if not effects:
        return tag("p.hint", f"{capitalised(describe_account({}, outage.fails))}.")

    def count(scene: Scene, effect: Effect) -> Node:
        look = _LOOKS.get(effect, "") if scene.count(effect) else ""
        return tag("b" + look, f"{scene.count(effect):,}")

    def column(heading: Node, cells: Iterable[Node]) -> Node:
        return tag("div", heading, *cells) if subject.is_paired else tag("div", *cells, heading)

    names = (tag("span", scene.replay.algorithm.name) for scene in subject.scenes)
    columns = [column(tag("span"), names)] if subject.is_paired else []
    for effect in effects:
        counts = (count(scene, effect) for scene in subject.scenes)
        aside = " (still running)" * (effect == Effect.LOST_BACKUP and not subject.is_paired)
        columns.append(column(tag("small", outage.words(effect) + aside), counts))
    return tag("div.counts" + ".paired" * subject.is_paired, *columns)


def _pager(subject: Subject, outage: Outage, number: int) -> Node:
    """What happened to this network, and which it is of those that fared alike."""
    name = terms.called(subject.request, "Network")
    if number not in subject.hit:
        said = tag("h3", f"{name} is not affected")
        worst = button("Show who is", "request", subject.hit[0], "link") if subject.hit else None
        return tag("div.pager", said, worst)
    place, count = subject.hit.index(number), len(subject.hit)
    effects = _effects(subject, number)
    # Where the two sides differ, the columns below say how it fares on each.
    fate = outage.words(effect) if len(effects) == 1 and (effect := effects.pop()) else ""
    alike = [n for n in subject.hit if _effects(subject, n) == _effects(subject, number)]
    return tag(
        "div.pager",
        tag("h3", f"{name} {fate}".strip()),
        tag("small", f"{alike.index(number) + 1} of {len(alike)}"),
        button("‹", "hit", -1, disabled=not place, aria_label="Previous network", title="(↑)"),
        button("›", "hit", 1, disabled=place + 1 == count, aria_label="Next network", title="(↓)"),
    )


def _effects(subject: Subject, number: int) -> set[Effect | None]:
    return {scene.account.get(number) for scene in subject.scenes if number in scene.statuses}


def _meanwhile(subject: Subject) -> Node:
    """Notes on the latest event and on what is still failed, if they are not the subject."""
    scene, notes = subject.scene, []
    for number, side in enumerate(subject.scenes):
        if side.fault:
            name, coming = side.replay.algorithm.name, side.request(side.moment.arrivals).name
            said = f"The run stops here: {name} fails on the next request, {coming}. "
            notes.append(tag("p.note.failure", said, button("Show", "explain", number, "link")))
    event = subject.event
    if event and event.kind == Kind.ARRIVAL and scene.is_timeless:
        event = None  # customers are there from the start, so the last of them is no news
    if subject.state.request is not None and event and not subject.is_news:
        latest = name_event(scene.replay, event)
        back = button("Show", "request", None, "link", title="Follow the events again (Esc)")
        notes.append(tag("p.note", f"Latest: {latest}. ", back))
    if failed := sorted(scene.moment.failed):
        downs = [side.moment.networks_down for side in subject.scenes]
        sides = zip(downs, subject.scenes, strict=True)
        down = listed(f"{n or 'none'} under {side.replay.algorithm.name}" for n, side in sides)
        down = f"Down in all: {down if subject.is_paired else counted(downs[0], 'network')}"
        names = [terms.brief(scene.substrate, risk) for risk in failed]
        repairs = (
            button(f"Repair {name}" if failed[1:] else "Repair", "repair", risk, "link")
            for risk, name in zip(failed[:_MOST_REPAIRS], names, strict=False)
        )
        said = f"Still failed: {listed(names, _MOST_REPAIRS + 1)}. "
        said += down if any(downs) else "No network is down"
        if slow := max(side.moment.networks_slow for side in subject.scenes):
            said += f", and {'up to ' * subject.is_paired}{slow:,} too slow"
        notes.append(tag("p.note.failure", said, *(group(" · ", repair) for repair in repairs)))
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
    unpin = button("Deselect", "request", title="Follow the events again (Esc)")
    return group(
        None if subject.is_paired else explain(subject, 0, "primary"),
        *_on_network(subject, subject.number),
        unpin if subject.state.pin not in (None, "all") else None,
    )


def explain(subject: Subject, side: int, kind: str = "") -> Node:
    """The button that opens one side's decision in the debugger."""
    if subject.number is None or subject.scene.state_of(subject.number) == "coming":
        return None
    hint = "Open this decision in the debugger, step by step (D)"
    label = "Explain" if subject.is_paired else "Explain why"
    return button(label, "explain", side, kind, title=hint)


def _on_button(substrate: Substrate, risk: int) -> str:
    """A name that fits after a button's verb."""
    kind = substrate.risks.kind(risk)
    if kind == RiskKind.FACILITY:
        return short(substrate.risk_label(risk), 14)
    if terms.is_flood(substrate, risk):
        return "the region"
    return f"the {'whole ' * (kind == RiskKind.SITE)}{terms.KINDS[kind]}"


def _fail_or_repair(subject: Subject, risk: int, kind: str = "") -> Node:
    substrate = subject.scene.substrate
    name, key = _on_button(substrate, risk), "(F)" if kind else None
    if risk in subject.scene.moment.failed:
        return button(f"Repair {name}", "repair", risk, kind, title="(R)")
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
    return [_fail_or_repair(subject, risk, "primary" * (risk == risks[0])) for risk in risks]


def _on_network(subject: Subject, number: int) -> list[Node]:
    """Offer to fail the facility of the node in focus with the most links, and to cut a path."""
    scene = next((side for side in subject.scenes if number in side.statuses), None)
    if not scene or scene.statuses[number].state == State.DOWN:
        return []
    substrate, embedding, now = scene.substrate, scene.embedding(number), scene.statuses[number]
    nodes = subject.focus.nodes or subject.nodes_in_view
    node = max(nodes, key=subject.request.ends.ravel().tolist().count)
    site = live_hosts(embedding, now.moved).item(node)
    label = f"Fail {_on_button(substrate, site)}"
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
    has_moved = any(now and now.runs_elsewhere and now.moved for now in statuses)
    replay = button("Show the move again", "replay") if has_moved else None
    if outage.is_supposed:
        return group(
            button("Back to Plan", "ranking", kind="primary", title="(L)"),
            button("Let it happen", "keep", title="Add this failure to the run"),
            replay,
        )
    [risk] = outage.risks
    if terms.is_flood(subject.scene.substrate, risk):
        hint = (
            "Make it a group of the scenario, and run that again with FA-Risk, which plans for it"
        )
        replay = button("Plan for it", "plan_for_flood", risk, title=hint)
    return group(_fail_or_repair(subject, risk, "primary"), replay)
