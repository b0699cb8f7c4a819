"""Changes to the requests that a design gives, of which those that stay are its customers."""

from collections.abc import Sequence
from typing import Any

from dashboard.state.design import Design
from dashboard.ui import typed
from lcsvne.errors import InputError
from lcsvne.model.embedding import Embedding
from lcsvne.model.numbers import instants
from lcsvne.model.request import Requests

ROLES = "working", "backup"  # the fields of a node that fix it


def name_of(request: Any) -> str:
    return str(request.get("label") or request["id"])


def stays(request: Any) -> bool:
    return request.get("lifetime") is None


def is_fixed(request: Any) -> bool:
    """Whether some node or backup has its place."""
    return any(node.get(role) for node in request["nodes"] for role in ROLES)


def customer_numbers(design: Design, run: Requests) -> dict[int, int]:
    """Each customer's number in the `run`, by its index in the design.

    Ids would not do: one that a random request has too gets another in the run.
    """
    indices = [index for index, request in enumerate(design.requests) if stays(request)]
    times = instants([design.requests[index].get("arrival") or 0 for index in indices])
    in_order = (indices[place] for place in times.argsort(kind="stable").tolist())
    return dict(zip(in_order, run.stay.nonzero()[0].tolist(), strict=True))


def put(requests: list[Any], new: Any) -> None:
    """Put a request in the place of the one with its id, or else add it.

    Customers that arrive together are placed in their order, so those with fixed parts go first.
    """
    index = next((n for n, old in enumerate(requests) if old["id"] == new["id"]), len(requests))
    old = requests[index : index + 1]
    if new.get("label") and new["label"] not in map(name_of, old):
        typed.name(new["label"], {name_of(other) for other in requests if other not in old})
    requests[index : index + 1] = [new]
    if stays(new) and not any(stays(each) and is_fixed(each) == is_fixed(new) for each in old):
        requests.sort(key=lambda request: not (stays(request) and is_fixed(request)))


def fixed_at(request: Any, embedding: object, sites: Sequence[str]) -> Any:
    """The request with each node, and each backup, fixed where the run has put it."""
    if not isinstance(embedding, Embedding):
        raise InputError(f"{name_of(request)} is blocked, so it runs nowhere yet")
    nodes = [dict(node) for node in request["nodes"]]
    for role, places in zip(ROLES, (embedding.working, embedding.backup), strict=True):
        for node, site in zip(nodes, places.tolist(), strict=False):
            node[role] = sites[site]
    return request | {"nodes": nodes}


def released(request: Any) -> Any:
    nodes = [{key: node[key] for key in node if key not in ROLES} for node in request["nodes"]]
    return request | {"nodes": nodes}


def release(node: Any, site: str) -> bool:
    """Let go of a node's places at `site`. Return whether it had any."""
    return bool([node.pop(role) for role in ROLES if node.get(role) == site])
