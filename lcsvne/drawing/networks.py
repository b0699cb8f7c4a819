"""Virtual networks on a map: as they were placed, after a failover, or down."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterable
from itertools import cycle

from lcsvne.drawing.drawing import Drawing, Move, NamedPath
from lcsvne.drawing.lettering import NETWORK_NAME, NODE_NAME, short
from lcsvne.drawing.looks import NEW_PATHS, WORKING_PATHS
from lcsvne.model.delays import delay_of
from lcsvne.model.embedding import (
    BOTH_FAILED,
    SOURCE_FAILED,
    TARGET_FAILED,
    WORKING,
    Embedding,
)
from lcsvne.model.request import Request
from lcsvne.simulation.replay import Moment
from lcsvne.simulation.sentences import describe_status
from lcsvne.simulation.status import Status, live_path
from lcsvne.wording import counted, milliseconds


def link_keys(request: Request, link: int) -> list[str]:
    """A virtual link's own key, and those of its ends."""
    return [f"l{link}", *(f"n{node}" for node in request.ends[link].tolist())]


def ends_of(request: Request, links: Iterable[int]) -> list[int]:
    """The nodes at the ends of `links`, and any that have no link at all."""
    linked, chosen = set(request.ends.ravel().tolist()), set(request.ends[list(links)].flat)
    return [node for node in range(len(request.nodes)) if node in chosen or node not in linked]


def draw_embedding(
    drawing: Drawing,
    request: Request,
    embedding: Embedding,
    links: Collection[int] | None = None,
    nodes: Collection[int] | None = None,
) -> None:
    """Draw a network on its working facilities, with its backups standing by.

    Only `links` are drawn, with their ends, and only `nodes` get their backups; by default all.
    """
    links = range(len(request.ends)) if links is None else links
    nodes = range(len(request.nodes)) if nodes is None else nodes
    backups = {node: site for node, site in enumerate(embedding.backup.tolist()) if node in nodes}
    drawing.place(request, backups, "backup")
    drawing.place(request, _homes(request, embedding, links), "working")
    has_lanes = 1 < len(links) <= len(WORKING_PATHS)
    for link, look in zip(links, cycle(WORKING_PATHS if has_lanes else ["working"])):
        keys = link_keys(request, link)
        working = embedding.path(link, WORKING)
        drawing.route(working, look, keys)
        if has_lanes:
            drawing.named_paths.append(NamedPath(working, look, _name_of(request, link)))
        shared = [] if embedding.dedicated else drawing.substrate.links_on(working)
        source, target = (node in nodes for node in request.ends[link].tolist())
        roles = {SOURCE_FAILED: source, TARGET_FAILED: target, BOTH_FAILED: source and target}
        for role in filter(roles.get, roles):
            drawing.route(embedding.path(link, role), "backup", keys, skip=shared)


def draw_detours(drawing: Drawing, request: Request, embedding: Embedding, link: int) -> None:
    """Draw all that one virtual link holds in reserve beyond its working path, for any risk."""
    shared = drawing.substrate.links_on(embedding.path(link, WORKING))
    for path in embedding.detours(link):
        drawing.route(path, "backup", link_keys(request, link), skip=shared)


def _homes(
    request: Request, embedding: Embedding, links: Iterable[int], moved: Container[int] = ()
) -> dict[int, int]:
    return {n: embedding.working.item(n) for n in ends_of(request, links) if n not in moved}


def draw_quietly(
    drawing: Drawing, request: Request, embedding: Embedding, now: Status, links: Collection[int]
) -> None:
    """Draw the paths that `links` run on as context, with their ends.

    On a dense map they would tangle with the new paths of a failover, so there they are left out.
    """
    if links and now.rerouted and drawing.is_dense:
        drawing.captions.append("(unchanged paths are hidden)")
        return
    drawing.place(request, _homes(request, embedding, links, now.moved), "working")
    for link in links:
        path = live_path(embedding, now, link)
        drawing.route(path, "quiet", link_keys(request, link))
        if now.rerouted:
            drawing.named_paths.append(NamedPath(path, "quiet", _name_of(request, link)))


def draw_failover(
    drawing: Drawing, request: Request, embedding: Embedding, now: Status, links: Collection[int]
) -> None:
    """Draw a network that runs on a backup: its moves, and the old and new paths of `links`."""
    working, backup = embedding.working.tolist(), embedding.backup.tolist()
    drawing.place(request, _homes(request, embedding, links, now.moved), "working")
    drawing.place(request, {node: backup[node] for node in now.moved}, "active")
    for node in now.moved:
        name = short(request.nodes[node], NODE_NAME)
        label = f"{'node ' * (len(name) < 3)}{name} moved"
        drawing.moves.append(Move(working[node], backup[node], "move", name, label))
        drawing.subject.add(working[node])
    looks = new_path_looks(now, links)
    for link, look in looks.items():
        path = now.rerouted[link]
        drawing.route(path, look, link_keys(request, link))
        drawing.named_paths.append(
            NamedPath(from_moved(request, now, link, path), look, _name_of(request, link))
        )
    in_use = {hop for link in looks for hop in drawing.substrate.links_on(now.rerouted[link])}
    for link in links:
        path, keys = embedding.path(link, WORKING), link_keys(request, link)
        if link not in looks:
            drawing.route(path, "working", keys)
        elif len(looks) == 1 or not drawing.is_dense:  # there, several would only tangle
            drawing.route(path, "ghost", keys, skip=in_use)


def _name_of(request: Request, link: int) -> str:
    return "–".join(short(request.nodes[node], 9) for node in request.ends[link].tolist())


def from_moved(request: Request, now: Status, link: int, path: list[int]) -> list[int]:
    """A path of a virtual link, in the direction away from its end that has moved."""
    return path[::-1] if request.ends[link, 1] in now.moved else path


def new_path_looks(now: Status, links: Iterable[int]) -> dict[int, str]:
    """A look for each of `links` that is rerouted. They repeat only if there are more than four."""
    return dict(zip((link for link in links if link in now.rerouted), cycle(NEW_PATHS)))


def draw_idle(
    drawing: Drawing, request: Request, embedding: Embedding, links: Collection[int], look: str
) -> None:
    """Draw a network that does not run, in grey: `look` is "down", or "past" if it has left."""
    drawing.place(request, _homes(request, embedding, links), look)
    for link in links:
        path = embedding.path(link, WORKING)
        drawing.route(path, look, link_keys(request, link))
        if look == "down" and len(links) <= len(WORKING_PATHS):
            drawing.named_paths.append(NamedPath(path, look, _name_of(request, link)))


def draw_breakage(
    drawing: Drawing, request: Request, embedding: Embedding, now: Status, down: frozenset[int]
) -> None:
    """Write why a network is down, at the place where it broke. The failures are drawn already."""
    substrate = drawing.substrate
    why = describe_status(substrate, request, embedding, now)
    name = short(request.name, NETWORK_NAME)
    lines = [f"{name} is down:", *textwrap.wrap(why, 26, max_lines=3, placeholder="…")]
    if nodes := now.stranded or now.moved:
        drawing.reasons[embedding.working.item(nodes[0])] = "\n".join(lines)
        drawing.subject.update(embedding.backup[nodes[0] : nodes[0] + 1].tolist())
        return
    links = range(len(request.ends)) if now.severed is None else [now.severed]
    hops = [hop for link in links for hop in substrate.links_on(embedding.path(link, WORKING))]
    cut = next((hop for hop in hops if substrate.link_resource(hop) in down), None)
    if cut is None:  # it waits for room to move back
        place = embedding.working.item(0)
    elif cut in drawing.cuts:
        place = substrate.link_resource(cut)
    else:
        place = min(drawing.dead.intersection(substrate.ends[cut].tolist()))
    drawing.reasons[place] = "\n".join(lines)


def draw_slowness(drawing: Drawing, request: Request, now: Status) -> None:
    """Write which limit a network breaks, at an end of the path that breaks it."""
    link = now.slow[0]
    path, limit = now.rerouted[link], request.limit(link)
    delay, start = delay_of(drawing.substrate, path), from_moved(request, now, link, path)[0]
    if start in drawing.badges:
        takes = f"{_name_of(request, link)} takes {milliseconds(delay, limit)}"
        name = short(request.name, NETWORK_NAME)
        lines = f"{name} is too slow:", takes, f"limit {milliseconds(limit, delay)}"
        drawing.reasons[start] = "\n".join(lines)


def draw_other_moves(
    drawing: Drawing, moment: Moment, source: int, numbers: Container[int]
) -> None:
    """Draw thin arrows and counts for those of the networks `numbers` that moved off `source`."""
    arrivals: Counter[int] = Counter()
    for network in moment.active:
        if network.number not in numbers or moment.is_down(network.number):
            continue
        embedding = network.embedding
        for node in moment.status(network).moved:
            if embedding.working[node] == source:
                arrivals[embedding.backup.item(node)] += 1
                drawing.keys[embedding.backup.item(node)].append(f"r{network.number}")
    drawn = {(move.source, move.target) for move in drawing.moves}
    for target, count in arrivals.items():
        drawing.remarks[target] = f"+{counted(count, 'network')}"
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
