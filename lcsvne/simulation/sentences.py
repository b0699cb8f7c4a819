"""One plain sentence for each thing that happens."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from lcsvne.lazy import nx
from lcsvne.model.delays import delay_of
from lcsvne.model.embedding import Cause, Embedding, Rejection, Solved, SolverStatus, TooSlow
from lcsvne.model.request import Request
from lcsvne.model.substrate import Substrate
from lcsvne.simulation import terms
from lcsvne.simulation.decisions import Accepted, Decision
from lcsvne.simulation.effects import Account, Effect
from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.replay import Event, Replay
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.status import State, Status
from lcsvne.wording import counted, figure, listed, milliseconds, percent, so_many_units


def name_event(replay: Replay, event: Event) -> str:
    """What happened, in a few words and without a full stop."""
    if event.kind in (Kind.FAILURE, Kind.REPAIR):
        return terms.outage(replay.scenario.substrate, event.subject, event.kind == Kind.FAILURE)
    request = replay.scenario.requests[event.subject]
    is_accepted = isinstance(replay.decision(event.subject), Accepted)
    if event.kind == Kind.ARRIVAL:
        return f"{terms.called(request, 'Request')} {'accepted' if is_accepted else 'blocked'}"
    if not is_accepted:
        return f"{terms.called(request, 'Request')} would have left now, but it was blocked"
    return f"{terms.called(request, 'Network')} left"


def describe_event(replay: Replay, event: Event) -> str:
    """What happened, and what that did to the active networks."""
    if event.kind in (Kind.FAILURE, Kind.REPAIR):
        effects = describe_account(replay.account(event.position), event.kind == Kind.FAILURE)
        return f"{name_event(replay, event)}: {effects}."
    request, decision = replay.scenario.requests[event.subject], replay.decision(event.subject)
    if event.kind == Kind.ARRIVAL:
        return describe_decision(replay.scenario.substrate, request, decision)
    if not isinstance(decision, Accepted):
        return f"{name_event(replay, event)}."
    return f"{name_event(replay, event)}. {describe_departure(replay.account(event.position))}"


def describe_departure(account: Account) -> str:
    """What a network has freed, and what the others did with the room."""
    others = f", so {describe_account(account, fails=False)}" if account else ""
    return f"Its data centres, paths and backups are free again{others}."


def describe_account(account: Account, fails: bool) -> str:
    """Word an account, as in "5 networks moved to a backup and none went down"."""
    counts = Counter(account.values())
    parts = [(counts[effect], words) for effect, words in terms.EFFECTS.items() if counts[effect]]
    if not parts:
        return "no network is affected"
    (first, what), *others = parts
    clauses = [f"{counted(first, 'network')} {what}", *(f"{n:,} {words}" for n, words in others)]
    if fails and not counts[Effect.WENT_DOWN]:
        clauses.append(f"none {terms.EFFECTS[Effect.WENT_DOWN]}")
    return listed(clauses, most=len(Effect))


def describe_decision(substrate: Substrate, request: Request, decision: Decision) -> str:
    name = terms.called(request, "Request")
    if not isinstance(decision, Accepted):
        return f"{name} blocked: {why_blocked(substrate, request, decision.rejection)}."
    backups = len(set(decision.embedding.backup.tolist()))
    protection = "with no backups"
    if backups:
        kind = "pooled backup" if decision.embedding.pooled else "backup"
        protection = f"protected by {counted(backups, f'{kind} data centre')}"
        protection += f" against the failure of {terms.any_one(decision.embedding.protects)}"
    solved = decision.embedding.solved
    remark = f" ({describe_solved(solved)})" if solved else ""
    worth = f", worth {figure(revenue(decision.reservation.totals))} in revenue"
    return (
        f"{name} accepted: {counted(len(request.nodes), 'node')} and "
        f"{counted(len(request.ends), 'link')} placed, {protection}"
        f"{'' if request.stays else worth}{remark}."
    )


def describe_solved(solved: Solved) -> str:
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
    if rejection.broken:
        return rejection.broken
    if rejection.too_slow:
        return _why_too_slow(substrate, request, rejection, rejection.too_slow)
    if rejection.solved and rejection.cause != Cause.CANDIDATES:
        if rejection.solved.status == SolverStatus.INFEASIBLE:
            return "proved infeasible, whatever the placement and the paths"
        return "the solver ran out of time with no fit, and no proof that there is none"
    if rejection.cause == Cause.RISK and rejection.risks:
        return _why_at_risk(substrate, rejection, nodes, sites)
    if rejection.cause == Cause.DELAY:
        return "no placement was found that keeps all its limits on delay at once"
    if not rejection.nodes:
        return terms.CAUSES[rejection.cause].usual
    if rejection.placements:
        failure = f"no backup for {nodes} has room for its paths"
        if rejection.risks and not substrate.is_facility(rejection.risks[0]):
            risk = terms.thing(substrate, rejection.risks[0])
            failure = f"the recovery from losing the {risk} finds no room"
        if rejection.link >= 0:
            need = so_many_units(request.bandwidth[rejection.link])
            failure = f"link {request.link_label(rejection.link)} finds no route with {need} free"
        if rejection.placements == 1:
            return f"with {nodes} on {sites}, {failure}, and the search found no other placement"
        return f"{rejection.placements} placements failed; in the last, {failure}"
    if rejection.cause == Cause.CANDIDATES:
        needs = f"node {nodes} needs {so_many_units(request.demand[rejection.nodes[0]])}"
        if not sites:
            return f"{needs}, but no allowed data centre is up with that free"
        return (
            f"{needs} on two allowed data centres, one working and one backup, "
            f"but only {sites} is up with that free"
        )
    if rejection.cause == Cause.BANDWIDTH:
        joined = are_joined(substrate, rejection.sites)
        return (
            f"link {request.link_label(rejection.link)} needs "
            f"{so_many_units(request.bandwidth[rejection.link])} of bandwidth between {sites}, "
            + ("and no route has that much free" if joined else "which no links connect")
        )
    if not rejection.needed:
        return f"working nodes took all the data centres that {nodes} can use ({sites})"
    if backups := rejection.needed - len(rejection.nodes):
        nodes += f", with {counted(backups, 'backup')},"
    who_needs = f"node {nodes} needs" if len(rejection.nodes) == 1 else f"nodes {nodes} need"
    return (
        f"{who_needs} {rejection.needed} separate "
        f"data centres, but only {len(rejection.sites)} can serve them ({sites})"
    )


def _why_too_slow(
    substrate: Substrate, request: Request, rejection: Rejection, proof: TooSlow
) -> str:
    delay, limit = delay_of(substrate, list(proof.route)), request.limit(rejection.link)
    start, goal = (
        f"{request.nodes[node]}'s backup in " * is_backup + substrate.labels[site]
        for node, site, is_backup in zip(
            rejection.nodes, rejection.sites, proof.on_backup, strict=True
        )
    )
    allowed = (
        f"link {request.link_label(rejection.link)} may take at most {milliseconds(limit, delay)}"
    )
    takes = f"from {start} to {goal} takes {milliseconds(delay, limit)}"
    if proof.is_nearest:
        return (
            f"{allowed}, but no candidates with room are near enough: wherever its ends and any "
            f"backups go, one path takes at least {milliseconds(delay, limit)}, as from {start} to "
            f"{goal}"
        )
    risks = [risk for risk in rejection.risks if not substrate.is_facility(risk)]
    case = f"if the {terms.thing(substrate, risks[0])} fails, " if risks else ""
    return f"{allowed}, but {case}the quickest route with room {takes}"


def _why_at_risk(substrate: Substrate, rejection: Rejection, nodes: str, sites: str) -> str:
    risks = listed((f"the {terms.thing(substrate, risk)}" for risk in rejection.risks), 3, "or")
    if not rejection.nodes:
        return f"even on an empty substrate the search finds no way to survive losing {risks}"
    if not rejection.sites:
        return f"if {risks} fails, node {nodes} loses every data centre where it is allowed"
    if len(rejection.sites) < len(rejection.nodes):
        return f"if {risks} fails, nodes {nodes} have only {sites} between them"
    return f"if {risks} fails, the substrate falls apart, and no part can hold {nodes} together"


def are_joined(substrate: Substrate, sites: Iterable[int]) -> bool:
    """Whether links connect `sites`, however full those are."""
    return len({_components(substrate)[site] for site in sites}) == 1


@lru_cache(maxsize=8)
def _components(substrate: Substrate) -> dict[int, int]:
    graph = nx.empty_graph(substrate.size)
    graph.add_edges_from(substrate.ends.tolist())
    return {site: n for n, part in enumerate(nx.connected_components(graph)) for site in part}


def describe_status(
    substrate: Substrate, request: Request, embedding: Embedding, now: Status
) -> str:
    """The reason for a network's state, in a few words; nothing if it is protected."""

    def nodes(numbers: tuple[int, ...]) -> str:
        return f"node{'s' * (len(numbers) > 1)} {listed(request.nodes[node] for node in numbers)}"

    def backup(node: int) -> str:
        return substrate.labels[embedding.backup[node]]

    if now.state == State.DOWN:
        if now.crowded is not None:
            return f"no room on {substrate.risk_label(now.crowded)} for its move"
        if now.severed is not None:
            other = "detour reserved" if len(embedding.backup) else "backup"
            return f"the path of {request.link_label(now.severed)} is cut, with no {other}"
        if not len(embedding.backup):
            homes = listed(substrate.labels[embedding.working[node]] for node in now.stranded)
            return f"{nodes(now.stranded)} lost {homes}, with no backup"
        if len(now.stranded) == 1:
            [node] = now.stranded
            return f"node {request.nodes[node]} lost its data centre and its backup, {backup(node)}"
        return f"{nodes(now.stranded)} both need their shared backup, {backup(now.stranded[0])}"
    if now.slow:
        link = now.slow[0]
        delay, limit = delay_of(substrate, now.rerouted[link]), request.limit(link)
        takes = f"{request.link_label(link)} takes {milliseconds(delay, limit)}"
        return f"link {takes}, over its limit of {milliseconds(limit, delay)}"
    parts = [f"node {request.nodes[node]} moved to {backup(node)}" for node in now.moved]
    if now.rerouted and not now.moved:
        links = listed(map(request.link_label, now.rerouted), 3)
        parts.append(f"link{'s' * (len(now.rerouted) > 1)} {links} rerouted")
    if now.uncovered:
        parts.append(f"no backup for {nodes(now.uncovered)}")
    elif now.state == State.EXPOSED:
        parts.append("a backup path is cut")
    return listed(parts, 3)
