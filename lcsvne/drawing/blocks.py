"""A request that is blocked, on a map: what stood in its way when it arrived."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from lcsvne.algorithms.facts import Attempted, Fact, Picked, Routed
from lcsvne.algorithms.limits import quickest_path
from lcsvne.drawing.drawing import FIXED, Drawing, Move, decided
from lcsvne.drawing.lettering import short
from lcsvne.drawing.networks import draw_candidates
from lcsvne.explanation.cut import Cut, find_cut
from lcsvne.explanation.situation import Situation
from lcsvne.model.delays import delay_of, link_delays
from lcsvne.model.embedding import Cause, Rejection, TooSlow
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView
from lcsvne.simulation import terms
from lcsvne.simulation.replay import Replay
from lcsvne.wording import counted, milliseconds, so_many_units, units

_MOST_FRAMED = 8  # with more sites within reach, the camera keeps to the links that are too full


def draw_block(drawing: Drawing, replay: Replay, number: int, rejection: Rejection) -> None:
    """Draw why request `number` of a run was blocked. It is decided again, for its details."""
    situation, facts = Situation.before(replay, number), list[Fact]()
    is_crowded_out = rejection.cause == Cause.MATCHING and rejection.nodes and not rejection.needed
    if (rejection.link >= 0 and not rejection.too_slow) or is_crowded_out:
        replay.algorithm.decide(
            situation.request, situation.view, replay.scenario.seed, facts.append
        )
    draw_rejection(drawing, situation, rejection, facts)


def draw_rejection(
    drawing: Drawing, situation: Situation, rejection: Rejection, facts: list[Fact]
) -> None:
    """Draw a rejection, from the `facts` that its algorithm recorded."""
    request, view = situation.request, situation.view
    nodes = rejection.nodes or range(len(request.nodes))
    reason, note = terms.CAUSES[rejection.cause].usual, ""
    if rejection.broken:
        _draw_broken(drawing, request, rejection)
        reason = rejection.broken
    elif rejection.too_slow:
        reason, note = _draw_too_slow(drawing, situation, rejection, rejection.too_slow)
    elif rejection.risks and not drawing.substrate.is_facility(rejection.risks[0]):
        draw_threat(drawing, request, nodes, rejection.risks[0])
        reason = f"it could not survive losing {terms.brief(view.substrate, rejection.risks[0])}"
    elif rejection.link >= 0 and facts and isinstance(failed := facts[-1], Routed | Attempted):
        reason, note = _draw_cut(
            drawing, request, failed, rejection.link, find_cut(view, request, failed)
        )
    elif rejection.cause == Cause.CANDIDATES and rejection.nodes:
        reason = _draw_shortfall(drawing, request, view, rejection)
    elif picks := [fact for fact in facts if isinstance(fact, Picked) and not fact.backup]:
        _draw_hosts(drawing, request, {p.nodes[0]: p.site for p in picks if p.site >= 0})
        draw_candidates(drawing, request, nodes, "candidate")
    else:
        draw_candidates(drawing, request, nodes, "candidate")
        drawing.meanings["candidate"] = "where it was allowed"
        if rejection.cause == Cause.MATCHING and rejection.needed:
            drawing.badges = {s: b for s, b in drawing.badges.items() if s in rejection.sites}
            drawing.meanings["candidate"] = "too few to go round"
            wanted = counted(rejection.needed, terms.DATA_CENTRE)
            reason = f"needs {wanted}, only {len(rejection.sites)} to be had"
    drawing.verdict = decided(request, "blocked", reason, note)


def draw_threat(drawing: Drawing, request: Request, nodes: Iterable[int], risk: int) -> None:
    """Draw a risk that a request could not survive, over the facilities where `nodes` may go."""
    draw_candidates(drawing, request, nodes, "candidate")
    drawing.meanings["candidate"] = "where it was allowed"
    drawing.suppose(risk)


def _draw_broken(drawing: Drawing, request: Request, rejection: Rejection) -> None:
    """Draw the places that are fixed, and pick out those that break a rule."""
    draw_candidates(drawing, request, rejection.nodes, "option")
    guests = defaultdict(list)
    for sites, face in zip(reversed(request.places), ("backup", "allowed"), strict=True):
        fixed = {node: site for node, site in enumerate(sites) if site >= 0}
        drawing.place(request, fixed, face)
        for node, site in fixed.items():
            guests[site].append(node)
    for site in guests.keys() & rejection.sites:
        drawing.place(request, dict.fromkeys(sorted(guests[site]), site), "candidate")
    drawing.remarks |= dict.fromkeys(guests, FIXED)
    drawing.meanings |= {
        "option": "allowed",
        "allowed": "node would run here",
        "backup": "would be its backup",
        "candidate": "breaks a rule",
    }


def _draw_hosts(drawing: Drawing, request: Request, hosts: Mapping[int, int]) -> None:
    drawing.place(request, hosts, "allowed")
    drawing.meanings["allowed"] = "node would run here"


def _draw_cut(
    drawing: Drawing, request: Request, failed: Routed | Attempted, link: int, cut: Cut
) -> tuple[str, str]:
    """Draw a virtual link, and the links that are too full for it. Return a reason and a note."""
    ends, need = request.ends[link].tolist(), request.bandwidth[link]
    backups = {node: failed.backup.item(node) for node in ends if len(failed.backup)}
    drawing.place(request, {n: site for n, site in backups.items() if site in cut.gap}, "backup")
    _draw_hosts(drawing, request, {node: failed.working.item(node) for node in ends})
    drawing.measure(cut.free, "cut")
    drawing.numbers |= {hop: f"only {units(free)} free" for hop, free in cut.free.items() if free}
    drawing.barrier = list(cut.free)
    subject = set(drawing.subject)
    drawing.cover(cut.reach, "reach")
    if len(cut.side) > _MOST_FRAMED:
        drawing.subject = subject
    start, goal = (short(drawing.substrate.labels[site], 14) for site in cut.gap)
    drawing.meanings["reach line"] = f"as far as it gets from {start}"
    drawing.moves.append(Move(*cut.gap, "wish", label=f"needs {units(need)}"))
    if not cut.free:
        return "no links join its data centres", ""
    most = units(max(cut.free.values()))
    note = f"Every route from {start} to {goal} crosses a link that is too full"
    return f"needs {so_many_units(need)} of bandwidth, at most {most} free", note


def _draw_too_slow(
    drawing: Drawing, situation: Situation, rejection: Rejection, proof: TooSlow
) -> tuple[str, str]:
    """Draw the quickest route that a virtual link could have had. Return a reason and a note."""
    request, substrate, route = situation.request, drawing.substrate, list(proof.route)
    for node, site, is_backup in zip(
        rejection.nodes, rejection.sites, proof.on_backup, strict=True
    ):
        drawing.place(request, {node: site}, "backup" if is_backup else "allowed")
    drawing.meanings |= {"allowed": "node would run here", "backup": "would be its backup"}
    hops, delay = substrate.links_on(route), delay_of(substrate, route)
    drawing.cover(hops, "cut")
    delays = link_delays(substrate)
    drawing.numbers |= {hop: milliseconds(delays.item(hop), is_part=True) for hop in hops}
    drawing.meanings["cut line"] = "quickest route" + " with room" * (not proof.is_nearest)
    note = "This is the quickest route that has room"
    if proof.is_nearest:
        draw_candidates(drawing, request, rejection.nodes, "candidate")
        drawing.meanings["candidate"] = "also allowed"
        note = "With any allowed data centres, some path is at least this slow"
    quickest = quickest_path(situation.view, route[0], route[-1])
    if delay_of(substrate, quickest) < delay:
        drawing.cover(set(substrate.links_on(quickest)).difference(hops), "lost")
        drawing.meanings["lost line"] = "quicker, but no room"
    for risk in rejection.risks:
        if not substrate.is_facility(risk):
            drawing.suppose(risk)
            drawing.meanings["lost line"] = "quicker, but cut or full"
            note += f", if {terms.brief(substrate, risk)} fails"
    limit = request.limit(rejection.link)
    return f"would take {milliseconds(delay, limit)}, limit {milliseconds(limit, delay)}", note


def _draw_shortfall(
    drawing: Drawing, request: Request, view: SubstrateView, rejection: Rejection
) -> str:
    """Draw a node's candidates, with what each had free. Return in words what they lacked."""
    [node] = rejection.nodes
    for site in rejection.sites:
        drawing.place(request, {node: site}, "allowed")
    drawing.meanings["allowed"] = "has room, but a backup needs another"
    draw_candidates(drawing, request, [node], "candidate")
    free = {s: view.capacity.item(s) for s in request.candidates(node) if s not in view.down}
    drawing.remarks |= {site: f"({units(size)} free)" for site, size in free.items()}
    needs = f"needs {so_many_units(request.demand[node])} of capacity"
    if rejection.sites:
        return f"{needs} in two places, and finds one"
    return f"{needs}, at most {units(max(free.values(), default=0))} free"
