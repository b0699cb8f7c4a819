"""What the map shows of the subject."""

from dashboard.lessons.page import Shows
from dashboard.live import ranking
from dashboard.live.scene import Scene
from dashboard.live.subject import Subject, Topic
from lcsvne.drawing import networks
from lcsvne.drawing.drawing import Drawing
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.restoration import State


def live_drawing(subject: Subject, scene: Scene) -> Drawing:
    state, failed = subject.state, scene.moment.failed
    if subject.topic == Topic.RANKING:
        return ranking.shade(scene.replay, state.position, state.ranking)
    drawing = Drawing(scene.substrate)
    uses = [1, 0] if Shows.WORKING_ONLY in subject.shows else [1, 1]
    drawing.load(scene.moment.reserved * uses, scene.moment.ledger.free)
    if subject.number is not None:
        _draw_network(drawing, subject, scene, subject.number)
    sources = subject.outage.sites if subject.outage else ()
    if subject.topic == Topic.RESOURCE and state.resource is not None:
        sources = (state.resource,)
        _select(drawing, state.resource)
    elif not subject.outage and state.resource is not None and state.resource not in failed:
        drawing.select(state.resource)
    for site in sources:
        if site in failed:
            networks.draw_other_moves(drawing, scene.moment, site, subject.number)
        elif subject.outage and site not in drawing.badges:  # it has been repaired
            drawing.select(site)
    drawing.fail(failed)
    if Shows.CAPACITIES in subject.shows:
        drawing.show_capacities()
    if Shows.BANDWIDTHS in subject.shows:
        drawing.show_bandwidths()
    return drawing


def _select(drawing: Drawing, resource: int) -> None:
    """Several sites may have one name, and then the camera shows them all."""
    drawing.select(resource)
    labels = drawing.substrate.labels
    if resource < len(labels):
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
            networks.draw_block(drawing, scene.replay, number, decision.rejection)
        return
    embedding, now = decision.embedding, scene.standings.get(number)
    if not now:
        networks.draw_idle(drawing, request, embedding, focus.links + focus.context, "past")
    elif now.state == State.DOWN:
        networks.draw_idle(drawing, request, embedding, focus.links + focus.context, "down")
        networks.draw_breakage(drawing, request, embedding, now)
    else:
        if now.state == State.RECOVERED:
            networks.draw_failover(drawing, request, embedding, now, focus.links)
        else:
            covered = [node for node in focus.nodes if node not in now.uncovered]
            backed = [] if Shows.WORKING_ONLY in subject.shows else covered
            networks.draw_embedding(drawing, request, embedding, focus.links, backed)
        networks.draw_quietly(drawing, request, embedding, now, focus.context)
