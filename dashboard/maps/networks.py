"""Virtual networks and cuts, drawn on the substrate."""

from collections.abc import Iterable, Mapping

from dashboard.maps.substrate_graph import SubstratePicture
from lcsvne.model.embedding import ROLES, WORKING, Embedding
from lcsvne.model.request import Request
from lcsvne.simulation.restoration import Standing, State, live_path, live_role
from lcsvne.wording import units

_UNHARMED = Standing(State.PROTECTED)


def link_keys(request: Request, link: int) -> list[str]:
    return [f"l{link}", *(f"n{node}" for node in request.ends[link].tolist())]


def draw_placement(
    picture: SubstratePicture, request: Request, working: list[int], backup: list[int], tense: str
) -> None:
    for hosts, use in ((working, "working" + tense), (backup, "backup" + tense)):
        picture.place(request, dict(enumerate(hosts)), use)


def draw_embedding(
    picture: SubstratePicture,
    request: Request,
    embedding: Embedding,
    now: Standing = _UNHARMED,
    tense: str = "",
) -> None:
    """A network that is down shows its reservation; one that runs, where it runs."""
    moved = () if now.state == State.DOWN else now.displaced
    working, backup = embedding.working.tolist(), embedding.backup.tolist()
    draw_placement(picture, request, working, backup, tense)
    picture.place(request, {node: backup[node] for node in moved}, "active")
    for node in range(len(working)):
        keys = [f"n{node}", *(f"l{link}" for link in (request.ends == node).nonzero()[0])]
        if node in moved:
            picture.plug(backup[node], "active", keys)
        else:
            picture.plug(working[node], "working" + tense, keys)
            if backup and backup[node] not in (backup[other] for other in moved):
                picture.plug(backup[node], "backup" + tense, keys)
    for link in range(len(request.ends)):
        keys, role = link_keys(request, link), live_role(request, link, moved)
        live = live_path(request, embedding, link, role)
        picture.route(live, "active" if role != WORKING else "working" + tense, keys)
        shared = [] if embedding.dedicated else picture.substrate.links_on(live)
        for other in range(len(ROLES)):
            if other != role and (path := embedding.path(link, other)):
                picture.route(path, "backup" + tense, keys, skip=shared)


def draw_cut(picture: SubstratePicture, cut: Mapping[int, int], side: Iterable[int]) -> None:
    for link, free in cut.items():
        picture.mark(f"e{link}", "cut", label=units(free))
    for site in side:
        picture.mark(f"s{site}", "separated")
