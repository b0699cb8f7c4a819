"""What the map shows of the subject."""

from dashboard.lessons.page import Shows
from dashboard.live.scene import Scene
from dashboard.live.subject import Subject, Topic
from dashboard.live.verdict import verdict
from lcsvne.drawing import networks
from lcsvne.drawing.blocks import draw_block
from lcsvne.drawing.drawing import Drawing
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import Effect
from lcsvne.simulation.status import State


def live_drawing(subject: Subject, scene: Scene) -> Drawing:
    state, down = subject.state, scene.moment.down
    drawing = Drawing(scene.substrate)
    uses = [1, 0] if Shows.WORKING_ONLY in subject.shows else [1, 1]
    drawing.load(scene.moment.reserved * uses, scene.moment.ledger.free)
    if subject.number is not None:
        _draw_network(drawing, subject, scene, subject.number)
    risks = subject.outage.risks if subject.outage else ()
    if subject.topic == Topic.RESOURCE and state.resource is not None:
        risks = (state.resource,)
        _select(drawing, state.resource)
    elif not subject.outage and state.resource is not None and state.resource not in down:
        drawing.select(state.resource)
    for risk in risks:
        _draw_risk(drawing, subject, scene, risk)
    drawing.fail(scene.moment.failed)
    now = None if subject.number is None else scene.statuses.get(subject.number)
    if now and now.state == State.DOWN and subject.number is not None:
        embedding = scene.embedding(subject.number)
        networks.draw_breakage(drawing, subject.request, embedding, now, down)
    elif now and now.slow:
        networks.draw_slowness(drawing, subject.request, now)
    if Shows.CAPACITIES in subject.shows:
        drawing.show_capacities()
    if Shows.BANDWIDTHS in subject.shows:
        drawing.show_bandwidths()
    drawing.verdict = None if subject.is_paired else drawing.verdict or verdict(subject)
    return drawing


def _draw_risk(drawing: Drawing, subject: Subject, scene: Scene, risk: int) -> None:
    """Draw who has moved off a risk that has struck, or pick out what has been repaired."""
    drawing.frame(risk)
    has_failover = any(
        move.look == "move" for move in drawing.moves
    )  # others' arrows would blur it
    moved = {n for n, effect in scene.account.items() if effect in (Effect.MOVED, Effect.SLOWED)}
    others = (moved if subject.outage else set(scene.statuses)) - {subject.number}
    for resource in scene.substrate.risks.members(risk):
        if resource not in scene.moment.down:
            if subject.outage and resource not in drawing.badges:
                drawing.select(resource)
        elif scene.substrate.is_facility(resource) and not has_failover:
            networks.draw_other_moves(drawing, scene.moment, resource, others)


def _select(drawing: Drawing, resource: int) -> None:
    """Mark the selected site, and have the camera show all that share its name."""
    drawing.select(resource)
    labels = drawing.substrate.labels
    if drawing.substrate.is_facility(resource):
        drawing.subject.update(s for s, label in enumerate(labels) if label == labels[resource])


def _draw_network(drawing: Drawing, subject: Subject, scene: Scene, number: int) -> None:
    request, focus = subject.request, subject.focus
    for node in range(len(request.nodes)):  # pointing at a node picks out where it is allowed
        for site in request.candidates(node):
            drawing.keys[site].append(f"n{node}")
    if scene.state_of(number) == "coming":
        networks.draw_candidates(drawing, request, range(len(request.nodes)), "allowed")
        return
    decision = scene.replay.decision(number)
    if not isinstance(decision, Accepted):
        if not subject.outage:
            draw_block(drawing, scene.replay, number, decision.rejection)
        return
    embedding, now = decision.embedding, scene.statuses.get(number)
    if not now:
        networks.draw_idle(drawing, request, embedding, focus.links + focus.context, "past")
    elif now.state == State.DOWN:
        networks.draw_idle(drawing, request, embedding, focus.links + focus.context, "down")
    else:
        if now.runs_elsewhere:
            networks.draw_failover(drawing, request, embedding, now, focus.links)
        else:
            covered = [node for node in focus.nodes if node not in now.uncovered]
            backed = [] if Shows.WORKING_ONLY in subject.shows else covered
            networks.draw_embedding(drawing, request, embedding, focus.links, backed)
            if focus.key.startswith("l") and backed:
                networks.draw_detours(drawing, request, embedding, focus.links[0])
        networks.draw_quietly(drawing, request, embedding, now, focus.context)
