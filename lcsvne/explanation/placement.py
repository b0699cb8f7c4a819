"""The steps in which FA prunes, prices and places the working nodes."""

import numpy as np

from lcsvne.algorithms.aware.search import viable
from lcsvne.algorithms.facts import Attempted, Surveyed, Unplaced
from lcsvne.algorithms.steps import GraphRow, Narrator, StepTable, site_keys
from lcsvne.model.numbers import UNIT
from lcsvne.simulation.terms import thing
from lcsvne.wording import DASH, counted, figure, listed, so_many_units, units


def price(value: float) -> str:
    return figure(value / UNIT, 0 if value >= 10 * UNIT else 3) if np.isfinite(value) else DASH


def explain_survey(narrator: Narrator, survey: Surveyed) -> None:
    request, view, nodes = narrator.request, narrator.view, range(len(narrator.request.nodes))
    works = viable(*survey)
    spares = np.logical_or.reduce(np.isfinite(survey.protecting) & works[:, :, None], axis=1)
    for backup, able in ((False, works), (True, spares))[: 1 + survey.protected]:
        for node in nodes:
            sites = (
                site for option, site in enumerate(request.candidates(node)) if able[node, option]
            )
            narrator.rows.append(GraphRow((node,), backup, tuple(sites)))
    for node in nodes:
        name, homes = request.nodes[node], narrator.rows[node].sites
        backups = narrator.rows[len(nodes) + node].sites if survey.protected else ()
        cells = {}
        for site in request.candidates(node):
            uses = "/".join(["work"] * (site in homes) + ["backup"] * (site in backups))
            pool = (units(view.pool.spare[site]),) * survey.protected
            verdict = "down" if site in view.down else uses or "no"
            cells[site] = units(view.capacity[site]), *pool, verdict
        headings = ("Candidate", "Free", *["Pool"] * survey.protected, "Can be")
        needs = f"node {name} needs {so_many_units(request.demand[node])}"
        text = f"{needs}, and can work in {counted(len(homes), 'data centre')}."
        line, detail = "can_work", ""
        if not homes:
            line, text = "homeless", f"{needs}, and has nowhere to work."
            detail = "no candidate with room leaves it a backup." * survey.protected
        elif extra := [site for site in backups if site not in homes]:
            line = "can_protect"
            detail = f"{narrator.sites(extra)} can only be its backup, in the pool."
        narrator.note(checked=node + 1)
        narrator.say(line, text, narrator.table(headings, cells), detail, rows=[node], sites=homes)
        if not homes:
            return
    narrator.note(rows=frozenset(nodes))


def explain_prices(narrator: Narrator, survey: Surveyed) -> None:
    request, narrator.measure = narrator.request, "price"
    for node, name in enumerate(request.nodes):
        options = zip(request.candidates(node), survey.hosting[node].tolist(), strict=False)
        prices = {site: cost for site, cost in options if site in narrator.rows[node].sites}
        narrator.edge_weights |= {
            (node, s): round(cost / UNIT, 3 * (cost < 10 * UNIT)) for s, cost in prices.items()
        }
        narrator.note(weights={site: narrator.edge_weights[node, site] for site in prices})
        cells = {s: (units(narrator.view.capacity[s]), price(c)) for s, c in prices.items()}
        cheapest = min(prices, key=prices.__getitem__)
        narrator.say(
            "price",
            f"node {name} by itself is cheapest on {narrator.site(cheapest)}.",
            narrator.table(("Data centre", "Free", "Price"), cells),
            f"its price there is {price(prices[cheapest])}. A price rises with how full the node "
            "would make the data centre and the links of its switch.",
            rows=[node],
            sites=list(prices),
        )
    narrator.note(weights={})


def explain_dead_end(narrator: Narrator, unplaced: Unplaced) -> None:
    detail = "every way to place them ends with one that has no data centre or no backup left."
    if narrator.request.is_limited:
        detail = f"{detail.removesuffix('.')} that is near enough to its neighbours."
    if not unplaced.proved:
        detail = "the search backed up again and again, and reached its limit."
    narrator.say("backtrack", "the nodes find no placement.", detail=detail)


def explain_failed_try(narrator: Narrator, attempt: Attempted, number: int) -> None:
    request, node = narrator.request, attempt.blamed
    fault = f"node {request.nodes[node]} found no backup with room for its paths"
    if not narrator.substrate.is_facility(attempt.risk):
        fault = f"the recovery from the {thing(narrator.substrate, attempt.risk)} found no room"
    if attempt.stuck >= 0:
        fault = f"link {request.link_label(attempt.stuck)} found no route"
    if attempt.slow[0] >= 0:
        fault = f"link {request.link_label(attempt.slow.item(0))} could not keep its delay limit"
    site = attempt.working.item(node)
    avoided = " That link also avoids this pair of sites from now on." * (attempt.slow.item(0) >= 0)
    narrator.note(match=dict(enumerate(attempt.working.tolist())))
    narrator.say(
        "again",
        f"try {number} failed, so the nodes are placed again.",
        _hosts(narrator),
        f"{fault}. So {narrator.site(site)} becomes twice as dear for {request.nodes[node]}."
        + avoided,
        rows=[node],
        sites=[site],
    )


def explain_placement(narrator: Narrator, attempt: Attempted) -> None:
    request, was, before = narrator.request, dict[int, int](), 0.0
    for estimate, *options in attempt.moves.tolist():
        now = {node: request.candidates(node)[int(option)] for node, option in enumerate(options)}
        moved = [node for node in was if was[node] != now[node]]
        narrator.note(match=now)
        if not was:
            text = "each node goes where it is cheap, and near its neighbours."
            detail = f"prices and priced distances add up to an estimate of {price(estimate)}."
            narrator.say("first", text, _hosts(narrator), detail)
        else:
            moves = listed(
                f"{request.nodes[n]} from {narrator.site(was[n])} to {narrator.site(now[n])}"
                for n in moved
            )
            narrator.say(
                "move",
                f"it is cheaper to move {narrator.nodes(moved)}.",
                _hosts(narrator),
                f"moving {moves} lowers the estimate from {price(before)} to {price(estimate)}.",
                rows=moved,
                gained=[(node, now[node]) for node in moved],
                lost=[(node, was[node]) for node in moved],
            )
        was, before = now, estimate


def _hosts(narrator: Narrator) -> StepTable:
    match = narrator.board.match
    rows = [(narrator.request.nodes[node], narrator.site(site)) for node, site in match.items()]
    return StepTable(("Node", "Works on"), rows, site_keys(match.values()))
