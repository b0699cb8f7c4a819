"""The steps of pruning and weighing."""

from lcsvne.algorithms.facts import Pruned, Weighed
from lcsvne.algorithms.steps import GraphRow, Narrator, StepTable, weight
from lcsvne.wording import counted, listed, units


def explain_pruning(narrator: Narrator, pruned: Pruned) -> None:
    request = narrator.request
    narrator.rows = [
        GraphRow((node,), False, tuple(usable.nonzero()[0].tolist()))
        for node, usable in enumerate(pruned.usable)
    ]
    for node, (_, _, kept) in enumerate(narrator.rows):
        allowed = request.candidates(node)
        struck = [site for site in allowed if site not in kept]
        every = "both" if len(kept) == 2 else f"all {len(kept)}"
        verdict = f"{every} candidates have that free ({narrator.sites(kept)})"
        if struck:
            reasons = listed(
                (f"{narrator.site(site)} ({_has(narrator, site)})" for site in struck), 4
            )
            remain = (
                f"{narrator.sites(kept)} {'is' if len(kept) == 1 else 'are'}" if kept else "none is"
            )
            verdict = (
                f"{reasons} {'is' if len(struck) == 1 else 'are'} struck out, and {remain} kept"
            )
        elif len(kept) < 2:
            verdict = (
                f"it is allowed at {narrator.sites(kept) or 'no data centre'}{' only' * len(kept)}"
            )
        text = f"node {request.nodes[node]} needs {units(request.demand[node])}: {verdict}."
        narrator.note(checked=node + 1)
        line = "short" if len(kept) < 2 else "prune"
        narrator.say(line, text, candidate_table(narrator, node, kept), rows=[node], sites=kept)
        if len(kept) < 2:
            return


def shortfall(narrator: Narrator, node: int, site: int) -> int:
    return max(narrator.request.demand.item(node) - narrator.view.capacity.item(site), 0)


def candidate_table(narrator: Narrator, node: int, kept: tuple[int, ...]) -> StepTable:
    def verdict(site: int) -> str:
        if site in kept:
            return "kept"
        if site in narrator.view.down:
            return "down"
        missing = shortfall(narrator, node, site)
        return f"{units(missing)} short" if missing else "full"

    allowed, need = narrator.request.candidates(node), units(narrator.request.demand[node])
    cells = {site: (units(narrator.view.capacity[site]), need, verdict(site)) for site in allowed}
    return narrator.table(("Candidate", "Free", "Needed", ""), cells)


def explain_weights(narrator: Narrator, weighed: Weighed) -> None:
    first, arcs = narrator.substrate.adjacency
    for site in dict.fromkeys(site for row in narrator.rows for site in row.sites):
        links = arcs[first[site] : first[site + 1], 1].tolist()
        free = {link: narrator.view.bandwidth.item(link) for link in links}
        total, heavy = units(sum(free.values())), weighed.weight.item(site)
        bandwidth = f"{total} on its {'link' if len(links) == 1 else counted(len(links), 'link')}"
        if 1 < len(links) <= 8:
            bandwidth = f"({' + '.join(map(units, free.values()))}) on its links"
        narrator.note(weights={**narrator.board.weights, site: heavy})
        table = narrator.link_table(("Link", "Free"), free)
        narrator.say(
            "weigh",
            f"the weight of {narrator.site(site)} is {units(narrator.view.capacity[site])} of free "
            f"capacity × {bandwidth} = {weight(heavy)}.",
            table._replace(rows=[*table.rows, ("Sum", total)]),
            sites=[site],
            measured=free,
        )


def _has(narrator: Narrator, site: int) -> str:
    return "down" if site in narrator.view.down else f"{units(narrator.view.capacity[site])} free"
