"""A scenario file's requests, decoded straight into arrays.

It takes only what is plainly in order. The rest is for `scenario_reader`, which words the error.
"""

import gc
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain
from typing import Annotated, Any, NamedTuple

import msgspec
import numpy as np

from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Floats, Ints, frozen, instants, millionths
from lcsvne.model.request import MAX_VIRTUAL_NODES, Requests

_Name = Annotated[str, msgspec.Meta(min_length=1)]
_Time = Annotated[float, msgspec.Meta(ge=0, le=1e15)]
_Amount = Annotated[float, msgspec.Meta(ge=0, le=MAX_AMOUNT)]
_BATCH = 100  # requests at a time, whose objects then stay in the processor's cache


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
    requests: list[msgspec.Raw]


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


def split(raw: bytes) -> tuple[bytes, list[msgspec.Raw]]:
    """The file with an empty list for its requests, and the requests, which are views of it."""
    requests = msgspec.json.decode(raw, type=_File).requests
    if not requests:
        return raw, requests
    start = _address(requests[0]) - _address(raw)
    stop = _address(requests[-1]) - _address(raw) + len(requests[-1])
    insist(0 < start < stop < len(raw))
    return raw[:start] + raw[stop:], requests


def _address(text: Any) -> int:
    return np.frombuffer(text, np.uint8).ctypes.data


class _Batch(NamedTuple):
    """Some requests, as in `Requests` but with counts in the place of offsets."""

    ids: list[str]
    arrival: Floats
    lifetime: Floats
    names: list[tuple[str, ...]]
    demand: Floats
    candidates: Ints
    sites: Ints
    links: Ints
    ends: Ints
    bandwidth: Floats


def requests_from(raws: list[msgspec.Raw], site_index: Mapping[str, int]) -> Requests:
    starts = range(0, max(len(raws), 1), _BATCH)
    batches = [_decode(raws[start : start + _BATCH], site_index) for start in starts]
    whole = _Batch(*map(_joined, zip(*batches, strict=True)))
    insist(len(set(whole.ids)) == len(whole.ids))
    first_candidate = offsets(whole.candidates.tolist())
    listed = Requests(
        ids=whole.ids,
        arrival=frozen(whole.arrival),
        lifetime=frozen(whole.lifetime),
        node_names=whole.names,
        first_node=offsets(map(len, whole.names)),
        demand=_amounts(whole.demand),
        first_candidate=first_candidate,
        candidate_pool=_in_order(whole.sites, first_candidate),
        first_link=offsets(whole.links.tolist()),
        ends=_each_once(whole.ends, whole.links),
        bandwidth=_amounts(whole.bandwidth),
    )
    times = instants(whole.arrival)
    return listed.take(np.argsort(times, kind="stable")) if (np.diff(times) < 0).any() else listed


def _decode(raws: list[Any], site_index: Mapping[str, int]) -> _Batch:
    raw = b"[" + b",".join(raws) + b"]"
    requests = msgspec.json.decode(raw, type=list[_Request])
    nodes = [node for request in requests for node in request.nodes]
    links = [link for request in requests for link in request.links]
    insist(raw.count(b'":') == 5 * len(requests) + 3 * (len(nodes) + len(links)))  # no field twice
    indexed = [_indexed(tuple([node.id for node in request.nodes])) for request in requests]
    pairs = [(request.links, index) for request, (_, index) in zip(requests, indexed, strict=True)]
    sources = numbers([index[link.source] for links, index in pairs for link in links])
    targets = numbers([index[link.target] for links, index in pairs for link in links])
    sites = chain.from_iterable([node.candidates for node in nodes])
    return _Batch(
        ids=[request.id for request in requests],
        arrival=np.array([request.arrival for request in requests], np.float64),
        lifetime=np.array([request.lifetime for request in requests], np.float64),
        names=[names for names, _ in indexed],
        demand=np.array([node.demand for node in nodes], np.float64),
        candidates=numbers([len(node.candidates) for node in nodes]),
        sites=numbers(map(site_index.__getitem__, sites)),
        links=numbers([len(request.links) for request in requests]),
        ends=np.column_stack([sources, targets]),
        bandwidth=np.array([link.bandwidth for link in links], np.float64),
    )


def _joined(parts: tuple[Any, ...]) -> Any:
    return list(chain(*parts)) if isinstance(parts[0], list) else np.concatenate(parts)


@lru_cache(maxsize=64)
def _indexed(names: tuple[str, ...]) -> tuple[tuple[str, ...], dict[str, int]]:
    """One tuple for all the requests whose nodes have these `names`, and each node's number."""
    insist(len(set(names)) == len(names))
    return names, {name: number for number, name in enumerate(names)}


def _amounts(sizes: Floats) -> Ints:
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


def _each_once(ends: Ints, counts: Ints) -> Ints:
    """`ends`, if no request has a loop or a link twice. `counts` is of each request's links."""
    sources, targets = ends.T
    insist((sources != targets).all())
    keys = np.repeat(np.arange(len(counts)), counts)
    for end in (np.minimum(sources, targets), np.maximum(sources, targets)):
        keys = keys * MAX_VIRTUAL_NODES + end
    insist(np.diff(np.sort(keys, kind="stable")).all())
    return frozen(ends)
