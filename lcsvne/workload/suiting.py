"""Workloads that suit a substrate."""

from collections.abc import Container

import numpy as np

from lcsvne.errors import InputError
from lcsvne.model.substrate import Substrate
from lcsvne.workload.parameters import Workload


def suited_workload(substrate: Substrate) -> Workload:
    return within_reach(proportional_workload(substrate), substrate, ())


def proportional_workload(substrate: Substrate) -> Workload:
    """Request sizes and a load in the proportions of the backbone presets."""
    facilities = int(np.count_nonzero(substrate.capacity))
    largest = 5 if facilities >= 25 else 4 if facilities >= 12 else 3 if facilities >= 6 else 2
    return Workload(nodes=(2, largest), load=max(1, round(0.5 * len(substrate.ends))))


def within_reach(workload: Workload, substrate: Substrate, given: Container[str]) -> Workload:
    """Fit the numbers of candidates not `given` to a small substrate, and to each other."""
    facilities = int(np.count_nonzero(substrate.capacity))
    if facilities < 2:
        raise InputError(f"topology: protection takes two facilities, and it has {facilities}")
    mean, least = workload.mean_candidates, workload.min_candidates
    if "mean_candidates" not in given:
        mean = min(max(mean, least), facilities)
    if "min_candidates" not in given:
        least = min(least, int(mean))
    return workload.but(mean_candidates=mean, min_candidates=least)
