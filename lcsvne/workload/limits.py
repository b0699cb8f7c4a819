"""Limits on delay for generated requests. They follow from the candidates, and draw nothing."""

from dataclasses import replace

import numpy as np

from lcsvne.graph.bounded import least_delays
from lcsvne.graph.compiled import kernel
from lcsvne.model.delays import MAX_DELAY, check_delays, link_delays
from lcsvne.model.numbers import UNIT, Floats, Ints, frozen, indices
from lcsvne.model.request import NO_LIMIT, Requests
from lcsvne.model.substrate import Substrate

_STEP = UNIT // 1000  # limits are rounded up to a microsecond


def with_limits(substrate: Substrate, requests: Requests, stretch: float) -> Requests:
    """Limit each virtual link that has no limit yet, unless `stretch` is 0.

    Its limit is `stretch` times the median of the least delays between its ends' candidates.
    """
    if not stretch or not len(requests.ends):
        return requests
    check_delays(substrate)
    sites, columns = np.unique(requests.candidate_pool, return_inverse=True)
    quickest = least_delays(substrate.adjacency, link_delays(substrate), indices(sites))[sites]
    first_nodes = np.repeat(requests.first_node[:-1], np.diff(requests.first_link))
    ends = indices(requests.ends + first_nodes[:, None])
    medians = _medians(quickest, requests.first_candidate, indices(columns), ends)
    steps = np.ceil((stretch * medians).clip(max=MAX_DELAY * UNIT) / _STEP).astype(np.int64)
    limits = np.where(medians < np.inf, steps * _STEP, NO_LIMIT)
    if requests.are_limited:
        limits = np.where(requests.max_delay == NO_LIMIT, limits, requests.max_delay)
    return replace(requests, max_delay=frozen(limits))


@kernel
def _medians(quickest: Floats, first: Ints, columns: Ints, ends: Ints) -> Floats:
    """Per virtual link: the median over the pairs of different candidates that a route joins."""
    medians = np.full(len(ends), np.inf)
    for link in range(len(ends)):
        sources = columns[first[ends[link, 0]] : first[ends[link, 0] + 1]]
        targets = columns[first[ends[link, 1]] : first[ends[link, 1] + 1]]
        delays = np.empty(len(sources) * len(targets))
        count = 0
        for source in sources:
            for target in targets:
                delays[count] = quickest[source, target]
                count += source != target and delays[count] < np.inf
        if count:
            medians[link] = np.median(delays[:count])
    return medians
