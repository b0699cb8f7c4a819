"""The paper's node mappings up to the matching: pruning, weights, rows and SE's choices."""

import numpy as np

from lcsvne.algorithms.facts import Fact, Grouped, Matched, Picked, Pruned, Weighed
from lcsvne.algorithms.placed import options
from lcsvne.algorithms.steps import GraphRow, Narrator, StepTable, weight
from lcsvne.explanation.matching import explain_matching
from lcsvne.graph.matching import NO_EDGE
from lcsvne.wording import DASH, counted, listed, so_many_units, units


def explain_nodes(narrator: Narrator, facts: list[Fact]) -> None:
    """The paper's node mappings: one matching, or else one greedy choice after another."""
    is_joint = isinstance(facts[-1], Matched)
    first_choice = next((fact for fact in facts if not isinstance(fact, Weighed)), None)
    for fact in facts:
        if fact is first_choice and narrator.request.is_placed and not narrator.board.match:
            _explain_places(narrator)
        if isinstance(fact, Weighed):
            _explain_weights(narrator, fact)
        elif isinstance(fact, Picked):
            _explain_pick(narrator, fact)
        elif isinstance(fact, Grouped):
            if is_joint:
                _explain_working_rows(narrator)
            _explain_groups(narrator, fact, sequential=not is_joint)
        elif isinstance(fact, Matched):
            if not any(row.backup for row in narrator.rows):  # no groups were formed
                _explain_working_rows(narrator)
                _explain_own_backups(narrator, fact)
            explain_matching(narrator, fact)


def explain_pruning(narrator: Narrator, pruned: Pruned) -> None:
    request = narrator.request
    narrator.rows = [
        GraphRow((node,), False, tuple(usable.nonzero()[0].tolist()))
        for node, usable in enumerate(pruned.usable)
    ]
    for node, (_, _, kept) in enumerate(narrator.rows):
        allowed = request.candidates(node)
        struck = [site for site in allowed if site not in kept]
        needs = f"node {request.nodes[node]} needs {so_many_units(request.demand[node])}"
        text = f"{needs}, and {_share(len(kept), len(allowed))} that free."
        reasons = listed((f"{narrator.site(s)} ({_has(narrator, s)})" for s in struck), 4)
        detail = f"struck out: {reasons}." if struck else ""
        narrator.note(checked=node + 1)
        line = "short" if len(kept) < 2 else "prune"
        table = candidate_table(narrator, node, kept)
        narrator.say(line, text, table, detail, rows=[node], sites=kept)
        if len(kept) < 2:
            return


def _share(kept: int, allowed: int) -> str:
    """As in "3 of its 5 candidates have"."""
    if not kept:
        return "no candidate has"
    if kept == allowed:
        return {1: "its one candidate has", 2: "both candidates have"}.get(
            kept, f"all {kept} candidates have"
        )
    return f"{kept} of its {allowed} candidates {'has' if kept == 1 else 'have'}"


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


def _explain_weights(narrator: Narrator, weighed: Weighed) -> None:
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
            f"{narrator.site(site)} has a weight of {weight(heavy)}: that is how roomy it is.",
            table._replace(rows=[*table.rows, ("Sum", total)]),
            f"{units(narrator.view.capacity[site])} of free capacity × {bandwidth} = "
            f"{weight(heavy)}.",
            sites=[site],
            measured=free,
        )


def _has(narrator: Narrator, site: int) -> str:
    return "down" if site in narrator.view.down else f"{units(narrator.view.capacity[site])} free"


def _explain_places(narrator: Narrator) -> None:
    """Narrow the rows to what the nodes that are placed already leave."""
    request = narrator.request
    usable = np.zeros((len(request.nodes), narrator.substrate.size), np.bool_)
    for node, row in enumerate(narrator.rows):
        usable[node, list(row.sites)] = True
    for_work, _ = options(request, usable)
    narrator.rows = [
        row._replace(sites=tuple(allowed.nonzero()[0].tolist()))
        for row, allowed in zip(narrator.rows, for_work, strict=True)
    ]
    cells = [
        (name, *(narrator.site(site) if site >= 0 else DASH for site in sites))
        for name, *sites in zip(request.nodes, *request.places, strict=True)
    ]
    narrator.say(
        "fixed",
        "what is placed already stays where it is.",
        StepTable(("Node", "Runs in", "Backup in"), cells),
        "no other node can work on those data centres.",
        sites=[site for sites in request.places for site in sites if site >= 0],
    )


def _explain_working_rows(narrator: Narrator) -> None:
    for node, row in enumerate(narrator.rows):
        text = f"{narrator.row(node)} gets a row in the graph."
        _add(narrator, node, "working_row", text, f"its edges lead to {narrator.sites(row.sites)}.")


def _explain_own_backups(narrator: Narrator, matched: Matched) -> None:
    for node, row in enumerate(list(narrator.rows)):
        sites = tuple(matched.sites[matched.weight[len(narrator.rows)] != NO_EDGE].tolist())
        narrator.rows.append(GraphRow(row.nodes, True, sites))
        text = f"{narrator.row(node)} gets a backup row of its own."
        reach = "the same data centres" if sites == row.sites else narrator.sites(sites)
        detail = f"its edges lead to {reach}."
        _add(narrator, len(narrator.rows) - 1, "own_row", text, detail)


def _explain_groups(narrator: Narrator, grouped: Grouped, sequential: bool) -> None:
    users = grouped.users.tolist()
    ranked = sorted((site for site, count in enumerate(users) if count), key=lambda s: -users[s])
    counts = {site: users[site] for site in ranked}

    def table(sites: list[int], waiting: list[int]) -> StepTable:
        def takers(site: int) -> str:
            return ", ".join(narrator.request.nodes[n] for n in waiting if grouped.usable[n, site])

        cells = {site: (str(users[site]), takers(site)) for site in sites}
        return narrator.table(("Data centre", "Count", "Without a group"), cells)

    waiting = list(range(len(grouped.group)))
    top = [site for site in ranked if users[site] == users[ranked[0]]]
    narrator.say(
        "count_left" if sequential else "count",
        "a data centre that many nodes can use makes a good shared backup.",
        table(ranked, waiting),
        f"the highest count is {users[top[0]]}, at {narrator.sites(top)}.",
        counts=counts,
        sites=top,
    )
    for group, pivot in enumerate(grouped.pivot.tolist()):
        members = tuple((grouped.group == group).nonzero()[0].tolist())
        still = [site for site in ranked if grouped.usable[waiting, site].any()]
        rivals = [site for site in still if users[site] == users[pivot] and site != pivot]
        tie = f", and comes before {narrator.sites(rivals, 3)} in the file" if rivals else ""
        narrator.say(
            "group_left" if sequential else "group",
            f"nodes {narrator.nodes(members)} will share a backup."
            if members[1:]
            else f"node {narrator.nodes(members)} will have a backup of its own.",
            table(still, waiting),
            f"the group is formed by {narrator.site(pivot)}, which has the highest count"
            f"{' left' * bool(group)} ({users[pivot]}){tie}.",
            counts=counts,
            rows=members,
            sites=[pivot],
        )
        waiting = [node for node in waiting if node not in members]
        shared = tuple(grouped.shared[group].nonzero()[0].tolist())
        narrator.rows.append(GraphRow(members, True, shared))
        if not sequential:
            _explain_group_row(narrator, members, shared)


def _explain_group_row(
    narrator: Narrator, members: tuple[int, ...], shared: tuple[int, ...]
) -> None:
    def names(sites: tuple[int, ...]) -> str:
        return ", ".join(map(narrator.site, sites))

    sets = [(narrator.request.nodes[node], names(narrator.rows[node].sites)) for node in members]
    common = f"what {narrator.nodes(members)} have in common" if members[1:] else "its candidates"
    row = len(narrator.rows) - 1
    detail = f"its edges lead to {common}: {narrator.sites(shared, 8)}."
    table = StepTable(("Node", "Can use"), [*sets, ("All", names(shared))])
    _add(narrator, row, "group_row", f"{narrator.row(row)} gets a row too.", detail, table)


def _add(
    narrator: Narrator, row: int, line: str, text: str, detail: str, table: StepTable | None = None
) -> None:
    sites, weights = narrator.rows[row].sites, narrator.board.weights
    if weights and not table:
        table = narrator.table(("Data centre", "Weight"), {s: [weight(weights[s])] for s in sites})
    narrator.note(rows=narrator.board.rows | {row})
    narrator.say(line, text, table, detail, rows=[row], sites=sites)


def _explain_pick(narrator: Narrator, picked: Picked) -> None:
    row, left = picked.nodes[0], picked.options.nonzero()[0].tolist()
    if picked.backup:
        if picked.site < 0:
            narrator.rows.append(GraphRow(picked.nodes, True, narrator.rows[row].sites))
        rows = enumerate(narrator.rows)
        row = max(n for n, each in rows if each.backup and each.nodes == picked.nodes)
    sites, weights = narrator.rows[row].sites, narrator.board.weights
    narrator.edge_weights |= {(row, site): weights[site] for site in sites}
    owner = {site: other for other, site in narrator.board.match.items()}

    def verdict(site: int) -> str:
        if site not in left:
            return f"taken by {narrator.nodes(narrator.rows[owner[site]].nodes)}"
        return "chosen" if site == picked.site else ""

    cells = {site: (weight(weights[site]), verdict(site)) for site in sites}
    table = narrator.table(("Data centre", "Weight", ""), cells)
    narrator.note(rows=narrator.board.rows | {row})
    if picked.site < 0:
        line = "no_backup" if picked.backup else "none_left"
        text = f"{narrator.row(row)} finds nothing left."
        detail = f"working nodes took {narrator.sites(sites)}."
        narrator.say(line, text, table, detail, rows=[row], sites=sites)
        return
    narrator.note(match={**narrator.board.match, row: picked.site})
    demand = "" if picked.backup else f"it needs {so_many_units(narrator.request.demand[row])}. "
    choice = f"the heaviest of the {len(left)} left to it" if left[1:] else "the only one left"
    narrator.say(
        "pick_backup" if picked.backup else "pick",
        f"{narrator.row(row)} takes {narrator.site(picked.site)}.",
        table,
        f"{demand}That is {choice}, with a weight of {weight(weights[picked.site])}.",
        rows=[row],
        sites=[picked.site],
        gained=[(row, picked.site)],
    )
