"""One plain sentence for each thing that happens."""

from collections import Counter
from functools import lru_cache

from lcsvne.lazy import nx
from lcsvne.model.embedding import Cause, Embedding, Rejection, Solved, SolverStatus
from lcsvne.model.request import Request
from lcsvne.model.substrate import Substrate
from lcsvne.simulation.decisions import Accepted, Decision
from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.replay import Event, Replay
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.status import State, Status
from lcsvne.wording import any_one, counted, figure, listed, percent, so_many_units

_LACKING = {
    Cause.CANDIDATES: "a node has too few allowed facilities with room",
    Cause.MATCHING: "its nodes and any backups cannot all get facilities at once",
    Cause.BANDWIDTH: "its links cannot all be routed",
    Cause.RISK: "some failure that it must survive would leave it no way to recover",
}


def describe_event(replay: Replay, event: Event) -> str:
    if event.kind in (Kind.FAILURE, Kind.REPAIR):
        return _outage(replay, event)
    request = replay.scenario.requests[event.subject]
    if event.kind == Kind.DEPARTURE and not isinstance(replay.decision(event.subject), Accepted):
        return f"Request {request.id} would have left now, but it was blocked."
    if event.kind == Kind.DEPARTURE:
        return f"Network {request.id} left and freed its facilities, paths and backups."
    return describe_decision(replay.scenario.substrate, request, replay.decision(event.subject))


def describe_decision(substrate: Substrate, request: Request, decision: Decision) -> str:
    if not isinstance(decision, Accepted):
        reason = why_blocked(substrate, request, decision.rejection)
        return f"Request {request.id} blocked: {reason}."
    backups = len(set(decision.embedding.backup.tolist()))
    protection = "with no backups"
    if backups:
        kind = "pooled backup" if decision.embedding.pooled else "backup"
        protection = f"protected by {counted(backups, f'{kind} facility', f'{kind} facilities')}"
        protection += f" against the failure of {any_one(decision.embedding.protects)}"
    solved = decision.embedding.solved
    remark = f" ({describe_solved(solved)})" if solved else ""
    return (
        f"Request {request.id} accepted: {counted(len(request.nodes), 'node')} and "
        f"{counted(len(request.ends), 'link')} placed, {protection}, "
        f"worth {figure(revenue(decision.reservation.totals))} in revenue{remark}."
    )


def describe_solved(solved: Solved) -> str:
    """Say in a few words how far the exact search got."""
    return {
        SolverStatus.OPTIMAL: "optimal",
        SolverStatus.FEASIBLE: f"feasible, with a gap of {percent(solved.gap)}",
        SolverStatus.INFEASIBLE: "proved infeasible",
        SolverStatus.OUT_OF_TIME: "out of time",
    }[solved.status]


def why_blocked(substrate: Substrate, request: Request, rejection: Rejection) -> str:
    """Give the reason for a rejection, as the clause that follows "blocked:"."""
    nodes = listed(request.nodes[node] for node in rejection.nodes)
    sites = listed((substrate.labels[site] for site in rejection.sites), most=4)
    if rejection.solved and rejection.cause != Cause.CANDIDATES:
        if rejection.solved.status == SolverStatus.INFEASIBLE:
            return "proved infeasible, whatever the placement and the paths"
        return "the solver ran out of time with no fit, and no proof that there is none"
    if rejection.cause == Cause.RISK and rejection.risks:
        return _why_at_risk(substrate, request, rejection)
    if not rejection.nodes:
        return _LACKING[rejection.cause]
    if rejection.placements:
        failure = f"no backup for {nodes} has room for its paths"
        if rejection.risks and not substrate.is_facility(rejection.risks[0]):
            failure = f"the recovery from {substrate.risk_name(rejection.risks[0])} finds no room"
        if rejection.link >= 0:
            need = so_many_units(request.bandwidth[rejection.link])
            failure = f"link {request.link_label(rejection.link)} finds no route with {need} free"
        if rejection.placements == 1:
            return f"with {nodes} on {sites}, {failure}, and the search found no other placement"
        return f"{rejection.placements} placements failed; in the last, {failure}"
    if rejection.cause == Cause.CANDIDATES and not sites:
        need = so_many_units(request.demand[rejection.nodes[0]])
        return f"node {nodes} needs {need}, but no allowed facility is up with that free"
    if rejection.cause == Cause.CANDIDATES:
        return (
            f"node {nodes} needs {so_many_units(request.demand[rejection.nodes[0]])} on two "
            f"allowed facilities, one working and one backup, but only {sites} is up with that free"
        )
    if rejection.cause == Cause.BANDWIDTH:
        joined = len({_components(substrate)[site] for site in rejection.sites}) == 1
        return (
            f"link {request.link_label(rejection.link)} needs "
            f"{so_many_units(request.bandwidth[rejection.link])} of bandwidth between {sites}, "
            + ("and no route has that much free" if joined else "which no links connect")
        )
    if not rejection.needed:
        return f"working nodes took all the facilities that {nodes} can use ({sites})"
    if backups := rejection.needed - len(rejection.nodes):
        nodes += f", with {counted(backups, 'backup')},"
    who_needs = f"node {nodes} needs" if len(rejection.nodes) == 1 else f"nodes {nodes} need"
    return (
        f"{who_needs} {rejection.needed} separate "
        f"facilities, but only {len(rejection.sites)} can serve them ({sites})"
    )


def _why_at_risk(substrate: Substrate, request: Request, rejection: Rejection) -> str:
    """Name the risk that has no recovery, and say why."""
    risks = listed(map(substrate.risk_name, rejection.risks), 3, "or")
    nodes = listed(request.nodes[node] for node in rejection.nodes)
    if not rejection.nodes:
        return f"even on an empty substrate the search finds no way to recover from {risks}"
    if not rejection.sites:
        return f"if {risks} fails, node {nodes} loses every facility where it is allowed"
    if len(rejection.sites) < len(rejection.nodes):
        sites = listed((substrate.labels[site] for site in rejection.sites), most=4)
        return f"if {risks} fails, nodes {nodes} have only {sites} between them"
    return f"if {risks} fails, the substrate falls apart, and no part can hold {nodes} together"


@lru_cache(maxsize=8)
def _components(substrate: Substrate) -> dict[int, int]:
    """Each site's connected component."""
    graph = nx.empty_graph(substrate.size)
    graph.add_edges_from(substrate.ends.tolist())
    return {site: n for n, part in enumerate(nx.connected_components(graph)) for site in part}


def describe_status(
    substrate: Substrate, request: Request, embedding: Embedding, now: Status
) -> str:
    """The reason for a network's state, in a few words; nothing if it is protected."""

    def backup(node: int) -> str:
        return substrate.labels[embedding.backup[node]]

    if now.state == State.DOWN:
        names = listed(request.nodes[node] for node in now.stranded)
        names = f"node{'s' * (len(now.stranded) > 1)} {names}"
        if now.crowded is not None:
            return f"no room on {substrate.risk_label(now.crowded)} for its move"
        if now.severed is not None:
            other = "other path reserved" if len(embedding.backup) else "backup"
            return f"link {request.link_label(now.severed)} is cut, with no {other}"
        if not len(embedding.backup):
            homes = listed(substrate.labels[embedding.working[node]] for node in now.stranded)
            return f"{names} lost {homes}, with no backup"
        if len(now.stranded) == 1:
            return f"{names} lost its facility and its backup, {backup(now.stranded[0])}"
        return f"{names} both need their shared backup, {backup(now.stranded[0])}"
    parts = [
        f"{request.nodes[node]}: {substrate.labels[embedding.working[node]]} → {backup(node)}"
        for node in now.moved
    ]
    if now.rerouted and not now.moved:
        parts.append(f"{listed(map(request.link_label, now.rerouted), 3)} rerouted")
    if now.state == State.EXPOSED and not now.uncovered:
        parts.append("a backup path is cut")
    if now.uncovered:
        parts.append(f"no backup for {listed(request.nodes[node] for node in now.uncovered)}")
    return "; ".join(parts)


def _outage(replay: Replay, event: Event) -> str:
    """Describe a failure or a repair by what it did to the active networks."""
    moment = replay.moment(event.position)
    name = moment.substrate.risk_name(event.subject)
    before = replay.moment(event.position - 1)
    effects: Counter[str] = Counter()  # how many networks each befell
    for network in moment.active:
        old = before.status(network)
        new = moment.status(network)
        if old == new:
            continue
        if State.DOWN in (old.state, new.state):
            effects["down" if old.state != new.state else "still down"] += 1
        elif old.moved != new.moved:
            effects["moved"] += 1
        else:
            effects["rerouted" if old.rerouted != new.rerouted else "backup"] += 1
    fails = event.kind == Kind.FAILURE
    phrases = {
        "down": "went down" if fails else "came back up",
        "moved": "moved to a backup facility" if fails else "moved back to it",
        "rerouted": "took another path" if fails else "went back to an earlier path",
        "backup": "lost a backup" if fails else "regained a backup",
        "still down": "stayed down",
    }
    told = [(effects[effect], phrase) for effect, phrase in phrases.items() if effects[effect]]
    parts = [
        f"{counted(count, 'network') if not place else count} {phrase}"
        for place, (count, phrase) in enumerate(told)
    ]
    if not parts:
        parts = ["no network has anything on it"]
    elif fails and not effects["down"] + effects["still down"]:
        parts.append("none went down")
    return f"{name[0].upper()}{name[1:]} {'failed' if fails else 'was repaired'}: {listed(parts)}."
