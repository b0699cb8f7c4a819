"""What the substrate shows in the Live view."""

from collections import defaultdict

from dashboard.live.scene import Scene
from dashboard.maps.networks import draw_cut, draw_embedding
from dashboard.maps.picture import edge
from dashboard.maps.substrate_graph import SubstratePicture, short
from lcsvne.algorithms.facts import Attempted, Fact, Routed
from lcsvne.explanation.cut import find_cut
from lcsvne.model.embedding import Rejection
from lcsvne.model.request import Request
from lcsvne.simulation.decisions import Accepted, Decision
from lcsvne.simulation.restoration import State, live_path, live_role


def live_picture(scene: Scene) -> SubstratePicture:
    picture = SubstratePicture(scene.substrate)
    picture.fill(scene.moment.reserved, quiet=scene.selection is not None)
    _draw_takeovers(picture, scene)
    if scene.selection:
        request, decision = scene.selection
        picture.allow(request)
        if not isinstance(decision, Accepted):
            _draw_blocked(picture, scene, request, decision.number, decision.rejection)
        elif now := scene.standings.get(decision.number):
            draw_embedding(picture, request, decision.embedding, now)
        else:
            draw_embedding(picture, request, decision.embedding, tense=" past")
    picture.fail(scene.moment.failed)
    if (resource := scene.resource) is not None:
        link = resource - scene.substrate.size
        kind = "e" if link >= 0 else "f" if scene.substrate.capacity[resource] else "s"
        picture.mark(f"{kind}{link if link >= 0 else resource}", "selected")
    return picture


def _draw_blocked(
    picture: SubstratePicture, scene: Scene, request: Request, number: int, rejection: Rejection
) -> None:
    """What stood in its way when it arrived."""
    replay, facts = scene.replay, list[Fact]()
    if rejection.link >= 0:
        view = replay.before_arrival(number).view
        replay.algorithm.decide(request, view, replay.scenario.seed, facts.append)
    if facts and isinstance(failed := facts[-1], Routed | Attempted):
        for hosts, use in ((failed.working, "working"), (failed.backup, "backup")):
            picture.place(request, {n: hosts.item(n) for n in rejection.nodes if len(hosts)}, use)
        cut = find_cut(scene.substrate, request, failed)
        draw_cut(picture, cut.free, cut.side)
        return
    wanting = defaultdict(list)
    for node in rejection.nodes or range(len(request.nodes)):
        for site in request.candidates(node):
            if site in rejection.sites or rejection.cause != "matching" or not rejection.sites:
                wanting[site].append(request.nodes[node] + "?")
    for site, names in wanting.items():
        picture.label(site, "candidate", names)


def _draw_takeovers(picture: SubstratePicture, scene: Scene) -> None:
    """Arrows from failed facilities to the backups that took over.

    Other networks than the selected one show just after an outage, or while a failed
    facility is selected.
    """
    everyone = scene.is_outage or scene.resource in scene.moment.failed
    moves = defaultdict(list)
    for network in scene.networks:
        now, chosen = scene.standings[network.number], network.number == scene.number
        if now.state != State.RECOVERED or not (everyone or chosen):
            continue
        request, embedding, keys = (
            scene.request(network.number),
            network.embedding,
            [f"r{network.number}"],
        )
        for node in now.displaced:
            way = embedding.working.item(node), embedding.backup.item(node)
            moves[way].append((request.id, request.nodes[node]))
            picture.mark(f"f{way[1]}", keys=keys)
        for link in range(len(request.ends)):
            if not chosen and (role := live_role(request, link, now.displaced)):
                path = live_path(request, embedding, link, role)
                picture.cover(scene.substrate.links_on(path), "active others", keys)
    for (source, target), names in moves.items():
        ends, guests = (f"f{source}", f"f{target}"), [short(node, 6) for _, node in names]
        picture.extra.append(edge(f"m{source}-{target}", "move", *ends, guests=guests))
        if not scene.selection or target not in _facilities(scene.selection[1]):
            more = f" +{len(names) - 1}" if names[1:] else ""
            picture.label(target, "active others", ["·".join(names[0]) + more])


def _facilities(decision: Decision) -> set[int]:
    if not isinstance(decision, Accepted):
        return set()
    return {*decision.embedding.working.tolist(), *decision.embedding.backup.tolist()}
