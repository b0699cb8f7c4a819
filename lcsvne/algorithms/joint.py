"""Node mappings that choose working and backup facilities together, by one matching."""

import math
import zlib
from collections.abc import Callable

import numpy as np

from lcsvne.algorithms.auxiliary import group_backups, weigh
from lcsvne.algorithms.facts import Matched, Recorder
from lcsvne.graph.compiled import kernel
from lcsvne.graph.matching import NO_EDGE, WEIGHT_BITS, favour_rows, hungarian, trace_space
from lcsvne.graph.streams import MATCHING, open_stream, whole
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.numbers import Flags, Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView

Placement = tuple[Ints, Ints]  # per node: the working facility, and the backup
MapNodes = Callable[[Request, SubstrateView, Flags, int, Recorder], Placement | Rejection]

_NO_TRACE = trace_space(0)
_HIGHEST_LOT = 999  # small enough to read in the debugger


def maximum_weight(
    request: Request, view: SubstrateView, usable: Flags, seed: int, record: Recorder
) -> Placement | Rejection:
    """MW: the heaviest matching of the auxiliary graph."""
    weight = weigh(view, record)
    group, shared = group_backups(usable, record)
    sites, edges, scale = _weighted_edges(usable, shared, weight)
    return _match(group, sites, edges, scale, False, record)


def random_selection(
    request: Request, view: SubstrateView, usable: Flags, seed: int, record: Recorder
) -> Placement | Rejection:
    """RS: the same graph with a lot drawn for each edge, from the seed and request id alone."""
    group, shared = group_backups(usable, record)
    sites, edges = _random_edges(usable, shared, seed, zlib.crc32(request.id.encode()))
    return _match(group, sites, edges, 1.0, True, record)


def one_to_one(
    request: Request, view: SubstrateView, usable: Flags, seed: int, record: Recorder
) -> Placement | Rejection:
    """Full-P: the heaviest matching with a backup row for every node."""
    sites, edges, scale = _weighted_edges(usable, usable, weigh(view, record))
    return _match(np.arange(len(usable), dtype=np.int64), sites, edges, scale, False, record)


def _match(
    group: Ints, sites: Ints, edges: Ints, scale: float, random: bool, record: Recorder
) -> Placement | Rejection:
    nodes = len(group)
    trace = trace_space(len(edges)) if record else _NO_TRACE
    first, row_label, column_label, stuck, moves = hungarian(edges, trace)
    final = first
    if not len(stuck) and not random:
        final = favour_rows(edges, first, row_label, column_label, nodes)
    if record:
        record(Matched(group, sites, edges, scale, random, trace[:moves], first, final, stuck))
    if len(stuck):
        involved = sorted(row for row in stuck.tolist() if row < nodes)
        between = sorted(sites[first[stuck[1:]]].tolist())  # all but the root hold a column
        return Rejection(Cause.MATCHING, tuple(involved), tuple(between), needed=len(stuck))
    chosen = sites[final]
    return chosen[:nodes], chosen[nodes:][group]


@kernel
def _edges(working: Flags, backup: Flags) -> tuple[Ints, Ints]:
    """The sites that are columns, and the row-by-column matrix with 0 on each edge."""
    nodes = len(working)
    sites = np.empty(working.shape[1], np.int64)
    columns = 0
    for site in range(len(sites)):
        wanted = False
        for node in range(nodes):
            wanted |= working[node, site]
        sites[columns] = site
        columns += wanted
    edges = np.empty((nodes + len(backup), columns), np.int64)
    for row in range(len(edges)):
        allowed = working[row] if row < nodes else backup[row - nodes]
        for column in range(columns):
            edges[row, column] = 0 if allowed[sites[column]] else NO_EDGE
    return sites[:columns], edges


@kernel
def _weighted_edges(working: Flags, backup: Flags, weight: Floats) -> tuple[Ints, Ints, float]:
    """Weights become integers by a power of two, so that the method sees ties exactly."""
    sites, edges = _edges(working, backup)
    heaviest = 0.0
    for site in sites:
        heaviest = max(heaviest, weight[site])
    scale = 2.0 ** (WEIGHT_BITS - math.frexp(heaviest)[1])
    for row in range(len(edges)):
        for column in range(len(sites)):
            if edges[row, column] != NO_EDGE:
                edges[row, column] = int(weight[sites[column]] * scale)
    return sites, edges, scale


@kernel
def _random_edges(working: Flags, backup: Flags, seed: int, number: int) -> tuple[Ints, Ints]:
    sites, edges = _edges(working, backup)
    stream = open_stream(seed, MATCHING, number)
    for row in range(len(edges)):
        for column in range(len(sites)):
            if edges[row, column] != NO_EDGE:
                edges[row, column] = whole(stream, 1, _HIGHEST_LOT)
    return sites, edges
