"""The proof that one risk leaves a request no recovery, wherever its nodes are placed."""

import numpy as np

from lcsvne.algorithms.aware.inputs import GONE, Cover
from lcsvne.graph.matching import NO_EDGE, hungarian, trace_space
from lcsvne.lazy import nx
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import Substrate

_NO_TRACE = trace_space(0)


def fatal_risk(request: Request, substrate: Substrate, cover: Cover) -> Rejection | None:
    """Find a risk after which no connected part has a facility for each of some linked nodes."""
    candidates = [
        [site for site in request.candidates(node) if substrate.capacity[site] >= max(demand, 1)]
        for node, demand in enumerate(request.demand.tolist())
    ]
    graph = nx.empty_graph(len(candidates))
    graph.add_edges_from(request.ends.tolist())
    pieces = [sorted(piece) for piece in nx.connected_components(graph)]
    for risk in suspects(candidates, cover):
        part = _parts_under(risk, cover)
        for nodes in pieces:
            surviving = [[site for site in candidates[n] if part[site] != GONE] for n in nodes]
            stuck = _unmatched(surviving)
            if not stuck and not _fits_in_a_part(surviving, part):
                stuck = list(range(len(nodes)))
            if stuck:
                sites = tuple(sorted({site for row in stuck for site in surviving[row]}))
                culprits = tuple(nodes[row] for row in stuck)
                return Rejection(Cause.RISK, culprits, sites, risks=(risk,))
    return None


def suspects(candidates: list[list[int]], cover: Cover) -> list[int]:
    """The risks that take two or more of all the `candidates`, or part them from each other."""
    sites = sorted({site for allowed in candidates for site in allowed})
    first = cover.first_holder
    holders = [risk for s in sites for risk in cover.holders[first[s] : first[s + 1]].tolist()]
    found = set(np.flatnonzero(np.bincount(holders, minlength=1) > 1).tolist())
    if len(cover.splitting) and sites:
        labels = cover.parts[:-1, sites]
        found.update(cover.splitting[labels.min(axis=1) != labels.max(axis=1)].tolist())
    return sorted(found)


def _parts_under(risk: int, cover: Cover) -> Ints:
    """The row of `Cover.parts` for any covered risk."""
    if risk in cover.splitting:
        return cover.parts[cover.splitting.searchsorted(risk)]
    part = cover.parts[-1].copy()
    lost = cover.losses[cover.first_loss[risk] : cover.first_loss[risk + 1]]
    part[lost[lost < len(part)]] = GONE
    return part


def _fits_in_a_part(candidates: list[list[int]], part: Ints) -> bool:
    """Whether each node can have a facility of its own, with all of them in one part."""
    return any(
        not _unmatched([[site for site in sites if part[site] == label] for sites in candidates])
        for label in set(part[candidates[0]].tolist())
    )


def _unmatched(candidates: list[list[int]]) -> list[int]:
    """Nodes with too few `candidates` between them (Hall's condition); none if all fit."""
    if [] in candidates:
        return [candidates.index([])]
    sites = sorted({site for allowed in candidates for site in allowed})
    edges = np.full((len(candidates), len(sites)), NO_EDGE, np.int64)
    for row, allowed in enumerate(candidates):
        edges[row, np.searchsorted(sites, allowed)] = 0
    _, _, _, stuck, _ = hungarian(edges, _NO_TRACE)
    return sorted(stuck.tolist())
