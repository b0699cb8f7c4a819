"""The two lessons on sharing what is reserved."""

from collections.abc import Iterator

from dashboard.lessons.page import Page, Shows, Stage
from dashboard.state import risks
from dashboard.state.runs import Run, Runs
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import Effect
from lcsvne.wording import counted, figure, listed, units


def _bandwidth(stage: Stage) -> list[int]:
    _, links = stage.moment.substrate.by_kind(stage.moment.reserved)
    return links.sum(axis=0).tolist()


def _telling_request(runs: Runs) -> tuple[Stage, Stage]:
    """The first seed whose first request has one link with two spurs, and a tree that differs."""
    for seed in range(1, 200):
        spurs = Stage(runs, Run(scenario="nobel-eu", algorithm="MW-AC", seed=seed, requests=20))
        if len(spurs.request.ends) == 1 and spurs.first:
            tree, placed = spurs.under("MW-MC"), spurs.embedding
            apart = {*placed.backup.tolist()} - {*placed.path(0, 0)}
            if len(apart) == 2 and sum(_bandwidth(tree)) != sum(_bandwidth(spurs)):
                return spurs, tree
    raise LookupError("no seed tells anycast from multicast")


def routing(runs: Runs) -> Iterator[Page]:
    spurs, tree = _telling_request(runs)
    need, (working, backup) = spurs.request.bandwidth.item(0), _bandwidth(spurs)
    yield Page(
        spurs.shown(),
        "A virtual link has to survive the failure of either end, so four data centres must be "
        f"joined: the working ones, {spurs.hosts(spurs.embedding.working)}, and their backups.",
    )
    yield Page(
        spurs.shown(),
        f"Anycast (AC) takes the shortest working path, {counted(working // need, 'hop')} here. "
        "Then each backup joins that path wherever it is nearest, which adds "
        f"{counted(backup // need, 'hop')} in amber.",
    )
    ours, theirs = sum(_bandwidth(tree)), working + backup
    yield Page(
        spurs.shown(),
        "Multicast (MC) joins all four at once, even if the working path gets longer.",
        {
            "It reserves more": ours > theirs,
            "It reserves the same": ours == theirs,
            "It reserves less": ours < theirs,
        },
    )
    detour = [site for site in tree.embedding.path(0, 0) if site not in spurs.embedding.path(0, 0)]
    yield Page(
        spurs.shown(tree),
        f"The tree has {counted(ours // need, 'hop')} against {theirs // need}, so it reserves "
        f"{units(ours)} units and not {units(theirs)}. Its working path goes by "
        f"{listed(tree.labels[site] for site in detour)}, so the backups add only "
        f"{counted(_bandwidth(tree)[1] // need, 'hop')}.",
    )
    spurs = Stage(runs, runs.usual("germany50").but(algorithm="MW-AC"), 1000)
    tree = spurs.under("MW-MC")
    yield Page(
        spurs.shown(tree, tab="figures"),
        f"Now Germany's network, with about {figure(spurs.run.load)} networks wanted at once. "
        f"Of {spurs.moment.arrivals:,} requests, anycast blocks {spurs.blocking} and multicast "
        f"{tree.blocking}. One run proves little: Compare repeats it over seeds, with "
        "confidence intervals.",
    )


def _busiest(stage: Stage) -> int:
    """The facility whose failure would hit the most networks, and then the most revenue."""
    impacts = risks.singles(stage.replay, stage.position)
    facilities = (
        impact for impact in impacts if stage.moment.substrate.is_facility(impact.risks[0])
    )
    worst = max(
        facilities,
        key=lambda impact: (impact.down + impact.moved, impact.down_revenue + impact.moved_revenue),
    )
    return worst.risks[0]


def _rate(stage: Stage) -> float:
    return stage.replay.metrics(stage.position)["time_average_revenue"] or 0


def _turned_away(runs: Runs, run: Run) -> Stage:
    """Find a moment well into `run` when it and FA accept a request that MW-MC blocks."""
    replays = [runs.replay(run.but(algorithm=name)) for name in (run.algorithm, "FA", "MW-MC")]
    for number in range(700, run.requests):
        fits = [isinstance(replay.decision(number), Accepted) for replay in replays]
        if fits == [True, True, False]:
            return Stage(runs, run, number + 1)
    raise LookupError("MW-MC blocks nothing that fits")


def pooling(runs: Runs) -> Iterator[Page]:
    bare = _turned_away(runs, Run(scenario="germany50", algorithm="Unprotected", load=100))
    usual = runs.usual("germany50").load
    paper, pooled = bare.under("MW-MC"), bare.under("FA")
    busy, idle = _bandwidth(paper)
    yield Page(
        bare.shown(paper, tab="figures"),
        f"We have raised the load on Germany's network from {figure(usual)} to "
        f"{figure(bare.run.load)} Erlangs, so room is short. Protection costs: on the same "
        f"{bare.moment.arrivals} requests, Unprotected earns "
        f"{figure(_rate(bare), 0)} per unit of time. MW-MC, the paper's best, earns "
        f"{figure(_rate(paper), 0)}: {idle / (busy + idle):.0%} of the bandwidth that it has "
        "reserved is idle backup.",
    )
    site = _busiest(bare)
    broken = bare.after(site)
    kept = broken.under(paper.name)
    yield Page(
        broken.shown(kept),
        f"This is what it buys. {bare.labels[site]} fails, and with no backups "
        f"{counted(broken.count(Effect.WENT_DOWN), 'network')} go down. Under MW-MC "
        f"{kept.count(Effect.MOVED)} move to a backup, "
        f"and {kept.count(Effect.WENT_DOWN) or 'none'} go down.",
    )
    _, backups = pooled.moment.substrate.by_kind(pooled.moment.reserved[:, 1])
    link = pooled.moment.substrate.link_resource(int(backups.argmax()))
    unpooled = sum(backup for _, _, backup in pooled.moment.holders(link))
    yield Page(
        pooled.shown(resource=link, tab="details"),
        "Only one data centre fails at a time, so FA lets all networks share one pool of backups. "
        f"On {pooled.moment.substrate.risk_label(link)} their backups add up to "
        f"{units(unpooled)} units. The worst single failure needs "
        f"{units(pooled.moment.reserved[link, 1])} beyond the working load, "
        "and FA keeps no more.",
        shows=Shows.POOL,
    )
    site = _busiest(pooled)
    tried = pooled.after(site)
    down, moved = tried.count(Effect.WENT_DOWN), tried.count(Effect.MOVED)
    yield Page(
        pooled.shown(resource=site, tab="details"),
        f"With so little in reserve, FA's busiest data centre, {pooled.labels[site]}, "
        "is about to fail.",
        {
            "All its networks go down": bool(down and not moved),
            "Some go down": bool(down and moved),
            "None goes down": not down,
        },
        Shows.POOL,
    )
    won = (_rate(pooled) - _rate(paper)) / (_rate(bare) - _rate(paper))
    yield Page(
        tried.shown(paper),
        f"{counted(moved, 'network')} moved to the pool. With the same guarantee FA earns "
        f"{figure(_rate(pooled), 0)} against {figure(_rate(paper), 0)}. Unprotected earned "
        f"{figure(_rate(bare), 0)}, so that wins back {won:.0%} of what protection cost.",
    )
    ours, theirs = (risks.pairs(run.replay, run.position) for run in (pooled, paper))
    yield Page(
        pooled.shown(paper, supposed=ours.worst[0].risks),
        f"The price comes with two failures at once, which nobody guarantees. Of {ours.of:,} "
        f"pairs, {ours.harmful} take a network down under FA, which carries "
        f"{len(pooled.moment.active)} networks, and {theirs.harmful} under MW-MC, which carries "
        f"{len(paper.moment.active)}. This pair is FA's worst: "
        f"{figure(ours.worst[0].down)} go down.",
    )
