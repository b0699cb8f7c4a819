"""Random requests: Poisson arrivals of connected virtual networks with location constraints.

Request n has a random stream of its own. So a longer run starts with the requests of a
shorter one, and another load gives the same requests at another pace.
"""

import math
from typing import NamedTuple

import numpy as np

from lcsvne.errors import InputError
from lcsvne.graph.compiled import kernel
from lcsvne.graph.paths import copy_into
from lcsvne.graph.streams import CALIBRATION, REQUESTS, Stream, open_stream, uniform, whole
from lcsvne.lazy import nx
from lcsvne.model.geometry import in_space
from lcsvne.model.numbers import UNIT, Floats, Ints, frozen, millionths
from lcsvne.model.request import Requests, letters
from lcsvne.model.substrate import Substrate
from lcsvne.workload.limits import with_limits
from lcsvne.workload.parameters import Workload

_SAMPLES = 2000  # preferred points behind the calibration of the radius
_ATTEMPTS = 100_000  # redraws of one graph before giving up


class Territory(NamedTuple):
    """Where preferred points fall: in a square, or scattered about the facilities."""

    sites: Ints
    points: Floats  # per facility
    side: float  # of the square
    scatter: float  # 0 for the square
    sphere: bool


def draw_requests(substrate: Substrate, workload: Workload, in_square: bool) -> Requests:
    """With `in_square`, preferred points are uniform over the area; otherwise near sites."""
    territory = _territory(substrate, workload, in_square)
    if workload.min_candidates > workload.mean_candidates:
        raise InputError(
            f"mean_candidates: should be at least min_candidates ({workload.min_candidates}), "
            f"not {workload.mean_candidates:g}"
        )
    if workload.mean_candidates > len(territory.sites):
        raise InputError(
            f"mean_candidates: should be at most the number of facilities "
            f"({len(territory.sites)}), not {workload.mean_candidates:g}"
        )
    reach = _calibrate(territory, workload)
    node_step, node_steps = _in_steps(workload.node_demand)
    link_step, link_steps = _in_steps(workload.link_demand)
    bounds = np.array([workload.nodes, node_steps, link_steps], np.int64)
    times, first_node, first_link, nodes, pool, links, connected = _draw(
        workload.seed, workload.requests, bounds, workload.connectivity,
        territory, reach, workload.min_candidates,
    )  # fmt: skip
    if not connected:
        raise InputError(f"connectivity: {workload.connectivity:g} is too low to connect a request")
    requests = Requests(
        ids=[f"r{number}" for number in range(1, workload.requests + 1)],
        arrival=frozen(times[:, 0].cumsum() * (workload.mean_lifetime / workload.load)),
        lifetime=frozen(times[:, 1] * workload.mean_lifetime),
        node_names=[letters(size) for size in np.diff(first_node).tolist()],
        first_node=frozen(first_node),
        demand=frozen(nodes[0::2] * node_step),
        first_candidate=frozen(np.concatenate([np.zeros(1, np.int64), nodes[1::2]])),
        candidate_pool=frozen(pool.copy()),
        first_link=frozen(first_link),
        ends=frozen(links.reshape(-1, 3)[:, :2].copy()),
        bandwidth=frozen(links[2::3] * link_step),
    )
    return with_limits(substrate, requests, workload.delay_stretch)


def _in_steps(demands: tuple[float, float]) -> tuple[int, Ints]:
    """The last decimal place that the range uses, in millionths, and its ends in such steps."""
    ends, step = millionths(demands), UNIT
    while (ends % step).any():
        step //= 10
    return step, ends // step


def hosts(substrate: Substrate, one_component: bool) -> Ints:
    """The facilities that may be candidates: all, or those of the component that has most."""
    sites = np.flatnonzero(substrate.capacity).astype(np.int64)
    if not one_component or not len(sites):
        return sites
    parts = nx.utils.UnionFind()
    for ends in substrate.ends[substrate.bandwidth > 0].tolist():
        parts.union(*ends)
    part = np.array([parts[site] for site in sites.tolist()])
    return sites[part == part[np.bincount(part)[part].argmax()]]


def _territory(substrate: Substrate, workload: Workload, in_square: bool) -> Territory:
    sites = hosts(substrate, workload.one_component)
    points = in_space(substrate)[sites]
    scatter = 0.0
    if not in_square:
        distance = np.sqrt(sum((axis[:, None] - axis) ** 2 for axis in points.T))
        nearest = np.where(distance > 0, distance, np.inf).min(axis=1, initial=np.inf)
        scatter = float(np.median(nearest)) if np.isfinite(nearest).any() else 1.0
    return Territory(sites, points, float(workload.area), scatter, substrate.geographic)


def _calibrate(territory: Territory, workload: Workload) -> float:
    """The squared radius within which the points that are kept have the wanted mean count."""
    if workload.mean_candidates == len(territory.sites):
        return math.inf
    distances = np.sort(_sample_distances(workload.seed, territory), axis=1)
    least = workload.min_candidates
    # As the radius passes a point's least-th facility, the point is kept and brings that
    # many candidates; each further facility brings one more. Far ones cannot matter.
    further = distances[:, least - 1 : 4 * math.ceil(workload.mean_candidates) + 8]
    order = np.argsort(further, axis=None)
    kept = np.cumsum(order % further.shape[1] == 0)
    mean = (np.arange(1, len(order) + 1) + kept * (least - 1)) / np.maximum(kept, 1)
    enough = (mean >= workload.mean_candidates) & (kept >= _SAMPLES // 100)
    return float(further.flat[order[enough.argmax() if enough.any() else -1]])


@kernel
def _sample_distances(seed: int, territory: Territory) -> Floats:
    stream = open_stream(seed, CALIBRATION, 0)
    distances = np.empty((_SAMPLES, len(territory.sites)))
    for sample in range(_SAMPLES):
        _draw_point(stream, territory, distances[sample])
    return distances


@kernel
def _draw_point(stream: Stream, territory: Territory, distances: Floats) -> None:
    """Draw a preferred point, and write its squared distance to each facility."""
    points, scatter = territory.points, territory.scatter
    if scatter:
        near = whole(stream, 0, len(points) - 1)
        x = points[near, 0] + scatter * _normal(stream)
        y = points[near, 1] + scatter * _normal(stream)
        z = 0.0
        if territory.sphere:
            z = points[near, 2] + scatter * _normal(stream)
            length = math.sqrt(x * x + y * y + z * z)
            x, y, z = x / length, y / length, z / length
    else:
        x, y, z = uniform(stream) * territory.side, uniform(stream) * territory.side, 0.0
    for site in range(len(points)):
        dx, dy, dz = points[site, 0] - x, points[site, 1] - y, points[site, 2] - z
        distances[site] = dx * dx + dy * dy + dz * dz


@kernel
def _normal(stream: Stream) -> float:
    return math.sqrt(-2 * math.log(uniform(stream))) * math.cos(2 * math.pi * uniform(stream))


@kernel
def _draw(
    seed: int,
    count: int,
    bounds: Ints,
    connectivity: float,
    territory: Territory,
    reach: float,
    least: int,
) -> tuple[Floats, Ints, Ints, Ints, Ints, Ints, bool]:
    """Nodes come as flat (demand, end of candidates), links as (source, target, bandwidth)."""
    times = np.empty((count, 2))
    first_node, first_link = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    nodes, pool, links = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.int64)
    distances = np.empty(len(territory.sites))
    part = np.empty(bounds[0, 1], np.int64)
    node = candidate = link = 0
    for number in range(count):
        stream = open_stream(seed, REQUESTS, number)
        times[number, 0], times[number, 1] = -math.log(uniform(stream)), -math.log(uniform(stream))
        size = whole(stream, bounds[0, 0], bounds[0, 1])
        nodes = _room(nodes, 2 * (node + size))
        pool = _room(pool, candidate + size * len(distances))
        links = _room(links, 3 * (link + size * size))
        drawn = _draw_links(stream, connectivity, part[:size], links[3 * link :])
        if drawn < 0:
            return times, first_node, first_link, nodes, pool, links, False
        for _ in range(drawn):
            links[3 * link + 2] = whole(stream, bounds[2, 0], bounds[2, 1])
            link += 1
        for _ in range(size):
            found = 0
            while found < least:  # the calibration keeps at least one point in a hundred
                _draw_point(stream, territory, distances)
                found = 0
                for site in range(len(distances)):
                    pool[candidate + found] = territory.sites[site]
                    found += distances[site] <= reach
            candidate += found
            nodes[2 * node] = whole(stream, bounds[1, 0], bounds[1, 1])
            nodes[2 * node + 1] = candidate
            node += 1
        first_node[number + 1], first_link[number + 1] = node, link
    return (
        times,
        first_node,
        first_link,
        nodes[: 2 * node],
        pool[:candidate],
        links[: 3 * link],
        True,
    )


@kernel
def _draw_links(stream: Stream, connectivity: float, part: Ints, links: Ints) -> int:
    """Join each pair with probability `connectivity`, again and again until all is connected."""
    size = len(part)
    for _ in range(_ATTEMPTS):
        for node in range(size):
            part[node] = node
        drawn, parts = 0, size
        for source in range(size):
            for target in range(source + 1, size):
                if uniform(stream) < connectivity:
                    links[3 * drawn], links[3 * drawn + 1] = source, target
                    drawn += 1
                    keep, merge = part[source], part[target]
                    if keep != merge:
                        parts -= 1
                        for node in range(size):
                            if part[node] == merge:
                                part[node] = keep
        if parts == 1:
            return drawn
    return -1


@kernel
def _room(array: Ints, size: int) -> Ints:
    if size <= len(array):
        return array
    larger = np.empty(2 * size, np.int64)
    copy_into(larger, array)
    return larger
