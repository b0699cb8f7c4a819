"""The steps of FA's and Exact's paths and backups, and of what they add to the pool."""

import numpy as np

from lcsvne.accounting.reservations import added, reservation_of
from lcsvne.algorithms.facts import Attempted, Modelled
from lcsvne.algorithms.steps import Narrator, StepTable, site_keys
from lcsvne.explanation.placement import price
from lcsvne.explanation.recovering import demand_on_pool, explain_recoveries
from lcsvne.model.embedding import SOURCE_FAILED, WORKING, Embedding, Rejection, Sharing
from lcsvne.simulation.sentences import describe_solved
from lcsvne.simulation.terms import thing
from lcsvne.wording import DASH, counted, figure, units


def explain_attempt(narrator: Narrator, attempt: Attempted) -> None:
    request = narrator.request
    paths = attempt.first_site, attempt.sites
    found = Embedding(attempt.working, attempt.backup, *paths, Sharing.POOLED, attempt.recoveries)
    for link in reversed(attempt.order[: attempt.rip_ups].tolist()):
        text = f"link {request.link_label(link)} found no route, so it is routed first instead."
        narrator.say("rip_up", text, link=link)
    for link in attempt.order.tolist():
        if link == attempt.stuck:
            need = units(request.bandwidth[link])
            text = f"link {request.link_label(link)} finds no route with {need} free."
            narrator.say("stuck_again", text, link=link)
            return
        _explain_path(narrator, found, link, "cheapest", "the cheapest path with room")
    for node in range(len(attempt.backup)):
        allowed, name = request.candidates(node), request.nodes[node]
        rows = [
            (narrator.site(site), price(quote), _verdict(found, node, site, quote))
            for site, quote in zip(allowed, attempt.quotes[node].tolist(), strict=False)
        ]
        table = StepTable(("Backup", "Price", ""), rows, site_keys(allowed))
        case = f"if {narrator.site(attempt.working[node])} fails, node {name}"
        if found.backup[node] < 0:
            risk = f"the {thing(narrator.substrate, attempt.risk)}"
            text = f"if {risk} fails, node {name} has no backup with room for it and its links."
            narrator.say("no_spare", text, table, rows=[node], failure=node)
            return
        why = "the backup that is cheapest with its paths"
        _explain_backup(narrator, found, node, "quote", f"{case} moves to {{}}, {why}.", table)
        if attempt.blamed < 0:
            _explain_pool(narrator, found, node)
    if attempt.blamed >= 0:
        text = f"if the {thing(narrator.substrate, attempt.risk)} fails, a link finds no new path."
        narrator.say("no_recovery", text, risk=attempt.risk)
    elif len(attempt.backup):
        explain_recoveries(narrator, found)


def explain_model(narrator: Narrator, model: Modelled, answer: Embedding | Rejection) -> None:
    narrator.say(
        "program",
        f"every placement and path is open to the solver: {figure(model.variables)} variables and "
        f"{figure(model.constraints)} constraints, which bound the load under each data centre's "
        "failure. Exact protects against nothing else.",
    )
    assert answer.solved
    status = describe_solved(answer.solved)
    if isinstance(answer, Rejection):
        narrator.say("solve", f"the solver's verdict: {status}.")
        return
    adds = units(
        added(narrator.view, reservation_of(narrator.substrate, narrator.request, answer)).sum()
    )
    heuristic = DASH if model.heuristic is None else units(model.heuristic)
    rows = [
        ("FA's search", heuristic),
        ("Exact", adds),
        ("At least", units(int(round(model.bound, -4)))),
    ]
    rival = "finds no fit" if model.heuristic is None else f"would add {heuristic}"
    narrator.note(match=dict(enumerate(answer.working.tolist())))
    text = f"the solver's answer adds {adds} to the reservations ({status}). FA's search {rival}."
    narrator.say("solve", text, StepTable(("", "Adds"), rows))
    for link in range(len(narrator.request.ends)):
        _explain_path(narrator, answer, link, "read_path", "as solved")
    for node, name in enumerate(narrator.request.nodes):
        case = f"if {narrator.site(answer.working[node])} fails, node {name}"
        _explain_backup(narrator, answer, node, "read_backup", f"{case} moves to {{}}.", None)
        _explain_pool(narrator, answer, node)


def _explain_path(narrator: Narrator, found: Embedding, link: int, line: str, why: str) -> None:
    path, substrate = found.path(link, WORKING), narrator.substrate
    hops = substrate.links_on(path)
    rows = [(substrate.link_label(hop), units(narrator.view.bandwidth[hop])) for hop in hops]
    narrator.note(paths={**narrator.board.paths, (link, WORKING): path})
    narrator.say(
        line,
        f"link {narrator.request.link_label(link)} "
        f"({units(narrator.request.bandwidth[link])}) takes "
        f"{narrator.path(path)}, {why}: {counted(len(hops), 'hop')}.",
        StepTable(("Hop", "Free on arrival"), rows, [f"e{hop}" for hop in hops]),
        link=link,
    )


def _verdict(found: Embedding, node: int, site: int, quote: float) -> str:
    if site in found.working:
        return "a node works there"
    return "chosen" if site == found.backup[node] else "" if np.isfinite(quote) else "no room"


def _explain_backup(
    narrator: Narrator, found: Embedding, node: int, line: str, text: str, table: StepTable | None
) -> None:
    row, site = len(found.working) + node, found.backup.item(node)
    paths = {
        (link, SOURCE_FAILED + end): found.path(link, SOURCE_FAILED + end)
        for link, end in np.argwhere(narrator.request.ends == node).tolist()
    }
    board = narrator.board
    narrator.note(
        rows=board.rows | {row}, match={**board.match, row: site}, paths={**board.paths, **paths}
    )
    start, _, end = text.rpartition("{}")
    narrator.say(line, start + narrator.site(site) + end, table, rows=[row], failure=node)


def _explain_pool(narrator: Narrator, found: Embedding, node: int) -> None:
    home = found.working.item(node)
    held = reservation_of(narrator.substrate, narrator.request, found)
    needed, covered, table = demand_on_pool(narrator, held, home)
    narrator.say(
        "add",
        f"that move needs {units(needed)} of capacity and bandwidth. What is reserved already, and "
        f"idle when {narrator.site(home)} fails, {covered}.",
        table,
        rows=[len(found.working) + node],
        failure=node,
    )
