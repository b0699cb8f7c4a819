"""The parts of a case that can be taken away, and the case without some of them.

What is left keeps its names, its amounts and its order, by which algorithms break ties.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lcsvne.model.numbers import frozen, indices
from lcsvne.model.request import Request, Requests
from lcsvne.model.risks import RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.shrinking.arrival import last_request


class PartKind(NamedTuple):
    """One kind of part, such as the sites."""

    parts: Callable[[Scenario], Sequence[Any]]  # in the order in which to try them first
    without: Callable[[Scenario, Any], Scenario | None]  # None if no scenario would be left


def hops_from(substrate: Substrate, sources: Iterable[int]) -> dict[int, int]:
    """For each site that can be reached from `sources`, over how many links."""
    first, arcs = (array.tolist() for array in substrate.adjacency)
    hops = dict.fromkeys(sources, 0)
    queue = list(hops)
    for site in queue:
        for neighbour, _ in arcs[first[site] : first[site + 1]]:
            if neighbour not in hops:
                hops[neighbour] = hops[site] + 1
                queue.append(neighbour)
    return hops


def _others(count: int, gone: Collection[int]) -> list[int]:
    return sorted(set(range(count)).difference(gone))


def _renumbering(kept: Iterable[int]) -> dict[int, int]:
    return {old: new for new, old in enumerate(kept)}


def _renumbered(numbers: Iterable[int], new: dict[int, int]) -> tuple[int, ...]:
    return tuple(new[number] for number in numbers if number in new)


def _candidate_sets(request: Request) -> list[list[int]]:
    return [request.candidates(node) for node in range(len(request.nodes))]


def _with_candidates(request: Request, sets: Sequence[Sequence[int]]) -> Request:
    return request._replace(
        first_candidate=indices(np.cumsum([0, *map(len, sets)])),
        candidate_pool=indices([site for sites in sets for site in sites]),
    )


# Requests and failures, each known by its number


def _without_requests(case: Scenario, gone: Collection[int]) -> Scenario:
    return replace(case, requests=case.requests.take(indices(_others(len(case.requests), gone))))


def _without_failures(case: Scenario, gone: Collection[int]) -> Scenario:
    kept = _others(len(case.failures), gone)
    return replace(case, failures=tuple(case.failures[number] for number in kept))


# The parts of requests, each known by its request's number and its own within that request


def _of_requests(parts: Callable[[Request], Iterable[Any]], case: Scenario) -> list[Any]:
    return [(n, part) for n, request in enumerate(case.requests) for part in parts(request)]


def _cut_requests(
    without: Callable[[Request, Any], Request], case: Scenario, gone: Iterable[tuple[int, Any]]
) -> Scenario | None:
    by_request: dict[int, list[Any]] = {}
    for number, part in gone:
        by_request.setdefault(number, []).append(part)
    requests = list(case.requests)
    for number, parts in by_request.items():
        requests[number] = without(requests[number], parts)
        if not requests[number].nodes:
            return None
    return replace(case, requests=Requests.of(requests))


def _in_requests(
    parts: Callable[[Request], Iterable[Any]], without: Callable[[Request, Any], Request]
) -> PartKind:
    return PartKind(partial(_of_requests, parts), partial(_cut_requests, without))


def _without_nodes(request: Request, gone: Collection[int]) -> Request:
    kept = _others(len(request.nodes), gone)
    stays = np.isin(request.ends, kept).all(axis=1)
    return _with_candidates(request, [request.candidates(node) for node in kept])._replace(
        nodes=tuple(request.nodes[node] for node in kept),
        demand=request.demand[kept],
        ends=indices(np.searchsorted(kept, request.ends[stays])),
        bandwidth=request.bandwidth[stays],
        max_delay=request.limits[stays],
        contract=request.contract.with_places(
            *([sites[node] for node in kept] for sites in request.places)
        ),
    )


def _without_virtual_links(request: Request, gone: Collection[int]) -> Request:
    kept = _others(len(request.ends), gone)
    return request._replace(
        ends=request.ends[kept], bandwidth=request.bandwidth[kept], max_delay=request.limits[kept]
    )


def _candidates(request: Request) -> list[tuple[int, int]]:
    return [(node, site) for node, sites in enumerate(_candidate_sets(request)) for site in sites]


def _without_candidates(request: Request, gone: Collection[tuple[int, int]]) -> Request:
    sets = _candidate_sets(request)
    for node, site in gone:
        sets[node].remove(site)
    return _with_candidates(request, sets)


# The parts of the substrate, each known by its index


def _sites_from_afar(case: Scenario) -> list[int]:
    """The sites, with those first that are farthest from the last request's candidates."""
    size = case.substrate.size
    hops = hops_from(case.substrate, (site for _, site in _candidates(last_request(case))))
    return sorted(range(size), key=lambda site: -hops.get(site, size))


def _cut_substrate(kind: RiskKind, case: Scenario, gone: Collection[int]) -> Scenario | None:
    """The case without some sites, links or groups, and without all that refers to them."""
    old = case.substrate
    sites = _others(old.size, gone if kind == RiskKind.SITE else ())
    groups = _others(len(old.groups), gone if kind == RiskKind.GROUP else ())
    if not sites:
        return None
    loose = np.flatnonzero(~np.isin(old.ends, sites).all(axis=1)).tolist()
    links = _others(len(old.ends), gone if kind == RiskKind.LINK else loose)
    new_site, new_link = _renumbering(sites), _renumbering(links)
    substrate = Substrate(
        ids=tuple(old.ids[site] for site in sites),
        labels=tuple(old.labels[site] for site in sites),
        capacity=frozen(old.capacity[sites]),
        positions=frozen(old.positions[sites]),
        # A file is geographic only by the coordinates in it.
        geographic=old.geographic and not np.isnan(old.positions[sites]).all(),
        ends=indices(np.searchsorted(sites, old.ends[links])),
        bandwidth=frozen(old.bandwidth[links]),
        given_delay=None if old.given_delay is None else frozen(old.given_delay[links]),
        given_km=None if old.given_km is None else frozen(old.given_km[links]),
        groups=tuple(
            group._replace(
                facilities=_renumbered(group.facilities, new_site),
                sites=_renumbered(group.sites, new_site),
                links=_renumbered(group.links, new_link),
            )
            for group in map(old.groups.__getitem__, groups)
        ),
    )
    new_index = {
        RiskKind.FACILITY: new_site,
        RiskKind.LINK: new_link,
        RiskKind.SITE: new_site,
        RiskKind.GROUP: _renumbering(groups),
    }
    failures = []
    for failure in case.failures:
        struck, index = old.risks.split(failure.risk)
        if index in new_index[struck]:
            risk = substrate.risks.number(struck, new_index[struck][index])
            failures.append(failure._replace(risk=risk))
    requests = case.requests
    if kind == RiskKind.SITE:
        requests = Requests.of([_on_sites(request, new_site) for request in requests])
    return Scenario(substrate, requests, tuple(failures), case.seed)


def _on_sites(request: Request, new_site: dict[int, int]) -> Request:
    sets = [_renumbered(sites, new_site) for sites in _candidate_sets(request)]
    places = ([new_site.get(site, -1) for site in sites] for sites in request.places)
    return _with_candidates(request, sets)._replace(contract=request.contract.with_places(*places))


EARLIER_REQUESTS = PartKind(lambda case: range(len(case.requests) - 1), _without_requests)
FAILURES = PartKind(lambda case: range(len(case.failures)), _without_failures)
NODES = _in_requests(lambda request: range(len(request.nodes)), _without_nodes)
VIRTUAL_LINKS = _in_requests(lambda request: range(len(request.ends)), _without_virtual_links)
CANDIDATES = _in_requests(_candidates, _without_candidates)
SITES = PartKind(_sites_from_afar, partial(_cut_substrate, RiskKind.SITE))
LINKS = PartKind(
    lambda case: range(len(case.substrate.ends)), partial(_cut_substrate, RiskKind.LINK)
)
GROUPS = PartKind(
    lambda case: range(len(case.substrate.groups)), partial(_cut_substrate, RiskKind.GROUP)
)
KINDS = EARLIER_REQUESTS, FAILURES, GROUPS, NODES, VIRTUAL_LINKS, SITES, CANDIDATES, LINKS
