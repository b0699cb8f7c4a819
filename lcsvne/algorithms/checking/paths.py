"""One path in an answer."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from lcsvne.errors import InputError
from lcsvne.formats.validation import shown
from lcsvne.model.substrate import SubstrateView


def checked_path(
    view: SubstrateView, link: Mapping[str, Any], role: str, start: int, goal: int
) -> list[int]:
    """Read one path, which must lead from `start` to `goal` over links and visit no site twice."""
    substrate = view.substrate
    names = link.get(role)
    subject = f"the {'new' if role == 'path' else role} path of {link['source']}–{link['target']}"
    if not isinstance(names, list | tuple) or not names:
        raise InputError(f"{subject} should be a list of sites, not {shown(names)}")
    path = [substrate.index.get(str(name), -1) for name in names]
    if (path[0], path[-1]) != (start, goal):
        raise InputError(
            f"{subject} runs from {names[0]} to {names[-1]}, "
            f"not from {substrate.ids[start]} to {substrate.ids[goal]}"
        )
    for hop, shown_as in zip(pairwise(path), pairwise(names), strict=True):
        try:
            [taken] = substrate.links_on(list(hop))
        except KeyError:
            raise InputError(
                f"{subject} uses {shown_as[0]}–{shown_as[1]}, which is no link"
            ) from None
        if substrate.link_resource(taken) in view.down:
            raise InputError(f"{subject} uses {shown_as[0]}–{shown_as[1]}, which is down")
    if len(set(path)) < len(path):
        raise InputError(f"{subject} visits a site twice")
    return path
