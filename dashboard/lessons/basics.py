"""The two lessons on the worked example."""

from collections.abc import Iterator

from dashboard.lessons.page import Page, Shows, Stage
from dashboard.state.runs import Run, Runs
from lcsvne.simulation.status import State
from lcsvne.wording import counted, figure, listed, units

_SE_CHOICES = "pick", "no_backup"  # lines of its pseudocode


def embedding(runs: Runs) -> Iterator[Page]:
    stage = Stage(runs, Run(scenario="worked-example", algorithm="MW-AC"))
    substrate, request, placed = stage.moment.substrate, stage.request, stage.embedding
    yield Page(
        stage.shown(position=0),
        f"This is a substrate: {counted(substrate.size, 'site')} and "
        f"{counted(len(substrate.ends), 'link')}. Each site is a switch (hexagon) with a data "
        "centre (ring). The numbers are their capacities and bandwidths. Customers ask for "
        "virtual networks on it.",
        shows=Shows.CAPACITIES | Shows.BANDWIDTHS,
    )
    yield Page(
        stage.shown(),
        f"This request has {counted(len(request.nodes), 'node')}. Each gets a data centre among "
        f"those where it is allowed: {stage.hosts(placed.working)}. Each virtual link gets a "
        "path between them. That is an embedding, drawn in blue.",
        shows=Shows.WORKING_ONLY,
    )
    backups = placed.backup.tolist()
    shared = max(backups, key=backups.count)
    group = [node for node, site in enumerate(backups) if site == shared]
    yield Page(
        stage.shown(resource=shared, tab="details"),
        "Amber is reserved and idle: a backup for every node, with paths to it. "
        f"{listed(request.nodes[node] for node in group)} share {stage.labels[shared]}, which "
        f"reserves {units(stage.moment.reserved[shared, 1])} units and not "
        f"{units(request.demand[group].sum())}, because one failure can hit only one of them.",
    )
    node, home = request.nodes[group[0]], placed.working.item(group[0])
    failed = stage.after(home)
    now = failed.moment.status(failed.moment.active[0])
    yield Page(
        stage.shown(resource=home),
        f"Data centre {stage.labels[home]}, where {node} runs, is about to fail.",
        {
            "The network goes down": now.state == State.DOWN,
            f"{node} moves to {stage.labels[shared]}": now.state != State.DOWN
            and now.moved == (group[0],),
            "All the nodes move": len(now.moved) == len(request.nodes),
        },
    )
    path = placed.path(0, 2)
    yield Page(
        failed.shown(),
        f"Its link {request.link_label(0)} now runs on the solid amber path, "
        f"{'–'.join(stage.labels[site] for site in path)}. All this was reserved beforehand, so "
        "nothing had to be searched for.",
    )
    yield Page(
        failed.after(home, fails=False).shown(),
        f"After the repair {node} moves back, and the network is protected again. That is the "
        "guarantee: any one data centre may fail. Try it: click another one, and then Fail.",
    )


def joint(runs: Runs) -> Iterator[Page]:
    greedy = Stage(runs, Run(scenario="worked-example", algorithm="SE"))
    matched = greedy.under("MW-AC")
    yield Page(
        greedy.shown(matched, position=0),
        "Every node needs two data centres, one working and one backup. SE, on the left, picks all "
        "the working ones first and finds backups in what is left. MW, on the right, chooses both "
        "in one matching.",
        shows=Shows.CAPACITIES,
    )
    fits = greedy.first is not None, matched.first is not None
    yield Page(
        greedy.shown(matched, position=0),
        "A request arrives. Beside its graph is what each node needs. The maps show which nodes "
        "may go to each data centre, and in brackets how much room it has.",
        {
            "Both accept it": all(fits),
            "Only SE accepts it": fits == (True, False),
            "Only MW accepts it": fits == (False, True),
        },
        Shows.CAPACITIES | Shows.COMING,
    )
    yield Page(
        greedy.shown(matched), _why_greed_fails(greedy), shows=Shows.CAPACITIES | Shows.BANDWIDTHS
    )
    yield Page(
        matched.shown(),
        f"MW settles for {matched.hosts(matched.embedding.working)}, which leaves the backups "
        f"{matched.hosts(matched.embedding.backup)}. Press D to step through its "
        "matching in the debugger, and E to come back.",
        shows=Shows.CAPACITIES,
    )
    greedy = Stage(runs, runs.usual("germany50").but(algorithm="SE"), 1000)
    matched = greedy.under("MW-AC")
    yield Page(
        greedy.shown(matched, tab="figures"),
        f"Now a real network, Germany's, with about {figure(greedy.run.load)} networks wanted at "
        f"once. Of {greedy.moment.arrivals:,} requests, SE blocks {greedy.blocking} "
        f"and MW-AC {matched.blocking}. They route differently too, and the next lesson is "
        "about routing.",
    )


def _why_greed_fails(greedy: Stage) -> str:
    """Tell how SE's last choice takes the one place that a backup had left."""
    *_, pick, no_backup = (step for step in greedy.story.steps if step.line in _SE_CHOICES)
    [node], [stuck] = pick.focus.rows, no_backup.focus.rows
    rows, board, labels = greedy.story.rows, pick.board, greedy.labels
    taken = board.match[node]
    [other] = set(rows[node].sites).difference(board.match.values())
    mover, loser = (greedy.request.nodes[each] for each in (node, rows[stuck].nodes[0]))
    return (
        "SE gives each node its heaviest data centre: capacity times the bandwidth of its links. "
        f"So {mover} takes {labels[taken]}, which weighs {figure(board.weights[taken])}, and not "
        f"{labels[other]}, which weighs {figure(board.weights[other])}. But only "
        f"{listed(labels[site] for site in rows[stuck].sites)} have room for {loser}, and now "
        "both are taken, so it gets no backup."
    )
