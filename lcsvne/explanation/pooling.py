"""FA's and Exact's steps: `placement`, then their paths, backups and what those add to the pool."""

import numpy as np

from lcsvne.accounting.reservations import Reservation, added_in_all, reservation_of
from lcsvne.algorithms.facts import Attempted, Fact, Modelled, Surveyed, Unplaced
from lcsvne.algorithms.steps import GraphRow, Narrator, StepTable
from lcsvne.explanation import placement
from lcsvne.model.delays import delay_of
from lcsvne.model.embedding import SOURCE_FAILED, WORKING, Embedding, Rejection, Sharing
from lcsvne.model.request import NO_LIMIT, Request
from lcsvne.model.risks import RiskKind
from lcsvne.simulation.sentences import describe_solved
from lcsvne.simulation.terms import thing
from lcsvne.wording import DASH, counted, figure, listed, milliseconds, so_many_units, units

_MOST_PATHS = 2  # that a sentence spells out


def explain_search(narrator: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
    """FA's search. Of its tries, the last is told in full."""
    survey, *tries = facts
    assert isinstance(survey, Surveyed)
    placement.explain_survey(narrator, survey)
    if tries:
        placement.explain_prices(narrator, survey)
    for number, fact in enumerate(tries, 1):
        if isinstance(fact, Unplaced):
            placement.explain_dead_end(narrator, fact)
        elif isinstance(fact, Attempted) and number < len(tries):
            placement.explain_failed_try(narrator, fact, number)
        elif isinstance(fact, Attempted):
            placement.explain_placement(narrator, fact)
            _explain_attempt(narrator, fact)


def explain_around(narrator: Narrator, attempt: Attempted) -> None:
    """The paths and the pooled backups that FA's search finds for another algorithm's nodes."""
    request = narrator.request
    for node in range(len(request.nodes)):
        quotes = zip(request.candidates(node), attempt.quotes[node].tolist(), strict=False)
        sites = (site for site, quote in quotes if np.isfinite(quote))
        narrator.rows.append(GraphRow((node,), True, tuple(sites)))
    _explain_attempt(narrator, attempt)


def explain_program(narrator: Narrator, facts: list[Fact], answer: Embedding | Rejection) -> None:
    for fact in facts:
        if isinstance(fact, Surveyed):
            placement.explain_survey(narrator, fact)
        elif isinstance(fact, Modelled):
            _explain_model(narrator, fact, answer)


def _explain_attempt(narrator: Narrator, attempt: Attempted) -> None:
    request = narrator.request
    paths = attempt.first_site, attempt.sites
    found = Embedding(attempt.working, attempt.backup, *paths, Sharing.POOLED, attempt.recoveries)
    in_time = ", within its delay limit" * (attempt.slow.item(0) >= 0)
    for link in reversed(attempt.order[: attempt.rip_ups].tolist()):
        text = f"link {request.link_label(link)} found no route, so it is routed first instead."
        narrator.say("rip_up", text, link=link)
    for link in attempt.order.tolist():
        if link == attempt.stuck:
            need = units(request.bandwidth[link])
            text = f"link {request.link_label(link)} finds no route with {need} free{in_time}."
            narrator.say("stuck_again", text, link=link)
            return
        _explain_path(narrator, found, link, "cheapest", "the cheapest path with room")
    for node in range(len(attempt.backup)):
        allowed, name = request.candidates(node), request.nodes[node]
        cells = {
            site: (placement.price(quote), _verdict(request, found, node, site, quote))
            for site, quote in zip(allowed, attempt.quotes[node].tolist(), strict=False)
        }
        table = narrator.table(("Backup", "Price", ""), cells)
        if found.backup[node] < 0:
            risk = f"the {thing(narrator.substrate, attempt.risk)}"
            text = f"node {name} has no backup with room for it and its links{in_time}."
            narrator.say(
                "no_spare",
                text,
                table,
                f"it needs one in case {risk} fails.",
                rows=[node],
                failure=node,
            )
            return
        why = "that is the backup that is cheapest with its paths."
        _explain_backup(narrator, found, node, "quote", why, table)
        if attempt.blamed < 0:
            _explain_pool(narrator, found, node)
    if attempt.blamed >= 0:
        risk = f"the {thing(narrator.substrate, attempt.risk)}"
        text = f"if {risk} fails, a link finds no new path{in_time}."
        narrator.say("no_recovery", text, risk=attempt.risk)
    elif len(attempt.backup):
        _explain_recoveries(narrator, found)


def _explain_model(narrator: Narrator, model: Modelled, answer: Embedding | Rejection) -> None:
    narrator.say(
        "program",
        "every placement and path is open to the solver.",
        detail=f"it has {figure(model.variables)} variables and {figure(model.constraints)} "
        "constraints, which bound the load under each data centre's failure. Exact protects "
        "against nothing else.",
    )
    assert answer.solved
    status = describe_solved(answer.solved)
    if isinstance(answer, Rejection):
        narrator.say("solve", f"the solver's verdict: {status}.")
        return
    adds = units(added_in_all(narrator.view, narrator.request, answer))
    heuristic = DASH if model.heuristic is None else units(model.heuristic)
    rows = [
        ("FA's search", heuristic),
        ("Exact", adds),
        ("At least", units(int(round(model.bound, -4)))),
    ]
    rival = "finds no fit" if model.heuristic is None else f"would add {heuristic}"
    narrator.note(match=dict(enumerate(answer.working.tolist())))
    text = f"the solver's answer adds {adds} units to the reservations."
    detail = f"that is {status}. FA's search {rival}."
    narrator.say("solve", text, StepTable(("", "Adds"), rows), detail)
    for link in range(len(narrator.request.ends)):
        _explain_path(narrator, answer, link, "read_path", "the solver's path")
    for node in range(len(narrator.request.nodes)):
        _explain_backup(narrator, answer, node, "read_backup", "", None)
        _explain_pool(narrator, answer, node)


def _explain_path(narrator: Narrator, found: Embedding, link: int, line: str, why: str) -> None:
    path = found.path(link, WORKING)
    free = {hop: narrator.view.bandwidth[hop] for hop in narrator.substrate.links_on(path)}
    narrator.note(paths={**narrator.board.paths, (link, WORKING): path})
    timing = ""
    if (limit := narrator.request.limit(link)) != NO_LIMIT:
        delay = delay_of(narrator.substrate, path)
        timing = (
            f" That takes {milliseconds(delay, limit)}, of {milliseconds(limit, delay)} allowed."
        )
    narrator.say(
        line,
        f"link {narrator.request.link_label(link)} takes {why}.",
        narrator.link_table(("Hop", "Free on arrival"), free),
        f"it needs {so_many_units(narrator.request.bandwidth[link])} on each of "
        f"{counted(len(free), 'hop')}: {narrator.path(path)}.{timing}",
        link=link,
    )


def _verdict(request: Request, found: Embedding, node: int, site: int, quote: float) -> str:
    if site in found.working:
        return "a node works there"
    if site == found.backup[node]:
        return "chosen"
    return "" if np.isfinite(quote) else "no room" + " or too far" * request.is_limited


def _backup_row(narrator: Narrator, node: int) -> int:
    """The last rows are the backups, one for each node."""
    return len(narrator.rows) - len(narrator.request.nodes) + node


def _explain_backup(
    narrator: Narrator, found: Embedding, node: int, line: str, why: str, table: StepTable | None
) -> None:
    row, site = _backup_row(narrator, node), found.backup.item(node)
    paths = {
        (link, SOURCE_FAILED + end): found.path(link, SOURCE_FAILED + end)
        for link, end in np.argwhere(narrator.request.ends == node).tolist()
    }
    board = narrator.board
    narrator.note(
        rows=board.rows | {row}, match={**board.match, row: site}, paths={**board.paths, **paths}
    )
    case = f"if {narrator.site(found.working[node])} fails, node {narrator.request.nodes[node]}"
    text = f"{case} moves to {narrator.site(site)}."
    narrator.say(line, text, table, why, rows=[row], failure=node)


def _explain_pool(narrator: Narrator, found: Embedding, node: int) -> None:
    home = found.working.item(node)
    held = reservation_of(narrator.substrate, narrator.request, found)
    needed, covered, table = _demand_on_pool(narrator, held, home)
    narrator.say(
        "add",
        f"the pool {covered}.",
        table,
        f"that move needs {so_many_units(needed)} of capacity and bandwidth. It can use what is "
        f"reserved already, and idle when {narrator.site(home)} fails.",
        rows=[_backup_row(narrator, node)],
        failure=node,
    )


def _explain_recoveries(narrator: Narrator, found: Embedding) -> None:
    """Add a step for each link, site and group that touches the request."""
    request = narrator.request
    held = reservation_of(narrator.substrate, request, found)
    for risk, recovery in found.recoveries.by_risk():
        if narrator.substrate.risks.kind(risk) == RiskKind.FACILITY:
            continue
        acts = [
            f"node {request.nodes[node]} moves to {narrator.site(found.backup[node])}"
            for node in recovery.moved
        ]
        if len(recovery.paths) > _MOST_PATHS:
            acts.append(f"links {listed(map(request.link_label, recovery.paths), 5)} are rerouted")
        else:
            acts += [
                f"link {request.link_label(link)} takes {narrator.path(path)}"
                for link, path in recovery.paths.items()
            ]
        needed, covered, table = _demand_on_pool(narrator, held, risk)
        pool = f"That needs {units(needed)} more; what is reserved and idle then {covered}."
        narrator.say(
            "recover",
            f"it would survive losing the {thing(narrator.substrate, risk)}.",
            table,
            f"{listed(acts)}. {pool if needed else 'That needs nothing more.'}",
            risk=risk,
            recovery=recovery,
        )


def _demand_on_pool(narrator: Narrator, held: Reservation, risk: int) -> tuple[int, str, StepTable]:
    """What the recovery from `risk` needs in all, how far the pool covers it, and their table."""
    changes = held.changes[(held.changes[:, 0] == risk) & (held.changes[:, 2] > 0)]
    _, resources, needs = changes[changes[:, 1].argsort()].T
    pool = narrator.view.pool
    idle = pool.spare[resources] - pool.changes(risk + 1, resources)[risk]
    short = (needs - idle).clip(0)
    needed = sum(needs.tolist())
    beyond = sum(short.tolist())
    covered = f"covers {units(needed - beyond)} of that, and leaves {units(beyond)} to reserve"
    if beyond in (0, needed):
        covered = "covers none of that" if beyond else "covers all of that"
    cells = {
        resource: map(units, amounts)
        for resource, *amounts in zip(resources.tolist(), needs, idle, short, strict=True)
    }
    return needed, covered, narrator.table(("On", "Needs", "Idle", "Short"), cells)
