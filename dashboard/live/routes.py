"""The subject's virtual links, with their routes in words."""

from collections import defaultdict

from dashboard.lessons.page import Shows
from dashboard.live.scene import Scene
from dashboard.live.subject import MOST_LINKS, Subject
from dashboard.ui.markup import Node, button, group, tag
from lcsvne.model.embedding import SOURCE_FAILED, WORKING, Embedding
from lcsvne.model.substrate import Substrate
from lcsvne.simulation import terms
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.status import State
from lcsvne.wording import counted, listed

_LONGEST = 12  # sites in a route that is written out; a longer one loses its middle


def routes(subject: Subject, number: int) -> Node:
    """A row per link in focus, and for a small network the others after them."""
    request, focus = subject.request, subject.focus
    placed = [
        (scene, decision.embedding)
        for scene in subject.narrated
        if isinstance(decision := scene.replay.decision(number), Accepted)
        and scene.state_of(number) != "coming"
    ]
    if not placed:
        return None
    links = focus.links + focus.context
    rows = []
    for link in links if focus.key == "moved" else sorted(links):
        lines = []
        for scene, embedding in placed:
            first, *rest = _lines(subject, scene, embedding, link)
            side = tag("small.under", scene.replay.algorithm.name) if subject.is_paired else None
            lines += [tag("span", side, first), *(tag("small", line) for line in rest)]
        content = group(tag("b", request.link_label(link)), tag("span.ways", *lines))
        key = f"l{link}"
        kind = "route" + ".quiet" * (link not in focus.links)
        rows.append(button(content, "pin", key, kind, subject.state.pin == key, data_keys=key))
    return tag("div.routes", _choice(subject), *rows)


def _choice(subject: Subject) -> Node:
    """For a large network: which of its links are shown, and the way to the others."""
    count, focus = len(subject.request.ends), subject.focus
    if count <= MOST_LINKS:
        return None
    if focus.key == "all":
        return tag("p.choice", f"All {count} links. ", button("Show fewer", "pin", "all", "link"))
    about = ""
    if not focus.key.startswith("l"):
        about = ": those of " + ", ".join(subject.request.nodes[node] for node in focus.nodes)
    said = f"{len(focus.links)} of {count} links{about}. "
    return tag("p.choice", said, button("Show all", "pin", "all", "link"))


def _lines(subject: Subject, scene: Scene, embedding: Embedding, link: int) -> list[Node]:
    """One link under one algorithm: its route now, and then what else matters."""
    request, focus, labels = subject.request, subject.focus, scene.substrate.labels

    def route(path: list[int]) -> str:
        names = [labels[site] for site in path]
        if len(names) > _LONGEST:
            names[4:-4] = [f"({len(names) - 8} more)"]
        return (" – " if any("-" in name for name in names) else "–").join(names)

    now, working = scene.statuses.get(subject.number or 0), embedding.path(link, WORKING)
    brief = f"{labels[working[0]]} to {labels[working[-1]]}, {counted(len(working) - 1, 'hop')}"
    if now and now.state == State.DOWN:
        return [f"carries nothing; it ran {brief}"]
    if now and (path := now.rerouted.get(link)):
        told: list[Node] = [tag("mark", tag("b", "now "), route(path))]
        has_room = not subject.is_paired and (len(focus.links) == 1 or len(working) <= 5)
        return [*told, f"was {route(working)}"] if has_room else told
    if link not in focus.links:
        return [brief]
    is_pinned = focus.key == subject.state.pin != "all"
    if not is_pinned and len(request.ends) > 1:
        return [route(working) if len(working) <= 4 else brief]
    lines: list[Node] = [route(working)]
    for end, node in enumerate(request.ends[link].tolist()):
        is_covered = now and node not in now.uncovered and Shows.WORKING_ONLY not in subject.shows
        path = embedding.path(link, SOURCE_FAILED + end)
        if is_covered and node in focus.nodes and path:
            lines.append(f"if {labels[embedding.working[node]]} fails: {route(path)}")
    if focus.key == f"l{link}":
        detours = _detours(scene.substrate, embedding, link).items()
        lines += [
            f"if {listed(risks, 3, 'or')} fails: {route(list(way))}" for way, risks in detours
        ]
    return lines


def _detours(
    substrate: Substrate, embedding: Embedding, link: int
) -> dict[tuple[int, ...], list[str]]:
    """The paths that `link` takes under risks beyond the facility, each with those risks' names."""
    detours = defaultdict(list)
    for risk, recovery in embedding.recoveries.by_risk():
        if not substrate.is_facility(risk) and link in recovery.paths:
            detours[tuple(recovery.paths[link])].append(terms.brief(substrate, risk))
    return detours
