"""The subject's network in the side panel: its graph, its nodes' places and its links' routes."""

from collections import defaultdict
from collections.abc import Container, Sequence
from typing import Any

from dashboard.lessons.page import Shows
from dashboard.live.scene import Scene
from dashboard.live.subject import MOST_LINKS, Subject
from dashboard.maps.request_graph import request_graph
from dashboard.ui.markup import Node, button, group, tag
from lcsvne.drawing.drawing import FIXED
from lcsvne.drawing.lettering import NODE_NAME, short
from lcsvne.drawing.networks import from_moved, new_path_looks
from lcsvne.model.delays import delay_of, has_delays
from lcsvne.model.embedding import SOURCE_FAILED, WORKING, Embedding, Rejection
from lcsvne.model.request import NO_LIMIT
from lcsvne.model.substrate import Substrate
from lcsvne.simulation import terms
from lcsvne.simulation.decisions import Accepted, Blocked
from lcsvne.simulation.status import State
from lcsvne.wording import counted, listed, milliseconds, so_many_units, units

_LONGEST = 12  # sites in a route that is written out; a longer one loses its middle


def card(subject: Subject, number: int) -> Node:
    def dress(key: str) -> tuple[str, dict[str, Any]]:
        keys = " ".join([key, *_resources(subject.scene, number, key)])
        pinning = {"data_action": "pin", "data_value": key, "data_keys": keys}
        return _look(subject, number, key), pinning

    request, scenes = subject.request, subject.scenes
    if subject.scene.state_of(number) == "coming":
        scenes = scenes[:1]
    names = (_column(subject, scene, number) for scene in scenes)
    rows = [tag("div.columns", tag("span"), *names)] if len(scenes) > 1 else []
    for node in _listed_nodes(subject, number):
        key, name = f"n{node}", request.nodes[node]
        looks = ".".join(["i.badge", *_look(subject, number, key).split()])
        places = (tag("span", _whereabouts(subject, scene, number, node)) for scene in scenes)
        content = group(tag(looks, short(name, NODE_NAME)), *places)
        is_pinned = subject.state.pin == key
        tip = f"{name} needs {units(request.demand[node])}. {_allowed(subject.scene, number, node)}"
        rows.append(button(content, "pin", key, "node", is_pinned, data_keys=key, data_tip=tip))
    rejection = _rejection(subject, number)
    if rejection and rejection.link >= 0 and not rejection.too_slow:
        link, need = request.link_label(rejection.link), request.bandwidth[rejection.link]
        ends = listed(subject.scene.substrate.labels[site] for site in rejection.sites[:2])
        said = f"Its link {link} needs {so_many_units(need)} of bandwidth between {ends}."
        rows.append(tag("p", said))
    if subject.scene.state_of(number) == "coming":
        rows += (
            tag("p", f"Link {request.link_label(link)} may take at most {milliseconds(limit)}.")
            for link, limit in enumerate(request.max_delay.tolist())
            if limit != NO_LIMIT
        )
    nodes = tag("div.nodes" + ".paired" * (len(scenes) > 1), *rows)
    return tag("div.network", request_graph(request, dress, subject.state.is_on_page), nodes)


def _listed_nodes(subject: Subject, number: int) -> Sequence[int]:
    """The nodes that get a row. Of a request that is blocked, only those that it is about."""
    rejection = _rejection(subject, number)
    if rejection and rejection.link >= 0:
        return ()
    return (rejection and rejection.nodes) or subject.nodes_in_view


def _rejection(subject: Subject, number: int) -> Rejection | None:
    if subject.is_paired or subject.scene.state_of(number) != "blocked":
        return None
    answer = subject.scene.replay.decision(number).answer
    return answer if isinstance(answer, Rejection) else None


def _column(subject: Subject, scene: Scene, number: int) -> Node:
    """Side by side: the heading of one algorithm's places, and its fate if the two differ."""
    name = scene.replay.algorithm.name
    if subject.narrated == subject.scenes:
        return tag("span", name)
    looks = {str(State.DOWN): "b.failed", str(State.SLOW): "b.slow"}
    state = scene.state_of(number)
    return tag("span", name, tag(looks[state], state) if state in looks else tag("b", "running"))


def _resources(scene: Scene, number: int, key: str) -> list[str]:
    """The keys of the sites or the links that a virtual node or link uses."""
    decision = scene.replay.decision(number)
    if not isinstance(decision, Accepted):
        return []
    embedding, part = decision.embedding, int(key[1:])
    if key.startswith("n"):
        sites = embedding.working[part], *embedding.backup[part : part + 1]
        return [f"s{site}" for site in sites]
    return [f"e{link}" for link in scene.substrate.links_on(embedding.path(part, WORKING))]


def _look(subject: Subject, number: int, key: str) -> str:
    """The classes of a virtual node or link. Side by side they tell of where it still runs."""
    part, focus = int(key[1:]), subject.focus
    looks = [_fate(scene, number, key) for scene in subject.narrated]
    if subject.outage:
        looks = [look for look in looks if look not in ("idle", "culprit")] or looks
    look = min(looks, key=["failed", "down", "active", "culprit", "working", "idle"].index)
    in_view = focus.links if key.startswith("l") else subject.nodes_in_view
    is_quiet = part not in in_view and look != "culprit"
    if look == "active" and key.startswith("l"):
        look = _path_look(subject, subject.narrated[-1], part)
    is_pinned = key == focus.key and (subject.state.pin == key or not _rejection(subject, number))
    return f"{look} {'quiet' * is_quiet} {'pinned' * is_pinned}"


def _path_look(subject: Subject, scene: Scene, link: int) -> str:
    """The look that a rerouted link has on the map."""
    now = scene.statuses.get(subject.number or 0)
    return new_path_looks(now, subject.focus.links).get(link, "active") if now else "active"


def _fate(scene: Scene, number: int, key: str) -> str:
    part, is_node = int(key[1:]), key.startswith("n")
    now, decision = scene.statuses.get(number), scene.replay.decision(number)
    if not now:
        if not isinstance(decision, Blocked) or scene.state_of(number) == "coming":
            return "idle"
        blamed = decision.rejection
        is_blamed = (
            key == f"l{blamed.link}" if blamed.link >= 0 else is_node and part in blamed.nodes
        )
        return "culprit" if is_blamed else "idle"
    if now.state == State.DOWN:
        is_lost = part in now.moved if is_node else part == now.severed
        return "failed" if is_lost else "down"
    has_moved = part in now.moved if is_node else part in now.rerouted
    return "active" if has_moved else "working"


def _allowed(scene: Scene, number: int, node: int) -> str:
    sites = scene.request(number).candidates(node)
    return f"Allowed: {listed((scene.substrate.labels[site] for site in sites), 20) or 'nowhere'}."


def _whereabouts(subject: Subject, scene: Scene, number: int, node: int) -> Node:
    """Say where a node runs: "Paris, backup Lyon", or "Paris → Lyon" once it has moved."""
    labels, request = scene.substrate.labels, subject.request
    decision, now = scene.replay.decision(number), scene.statuses.get(number)
    if scene.state_of(number) == "coming" or not isinstance(decision, Accepted):
        if subject.is_paired and scene.state_of(number) != "coming":
            return tag("small", "blocked")
        allowed = (labels[site] for site in request.candidates(node))
        sites = listed(allowed, most=6, joint="or") or "no site"
        need = tag("b", f"needs {so_many_units(request.demand[node])}")
        return group(need, " ", tag("small", f"at {sites}{_fixed(scene, number, node)}"))

    def name(site: int, element: str) -> Node:
        has_failed = now and site in scene.moment.down
        return tag("s.failed" if has_failed else element, labels[site])

    home = name(decision.embedding.working.item(node), "b" if now else "span")
    is_fixed, is_backup_fixed = (sites[node] >= 0 for sites in request.places)
    if is_fixed and not (now and node in now.moved):
        home = group(home, f" {FIXED}")
    if not len(decision.embedding.backup) or Shows.WORKING_ONLY in subject.shows:
        return home
    backup = decision.embedding.backup.item(node)
    if now and now.runs_elsewhere and node in now.moved:
        return group(home, " → ", name(backup, "b"))
    if subject.is_paired:  # the maps have the backups, and two columns leave no room for them
        return home
    return group(
        home,
        " ",
        tag("small", "backup ", name(backup, "span"), f" {FIXED}" if is_backup_fixed else None),
    )


def _fixed(scene: Scene, number: int, node: int) -> str:
    places = terms.fixed_places(scene.substrate, scene.request(number), node)
    return places and f"; {places}"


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
            timing = _timing(subject, scene, embedding, link)
            lines += [tag("span", side, first, timing), *(tag("small", line) for line in rest)]
        key = f"l{link}"
        look = _look(subject, number, key)
        name = f"b.badge {look}" if "active" in look and link in focus.links else "b"
        content = group(tag(name, request.link_label(link)), tag("span.ways", *lines))
        kind = "route" + ".quiet" * (link not in focus.links)
        rows.append(button(content, "pin", key, kind, subject.state.pin == key, data_keys=key))
    return tag("div.routes", _choice(subject), *rows)


def _timing(subject: Subject, scene: Scene, embedding: Embedding, link: int) -> Node:
    """A link's delay, as in "4.1 ms → 9.8 ms, limit 12"; nothing where delays are unknown."""
    substrate, limit = scene.substrate, subject.request.limit(link)
    now = scene.statuses.get(subject.number or 0)
    if (now and now.state == State.DOWN) or not (limit != NO_LIMIT or has_delays(substrate)):
        return None
    paths = embedding.path(link, WORKING), now and now.rerouted.get(link)
    delays = [delay_of(substrate, path) for path in paths if path]
    text = " → ".join(milliseconds(delay, limit) for delay in delays)
    if limit != NO_LIMIT:
        text += f", limit {milliseconds(limit, delays[-1]).split()[0]}"
    return group(" ", tag("b.delay.slow" if delays[-1] > limit else "span.delay", text))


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

    def route(path: list[int], passed: Container[int] = ()) -> str:
        names = [labels[site] + " (switch)" * (site in passed) for site in path]
        if len(names) > _LONGEST:
            names[4:-4] = [f"({len(names) - 8} more)"]
        return (" – " if any("-" in name for name in names) else "–").join(names)

    def timed(path: list[int]) -> str:
        if not (request.is_limited or has_delays(scene.substrate)):
            return route(path)
        return (
            f"{route(path)}, {milliseconds(delay_of(scene.substrate, path), request.limit(link))}"
        )

    now, working = scene.statuses.get(subject.number or 0), embedding.path(link, WORKING)
    brief = f"{labels[working[0]]} to {labels[working[-1]]}, {counted(len(working) - 1, 'hop')}"
    if now and now.state == State.DOWN:
        is_hit = scene.moment.damage.cuts(working) or not scene.moment.down.isdisjoint(
            (working[0], working[-1])
        )
        return [
            f"broken: it ran {route(working)}"
            if is_hit
            else f"intact, but idle: {request.name} needs all its parts"
        ]
    if now and (path := now.rerouted.get(link)):
        path, working = (from_moved(request, now, link, each) for each in (path, working))
        told: list[Node] = [group(tag("b", "now "), route(path, scene.moment.down))]
        has_room = not subject.is_paired and (len(focus.links) == 1 or len(working) <= 5)
        return [*told, f"was {route(working)}"] if has_room else told
    if link not in focus.links:
        return [f"still {route(working, scene.moment.down)}" if now and now.rerouted else brief]
    is_pinned = focus.key == subject.state.pin != "all"
    if not is_pinned and len(request.ends) > 1:
        return [route(working) if len(working) <= 6 else brief]
    lines: list[Node] = [route(working)]
    for end, node in enumerate(request.ends[link].tolist()):
        is_covered = now and node not in now.uncovered and Shows.WORKING_ONLY not in subject.shows
        path = embedding.path(link, SOURCE_FAILED + end)
        if is_covered and node in focus.nodes and path:
            lines.append(f"if {labels[embedding.working[node]]} fails: {timed(path)}")
    if focus.key == f"l{link}":
        detours = _detours(scene.substrate, embedding, link).items()
        lines += [
            f"if {listed(risks, 3, 'or')} fails: {timed(list(way))}" for way, risks in detours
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
