"""From what a user's files hold to a substrate and a scenario, drawing what they lack."""

import math
from statistics import median
from typing import Literal

import numpy as np

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.found import Found, Network, Traced
from lcsvne.formats.scenario_reader import scenario_of
from lcsvne.formats.scenario_writer import (
    Fields,
    all_group_fields,
    failure_fields,
    request_fields,
    substrate_fields,
)
from lcsvne.formats.validation import shown, within
from lcsvne.model.delays import check_delays
from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Ints, frozen, indices, millionths
from lcsvne.model.request import NO_LIMIT, Request, Requests
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted, figure
from lcsvne.workload.failures import draw_failures, with_regions
from lcsvne.workload.parameters import Workload
from lcsvne.workload.requests import draw_requests
from lcsvne.workload.substrates import equipped
from lcsvne.workload.suiting import within_reach

Speeds = Literal["draw", "scale"]
Locations = Literal["draw", "anywhere"]
MAX_CANDIDATES = 50_000_000  # over all nodes of a trace


def equip(found: Found, workload: Workload, speeds: Speeds | None = None) -> Substrate:
    """The substrate, with what the file lacks drawn from the workload's ranges and seed."""
    fields = unequipped(found, workload, speeds)
    if found.scenario:
        return found.scenario.substrate
    with within(found.name):
        return equipped(fields, workload, with_notes=True)


def unequipped(found: Found, workload: Workload, speeds: Speeds | None = None) -> Fields:
    """The substrate as in a scenario file, without the amounts that are left to chance."""
    check_choice("speeds", speeds or "draw", "draw", "scale")
    if found.scenario:
        substrate = found.scenario.substrate
        groups = {"groups": all_group_fields(substrate)} if substrate.groups else {}
        return substrate_fields(substrate) | groups
    network = found.network
    if network is None and found.annex and not found.requests:
        advice = "use --customers" if found.has_customers else "or say --table new_links="
        raise InputError(
            f"{found.name}: seems to be a table of {found.annex.contents}, not a substrate; "
            f"give it together with one ({advice})"
        )
    if network is None:
        raise InputError(
            f"{found.name}: seems to be {counted(found.requests, 'request')} of a {found.format}, "
            "not a substrate; give it as the trace, together with a substrate"
        )
    axes = ("lon", "lat") if network.geographic else ("x", "y")
    nodes = []
    for site, (name, label) in enumerate(zip(network.ids, network.labels, strict=True)):
        fields: Fields = {"id": name} if label == name else {"id": name, "label": label}
        if network.capacity[site] is not None:
            fields["capacity"] = network.capacity[site]
        if network.availability[site] is not None:
            fields["availability"] = network.availability[site]
        if not math.isnan(network.positions[site, 0]):
            fields.update(zip(axes, network.positions[site].tolist(), strict=True))
        nodes.append(fields)
    links = []
    sizes = network.bandwidth
    if found.has_speeds or (speeds and found.has_gaps):
        sizes = _from_speeds(network, workload, speeds or "draw")
    for (source, target), size, measures in zip(network.ends, sizes, network.measures, strict=True):
        fields = {"source": network.ids[source], "target": network.ids[target]}
        links.append((fields if size is None else {**fields, "bandwidth": size}) | measures)
    return {"nodes": nodes, "links": links}


def check_choice(name: str, value: object, *choices: str) -> None:
    if value not in choices:
        raise InputError(f"{name}: should be {' or '.join(choices)}, not {shown(value)}")


def _from_speeds(network: Network, workload: Workload, speeds: Speeds) -> list[float | None]:
    """The file's numbers and drawn ones are in different units, so it is one or the other."""
    sizes = network.bandwidth
    gaps = sizes.count(None)
    given = f"the file gives speeds for {len(sizes) - gaps:,} of {counted(len(sizes), 'link')}"
    if speeds == "draw":
        note(f"{given}: they were set aside (--speeds scale, or a --unit, keeps them)")
        return [None] * len(sizes)
    usual, middle = median(size for size in sizes if size), sum(workload.bandwidth) / 2
    rest = ", which the other links get too" if gaps else ""
    note(f"{given}: scaled so that their median, {figure(usual, 6)}, is {figure(middle)}{rest}")
    return [
        middle if size is None else size and min(max(size / usual * middle, 1 / UNIT), MAX_AMOUNT)
        for size in sizes
    ]


def traced(
    found: Found, substrate: Substrate, workload: Workload, locations: str = "draw"
) -> Scenario:
    """The trace's requests on `substrate`. `workload` gives the seed, candidates and failures."""
    check_choice("locations", locations, "draw", "anywhere")
    if not found.requests:
        raise InputError(
            f"{found.name}: seems to be a substrate ({found.format}), with no requests"
        )
    if found.scenario:
        with within(found.name):
            return _moved(found.scenario, substrate)
    workload = within_reach(workload, substrate, ())
    trace = _with_usable_limits(found.trace, substrate)
    if not found.lacks_locations and locations == "anywhere":
        note('the trace has locations of its own, so "anywhere" applies only if they do not fit')
    if substrate.geographic or np.isnan(substrate.positions).any():
        if any(request.points for request in trace):
            note("ignored the trace's locations: they are on a plane, and the sites are not")
        trace = tuple(request._replace(points=None) for request in trace)
    count = sum(len(request.nodes) for request in trace)
    if count * np.count_nonzero(substrate.capacity) > MAX_CANDIDATES:
        raise InputError(
            f"{found.name}: {count:,} virtual nodes times the facilities is more than "
            f"{MAX_CANDIDATES:,}, which is the limit"
        )
    unlocated = sum(len(request.nodes) for request in trace if not request.points)
    chosen = iter(_chosen(unlocated, substrate, workload, locations))
    near = [_near(request, substrate) for request in trace]
    _note_out_of_reach(near)
    requests = Requests.of(
        [
            _request(request, sites or [next(chosen) for _ in request.nodes])
            for request, sites in zip(trace, near, strict=True)
        ]
    )
    substrate = with_regions(substrate, workload)
    failures = draw_failures(substrate, workload, requests.arrival[-1])
    return Scenario(substrate, requests, failures, workload.seed)


def _with_usable_limits(trace: tuple[Traced, ...], substrate: Substrate) -> tuple[Traced, ...]:
    """The trace, without its limits on delay if the substrate has no delays to hold them to."""
    try:
        if any(limit is not None for request in trace for limit in request.max_delay):
            check_delays(substrate)
    except InputError as error:
        note(f"ignored the trace's limits: {error}")
        return tuple(request._replace(max_delay=[None] * len(request.ends)) for request in trace)
    return trace


def _moved(scenario: Scenario, substrate: Substrate) -> Scenario:
    """A scenario's requests and failures on a substrate with the same ids."""
    if substrate is scenario.substrate:
        return scenario
    return scenario_of(
        seed=scenario.seed,
        substrate=substrate_fields(substrate),
        requests=[request_fields(scenario.substrate, request) for request in scenario.requests],
        groups=all_group_fields(substrate if substrate.groups else scenario.substrate),
        failures=list(failure_fields(scenario)),
    )


def _near(request: Traced, substrate: Substrate) -> list[Ints]:
    sites = np.flatnonzero(substrate.capacity)
    return [
        sites[np.hypot(*(substrate.positions[sites] - point).T) <= request.reach + 1e-9]
        for point in request.points or ()
    ]


def _note_out_of_reach(near: list[list[Ints]]) -> None:
    if any(near):
        note("a node's candidates are the facilities within its request's maxD of its x and y")
    if lost := sum(any(len(sites) < 2 for sites in choices) for choices in near):
        note(
            f"{lost:,} of {counted(len(near), 'request')} cannot be protected: a node has fewer "
            "than two candidates. If that is most, the trace may belong to another substrate"
        )


def _chosen(count: int, substrate: Substrate, workload: Workload, how: str) -> list[Ints]:
    """Candidates for `count` nodes that have no location."""
    if not count:
        return []
    if how == "anywhere":
        note("requests without locations: every facility is a candidate of every node")
        return [np.flatnonzero(substrate.capacity)] * count
    note(
        f"requests without locations: about {figure(workload.mean_candidates)} candidates were "
        'drawn for each node (locations "anywhere" allows every facility)'
    )
    singles = draw_requests(substrate, workload.but(requests=count, nodes=1), in_square=False)
    return np.split(singles.candidate_pool, singles.first_candidate[1:-1])


def _request(request: Traced, candidates: list[Ints]) -> Request:
    limits = [NO_LIMIT if limit is None else round(limit * UNIT) for limit in request.max_delay]
    return Request(
        request.id,
        request.arrival,
        request.lifetime,
        request.nodes,
        millionths(request.demand),
        indices(np.cumsum([0, *map(len, candidates)])),
        indices(np.concatenate(candidates)),
        indices(request.ends).reshape(-1, 2),
        millionths(request.bandwidth),
        frozen(np.array(limits, np.int64)),
    )
