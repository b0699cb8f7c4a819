"""The steps of FA's and Exact's paths and backups, and of what they add to the pool."""

import numpy as np

from lcsvne.accounting.claims import added, claim
from lcsvne.algorithms.facts import Attempted, Modelled
from lcsvne.algorithms.steps import Narrator, Table, site_keys
from lcsvne.explanation.placement import price
from lcsvne.explanation.recovering import demand_on_pool, tell_recoveries
from lcsvne.model.embedding import SOURCE_FAILED, WORKING, Embedding, Rejection, Sharing
from lcsvne.simulation.sentences import describe_solved
from lcsvne.wording import DASH, counted, figure, units


def tell_attempt(tell: Narrator, attempt: Attempted) -> None:
    request = tell.request
    paths = attempt.first_site, attempt.sites
    found = Embedding(attempt.working, attempt.backup, *paths, Sharing.POOLED, attempt.recoveries)
    for link in reversed(attempt.order[: attempt.rip_ups].tolist()):
        text = f"link {request.link_label(link)} found no route, so it is routed first instead."
        tell.say("rip_up", text, link=link)
    for link in attempt.order.tolist():
        if link == attempt.stuck:
            need = units(request.bandwidth[link])
            text = f"link {request.link_label(link)} finds no route with {need} free."
            tell.say("stuck_again", text, link=link)
            return
        _tell_path(tell, found, link, "cheapest", "the cheapest path with room")
    for node in range(len(attempt.backup)):
        allowed, name = request.candidates(node), request.nodes[node]
        rows = [
            (tell.site(site), price(quote), _verdict(found, node, site, quote))
            for site, quote in zip(allowed, attempt.quotes[node].tolist(), strict=False)
        ]
        table = Table(("Backup", "Price", ""), rows, site_keys(allowed))
        case = f"if {tell.site(attempt.working[node])} fails, node {name}"
        if found.backup[node] < 0:
            risk = tell.substrate.risk_name(attempt.risk)
            text = f"if {risk} fails, node {name} has no backup with room for it and its links."
            tell.say("no_spare", text, table, rows=[node], failure=node)
            return
        why = "the backup that is cheapest with its paths"
        _tell_backup(tell, found, node, "quote", f"{case} moves to {{}}, {why}.", table)
        if attempt.blamed < 0:
            _tell_pool(tell, found, node)
    if attempt.blamed >= 0:
        text = f"if {tell.substrate.risk_name(attempt.risk)} fails, a link finds no new path."
        tell.say("no_recovery", text, risk=attempt.risk)
    elif len(attempt.backup):
        tell_recoveries(tell, found)


def tell_model(tell: Narrator, model: Modelled, answer: Embedding | Rejection) -> None:
    tell.say(
        "program",
        f"every placement and path is open to the solver: {figure(model.variables)} variables and "
        f"{figure(model.constraints)} constraints, which bound the load under each facility's "
        "failure. Exact protects against nothing else.",
    )
    assert answer.solved
    status = describe_solved(answer.solved)
    if isinstance(answer, Rejection):
        tell.say("solve", f"the solver's verdict: {status}.")
        return
    adds = units(added(tell.view, claim(tell.substrate, tell.request, answer)).sum())
    heuristic = DASH if model.heuristic is None else units(model.heuristic)
    rows = [
        ("FA's search", heuristic),
        ("Exact", adds),
        ("At least", units(int(round(model.bound, -4)))),
    ]
    rival = "finds no fit" if model.heuristic is None else f"would add {heuristic}"
    tell.note(match=dict(enumerate(answer.working.tolist())))
    text = f"the solver's answer adds {adds} to the reservations ({status}). FA's search {rival}."
    tell.say("solve", text, Table(("", "Adds"), rows))
    for link in range(len(tell.request.ends)):
        _tell_path(tell, answer, link, "read_path", "as solved")
    for node, name in enumerate(tell.request.nodes):
        case = f"if {tell.site(answer.working[node])} fails, node {name}"
        _tell_backup(tell, answer, node, "read_backup", f"{case} moves to {{}}.", None)
        _tell_pool(tell, answer, node)


def _tell_path(tell: Narrator, found: Embedding, link: int, line: str, why: str) -> None:
    path, substrate = found.path(link, WORKING), tell.substrate
    hops = substrate.links_on(path)
    rows = [(substrate.link_label(hop), units(tell.view.bandwidth[hop])) for hop in hops]
    tell.note(paths={**tell.board.paths, (link, WORKING): path})
    tell.say(
        line,
        f"link {tell.request.link_label(link)} ({units(tell.request.bandwidth[link])}) takes "
        f"{tell.path(path)}, {why}: {counted(len(hops), 'hop')}.",
        Table(("Hop", "Free on arrival"), rows, [f"e{hop}" for hop in hops]),
        link=link,
    )


def _verdict(found: Embedding, node: int, site: int, quote: float) -> str:
    if site in found.working:
        return "a node works there"
    return "chosen" if site == found.backup[node] else "" if np.isfinite(quote) else "no room"


def _tell_backup(
    tell: Narrator, found: Embedding, node: int, line: str, text: str, table: Table | None
) -> None:
    row, site = len(found.working) + node, found.backup.item(node)
    paths = {
        (link, SOURCE_FAILED + end): found.path(link, SOURCE_FAILED + end)
        for link, end in np.argwhere(tell.request.ends == node).tolist()
    }
    board = tell.board
    tell.note(
        rows=board.rows | {row}, match={**board.match, row: site}, paths={**board.paths, **paths}
    )
    start, _, end = text.rpartition("{}")
    tell.say(line, start + tell.site(site) + end, table, rows=[row], failure=node)


def _tell_pool(tell: Narrator, found: Embedding, node: int) -> None:
    home = found.working.item(node)
    held = claim(tell.substrate, tell.request, found)
    needed, covered, table = demand_on_pool(tell, held, home)
    tell.say(
        "add",
        f"that move needs {units(needed)} of capacity and bandwidth. What is reserved already, and "
        f"idle when {tell.site(home)} fails, {covered}.",
        table,
        rows=[len(found.working) + node],
        failure=node,
    )
