"""Virtual networks on a map: as they were placed, after a failover, down, or blocked."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping

from lcsvne.algorithms.facts import Attempted, Fact, Routed
from lcsvne.drawing.drawing import Drawing, Move
from lcsvne.drawing.lettering import short
from lcsvne.explanation.cut import find_cut
from lcsvne.model.embedding import (
    BOTH_FAILED,
    SOURCE_FAILED,
    TARGET_FAILED,
    WORKING,
    Cause,
    Embedding,
    Rejection,
)
from lcsvne.model.request import Request
from lcsvne.simulation.replay import Moment, Replay
from lcsvne.simulation.restoration import Standing, State, live_path, live_role
from lcsvne.simulation.sentences import describe_standing


def link_keys(request: Request, link: int) -> list[str]:
    """A virtual link's own key, and those of its ends."""
    return [f"l{link}", *(f"n{node}" for node in request.ends[link].tolist())]


def draw_placement(
    drawing: Drawing, request: Request, working: list[int], backup: list[int]
) -> None:
    """Draw each node's two facilities, with no paths."""
    drawing.place(request, dict(enumerate(backup)), "backup")
    drawing.place(request, dict(enumerate(working)), "working")


def draw_embedding(
    drawing: Drawing,
    request: Request,
    embedding: Embedding,
    links: Iterable[int] | None = None,
    nodes: Collection[int] | None = None,
) -> None:
    """Draw a network on its working facilities, with its backups standing by.

    Only `links` get their paths, and only `nodes` their backups; by default all do.
    """
    nodes = range(len(request.nodes)) if nodes is None else nodes
    backups = {node: site for node, site in enumerate(embedding.backup.tolist()) if node in nodes}
    drawing.place(request, backups, "backup")
    drawing.place(request, dict(enumerate(embedding.working.tolist())), "working")
    for link in range(len(request.ends)) if links is None else links:
        keys = link_keys(request, link)
        working = embedding.path(link, WORKING)
        drawing.route(working, "working", keys)
        shared = [] if embedding.dedicated else drawing.substrate.links_on(working)
        source, target = (node in nodes for node in request.ends[link].tolist())
        roles = {SOURCE_FAILED: source, TARGET_FAILED: target, BOTH_FAILED: source and target}
        for role in filter(roles.get, roles):
            drawing.route(embedding.path(link, role), "backup", keys, skip=shared)


def draw_quietly(
    drawing: Drawing, request: Request, embedding: Embedding, now: Standing, links: Iterable[int]
) -> None:
    """Draw the paths that `links` run on, as context."""
    for link in links:
        path = live_path(request, embedding, link, live_role(request, link, now.displaced))
        drawing.route(path, "quiet", link_keys(request, link))


def draw_failover(
    drawing: Drawing, request: Request, embedding: Embedding, now: Standing, links: Iterable[int]
) -> None:
    """Draw a network that runs on a backup: its moves, and the old and new paths of `links`."""
    working, backup = embedding.working.tolist(), embedding.backup.tolist()
    stayed = {node: site for node, site in enumerate(working) if node not in now.displaced}
    drawing.place(request, stayed, "working")
    drawing.place(request, {node: backup[node] for node in now.displaced}, "active")
    # The camera goes to the move and the paths, even if other nodes are then out of view.
    drawing.subject -= set(stayed.values())
    for node in now.displaced:
        drawing.moves.append(
            Move(working[node], backup[node], "move", short(request.nodes[node], 6))
        )
        drawing.subject.add(working[node])
    for link in links:
        keys, role = link_keys(request, link), live_role(request, link, now.displaced)
        if role == WORKING:
            drawing.route(embedding.path(link, WORKING), "working", keys)
            continue
        path = live_path(request, embedding, link, role)
        drawing.route(path, "active", keys)
        drawing.route(embedding.path(link, WORKING), "ghost", keys)


def draw_idle(
    drawing: Drawing, request: Request, embedding: Embedding, links: Iterable[int], look: str
) -> None:
    """Draw a network that does not run, in grey: `look` is "down", or "past" if it has left."""
    drawing.place(request, dict(enumerate(embedding.working.tolist())), look)
    for link in links:
        drawing.route(embedding.path(link, WORKING), look, link_keys(request, link))


def draw_breakage(drawing: Drawing, request: Request, embedding: Embedding, now: Standing) -> None:
    """Write why a network is down, at the facility where it broke."""
    node = (now.stranded or now.displaced or (0,))[0]
    why = describe_standing(drawing.substrate, request, embedding, now)
    lines = [f"{short(request.id)} is down:", *textwrap.wrap(why, 26, max_lines=3, placeholder="…")]
    drawing.reasons[embedding.working.item(node)] = "\n".join(lines)
    drawing.subject.update(embedding.backup[node : node + 1].tolist())


def draw_other_moves(drawing: Drawing, moment: Moment, source: int, subject: int | None) -> None:
    """Draw thin arrows and counts for the networks but `subject` that moved off `source`."""
    arrivals: Counter[int] = Counter()
    for network in moment.active:
        now, embedding = moment.standing(network), network.embedding
        if now.state != State.RECOVERED or network.number == subject:
            continue
        for node in now.displaced:
            if embedding.working[node] == source:
                arrivals[embedding.backup.item(node)] += 1
                drawing.keys[embedding.backup.item(node)].append(f"r{network.number}")
    drawn = {(move.source, move.target) for move in drawing.moves}
    for target, count in arrivals.items():
        drawing.remarks[target] = f"+{count}"
        if (source, target) not in drawn:
            drawing.moves.append(Move(source, target, "other"))
    drawing.subject |= {source, *arrivals}


def draw_candidates(drawing: Drawing, request: Request, nodes: Iterable[int], face: str) -> None:
    """Mark each facility with those of `nodes` that may go there."""
    wanting = defaultdict(list)
    for node in nodes:
        for site in request.candidates(node):
            wanting[site].append(node)
    for site, guests in wanting.items():
        if site not in drawing.badges:
            drawing.place(request, dict.fromkeys(guests, site), face)


def draw_cut(drawing: Drawing, free: Mapping[int, int], side: Iterable[int]) -> None:
    """Draw the links that were too full, and the sites that they cut off."""
    drawing.measure(free, "cut")
    drawing.separated.update(side)


def draw_block(drawing: Drawing, replay: Replay, number: int, rejection: Rejection) -> None:
    """Draw what stood in a request's way when it arrived."""
    request, facts = replay.scenario.requests[number], list[Fact]()
    if rejection.link >= 0:
        view = replay.before_arrival(number).view
        replay.algorithm.decide(request, view, replay.scenario.seed, facts.append)
    if facts and isinstance(failed := facts[-1], Routed | Attempted):
        for hosts, face in ((failed.backup, "backup"), (failed.working, "working")):
            if len(hosts):
                drawing.place(request, {node: hosts.item(node) for node in rejection.nodes}, face)
        drawing.meanings["working"] = "would run here"
        cut = find_cut(drawing.substrate, request, failed)
        draw_cut(drawing, cut.free, cut.side)
        return
    draw_candidates(drawing, request, rejection.nodes or range(len(request.nodes)), "candidate")
    drawing.meanings["candidate"] = "where it was allowed"
    if rejection.cause == Cause.MATCHING and rejection.sites:
        drawing.badges = {s: b for s, b in drawing.badges.items() if s in rejection.sites}
        drawing.meanings["candidate"] = "too few for all that need one"
