"""Running a link-mapping kernel, and turning its paths into an answer."""

import numpy as np

from lcsvne.algorithms.anycast import anycast
from lcsvne.algorithms.end_to_end import dedicated, shared
from lcsvne.algorithms.facts import Recorder, Routed, Scheme
from lcsvne.algorithms.joint import Placement
from lcsvne.algorithms.multicast import multicast
from lcsvne.graph.paths import pack
from lcsvne.model.embedding import (
    PATHS_PER_LINK,
    SOURCE_FAILED,
    TARGET_FAILED,
    Cause,
    Embedding,
    Rejection,
)
from lcsvne.model.request import Request
from lcsvne.model.substrate import SubstrateView

# Each kernel returns its paths, then the link and role at which it failed (link -1 if it did
# not). Unless they are empty, it fills `seen` and `seen_hops` as `Routed` describes.
_KERNELS = {"anycast": anycast, "multicast": multicast, "shared": shared, "dedicated": dedicated}
_UNRECORDED = np.empty((0, 0, 0), np.int64)


def map_links(
    scheme: Scheme, request: Request, view: SubstrateView, placement: Placement, record: Recorder
) -> Embedding | Rejection:
    """Route the virtual links in file order, or name the first that does not fit."""
    working, backup = placement
    seen = hops = _UNRECORDED
    if record:
        seen = np.zeros((len(request.ends), PATHS_PER_LINK, len(view.bandwidth)), np.int64)
        hops = np.zeros((len(request.ends), PATHS_PER_LINK, len(view.capacity)), np.int64)
    paths, link, role = _KERNELS[scheme](
        view.substrate.adjacency,
        view.bandwidth,
        request.ends,
        request.bandwidth,
        working,
        backup,
        seen,
        hops,
    )
    if record:
        record(Routed(scheme, working, backup, paths, seen, hops, link, role))
    if link < 0:
        return Embedding(working, backup, *pack(paths), scheme == "dedicated")
    ends = request.ends[link].tolist()
    return Rejection(
        Cause.BANDWIDTH, tuple(ends), terminals(scheme, placement, ends, role), link=link
    )


def terminals(scheme: Scheme, placement: Placement, ends: list[int], role: int) -> tuple[int, ...]:
    """The facilities that one search of `scheme` has to connect."""
    working, backup = placement
    source, target = ends
    if scheme == "multicast":
        sites = [working[source], working[target], backup[source], backup[target]]
    else:
        sites = [
            (backup if role & SOURCE_FAILED else working)[source],
            (backup if role & TARGET_FAILED else working)[target],
        ]
    return tuple(dict.fromkeys(map(int, sites)))
