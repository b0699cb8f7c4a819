"""A scenario file's requests, decoded straight into arrays.

It takes only what is plainly in order. The rest is for `scenario_reader`, which words the error.
"""

import gc
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import chain
from typing import Annotated

import msgspec
import numpy as np

from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Ints, frozen, instants, millionths
from lcsvne.model.request import MAX_VIRTUAL_NODES, Requests

_Name = Annotated[str, msgspec.Meta(min_length=1)]
_Time = Annotated[float, msgspec.Meta(ge=0, le=1e15)]
_Amount = Annotated[float, msgspec.Meta(ge=0, le=MAX_AMOUNT)]


class Unusual(Exception):
    """Input that the quick way does not take. It may or may not be wrong."""


class _Node(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    id: _Name
    demand: _Amount
    candidates: list[str]


class _Link(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    source: str
    target: str
    bandwidth: _Amount


class _Request(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    id: _Name
    arrival: _Time
    lifetime: _Time
    nodes: Annotated[list[_Node], msgspec.Meta(min_length=1, max_length=MAX_VIRTUAL_NODES)]
    links: list[_Link]


class _File(msgspec.Struct):
    requests: msgspec.Raw


@contextmanager
def quickly() -> Iterator[None]:
    """Raise `Unusual` at any flaw. Garbage is not collected, which would take as long again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    except (msgspec.MsgspecError, KeyError, UnicodeError, RecursionError):
        raise Unusual from None
    finally:
        if was_on:
            gc.enable()


def insist(condition: object) -> None:
    if not condition:
        raise Unusual


def numbers(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def offsets(counts: Iterable[int]) -> Ints:
    return frozen(np.cumsum(numbers(chain([0], counts))))


def split(raw: bytes) -> tuple[bytes, bytes]:
    """The file with an empty list for its requests, and the requests."""
    requests = bytes(msgspec.json.decode(raw, type=_File).requests)
    before, _, after = raw.partition(requests)
    insist(before.rstrip().removesuffix(b":").rstrip().endswith(b'"requests"'))
    return before + b"[]" + after, requests


def requests_from(raw: bytes, site_index: Mapping[str, int]) -> Requests:
    requests = msgspec.json.decode(raw, type=list[_Request])
    nodes = [node for request in requests for node in request.nodes]
    links = [link for request in requests for link in request.links]
    insist(raw.count(b'":') == 5 * len(requests) + 3 * (len(nodes) + len(links)))  # no field twice
    ids = [request.id for request in requests]
    insist(len(set(ids)) == len(ids))
    names = [tuple([node.id for node in request.nodes]) for request in requests]
    first_candidate = offsets([len(node.candidates) for node in nodes])
    sites = chain.from_iterable([node.candidates for node in nodes])
    first_link = offsets([len(request.links) for request in requests])
    arrival = np.array([request.arrival for request in requests], np.float64)
    listed = Requests(
        ids=ids,
        arrival=frozen(arrival),
        lifetime=frozen(np.array([request.lifetime for request in requests], np.float64)),
        node_names=names,
        first_node=offsets(map(len, names)),
        demand=_amounts([node.demand for node in nodes]),
        first_candidate=first_candidate,
        candidate_pool=_in_order(numbers(map(site_index.__getitem__, sites)), first_candidate),
        first_link=first_link,
        ends=_ends(requests, names, first_link),
        bandwidth=_amounts([link.bandwidth for link in links]),
    )
    times = instants(arrival)
    return listed.take(np.argsort(times, kind="stable")) if (np.diff(times) < 0).any() else listed


def _amounts(values: list[float]) -> Ints:
    sizes = np.array(values, np.float64)
    insist(((sizes == 0) | (sizes >= 1 / UNIT)).all())
    return millionths(sizes)


def _in_order(sites: Ints, first: Ints) -> Ints:
    """With each node's candidates sorted."""
    width = sites.max(initial=0) + 1
    keys = np.repeat(np.arange(len(first) - 1), np.diff(first)) * width + sites
    if (np.diff(keys) > 0).all():
        return frozen(sites)
    keys.sort()
    insist(np.diff(keys).all())
    return frozen(keys % width)


def _ends(requests: list[_Request], names: list[tuple[str, ...]], first_link: Ints) -> Ints:
    @cache
    def index_of(nodes: tuple[str, ...]) -> dict[str, int]:
        insist(len(set(nodes)) == len(nodes))
        return {name: number for number, name in enumerate(nodes)}

    pairs = list(zip(requests, map(index_of, names), strict=True))
    sources = numbers([index[link.source] for request, index in pairs for link in request.links])
    targets = numbers([index[link.target] for request, index in pairs for link in request.links])
    insist((sources != targets).all())
    keys = np.repeat(np.arange(len(requests)), np.diff(first_link))
    for end in (np.minimum(sources, targets), np.maximum(sources, targets)):
        keys = keys * MAX_VIRTUAL_NODES + end
    insist(np.diff(np.sort(keys, kind="stable")).all())
    return frozen(np.column_stack([sources, targets]))
