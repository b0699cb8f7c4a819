"""The steps that build the auxiliary graph, and SE's greedy choices."""

from lcsvne.algorithms.facts import Grouped, Picked
from lcsvne.algorithms.steps import GraphRow, Narrator, StepTable, weight
from lcsvne.wording import units


def explain_working_rows(narrator: Narrator) -> None:
    for node, row in enumerate(narrator.rows):
        text = f"{narrator.row(node)} gets a working row, joined to {narrator.sites(row.sites, 8)}."
        _add(narrator, node, "working_row", text)


def explain_own_backups(narrator: Narrator) -> None:
    for node, row in enumerate(list(narrator.rows)):
        narrator.rows.append(row._replace(backup=True))
        text = (
            f"{narrator.row(node)} gets a backup row of its own, joined to the same data centres."
        )
        _add(narrator, len(narrator.rows) - 1, "own_row", text)


def explain_groups(narrator: Narrator, grouped: Grouped, sequential: bool) -> None:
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
        f"a data centre that many nodes can use makes a good shared backup: the highest count is "
        f"{users[top[0]]}, at {narrator.sites(top)}.",
        table(ranked, waiting),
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
            f"{narrator.site(pivot)} has the highest count{' left' * bool(group)} ({users[pivot]})"
            f"{tie}, so it makes a group of {narrator.nodes(members)}.",
            table(still, waiting),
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
    text = f"{narrator.row(row)} gets a row, joined to {common}: {narrator.sites(shared, 8)}."
    table = StepTable(("Node", "Can use"), [*sets, ("All", names(shared))])
    _add(narrator, row, "group_row", text, table)


def _add(
    narrator: Narrator, row: int, line: str, text: str, table: StepTable | None = None
) -> None:
    sites, weights = narrator.rows[row].sites, narrator.board.weights
    if weights and not table:
        table = narrator.table(("Data centre", "Weight"), {s: [weight(weights[s])] for s in sites})
    narrator.note(rows=narrator.board.rows | {row})
    narrator.say(line, text, table, rows=[row], sites=sites)


def explain_pick(narrator: Narrator, picked: Picked) -> None:
    row, options = picked.nodes[0], picked.options.nonzero()[0].tolist()
    if picked.backup:
        if picked.site < 0:
            narrator.rows.append(GraphRow(picked.nodes, True, narrator.rows[row].sites))
        row = [(r.nodes, r.backup) for r in narrator.rows].index((picked.nodes, True))
    sites, weights = narrator.rows[row].sites, narrator.board.weights
    narrator.edge_weights |= {(row, site): weights[site] for site in sites}
    owner = {site: other for other, site in narrator.board.match.items()}

    def verdict(site: int) -> str:
        if site not in options:
            return f"taken by {narrator.nodes(narrator.rows[owner[site]].nodes)}"
        return "chosen" if site == picked.site else ""

    cells = {site: (weight(weights[site]), verdict(site)) for site in sites}
    table = narrator.table(("Data centre", "Weight", ""), cells)
    narrator.note(rows=narrator.board.rows | {row})
    if picked.site < 0:
        text = (
            f"{narrator.row(row)} finds nothing left: working nodes took {narrator.sites(sites)}."
        )
        narrator.say(
            "no_backup" if picked.backup else "none_left", text, table, rows=[row], sites=sites
        )
        return
    narrator.note(match={**narrator.board.match, row: picked.site})
    demand = "" if picked.backup else f" (demand {units(narrator.request.demand[row])})"
    choice = (
        f"the heaviest of the {len(options)} left to it" if options[1:] else "the only one left"
    )
    narrator.say(
        "pick_backup" if picked.backup else "pick",
        f"{narrator.row(row)}{demand} takes {narrator.site(picked.site)}, {choice}, "
        f"with a weight of {weight(weights[picked.site])}.",
        table,
        rows=[row],
        sites=[picked.site],
        gained=[(row, picked.site)],
    )
