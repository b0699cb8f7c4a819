"""What the substrate and the request show at one step of the debugger."""

import numpy as np

from dashboard.debugger.bipartite import Bipartite
from dashboard.maps.networks import draw_cut, draw_embedding, draw_placement, link_keys
from dashboard.maps.picture import Picture
from dashboard.maps.substrate_graph import SubstratePicture
from lcsvne.algorithms.steps import Step
from lcsvne.explanation.narrate import Story
from lcsvne.model.embedding import SOURCE_FAILED, WORKING, Embedding, Sharing
from lcsvne.wording import units

_MOST_LABELLED = 15


def substrate_picture(graph: Bipartite, step: Step) -> SubstratePicture:
    story, focus = graph.story, step.focus
    request, view = story.situation.request, story.situation.view
    picture = SubstratePicture(view.substrate)
    picture.fill(story.situation.moment.reserved, quiet=True, free=view.free)
    for row, site in graph.edges:
        picture.mark(f"f{site}", keys=graph.row_keys(row)[:1])
    if focus.fit:
        draw_embedding(picture, request, focus.fit)
    elif focus.witness:
        draw_placement(picture, request, *focus.witness, tense="")
    elif step.phase == "outcome" and isinstance(story.answer, Embedding):
        draw_embedding(picture, request, story.answer)
    elif focus.link is not None:
        _draw_link(picture, story, step, focus.link)
    elif focus.failure is not None:
        _draw_failure(picture, story, step, focus.failure)
    else:
        _draw_nodes(picture, story, step)
    picture.fail(view.failed)
    return picture


def request_picture(graph: Bipartite, step: Step) -> Picture:
    story, picture, focus = graph.story, Picture(), step.focus
    request = story.situation.request
    about = {node for row in focus.rows for node in story.rows[row].nodes}
    emphasis = "culprit" if focus.blocking or step.line == "no_route" else "focus"
    for node in range(len(request.nodes)):
        placed = node in step.board.match or focus.witness
        picture.mark(f"n{node}", f"{'' if placed else 'unplaced'} {emphasis * (node in about)}")
    for row, own in enumerate(story.rows):
        for node in own.nodes:
            picture.mark(f"n{node}", keys=[f"g{row}", *(f"s{site}" for site in own.sites)])
    for link in range(len(request.ends)):
        path = step.board.paths.get((link, WORKING), [])
        hops = (f"e{hop}" for hop in story.situation.view.substrate.links_on(path))
        picture.mark(
            f"l{link}", f"{'' if path else 'unplaced'} {emphasis * (link == focus.link)}", hops
        )
    return picture


def _hosts(story: Story, step: Step, backup: bool) -> dict[int, int]:
    rows = ((story.rows[row], site) for row, site in step.board.match.items())
    return {node: site for row, site in rows if row.backup == backup for node in row.nodes}


def _draw_nodes(picture: SubstratePicture, story: Story, step: Step) -> None:
    request, view, focus = story.situation.request, story.situation.view, step.focus
    taken = set() if focus.blocking else set(step.board.match.values())
    for site in set(focus.sites) - taken:
        picture.label(site, "candidate" if focus.blocking else "option")
    if taken:
        picture.place(request, _hosts(story, step, backup=False), "working")
        picture.place(request, _hosts(story, step, backup=True), "backup")
    if step.line in ("prune", "short", "can_work", "homeless") or (
        focus.blocking and not step.board.rows and focus.rows
    ):
        [node] = focus.rows
        for site in set(request.candidates(node)) - set(focus.sites) - view.failed:
            picture.label(site, "candidate", remark=f" has {units(view.capacity[site])}")
    for link, free in focus.measured.items():
        picture.mark(f"e{link}", "measured", label=units(free))


def _draw_failure(picture: SubstratePicture, story: Story, step: Step, node: int) -> None:
    """One node's links as they run, and as they would if its facility failed."""
    request, paths = story.situation.request, step.board.paths
    picture.place(request, _hosts(story, step, backup=False), "working")
    if (backup := _hosts(story, step, backup=True).get(node)) is None:
        for site in set(request.candidates(node)) - set(_hosts(story, step, backup=False).values()):
            picture.label(site, "candidate", [request.nodes[node] + "?"])
    else:
        picture.place(request, {node: backup}, "backup")
    for link, end in np.argwhere(request.ends == node).tolist():
        for role, use in ((WORKING, "working"), (SOURCE_FAILED + end, "backup")):
            picture.route(paths.get((link, role), []), use, link_keys(request, link))


def _draw_link(picture: SubstratePicture, story: Story, step: Step, link: int) -> None:
    request, focus = story.situation.request, step.focus
    keys, substrate = link_keys(request, link), picture.substrate
    for use in ("working", "backup"):
        hosts = _hosts(story, step, backup=use == "backup")
        picture.place(
            request, {n: hosts[n] for n in request.ends[link].tolist() if n in hosts}, use
        )
    if focus.blocking:
        draw_cut(picture, focus.full, focus.side)
        return
    is_subject = step.line in ("cut", "cut_again", "no_route")
    for hop, free in focus.full.items():
        labelled = is_subject and len(focus.full) <= _MOST_LABELLED
        picture.mark(f"e{hop}", "cut" + " faint" * (not is_subject), label=units(free) * labelled)
    picture.cover(focus.steiner, "steiner", keys)
    paths = {role: path for (own, role), path in step.board.paths.items() if own == link}
    used = {hop for path in paths.values() for hop in substrate.links_on(path)}
    is_dedicated = story.algorithm.sharing is Sharing.DEDICATED
    shared = [] if is_dedicated else substrate.links_on(paths.get(WORKING, []))
    for role, path in paths.items():
        if role == WORKING:
            picture.route(path, "working", keys)
        else:
            picture.route(path, "backup", keys, skip=shared)
    for spur in focus.options:
        picture.cover(set(substrate.links_on(spur)) - used, "lost", keys)
