"""Random failures: each facility is up and down in turn, for exponential times."""

import numpy as np

from lcsvne.errors import InputError
from lcsvne.graph.streams import FAILURES, open_stream, uniform
from lcsvne.model.scenario import Failure
from lcsvne.model.substrate import Substrate
from lcsvne.workload.parameters import Workload

MAX_FAILURES = 200_000


def expected_failures(substrate: Substrate, workload: Workload, until: float) -> float:
    facilities = int(np.count_nonzero(substrate.capacity))
    return facilities * until / (workload.mtbf + workload.mttr) if workload.mtbf else 0


def draw_failures(substrate: Substrate, workload: Workload, until: float) -> tuple[Failure, ...]:
    """A facility has a stream of its own, so a longer run starts with a shorter one's failures."""
    if (expected := expected_failures(substrate, workload, until)) > MAX_FAILURES:
        raise InputError(
            f"mtbf: {workload.mtbf:g} would give about {expected:,.0f} failures, "
            f"and the limit is {MAX_FAILURES:,}"
        )
    failures = []
    for site in np.flatnonzero(substrate.capacity).tolist() if expected else ():
        stream, time = open_stream(workload.seed, FAILURES, site), 0.0
        while (time := time - workload.mtbf * np.log(uniform(stream))) < until:
            duration = -workload.mttr * np.log(uniform(stream))
            failures.append(Failure(site, round(float(time), 9), round(float(duration), 9)))
            time += duration
    return tuple(sorted(failures, key=lambda failure: failure.time))
