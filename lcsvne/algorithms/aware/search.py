"""FA's answer to a request: the embedding that its search finds, or the cause of its failure."""

import numpy as np

from lcsvne.algorithms.aware import doomed
from lcsvne.algorithms.aware.cost_table import CostTable, all_backup_costs
from lcsvne.algorithms.aware.inputs import Fixed, Residual, Wanted, cover_of
from lcsvne.algorithms.aware.placement import NONE_EXISTS
from lcsvne.algorithms.aware.trials import try_placements
from lcsvne.algorithms.aware.tuning import TUNED, Tuning
from lcsvne.algorithms.facts import Recorder, Surveyed, Unplaced
from lcsvne.algorithms.limits import too_far_apart, too_slow
from lcsvne.model.embedding import Cause, Embedding, Rejection, Sharing
from lcsvne.model.numbers import Flags, Floats
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, Protection
from lcsvne.model.substrate import SubstrateView


def search(
    request: Request,
    view: SubstrateView,
    seed: int = 0,
    record: Recorder = None,
    protects: Protection = ANY_FACILITY,
    tuning: Tuning = TUNED,
    fixed: Fixed | None = None,
) -> Embedding | Rejection:
    """Embed a request where it is cheapest, with pooled backups for the risks that it `protects`.

    It refuses only what it cannot fit: no price is ever too high.
    """
    answer = _search(request, view, record, protects, tuning, fixed)
    if isinstance(answer, Rejection) and protects > ANY_FACILITY:
        return _blocked_by_risk(request, view, protects, tuning) or answer
    return answer


def _search(
    request: Request,
    view: SubstrateView,
    record: Recorder,
    protects: Protection,
    tuning: Tuning,
    fixed: Fixed | None = None,
) -> Embedding | Rejection:
    wanted = Wanted.of(request, view.substrate, fixed)
    if len(wanted.limits):  # each failure then rules a pair of sites out, so more tries pay
        tuning = tuning._replace(placements=2 * tuning.placements)
    residual = Residual.of(view)
    cover = cover_of(view.substrate, protects, view.down)
    table, outcome, count, attempts = try_placements(wanted, residual, cover, tuning, bool(record))
    if record and table:
        record(Surveyed(table.protected, table.hosting, all_backup_costs(table)))
        for attempted in attempts:
            record(attempted)
    if table and not attempts:
        rejection = _unplaced(table, outcome == NONE_EXISTS, record)
        if rejection.cause == Cause.MATCHING and request.is_limited:
            unlimited = _search(request.without_limits(), view, None, protects, tuning, fixed)
            if isinstance(unlimited, Embedding) or unlimited.cause != Cause.MATCHING:
                is_free = not fixed and not request.is_placed
                return too_far_apart(request, view, *_usable(table), is_free_to_choose=is_free)
        return rejection
    last = attempts[-1]
    if last.blamed < 0:
        sharing = Sharing.POOLED if protects else Sharing.WITHIN_REQUEST
        paths = last.first_site, last.sites
        return Embedding(last.working, last.backup, *paths, sharing, last.recoveries, protects)
    risks = (last.risk,) if last.risk >= 0 else ()
    if (link := last.slow.item(0)) >= 0:
        route = last.slow[2 : 2 + last.slow[1]].tolist()
        return too_slow(request, link, route, last.working)._replace(placements=count, risks=risks)
    nodes = request.ends[last.stuck].tolist() if last.stuck >= 0 else [last.blamed]
    return Rejection(
        Cause.BANDWIDTH,
        nodes=tuple(nodes),
        sites=tuple(last.working[nodes].tolist()),
        link=last.stuck,
        placements=count,
        risks=risks,
    )


def viable(protected: bool, hosting: Floats, protecting: Floats) -> Flags:
    """Flag, node by option, where a node could work with some other option as its backup."""
    can_work = np.isfinite(hosting)
    if not protected:
        return can_work
    return can_work & np.isfinite(protecting).any(axis=2)


def _usable(table: CostTable) -> tuple[list[list[int]], list[list[int]]]:
    """Per node: the sites where it could work; and those where it could have its backup."""
    protecting = all_backup_costs(table)
    works = viable(table.protected, table.hosting, protecting)
    homes = [table.site[node, able].tolist() for node, able in enumerate(works)]
    if not table.protected:
        return homes, []
    spares = np.logical_or.reduce(np.isfinite(protecting) & works[:, :, None], axis=1)
    return homes, [table.site[node, able].tolist() for node, able in enumerate(spares)]


def _unplaced(table: CostTable, proved: bool, record: Recorder) -> Rejection:
    """The rejection for a request with no placement; it names a node that fits nowhere, if any."""
    options = viable(table.protected, table.hosting, all_backup_costs(table))
    homeless = np.flatnonzero(~options.any(axis=1))
    if len(homeless):
        node = homeless.item(0)
        sites = table.site[node, np.isfinite(table.hosting[node])]
        return Rejection(Cause.CANDIDATES, (node,), tuple(sites.tolist()))
    if record:
        record(Unplaced(proved))
    return Rejection(Cause.MATCHING)


def _blocked_by_risk(
    request: Request, view: SubstrateView, protects: Protection, tuning: Tuning
) -> Rejection | None:
    """The rejection for a request that an empty substrate could protect against facilities only."""
    request = request.without_limits()  # a detour that is too slow is a block for delay
    empty = SubstrateView.empty(view.substrate)
    alone = _search(request, empty, None, protects, tuning)
    if isinstance(alone, Embedding):
        return None
    if isinstance(_search(request, empty, None, ANY_FACILITY, TUNED), Rejection):
        return None
    cover = cover_of(view.substrate, protects, empty.down)
    if proof := doomed.fatal_risk(request, view.substrate, cover):
        return proof
    nodes = alone.nodes or range(len(request.nodes))
    risks = alone.risks or doomed.suspects([request.candidates(node) for node in nodes], cover)
    return Rejection(Cause.RISK, risks=tuple(risks))
