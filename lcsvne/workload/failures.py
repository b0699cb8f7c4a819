"""Random regions, and random failures: each risk is off and on in turn, for exponential times."""

from dataclasses import replace
from itertools import count

import numpy as np

from lcsvne.errors import InputError
from lcsvne.graph import streams
from lcsvne.graph.streams import open_stream, uniform, whole
from lcsvne.model.geometry import completed_positions, in_space, under_disc
from lcsvne.model.risks import Group, RiskKind
from lcsvne.model.scenario import Failure
from lcsvne.model.substrate import Substrate
from lcsvne.workload.parameters import MTBF_NAMES, Workload

MAX_FAILURES = 200_000

_STREAMS = {
    RiskKind.FACILITY: streams.FAILURES,
    RiskKind.LINK: streams.LINK_FAILURES,
    RiskKind.SITE: streams.SITE_FAILURES,
    RiskKind.GROUP: streams.GROUP_FAILURES,
}


def with_regions(substrate: Substrate, workload: Workload) -> Substrate:
    """Add the workload's random groups: each is what a disc around a random site reaches."""
    if not workload.regions:
        return substrate
    points = in_space(substrate)
    radius = workload.region_radius * float(np.ptp(points, axis=0).max())
    taken = {group.id for group in substrate.groups}
    names = (name for number in count(1) if (name := f"region {number}") not in taken)
    stream = open_stream(workload.seed, streams.REGIONS, 0)
    positions = completed_positions(substrate).tolist()
    regions = []
    for _ in range(workload.regions):
        middle = whole(stream, 0, substrate.size - 1)
        sites, links = under_disc(points, substrate.ends, points[middle], radius)
        across, up = positions[middle]
        reach = radius
        if substrate.geographic:  # from a chord to degrees, towards the equator
            reach = -np.copysign(np.degrees(2 * np.arcsin(min(radius / 2, 1))), up)
        disc = (across, up), (across, round(float(up + reach), 6))
        regions.append(Group(next(names), sites=sites, links=links, disc=disc))
    return replace(substrate, groups=(*substrate.groups, *regions))


def expected_failures(substrate: Substrate, workload: Workload, until: float) -> float:
    return sum(
        len(_prone(substrate, kind)) * until / (mtbf + workload.mttr)
        for kind, mtbf in workload.failing.items()
    )


def draw_failures(substrate: Substrate, workload: Workload, until: float) -> tuple[Failure, ...]:
    """Draw the random failures.

    Each risk has a stream of its own, so a longer run starts with a shorter one's failures.
    """
    if (expected := expected_failures(substrate, workload, until)) > MAX_FAILURES:
        kind, mtbf = min(workload.failing.items(), key=lambda item: item[1])
        raise InputError(
            f"{MTBF_NAMES[kind]}: {mtbf:g} would give about {expected:,.0f} failures, "
            f"and the limit is {MAX_FAILURES:,}"
        )
    if workload.group_mtbf and not substrate.groups:
        raise InputError("group_mtbf: there are no groups to fail; ask for some regions")
    failures = []
    for kind, mtbf in workload.failing.items():
        for index in _prone(substrate, kind):
            risk = substrate.risks.number(kind, index)
            stream = open_stream(workload.seed, _STREAMS[kind], index)
            time = 0.0
            while (time := time - mtbf * np.log(uniform(stream))) < until:
                duration = -workload.mttr * np.log(uniform(stream))
                failures.append(Failure(risk, round(float(time), 9), round(float(duration), 9)))
                time += duration
    return tuple(sorted(failures, key=lambda failure: failure.time))


def _prone(substrate: Substrate, kind: RiskKind) -> list[int]:
    """The things of one kind that can fail, by their index."""
    if kind == RiskKind.FACILITY:
        return np.flatnonzero(substrate.capacity).tolist()
    counts = {RiskKind.LINK: len(substrate.ends), RiskKind.GROUP: len(substrate.groups)}
    return list(range(counts.get(kind, substrate.size)))
