"""Node mappings that choose working and backup facilities together, by one matching.

The auxiliary graph G^a is a matrix here: a row for each vertex of U^a, the working ones first,
and a column for each facility of V^a. Line numbers are those of Algorithm 1.
"""

import math
import zlib
from collections.abc import Callable

import numpy as np

from lcsvne.algorithms.auxiliary import group_backups, weigh
from lcsvne.algorithms.facts import Matched, Recorder
from lcsvne.algorithms.placed import options
from lcsvne.graph.compiled import kernel
from lcsvne.graph.matching import NO_EDGE, WEIGHT_BITS, favour_rows, hungarian, trace_space
from lcsvne.graph.streams import MATCHING, open_stream, whole
from lcsvne.model.embedding import Cause, Rejection
from lcsvne.model.numbers import Flags, Floats, Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView

Placement = tuple[Ints, Ints]  # per node: the working facility f_N^w, and the backup f_N^b
MapNodes = Callable[[Request, SubstrateView, Flags, int, Recorder], Placement | Rejection]

_NO_TRACE = trace_space(0)
_HIGHEST_LOT = 999  # small enough to read in the debugger


def maximum_weight(
    request: Request, view: SubstrateView, usable: Flags, seed: int, record: Recorder
) -> Placement | Rejection:
    """Map the nodes by the heaviest matching of the auxiliary graph (MW, Section III-A)."""
    weight = weigh(view, record)
    for_work, for_backup = options(request, usable)
    group, shared = group_backups(for_backup, record)
    sites, edges, scale = _weighted_edges(for_work, shared, weight)
    return _match(group, sites, edges, scale, random=False, record=record)


def random_selection(
    request: Request, view: SubstrateView, usable: Flags, seed: int, record: Recorder
) -> Placement | Rejection:
    """Map the nodes by a random matching of the auxiliary graph (RS, Section IV-C).

    A lot drawn for each edge takes the place of w. The lots depend on the seed and the
    request's id alone.
    """
    for_work, for_backup = options(request, usable)
    group, shared = group_backups(for_backup, record)
    sites, edges = _random_edges(for_work, shared, seed, zlib.crc32(request.id.encode()))
    return _match(group, sites, edges, scale=1.0, random=True, record=record)


def one_to_one(
    request: Request, view: SubstrateView, usable: Flags, seed: int, record: Recorder
) -> Placement | Rejection:
    """Map the nodes by the heaviest matching, with a backup row for every node (Full-P)."""
    sites, edges, scale = _weighted_edges(*options(request, usable), weigh(view, record))
    group = np.arange(len(usable), dtype=np.int64)  # each node is a group of one
    return _match(group, sites, edges, scale, random=False, record=record)


def _match(
    group: Ints, sites: Ints, edges: Ints, scale: float, random: bool, record: Recorder
) -> Placement | Rejection:
    """Give every row a facility of its own, and read the node mapping (Eq. 1) off the result."""
    chosen = match_rows(group, sites, edges, scale, random, record)
    if isinstance(chosen, Rejection):
        return chosen
    working = chosen[: len(group)]
    group_backup = chosen[len(group) :]
    return working, group_backup[group]


def match_rows(
    group: Ints, sites: Ints, edges: Ints, scale: float, random: bool, record: Recorder
) -> Ints | Rejection:
    """Find each row's facility in a heaviest matching.

    The paper does not say which of several heaviest matchings to take. Unless the weights are
    `random`, this takes one that gives the working rows the most. The arguments are described
    in `Matched`.
    """
    nodes = len(group)
    trace = trace_space(len(edges)) if record else _NO_TRACE
    # `first` and `final` have a column per row: before the tie rule, and after it.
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
    return sites[final]


@kernel
def _edges(working: Flags, backup: Flags) -> tuple[Ints, Ints]:
    """Build the auxiliary graph without its weights (Algorithm 1, lines 12-15 and 26-28).

    `working` is Φ per node and `backup` is Φ-hat per group. Returns the site of each column,
    and the row-by-column matrix with 0 on each edge.

    Lines 26-30 as printed add a backup row per node. A matching would then give each of them a
    different facility, and nothing would be shared. So there is one row per group.
    """
    nodes = len(working)
    sites = np.empty(working.shape[1], np.int64)  # per column; line 14: V^a
    columns = 0
    for site in range(len(sites)):
        wanted = False
        for node in range(nodes):
            wanted |= working[node, site]
        for group in range(len(backup)):  # these add a site only where nodes are placed already
            wanted |= backup[group, site]
        sites[columns] = site  # overwritten by the next site unless it is wanted
        columns += wanted
    # Lines 12 and 27: the rows are U^a. Lines 15 and 28: the entries are E^a.
    edges = np.empty((nodes + len(backup), columns), np.int64)
    for row in range(len(edges)):
        allowed = working[row] if row < nodes else backup[row - nodes]
        for column in range(columns):
            edges[row, column] = 0 if allowed[sites[column]] else NO_EDGE
    return sites[:columns], edges


@kernel
def _weighted_edges(working: Flags, backup: Flags, weight: Floats) -> tuple[Ints, Ints, float]:
    """Build the auxiliary graph with w on its edges (Algorithm 1, lines 16 and 29).

    Weights become integers by a power of two, so that the matching sees ties exactly. That
    factor is returned after the results of `_edges`.
    """
    sites, edges = _edges(working, backup)
    heaviest = 0.0
    for site in sites:
        heaviest = max(heaviest, weight[site])
    exponent = math.frexp(heaviest)[1]
    scale = 2.0 ** (WEIGHT_BITS - exponent)
    for row in range(len(edges)):
        for column in range(len(sites)):
            if edges[row, column] != NO_EDGE:
                edges[row, column] = int(weight[sites[column]] * scale)
    return sites, edges, scale


@kernel
def _random_edges(working: Flags, backup: Flags, seed: int, number: int) -> tuple[Ints, Ints]:
    """Build the auxiliary graph with a lot on each edge, from the stream `number` of `seed`."""
    sites, edges = _edges(working, backup)
    stream = open_stream(seed, MATCHING, number)
    for row in range(len(edges)):
        for column in range(len(sites)):
            if edges[row, column] != NO_EDGE:
                edges[row, column] = whole(stream, 1, _HIGHEST_LOT)
    return sites, edges
