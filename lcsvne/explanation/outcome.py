"""The last steps: what an acceptance reserved, or the proof of why the request was blocked.

A proof is also returned as plain data, with the ids of the scenario.
"""

from typing import Any

import numpy as np

from lcsvne.accounting.reservations import added, reservation_of
from lcsvne.algorithms.facts import (
    Answered,
    Attempted,
    Fact,
    Matched,
    Noted,
    Picked,
    Pruned,
    Routed,
    Surveyed,
    Unplaced,
)
from lcsvne.algorithms.steps import Narrator, StepTable, site_keys
from lcsvne.errors import AlgorithmFault
from lcsvne.explanation.cut import find_cut
from lcsvne.explanation.delays import explain_delay
from lcsvne.explanation.nodes import candidate_table, shortfall
from lcsvne.explanation.situation import Situation
from lcsvne.explanation.valid_mapping import find_mapping
from lcsvne.formats.risk_fields import risk_fields
from lcsvne.model.embedding import Cause, Embedding, Rejection
from lcsvne.model.numbers import amount
from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.sentences import why_blocked
from lcsvne.simulation.terms import CAUSES, brief, called
from lcsvne.wording import DASH, counted, figure, listed, so_many_units, units

Proof = dict[str, Any]


def explain_acceptance(narrator: Narrator, embedding: Embedding) -> None:
    request, substrate = narrator.request, narrator.substrate
    held = reservation_of(substrate, request, embedding)
    resources, working, alone = held.rows.T
    backup = added(narrator.view, held) - working
    is_link = np.array([not substrate.is_facility(resource) for resource in resources], np.bool_)
    columns = {"Working": working, "Backup": backup}
    capacity, bandwidth = (
        f"{units(sum(working[kind].tolist()))} working and "
        f"{units(sum(backup[kind].tolist()))} backup"
        for kind in (~is_link, is_link)
    )
    detail = f"in units: {capacity} on data centres, and {bandwidth} on links."
    if (alone != backup).any():
        columns["Unpooled"] = alone
        detail += (
            f" With no pool to share, its backups would take {units(sum(alone.tolist()))} in all."
        )
    cells = {
        resource: [units(part) if part else DASH for part in parts]
        for resource, *parts in zip(resources.tolist(), *columns.values(), strict=True)
    }
    table = narrator.table(("Reserved on", *columns), cells)
    narrator.say("reserve", "the request is accepted, and its room is reserved.", table, detail)
    earned = figure(revenue(held.totals), 6)
    narrator.say(
        "earn",
        f"{called(request, 'request')} earns {earned} units of revenue.",
        table,
        f"{units(sum(request.demand.tolist()))} of node demand + "
        f"{units(sum(request.bandwidth.tolist()))} of bandwidth = {earned}.",
    )


def explain_rejection(
    narrator: Narrator, situation: Situation, rejection: Rejection, facts: list[Fact]
) -> Proof:
    last = next((fact for fact in reversed(facts) if not isinstance(fact, Answered | Noted)), None)
    pruned = next((fact for fact in facts if isinstance(fact, Pruned)), None)
    if rejection.broken:
        proof = _broken(narrator, rejection)
    elif rejection.cause == Cause.RISK and rejection.risks:
        proof = _risk(narrator, rejection)
    elif rejection.too_slow:
        proof = explain_delay(narrator, rejection, rejection.too_slow)
        for risk_met in rejection.risks:
            proof["risk"] = risk_fields(narrator.substrate, risk_met)
    elif isinstance(last, Routed | Attempted) and rejection.link >= 0:
        proof = _bandwidth(narrator, situation, last, rejection)
    elif isinstance(last, Pruned | Surveyed) and rejection.cause == Cause.CANDIDATES:
        proof = _candidates(narrator, rejection)
    elif isinstance(last, Matched | Picked) and rejection.nodes:
        proof = _hall(narrator, last) | (_second_opinion(narrator, pruned) if pruned else {})
    else:
        table = narrator.steps[-1].table if narrator.steps else None
        usual = CAUSES[rejection.cause].usual
        why = why_blocked(narrator.substrate, narrator.request, rejection)
        is_about_backup = isinstance(last, Attempted)
        text = f"blocked: {'no backup has room for its paths' if is_about_backup else usual}."
        failure = last.blamed if isinstance(last, Attempted) and last.blamed >= 0 else None
        risk = next(
            (risk for risk in rejection.risks if not narrator.substrate.is_facility(risk)), None
        )
        source = facts[-1].source if facts and isinstance(facts[-1], Answered) else None
        about = {"rows": rejection.nodes, "failure": failure, "risk": risk, "source": source}
        narrator.say("proof", text, table, f"{why}." * (why != usual), blocking=True, **about)
        proof = {} if failure is None else {"node": narrator.request.nodes[failure]}
        if risk is not None:
            proof["risk"] = risk_fields(narrator.substrate, risk)
        if isinstance(last, Unplaced):
            proof["mapping_exists"] = False if last.proved else None
    if rejection.placements:
        proof["placements"] = rejection.placements
    if rejection.solved:
        proof["solver"] = str(rejection.solved.status)
    return {"cause": str(rejection.cause), **proof}


def explain_fault(narrator: Narrator, fault: AlgorithmFault, facts: list[Fact]) -> None:
    """Say what stopped the run, with the plug-in's line that raised or returned."""
    source = next((fact.source for fact in facts if isinstance(fact, Answered)), None)
    text = "it raised an exception." if fault.has_raised else "its answer breaks a rule."
    narrator.say("fault", text, None, f"{fault.cause.removesuffix('.')}.", source=source)


def _broken(narrator: Narrator, rejection: Rejection) -> Proof:
    """Name the rule that the request's own places break."""
    about = {"rows": rejection.nodes, "sites": rejection.sites}
    detail = "no algorithm moves what is fixed."
    narrator.say("proof", f"blocked: {rejection.broken}.", None, detail, blocking=True, **about)
    return {"node": narrator.request.nodes[rejection.nodes[0]], "rule": rejection.broken}


def _risk(narrator: Narrator, rejection: Rejection) -> Proof:
    """Name the risk that has no recovery, with the facilities that it leaves each node."""
    request = narrator.request
    substrate = narrator.substrate
    risk = rejection.risks[0]
    lost = substrate.risks.down([risk])
    nodes = rejection.nodes or range(len(request.nodes))
    rows = []
    for node in nodes:
        allowed = request.candidates(node)
        left = [site for site in allowed if site not in lost]
        rows.append((request.nodes[node], narrator.sites(allowed), narrator.sites(left) or DASH))
    narrator.say(
        "proof",
        f"blocked: it could not survive losing {brief(substrate, risk)}.",
        StepTable(("Node", "Allowed", "Left"), rows),
        f"{why_blocked(substrate, request, rejection)}.",
        rows=nodes,
        risk=risk,
        blocking=True,
    )
    return {
        "risk": risk_fields(substrate, risk),
        "proved": bool(rejection.nodes),
        "nodes": [request.nodes[node] for node in rejection.nodes],
        "facilities": [substrate.ids[site] for site in rejection.sites],
    }


def _candidates(narrator: Narrator, rejection: Rejection) -> Proof:
    request, [node], kept = narrator.request, rejection.nodes, rejection.sites
    allowed, table = request.candidates(node), candidate_table(narrator, node, kept)
    able = f"only {narrator.sites(kept)}" if kept else "no data centre"
    lacks = listed((f"{row[0]} is {row[-1]}" for row in table.rows if row[-1] != "kept"), 5)
    detail = "it needs that twice: to work, and for its backup. " * bool(kept)
    narrator.say(
        "proof",
        f"blocked: node {request.nodes[node]} needs {so_many_units(request.demand[node])}, and "
        f"{able} can take it.",
        table,
        (detail + f"{lacks}." * bool(lacks)).strip(),
        rows=[node],
        sites=kept,
        blocking=True,
    )
    candidates = [
        {
            "facility": narrator.substrate.ids[site],
            "free": amount(narrator.view.capacity[site]),
            "short_by": amount(shortfall(narrator, node, site)),
            "down": site in narrator.view.down,
            "usable": site in kept,
        }
        for site in allowed
    ]
    return {
        "node": request.nodes[node],
        "demand": amount(request.demand[node]),
        "candidates": candidates,
    }


def _hall(narrator: Narrator, last: Fact) -> Proof:
    """Find the rows that have too few facilities between them (Hall's condition).

    SE never revises a choice, so for it a row that has chosen has that one facility.
    """
    if isinstance(last, Matched):
        reach = {row: narrator.rows[row].sites for row in sorted(last.stuck.tolist())}
    else:
        [row] = narrator.steps[-1].focus.rows
        wanted = narrator.rows[row].sites
        reach = {other: (site,) for other, site in narrator.board.match.items() if site in wanted}
        reach[row] = wanted
    sites = sorted({site for reachable in reach.values() for site in reachable})
    rows = [
        (narrator.rows[row].name(narrator.request), ", ".join(map(narrator.site, reachable)))
        for row, reachable in reach.items()
    ]
    settled = "" if isinstance(last, Matched) else "with the earlier choices fixed, "
    narrator.say(
        "proof",
        f"blocked: {len(reach)} nodes or backups have only {counted(len(sites), 'data centre')} "
        "between them.",
        StepTable(("Who", "Can use"), rows),
        f"{settled}they can use only {narrator.sites(sites)}, and each needs a data centre of its "
        "own (Hall's condition).",
        rows=list(reach),
        sites=sites,
        blocking=True,
    )
    ids, names = narrator.substrate.ids, narrator.request.nodes
    hall = [
        {
            "role": "backup" if narrator.rows[row].backup else "working",
            "nodes": [names[node] for node in narrator.rows[row].nodes],
            "facilities": [ids[site] for site in reachable],
        }
        for row, reachable in reach.items()
    ]
    return {"rows": hall, "facilities": [ids[site] for site in sites]}


def _second_opinion(narrator: Narrator, pruned: Pruned) -> Proof:
    exists, working, backup = find_mapping(pruned.usable)
    names, ids = narrator.request.nodes, narrator.substrate.ids
    if not exists:
        text = "whether its nodes could be placed at all is open."
        detail = "the search for a valid node mapping reached its limit."
        if exists is not None:
            text = "no algorithm could have placed it."
            detail = "no valid node mapping exists at all."
        proof = narrator.steps[-1]
        narrator.say("check", text, proof.table, detail, **vars(proof.focus))
        return {"mapping_exists": exists, "mapping": None}
    table = hosts_table(narrator, working, backup)
    places = listed((f"{name} on {home} (backup {spare})" for name, home, spare in table.rows), 4)
    text = "yet a valid node mapping exists, which this algorithm's rules miss."
    narrator.say("check", text, table, f"it has {places}.", witness=(working, backup))
    mapping = {
        role: {name: ids[site] for name, site in zip(names, sites, strict=True)}
        for role, sites in (("working", working), ("backup", backup))
    }
    return {"mapping_exists": True, "mapping": mapping}


def hosts_table(narrator: Narrator, working: list[int], backup: list[int]) -> StepTable:
    sites = map(narrator.site, working), map(narrator.site, backup)
    rows = list(zip(narrator.request.nodes, *sites, strict=True))
    return StepTable(("Node", "Working", "Backup"), rows, site_keys(working))


def _bandwidth(
    narrator: Narrator, situation: Situation, failed: Routed | Attempted, rejection: Rejection
) -> Proof:
    request, substrate, link = narrator.request, narrator.substrate, rejection.link
    cut = find_cut(narrator.view, request, failed)
    need, ids = request.bandwidth[link], substrate.ids
    requests = situation.scenario.requests
    names = {requests.ids[number]: requests.name(number) for number in requests.contracts}
    names[request.id] = "its own other paths"
    rows, links = [], []
    for hop, free in cut.free.items():
        taken = narrator.view.bandwidth.item(hop) - free  # taken by this request's earlier searches
        held = ({request.id: taken} if taken > 0 else {}) | situation.holders(hop)
        shares = [f"{units(size)} by {names.get(key, key)}" for key, size in held.items()]
        rows.append((substrate.link_label(hop), units(free), ", ".join(shares) or DASH))
        source, target = (ids[site] for site in substrate.ends[hop])
        held_by = {name: amount(share) for name, share in held.items()}
        links.append({"source": source, "target": target, "free": amount(free), "held_by": held_by})
    one, other = map(narrator.site, cut.gap)
    short, detail = "and finds no way", f"no link at all leads from {one} towards {other}."
    if cut.free:
        short = f"and finds at most {units(max(cut.free.values()))} free"
        crossing = f"one of {len(cut.free)} links that are too full"
        if len(cut.free) == 1:
            crossing = f"{rows[0][0]}, which is too full"
        detail = f"every route from {one} to {other} crosses {crossing}."
    if rejection.placements > 1:
        detail += f" This was the last of {rejection.placements} placements that were tried."
    elif isinstance(failed, Routed):
        detail += " This algorithm places the nodes first, and does not try other places."
    narrator.say(
        "proof",
        f"blocked: link {request.link_label(link)} needs {so_many_units(need)}, {short}.",
        StepTable(("Link", "Free", "Units in use"), rows, [f"e{hop}" for hop in cut.free]),
        detail,
        link=link,
        full=cut.free,
        blocking=True,
    )
    return {
        "link": [request.nodes[node] for node in request.ends[link]],
        "bandwidth": amount(need),
        "inside": [ids[site] for site in cut.inside],
        "outside": [ids[site] for site in cut.outside],
        "cut": links,
    }
