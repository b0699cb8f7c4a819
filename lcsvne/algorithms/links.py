"""Running a link-mapping kernel, and turning its paths into an answer."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.facts import Recorder, Routed
from lcsvne.algorithms.joint import Placement
from lcsvne.algorithms.rerouting import within_limits
from lcsvne.graph.paths import pack
from lcsvne.model.embedding import (
    PATHS_PER_LINK,
    SOURCE_FAILED,
    TARGET_FAILED,
    Cause,
    Embedding,
    Rejection,
    Sharing,
)
from lcsvne.model.numbers import Ints
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView

_UNRECORDED = np.empty((0, 0, 0), np.int64)


class Router(NamedTuple):
    """A way to route the virtual links, once the nodes are placed.

    `kernel` takes:

    adjacency        of the substrate
    bandwidth        per substrate link: what is unreserved, b^s
    ends, needs      per virtual link: its two nodes, and b^r
    working, backup  per node: f_N^w and f_N^b
    seen, seen_hops  unless they are empty, to fill as `Routed.free` and `Routed.hops`

    It returns its paths, then the link and role at which it failed (link -1 if it did not).
    The paths meet Eq. 4, whose bound is read as the link's bandwidth b^r: the c^r that is
    printed there is defined for nodes only.
    """

    kernel: Callable[..., tuple[Ints, int, int]]
    sharing: Sharing
    by_tree: bool = False  # one search joins all four facilities of a virtual link


def map_links(
    router: Router, request: Request, view: SubstrateView, placement: Placement, record: Recorder
) -> Embedding | Rejection:
    """Route the virtual links in file order, or name the first that does not fit."""
    working, backup = placement
    seen = _UNRECORDED
    seen_hops = _UNRECORDED
    if record:
        seen = np.zeros((len(request.ends), PATHS_PER_LINK, len(view.bandwidth)), np.int64)
        seen_hops = np.zeros((len(request.ends), PATHS_PER_LINK, len(view.capacity)), np.int64)
    paths, link, role = router.kernel(
        view.adjacency,
        view.bandwidth,
        request.ends,
        request.bandwidth,
        working,
        backup,
        seen,
        seen_hops,
    )
    if record:
        record(Routed(router.by_tree, working, backup, paths, seen, seen_hops, link, role))
    if link < 0:
        embedding = Embedding(working, backup, *pack(paths), router.sharing)
        return within_limits(request, view, embedding, record) if request.is_limited else embedding
    ends = request.ends[link].tolist()
    unjoined = terminals(router.by_tree, placement, ends, role)
    return Rejection(Cause.BANDWIDTH, tuple(ends), unjoined, link=link)


def terminals(by_tree: bool, placement: Placement, ends: list[int], role: int) -> tuple[int, ...]:
    """The facilities that one search for the virtual link with `ends` has to connect."""
    working, backup = placement
    source, target = ends
    if by_tree:
        sites = [working[source], working[target], backup[source], backup[target]]
    else:
        sites = [
            (backup if role & SOURCE_FAILED else working)[source],
            (backup if role & TARGET_FAILED else working)[target],
        ]
    return tuple(dict.fromkeys(map(int, sites)))  # in order, with a shared backup once
