"""What the map and the request's graph show at one step of the debugger."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard.debugger.bipartite import Bipartite
from dashboard.maps.request_graph import request_graph
from dashboard.ui.markup import Node
from lcsvne.algorithms.steps import Step, weight
from lcsvne.drawing import networks
from lcsvne.drawing.blocks import draw_rejection
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.networks import link_keys
from lcsvne.explanation.narrate import Story
from lcsvne.model.embedding import SOURCE_FAILED, WORKING, Embedding, Rejection, Sharing
from lcsvne.wording import units

_MOST_NUMBERED = 15  # links that are too full


def step_drawing(graph: Bipartite, step: Step) -> Drawing:
    story, focus = graph.story, step.focus
    request, view = story.situation.request, story.situation.view
    drawing = Drawing(view.substrate)
    drawing.load(story.situation.moment.reserved, view.free)
    for row, site in graph.edges:
        drawing.keys[site] += graph.row_keys(row)[:1]
    is_proof = step.line == "proof" or (step.line == "ask" and focus == story.outcome.focus)
    if focus.fit:
        networks.draw_embedding(drawing, request, focus.fit)
    elif focus.witness:
        working, backup = focus.witness
        drawing.place(request, dict(enumerate(backup)), "backup")
        drawing.place(request, dict(enumerate(working)), "working")
    elif step.phase == "outcome" and isinstance(story.answer, Embedding):
        networks.draw_embedding(drawing, request, story.answer)
    elif is_proof and isinstance(story.answer, Rejection) and focus.failure is None:
        draw_rejection(drawing, story.situation, story.answer, story.facts)
    elif focus.risk is not None:
        _draw_risk(drawing, story, step, focus.risk)
    elif focus.link is not None:
        _draw_link(drawing, story, step, focus.link)
    elif focus.failure is not None:
        _draw_failure(drawing, story, step, focus.failure)
    else:
        _draw_nodes(drawing, story, step)
    if not isinstance(story.answer, Embedding):
        drawing.meanings["working"] = "node would run here"
    drawing.fail(view.down)
    return drawing


def request_at(story: Story, step: Step) -> Node:
    """The request's graph: grey until placed, with what the step is about picked out."""
    focus, substrate = step.focus, story.situation.view.substrate
    about = {f"n{node}" for row in focus.rows for node in story.rows[row].nodes}
    about.add(f"l{focus.link}")
    is_accepted = step.phase == "outcome" and isinstance(story.answer, Embedding)
    emphasis = "culprit" if focus.blocking or step.line == "no_route" else "focus"

    def dress(key: str) -> tuple[str, dict[str, Any]]:
        part, keys = int(key[1:]), [key]
        if key.startswith("n"):
            is_placed = bool(part in step.board.match or focus.witness or is_accepted)
            for number, row in enumerate(story.rows):
                if part in row.nodes:
                    keys += [f"g{number}", *(f"s{site}" for site in row.sites)]
        else:
            path = step.board.paths.get((part, WORKING), [])
            is_placed = bool(path or is_accepted)
            keys += (f"e{hop}" for hop in substrate.links_on(path))
        is_placed = is_placed and not focus.blocking
        look = f"{'working' if is_placed else 'idle'} {emphasis * (key in about)}"
        return look, {"data_keys": " ".join(keys)}

    return request_graph(story.situation.request, dress)


def _hosts(story: Story, step: Step, backup: bool) -> dict[int, int]:
    rows = ((story.rows[row], site) for row, site in step.board.match.items())
    return {node: site for row, site in rows if row.backup == backup for node in row.nodes}


def _draw_nodes(drawing: Drawing, story: Story, step: Step) -> None:
    request, view, focus = story.situation.request, story.situation.view, step.focus
    taken = set() if focus.blocking else set(step.board.match.values())
    for site in sorted(set(focus.sites) - taken):
        drawing.badge(site, "candidate" if focus.blocking else "option")
    if taken:
        drawing.place(request, _hosts(story, step, backup=True), "backup")
        drawing.place(request, _hosts(story, step, backup=False), "working")
    if step.line == "fixed":
        for sites, face in zip(request.places, ("working", "backup"), strict=True):
            drawing.place(request, {n: site for n, site in enumerate(sites) if site >= 0}, face)
    if step.line in ("prune", "short", "can_work", "homeless") or (
        focus.blocking and not step.board.rows and focus.rows
    ):
        [node] = focus.rows
        for site in sorted(set(request.candidates(node)) - set(focus.sites) - view.down):
            drawing.badge(site, "candidate")
            drawing.remarks[site] = f"({units(view.capacity[site])} free)"
    drawing.measure(focus.measured, "measured")
    if focus.scores:
        _draw_scores(drawing, focus.scores)


def _draw_scores(drawing: Drawing, scores: Mapping[int, float]) -> None:
    """A plug-in's scores: after the names, and as the sizes of the sites."""
    floor = min(*scores.values(), 0)
    drawing.shade({site: score - floor for site, score in scores.items()}, "a higher score")
    drawing.meanings["shaded"] = "scored"
    drawing.remarks |= {site: f"({weight(score)})" for site, score in scores.items()}
    drawing.captions.append("in brackets: its score")
    drawing.subject.update(scores)


def _draw_failure(drawing: Drawing, story: Story, step: Step, node: int) -> None:
    """One node's links as they run, and as they would if its facility failed."""
    request, paths = story.situation.request, step.board.paths
    drawing.place(request, _hosts(story, step, backup=False), "working")
    if (backup := _hosts(story, step, backup=True).get(node)) is None:
        networks.draw_candidates(drawing, request, [node], "candidate")
    else:
        drawing.place(request, {node: backup}, "backup")
    for link, end in np.argwhere(request.ends == node).tolist():
        for role, use in ((WORKING, "working"), (SOURCE_FAILED + end, "backup")):
            drawing.route(paths.get((link, role), []), use, link_keys(request, link))


def _draw_risk(drawing: Drawing, story: Story, step: Step, risk: int) -> None:
    """A risk with the working paths that it hits, and their recovery if there is one."""
    request, focus = story.situation.request, step.focus
    drawing.place(request, _hosts(story, step, backup=False), "working")
    moved, paths = focus.recovery or ((), {})
    backups = _hosts(story, step, backup=True)
    drawing.place(request, {node: backups[node] for node in moved}, "backup")
    lost = drawing.substrate.risks.links_among(drawing.substrate.risks.down([risk]))
    for link in range(len(request.ends)):
        working = step.board.paths.get((link, WORKING), [])
        if link in paths or not lost.isdisjoint(drawing.substrate.links_on(working)):
            drawing.route(working, "working", link_keys(request, link))
            drawing.route(paths.get(link, []), "backup", link_keys(request, link))
    drawing.suppose(risk)


def _draw_link(drawing: Drawing, story: Story, step: Step, link: int) -> None:
    request, focus = story.situation.request, step.focus
    keys, substrate = link_keys(request, link), drawing.substrate
    for use in ("backup", "working"):
        hosts = _hosts(story, step, backup=use == "backup")
        ends = {node: hosts[node] for node in request.ends[link].tolist() if node in hosts}
        drawing.place(request, ends, use)
    if step.line == "ask":  # every place that its ends could have
        for node in request.ends[link].tolist():
            for site in sorted(set(request.candidates(node)).intersection(focus.sites)):
                drawing.place(request, {node: site}, "working")
    if focus.drawn is not None:  # it is for the student to see what is too full
        drawing.numbers = dict(enumerate(map(units, focus.free)))
        drawing.captions.append("on a link: what is free")
        drawing.cover(focus.drawn, "steiner", keys)
        drawing.meanings["steiner line"] = "your answer"
    elif step.line in ("cut", "cut_again", "no_route", "ask") and len(focus.full) <= _MOST_NUMBERED:
        drawing.measure(focus.full, "cut")
    else:
        drawing.cover(focus.full, "full")
    drawing.cover(focus.steiner, "steiner", keys)
    paths = {role: path for (of_link, role), path in step.board.paths.items() if of_link == link}
    used = {hop for path in paths.values() for hop in substrate.links_on(path)}
    is_dedicated = story.algorithm.sharing is Sharing.DEDICATED
    shared = [] if is_dedicated else substrate.links_on(paths.get(WORKING, []))
    for role, path in paths.items():
        if role == WORKING:
            drawing.route(path, "working", keys)
        else:
            drawing.route(path, "backup", keys, skip=shared)
    for spur in focus.options:
        drawing.cover(set(substrate.links_on(spur)) - used, "lost", keys)
