"""The last steps: what an acceptance reserved, or the proof of why the request was blocked.

A proof is also returned as plain data, with the ids of the scenario.
"""

from typing import Any

from lcsvne.algorithms.facts import Fact, Matched, Pruned, Routed
from lcsvne.explanation.cut import find_cut
from lcsvne.explanation.pruning import candidate_table, shortfall
from lcsvne.explanation.steps import Narrator, Table, site_keys
from lcsvne.explanation.valid_mapping import find_mapping
from lcsvne.model.embedding import Embedding, Rejection
from lcsvne.model.numbers import amount
from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.reservations import claim
from lcsvne.wording import DASH, counted, figure, listed, units

Proof = dict[str, Any]


def tell_acceptance(tell: Narrator, embedding: Embedding) -> None:
    request, substrate = tell.request, tell.substrate
    held = claim(substrate, request, embedding)
    rows, keys, sums = [], [], [[0, 0], [0, 0]]
    for resource, *shares in held.rows.tolist():
        link = resource - substrate.size
        name = substrate.link_label(link) if link >= 0 else tell.site(resource)
        rows.append((name, *(units(share) if share else DASH for share in shares)))
        keys.append(f"e{link}" if link >= 0 else f"s{resource}")
        sums[link >= 0] = [a + b for a, b in zip(sums[link >= 0], shares, strict=True)]
    capacity, bandwidth = (
        f"{units(used)} working and {units(spare)} backup" for used, spare in sums
    )
    table = Table(("Reserved on", "Working", "Backup"), rows, keys)
    text = f"accepted: it reserves {capacity} on facilities, and {bandwidth} on links."
    tell.say("reserve", text, table)
    earned = figure(revenue(held.totals), 6)
    tell.say(
        "earn",
        f"request {request.id} earns {units(sum(request.demand.tolist()))} of node demand + "
        f"{units(sum(request.bandwidth.tolist()))} of bandwidth = {earned}.",
        table,
    )


def tell_rejection(tell: Narrator, rejection: Rejection, pruned: Pruned, last: Fact) -> Proof:
    if isinstance(last, Routed):
        proof = _bandwidth(tell, last)
    elif isinstance(last, Pruned):
        proof = _candidates(tell, rejection.nodes[0])
    else:
        proof = _hall(tell, last) | _second_opinion(tell, pruned)
    return {"cause": str(rejection.cause), **proof}


def _candidates(tell: Narrator, node: int) -> Proof:
    request, kept = tell.request, tell.rows[node].sites
    allowed, table = request.candidates(node), candidate_table(tell, node)
    able = f"only {tell.sites(kept)}" if kept else "none"
    lacks = listed((f"{row[0]} is {row[-1]}" for row in table.rows if row[-1] != "kept"), 5)
    tell.say(
        "proof",
        f"blocked: node {request.nodes[node]} needs {units(request.demand[node])} on two "
        f"facilities, one working and one backup, but {able} "
        f"can take it{f': {lacks}' if lacks else ''}.",
        table,
        rows=[node],
        sites=kept,
        blocking=True,
    )
    candidates = [
        {
            "facility": tell.substrate.ids[site],
            "free": amount(tell.view.capacity[site]),
            "short_by": amount(shortfall(tell, node, site)),
            "down": site in tell.view.failed,
            "usable": site in kept,
        }
        for site in allowed
    ]
    return {
        "node": request.nodes[node],
        "demand": amount(request.demand[node]),
        "candidates": candidates,
    }


def _hall(tell: Narrator, last: Fact) -> Proof:
    """SE never revises a choice, so for it a row that has chosen has that one facility."""
    if isinstance(last, Matched):
        reach = {row: tell.rows[row].sites for row in sorted(last.stuck.tolist())}
    else:
        [row] = tell.steps[-1].focus.rows
        wanted = tell.rows[row].sites
        reach = {other: (site,) for other, site in tell.board.match.items() if site in wanted}
        reach[row] = wanted
    sites = sorted({site for own in reach.values() for site in own})
    rows = [(tell.row(row), ", ".join(map(tell.site, own))) for row, own in reach.items()]
    settled = "" if isinstance(last, Matched) else "with the earlier choices fixed, "
    tell.say(
        "proof",
        f"blocked: {settled}{len(reach)} rows ({listed(map(tell.row, reach), 5)}) have only "
        f"{counted(len(sites), 'facility', 'facilities')} between them ({tell.sites(sites)}), "
        "and each needs its own (Hall's condition).",
        Table(("Row", "Can use"), rows),
        rows=list(reach),
        sites=sites,
        blocking=True,
    )
    ids, names = tell.substrate.ids, tell.request.nodes
    hall = [
        {
            "role": "backup" if tell.rows[row].backup else "working",
            "nodes": [names[node] for node in tell.rows[row].nodes],
            "facilities": [ids[site] for site in own],
        }
        for row, own in reach.items()
    ]
    return {"rows": hall, "facilities": [ids[site] for site in sites]}


def _second_opinion(tell: Narrator, pruned: Pruned) -> Proof:
    exists, working, backup = find_mapping(pruned.usable)
    names, ids = tell.request.nodes, tell.substrate.ids
    if not exists:
        text = "no algorithm could have placed it: no valid node mapping exists at all."
        if exists is None:
            text = (
                "whether a valid node mapping exists is open: the search for one reached its limit."
            )
        tell.say("check", text, tell.steps[-1].table, **vars(tell.steps[-1].focus))
        return {"mapping_exists": exists, "mapping": None}
    rows = [(n, tell.site(w), tell.site(b)) for n, w, b in zip(names, working, backup, strict=True)]
    places = listed((f"{name} on {home} (backup {spare})" for name, home, spare in rows), 4)
    tell.say(
        "check",
        f"yet a valid node mapping exists, which this algorithm's rules miss: {places}.",
        Table(("Node", "Working", "Backup"), [*rows], site_keys(working)),
        witness=(working, backup),
    )
    mapping = {
        role: {name: ids[site] for name, site in zip(names, sites, strict=True)}
        for role, sites in (("working", working), ("backup", backup))
    }
    return {"mapping_exists": True, "mapping": mapping}


def _bandwidth(tell: Narrator, routed: Routed) -> Proof:
    request, substrate, link = tell.request, tell.substrate, routed.failed_link
    cut, need, ids = find_cut(substrate, request, routed), request.bandwidth[link], substrate.ids
    rows, links = [], []
    for hop, free in cut.free.items():
        own = tell.view.bandwidth.item(hop) - free  # taken by this request's earlier searches
        held = ({request.id: own} if own else {}) | tell.situation.holders(hop)
        shares = [
            f"{'itself' if name == request.id else name} ({units(n)})" for name, n in held.items()
        ]
        rows.append((substrate.link_label(hop), units(free), ", ".join(shares) or DASH))
        source, target = (ids[site] for site in substrate.ends[hop])
        held_by = {name: amount(share) for name, share in held.items()}
        links.append({"source": source, "target": target, "free": amount(free), "held_by": held_by})
    inside, outside = tell.sites(cut.inside), tell.sites(cut.outside)
    reason = f"no link at all leads from {inside} towards {outside}"
    if cut.free:
        most = units(max(cut.free.values()))
        crossing = f"one of {len(cut.free)} links, which have at most {most} free"
        if len(cut.free) == 1:
            crossing = f"{rows[0][0]}, which has {most} free"
        reason = f"every route from {inside} to {outside} crosses {crossing}"
    tell.say(
        "proof",
        f"blocked: link {request.link_label(link)} needs {units(need)}, but {reason}.",
        Table(("Cut", "Free", "Held by"), rows, [f"e{hop}" for hop in cut.free]),
        link=link,
        full=cut.free,
        side=cut.side,
        blocking=True,
    )
    return {
        "link": [request.nodes[node] for node in request.ends[link]],
        "bandwidth": amount(need),
        "inside": [ids[site] for site in cut.inside],
        "outside": [ids[site] for site in cut.outside],
        "cut": links,
    }
