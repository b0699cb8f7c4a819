"""A quick way to pass the usual log: in order, with no failures, and claiming facilities alone.

It can only say that all holds. Any other log goes through `audit`, which words each fault.
"""

from itertools import chain
from typing import NamedTuple

import msgspec
import numpy as np

from lcsvne.formats.quick_requests import insist, numbers, offsets
from lcsvne.graph.compiled import kernel, lean_helper
from lcsvne.model.numbers import Ints, instants
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate

_MOST_CELLS = 20_000_000  # sites times resources
_PATHS = 4  # per link: working, its source failed, its target failed, and both


class _Link(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    source: str
    target: str
    working: list[str]
    source_failed: list[str]
    target_failed: list[str]
    both_failed: list[str] = []


class _Entry(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    request: str
    accepted: bool
    cause: str = ""
    working: dict[str, str] = {}
    backup: dict[str, str] = {}
    links: list[_Link] = []


class _Placed(NamedTuple):
    """The accepted networks. Their nodes and links are counted through from one to the next."""

    first_node: Ints
    first_link: Ints
    demand: Ints
    need: Ints
    ends: Ints
    working: Ints
    backup: Ints
    first_hop: Ints  # per path and one more
    hops: Ints  # resources


def count_if_sound(scenario: Scenario, raw: bytes) -> int:
    """The number of acceptances in a log that has no fault. Otherwise it raises `Unusual`."""
    substrate = scenario.substrate
    sizes = np.concatenate([substrate.capacity, substrate.bandwidth])
    insist(not scenario.failures and substrate.size * len(sizes) <= _MOST_CELLS)
    entries = list(map(msgspec.json.Decoder(_Entry).decode, raw.splitlines()))
    insist([entry.request for entry in entries] == list(scenario.requests.ids))
    accepted = [entry for entry in entries if entry.accepted]
    requests = scenario.requests.take(np.flatnonzero([entry.accepted for entry in entries]))
    links = [link for entry in accepted for link in entry.links]
    fields = 3 * len(entries) + 2 * (len(accepted) + len(requests.demand)) + 5 * len(links)
    insist(raw.count(b'":') == fields + sum(bool(link.both_failed) for link in links))  # none twice
    working = _hosts(substrate, requests, [entry.working for entry in accepted])
    backup = _hosts(substrate, requests, [entry.backup for entry in accepted])
    network = np.repeat(np.arange(len(requests)), np.diff(requests.first_node)) * substrate.size
    taken = np.unique(network + working)
    insist(len(taken) == len(working) and not _among(network + backup, taken).any())
    insist(np.array_equal([len(entry.links) for entry in accepted], np.diff(requests.first_link)))
    ends = (
        requests.ends + np.repeat(requests.first_node[:-1], np.diff(requests.first_link))[:, None]
    )
    names = np.array(list(chain.from_iterable(requests.node_names)), object)
    insist(names[ends[:, 0]].tolist() == [link.source for link in links])
    insist(names[ends[:, 1]].tolist() == [link.target for link in links])
    paths = _paths(substrate, links, working[ends], backup[ends])
    counts = requests.first_node, requests.first_link, requests.demand, requests.bandwidth
    placed = _Placed(*counts, ends, working, backup, *paths)
    insist(_always_fits(placed, _events(requests), sizes, substrate.size))
    return len(accepted)


def _among(keys: Ints, in_order: Ints) -> Ints:
    return np.searchsorted(in_order, keys, "right") - np.searchsorted(in_order, keys, "left")


def _hosts(substrate: Substrate, requests: Requests, logged: list[dict[str, str]]) -> Ints:
    """Each node's facility, which must be one of its candidates."""
    insist([tuple(hosts) for hosts in logged] == list(requests.node_names))
    names = chain.from_iterable(map(dict.values, logged))
    sites = numbers(map(substrate.index.__getitem__, names))
    node = np.arange(len(sites)) * substrate.size
    allowed = np.repeat(node, np.diff(requests.first_candidate)) + requests.candidate_pool
    insist(_among(node + sites, np.sort(allowed, kind="stable")).all())
    insist(substrate.capacity[sites].all())
    return sites


def _paths(
    substrate: Substrate, links: list[_Link], working: Ints, backup: Ints
) -> tuple[Ints, Ints]:
    """`first_hop` and `hops` of paths that join the right facilities, which are link by end."""
    paths = [
        path
        for link in links
        for path in (link.working, link.source_failed, link.target_failed, link.both_failed)
    ]
    first = offsets(map(len, paths))
    sites = numbers(map(substrate.index.__getitem__, chain.from_iterable(paths)))
    is_given = np.diff(first) > 0
    insist(is_given.reshape(-1, _PATHS)[:, :-1].all())
    starts = np.column_stack([working[:, 0], backup[:, 0], working[:, 0], backup[:, 0]])
    stops = np.column_stack([working[:, 1], working[:, 1], backup[:, 1], backup[:, 1]])
    last = first[1:][is_given] - 1
    insist((sites[first[:-1][is_given]] == starts.ravel()[is_given]).all())
    insist((sites[last] == stops.ravel()[is_given]).all())
    between = np.full((substrate.size, substrate.size), -1, np.int64)
    for one, other in (substrate.ends.T, substrate.ends.T[::-1]):
        between[one, other] = substrate.size + np.arange(len(one))
    hops = np.delete(between[sites, np.roll(sites, -1)], last)
    insist((hops >= 0).all())
    return np.cumsum(np.concatenate([[0], np.diff(first) - is_given])), hops


def _events(requests: Requests) -> Ints:
    """In order of time: n where network n arrives, and ~n where it leaves."""
    arrives = np.arange(len(requests))
    departure = instants(requests.arrival + requests.lifetime)
    leaves_before = np.maximum(np.searchsorted(instants(requests.arrival), departure), arrives + 1)
    order = np.argsort(np.concatenate([leaves_before, arrives]), kind="stable")
    return np.concatenate([~arrives, arrives])[order]


@kernel
def _always_fits(placed: _Placed, events: Ints, sizes: Ints, sites: int) -> bool:
    """Whether no resource is overloaded after any arrival, whichever facility fails, or none."""
    load = np.zeros(len(sizes), np.int64)
    change = np.zeros((len(sizes), sites), np.int64)  # resource by the facility that fails
    for event in events:
        network = max(event, ~event)
        _book(placed, network, 1 if event >= 0 else -1, load, change)
        if event < 0:
            continue
        nodes = slice(placed.first_node[network], placed.first_node[network + 1])
        first = placed.first_hop[_PATHS * placed.first_link[network]]
        last = placed.first_hop[_PATHS * placed.first_link[network + 1]]
        for touched in (placed.working[nodes], placed.backup[nodes], placed.hops[first:last]):
            for resource in touched:
                worst = 0
                for site in range(sites):
                    worst = max(worst, change[resource, site])
                if load[resource] + worst > sizes[resource]:
                    return False
    return True


@lean_helper
def _book(placed: _Placed, network: int, sign: int, load: Ints, change: Ints) -> None:
    for node in range(placed.first_node[network], placed.first_node[network + 1]):
        home = placed.working[node]
        demand = sign * placed.demand[node]
        load[home] += demand
        change[home, home] -= demand
        change[placed.backup[node], home] += demand
    for link in range(placed.first_link[network], placed.first_link[network + 1]):
        need = sign * placed.need[link]
        first = placed.first_hop[_PATHS * link :]
        for hop in placed.hops[first[0] : first[1]]:
            load[hop] += need
        for end in range(2):
            lost = placed.working[placed.ends[link, end]]
            for hop in placed.hops[first[0] : first[1]]:
                change[hop, lost] -= need
            for hop in placed.hops[first[1 + end] : first[2 + end]]:
                change[hop, lost] += need
