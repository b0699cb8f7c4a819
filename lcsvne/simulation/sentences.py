"""One plain sentence for each thing that happens."""

from collections import Counter
from functools import lru_cache

import networkx as nx

from lcsvne.model.embedding import Cause, Embedding, Rejection
from lcsvne.model.request import Request
from lcsvne.model.substrate import Substrate
from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.replay import Event, Replay
from lcsvne.simulation.restoration import Standing, State, standing
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.simulator import Accepted, Decision
from lcsvne.wording import counted, figure, listed, so_many_units


def describe_event(replay: Replay, event: Event) -> str:
    if event.kind in (Kind.FAILURE, Kind.REPAIR):
        return _outage(replay, event)
    request = replay.scenario.requests[event.subject]
    if event.kind == Kind.DEPARTURE:
        return f"Network {request.id} left and freed its facilities, paths and backups."
    return describe_decision(replay.scenario.substrate, request, replay.decision(event.subject))


def describe_decision(substrate: Substrate, request: Request, decision: Decision) -> str:
    if not isinstance(decision, Accepted):
        reason = why_blocked(substrate, request, decision.rejection)
        return f"Request {request.id} blocked: {reason}."
    backups = len(set(decision.embedding.backup.tolist()))
    return (
        f"Request {request.id} accepted: {counted(len(request.nodes), 'node')} and "
        f"{counted(len(request.ends), 'link')} placed, protected by "
        f"{counted(backups, 'backup facility', 'backup facilities')}, "
        f"earning {figure(revenue(decision.claim.totals))}."
    )


def why_blocked(substrate: Substrate, request: Request, rejection: Rejection) -> str:
    nodes = listed(request.nodes[node] for node in rejection.nodes)
    sites = listed((substrate.labels[site] for site in rejection.sites), most=4)
    if rejection.cause == Cause.CANDIDATES:
        have = f"only {sites} is" if sites else "none is"
        return (
            f"node {nodes} needs {so_many_units(request.demand[rejection.nodes[0]])} on two "
            f"allowed facilities, one working and one backup, but {have} up with that free"
        )
    if rejection.cause == Cause.BANDWIDTH:
        joined = len({_parts(substrate)[site] for site in rejection.sites}) == 1
        return (
            f"link {request.link_label(rejection.link)} needs "
            f"{so_many_units(request.bandwidth[rejection.link])} of bandwidth between {sites}, "
            + ("and no route has that much free" if joined else "which no links connect")
        )
    if not rejection.needed:
        return f"working nodes took all the facilities that {nodes} can use ({sites})"
    if backups := rejection.needed - len(rejection.nodes):
        nodes += f", with {counted(backups, 'backup')},"
    return (
        f"{'node' if len(rejection.nodes) == 1 else 'nodes'} {nodes} "
        f"{'needs' if len(rejection.nodes) == 1 else 'need'} {rejection.needed} separate "
        f"facilities, but only {len(rejection.sites)} can serve them ({sites})"
    )


@lru_cache(maxsize=8)
def _parts(substrate: Substrate) -> dict[int, int]:
    """Each site's connected component."""
    graph = nx.empty_graph(substrate.size)
    graph.add_edges_from(substrate.ends.tolist())
    return {site: n for n, part in enumerate(nx.connected_components(graph)) for site in part}


def describe_standing(
    substrate: Substrate, request: Request, embedding: Embedding, now: Standing
) -> str:
    """The reason for a network's state, in a few words; nothing if it is protected."""

    def backup(node: int) -> str:
        return substrate.labels[embedding.backup[node]]

    if now.state == State.DOWN:
        names = listed(request.nodes[node] for node in now.stranded)
        if len(now.stranded) == 1:
            return f"{names} lost its facility and its backup, {backup(now.stranded[0])}"
        return f"{names} both need their shared backup, {backup(now.stranded[0])}"
    parts = [
        f"{request.nodes[node]}: {substrate.labels[embedding.working[node]]} → {backup(node)}"
        for node in now.displaced
    ]
    if now.uncovered:
        parts.append(f"no backup for {listed(request.nodes[node] for node in now.uncovered)}")
    return "; ".join(parts)


def _outage(replay: Replay, event: Event) -> str:
    site, moment = event.subject, replay.moment(event.position)
    name = moment.substrate.labels[site]
    before = moment.failed ^ {site}
    changes: Counter[str] = Counter()
    for network in moment.active:
        old, new = standing(network.embedding, before), standing(network.embedding, moment.failed)
        if old == new:
            continue
        if State.DOWN in (old.state, new.state):
            changes["down" if old.state != new.state else "still down"] += 1
        else:
            changes["moved" if old.displaced != new.displaced else "backup"] += 1
    fails = event.kind == Kind.FAILURE
    phrases = {
        "down": "went down" if fails else "came back up",
        "moved": "moved to a backup facility" if fails else "moved back to it",
        "backup": "lost a backup" if fails else "regained a backup",
        "still down": "stayed down",
    }
    told = [(changes[change], phrase) for change, phrase in phrases.items() if changes[change]]
    parts = [
        f"{counted(count, 'network') if not place else count} {phrase}"
        for place, (count, phrase) in enumerate(told)
    ]
    if not parts:
        parts = ["no network has anything on it"]
    elif fails and not changes["down"] + changes["still down"]:
        parts.append("none went down")
    return f"Facility {name} {'failed' if fails else 'was repaired'}: {listed(parts)}."
