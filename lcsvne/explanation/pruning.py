"""The steps of pruning and weighing."""

from lcsvne.algorithms.facts import Pruned, Weighed
from lcsvne.algorithms.steps import Narrator, Row, Table, site_keys, weight
from lcsvne.wording import counted, listed, units


def tell_pruning(tell: Narrator, pruned: Pruned) -> None:
    request = tell.request
    tell.rows = [
        Row((node,), False, tuple(usable.nonzero()[0].tolist()))
        for node, usable in enumerate(pruned.usable)
    ]
    for node, (_, _, kept) in enumerate(tell.rows):
        allowed = request.candidates(node)
        struck = [site for site in allowed if site not in kept]
        every = "both" if len(kept) == 2 else f"all {len(kept)}"
        verdict = f"{every} candidates have that free ({tell.sites(kept)})"
        if struck:
            reasons = listed((f"{tell.site(site)} ({_has(tell, site)})" for site in struck), 4)
            remain = (
                f"{tell.sites(kept)} {'is' if len(kept) == 1 else 'are'}" if kept else "none is"
            )
            verdict = (
                f"{reasons} {'is' if len(struck) == 1 else 'are'} struck out, and {remain} kept"
            )
        elif len(kept) < 2:
            verdict = f"it is allowed at {tell.sites(kept) or 'no facility'}{' only' * len(kept)}"
        text = f"node {request.nodes[node]} needs {units(request.demand[node])}: {verdict}."
        tell.note(checked=node + 1)
        line = "short" if len(kept) < 2 else "prune"
        tell.say(line, text, candidate_table(tell, node, kept), rows=[node], sites=kept)
        if len(kept) < 2:
            return


def shortfall(tell: Narrator, node: int, site: int) -> int:
    return max(tell.request.demand.item(node) - tell.view.capacity.item(site), 0)


def candidate_table(tell: Narrator, node: int, kept: tuple[int, ...]) -> Table:
    def verdict(site: int) -> str:
        if site in kept:
            return "kept"
        missing = shortfall(tell, node, site)
        return (
            "down" if site in tell.view.down else f"{units(missing)} short" if missing else "full"
        )

    allowed, need = tell.request.candidates(node), units(tell.request.demand[node])
    rows = [(tell.site(s), units(tell.view.capacity[s]), need, verdict(s)) for s in allowed]
    return Table(("Candidate", "Free", "Needed", ""), rows, site_keys(allowed))


def tell_weights(tell: Narrator, weighed: Weighed) -> None:
    first, arcs = tell.substrate.adjacency
    for site in dict.fromkeys(site for row in tell.rows for site in row.sites):
        links = arcs[first[site] : first[site + 1], 1].tolist()
        free = {link: tell.view.bandwidth.item(link) for link in links}
        total, heavy = units(sum(free.values())), weighed.weight.item(site)
        bandwidth = f"{total} on its {'link' if len(links) == 1 else counted(len(links), 'link')}"
        if 1 < len(links) <= 8:
            bandwidth = f"({' + '.join(map(units, free.values()))}) on its links"
        tell.note(weights={**tell.board.weights, site: heavy})
        rows = [(tell.substrate.link_label(link), units(size)) for link, size in free.items()]
        tell.say(
            "weigh",
            f"the weight of {tell.site(site)} is {units(tell.view.capacity[site])} of free "
            f"capacity × {bandwidth} = {weight(heavy)}.",
            Table(("Link", "Free"), [*rows, ("Sum", total)], [f"e{link}" for link in links]),
            sites=[site],
            measured=free,
        )


def _has(tell: Narrator, site: int) -> str:
    return "down" if site in tell.view.down else f"{units(tell.view.capacity[site])} free"
