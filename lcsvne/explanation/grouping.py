"""The steps that build the auxiliary graph, and SE's greedy choices."""

from lcsvne.algorithms.facts import Grouped, Picked
from lcsvne.algorithms.steps import Narrator, Row, Table, site_keys, weight
from lcsvne.wording import units


def tell_working_rows(tell: Narrator) -> None:
    for node, row in enumerate(tell.rows):
        text = f"{tell.row(node)} gets a working row, joined to {tell.sites(row.sites, 8)}."
        _add(tell, node, "working_row", text)


def tell_own_backups(tell: Narrator) -> None:
    for node, row in enumerate(list(tell.rows)):
        tell.rows.append(row._replace(backup=True))
        text = f"{tell.row(node)} gets a backup row of its own, joined to the same facilities."
        _add(tell, len(tell.rows) - 1, "own_row", text)


def tell_groups(tell: Narrator, grouped: Grouped, sequential: bool) -> None:
    users = grouped.users.tolist()
    ranked = sorted((site for site, count in enumerate(users) if count), key=lambda s: -users[s])
    counts = {site: users[site] for site in ranked}

    def table(sites: list[int], waiting: list[int]) -> Table:
        def takers(site: int) -> str:
            return ", ".join(tell.request.nodes[n] for n in waiting if grouped.usable[n, site])

        rows = [(tell.site(site), str(users[site]), takers(site)) for site in sites]
        return Table(("Facility", "Count", "Without a group"), rows, site_keys(sites))

    waiting = list(range(len(grouped.group)))
    top = [site for site in ranked if users[site] == users[ranked[0]]]
    tell.say(
        "count_left" if sequential else "count",
        f"a facility that many nodes can use makes a good shared backup: the highest count is "
        f"{users[top[0]]}, at {tell.sites(top)}.",
        table(ranked, waiting),
        counts=counts,
        sites=top,
    )
    for group, pivot in enumerate(grouped.pivot.tolist()):
        members = tuple((grouped.group == group).nonzero()[0].tolist())
        still = [site for site in ranked if grouped.usable[waiting, site].any()]
        rivals = [site for site in still if users[site] == users[pivot] and site != pivot]
        tie = f", and comes before {tell.sites(rivals, 3)} in the file" if rivals else ""
        tell.say(
            "group_left" if sequential else "group",
            f"{tell.site(pivot)} has the highest count{' left' * bool(group)} ({users[pivot]})"
            f"{tie}, so it makes a group of {tell.nodes(members)}.",
            table(still, waiting),
            counts=counts,
            rows=members,
            sites=[pivot],
        )
        waiting = [node for node in waiting if node not in members]
        shared = tuple(grouped.shared[group].nonzero()[0].tolist())
        tell.rows.append(Row(members, True, shared))
        if not sequential:
            _tell_group_row(tell, members, shared)


def _tell_group_row(tell: Narrator, members: tuple[int, ...], shared: tuple[int, ...]) -> None:
    def names(sites: tuple[int, ...]) -> str:
        return ", ".join(map(tell.site, sites))

    sets = [(tell.request.nodes[node], names(tell.rows[node].sites)) for node in members]
    common = f"what {tell.nodes(members)} have in common" if members[1:] else "its candidates"
    row = len(tell.rows) - 1
    text = f"{tell.row(row)} gets a row, joined to {common}: {tell.sites(shared, 8)}."
    _add(tell, row, "group_row", text, Table(("Node", "Can use"), [*sets, ("All", names(shared))]))


def _add(tell: Narrator, row: int, line: str, text: str, table: Table | None = None) -> None:
    sites, weights = tell.rows[row].sites, tell.board.weights
    if weights and not table:
        rows = [(tell.site(site), weight(weights[site])) for site in sites]
        table = Table(("Facility", "Weight"), rows, site_keys(sites))
    tell.note(rows=tell.board.rows | {row})
    tell.say(line, text, table, rows=[row], sites=sites)


def tell_pick(tell: Narrator, picked: Picked) -> None:
    row, options = picked.nodes[0], picked.options.nonzero()[0].tolist()
    if picked.backup:
        if picked.site < 0:
            tell.rows.append(Row(picked.nodes, True, tell.rows[row].sites))
        row = [(r.nodes, r.backup) for r in tell.rows].index((picked.nodes, True))
    sites, weights = tell.rows[row].sites, tell.board.weights
    tell.edge_weights |= {(row, site): weights[site] for site in sites}
    owner = {site: other for other, site in tell.board.match.items()}

    def verdict(site: int) -> str:
        if site not in options:
            return f"taken by {tell.nodes(tell.rows[owner[site]].nodes)}"
        return "chosen" if site == picked.site else ""

    rows = [(tell.site(site), weight(weights[site]), verdict(site)) for site in sites]
    table = Table(("Facility", "Weight", ""), rows, site_keys(sites))
    tell.note(rows=tell.board.rows | {row})
    if picked.site < 0:
        text = f"{tell.row(row)} finds nothing left: working nodes took {tell.sites(sites)}."
        tell.say(
            "no_backup" if picked.backup else "none_left", text, table, rows=[row], sites=sites
        )
        return
    tell.note(match={**tell.board.match, row: picked.site})
    demand = "" if picked.backup else f" (demand {units(tell.request.demand[row])})"
    choice = (
        f"the heaviest of the {len(options)} left to it" if options[1:] else "the only one left"
    )
    tell.say(
        "pick_backup" if picked.backup else "pick",
        f"{tell.row(row)}{demand} takes {tell.site(picked.site)}, {choice}, with a weight of "
        f"{weight(weights[picked.site])}.",
        table,
        rows=[row],
        sites=[picked.site],
        gained=[(row, picked.site)],
    )
