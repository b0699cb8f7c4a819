"""The lesson on a cut link."""

from collections.abc import Iterator

import numpy as np

from dashboard.lessons.page import Page, Stage
from dashboard.state.runs import Runs
from lcsvne.model.risks import RiskKind
from lcsvne.planning.impacts import harm_now
from lcsvne.simulation.effects import Effect
from lcsvne.wording import counted, figure

_ARRIVALS = 120


def _worst_cut(paper: Stage, guarded: Stage) -> int:
    """Find the link that both sides use whose cut harms `paper` most; of several, the longest."""
    substrate = paper.moment.substrate
    sources, targets = substrate.positions[substrate.ends.T]
    links = map(substrate.link_resource, range(len(substrate.ends)))
    lengths = dict(zip(links, np.hypot(*(sources - targets).T).tolist(), strict=True))
    used = [link for link in lengths if guarded.moment.reserved[link, 0]]
    return max(used, key=lambda link: (harm_now(paper.moment, link)[0], lengths[link]))


def cut(runs: Runs) -> Iterator[Page]:
    paper = Stage(runs, runs.usual("nobel-eu"), _ARRIVALS)
    guarded = paper.under("FA-Link")
    substrate = paper.moment.substrate
    link = _worst_cut(paper, guarded)
    name = substrate.risk_label(link)
    broken = paper.after(link)
    mended = broken.under(guarded.name)
    down, saved = broken.count(Effect.WENT_DOWN), broken.count(Effect.REROUTED)
    yield Page(
        paper.shown(resource=link, tab="details"),
        f"{paper.name} protects every network against the loss of any one data centre. But it is "
        f"the link {name} that a digger is about to cut.",
        {
            "Every network takes its backup": not down,
            "Some networks go down": bool(down),
            "Only new requests suffer": not down and not saved,
        },
    )
    yield Page(
        broken.shown(),
        f"{counted(down, 'network')} went down. Their backup paths were reserved for the loss of a "
        "data centre. Nothing was reserved for going round a cut.",
    )
    yield Page(
        broken.shown(mended),
        f"The same requests and the same cut. {guarded.name}, on the right, has reserved a way "
        "round every link that it uses: it reroutes "
        f"{counted(mended.count(Effect.REROUTED), 'network')}, and "
        f"{mended.count(Effect.WENT_DOWN) or 'none'} go down. No node has to move.",
    )
    sites = (substrate.risks.number(RiskKind.SITE, site) for site in range(substrate.size))
    site = max(sites, key=lambda site: harm_now(guarded.moment, site)[0])
    lost = guarded.after(site)
    kept = lost.under("FA-Risk")
    yield Page(
        lost.shown(kept),
        f"Now the whole site in {substrate.risk_label(site)} fails, with all its links at once. "
        f"That is more than {guarded.name} promises, and "
        f"{lost.count(Effect.WENT_DOWN) or 'none'} of its networks go down. {kept.name} plans for "
        f"sites and groups too, and loses {kept.count(Effect.WENT_DOWN) or 'none'}.",
    )
    paper = Stage(runs, paper.run, paper.run.requests)
    guarded, pooled = paper.under(guarded.name), paper.under("FA")
    yield Page(
        paper.shown(guarded, tab="figures"),
        f"What does it cost? Of {figure(paper.run.requests)} requests {paper.name} blocks "
        f"{paper.blocking}. {guarded.name} shares one pool of backups, and blocks "
        f"{guarded.blocking}. {pooled.name}, with that pool and no ways round a cut, blocks "
        f"{pooled.blocking}. Try it: click any link and cut it, or fail a region.",
    )
