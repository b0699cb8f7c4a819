"""Turns plates and names to the side of their node where they cover the least."""

from collections.abc import Sequence

import numpy as np

from dashboard.maps.picture import Base, Picture
from lcsvne.model.numbers import Floats, Ints

_SIDES = ("above", "below", "leftward", "rightward")
_STEPS = np.array([[0, -1], [0, 1], [-1, 0], [1, 0]])
_MARGIN = np.array([45, 34])  # around the fitted graph
_RADIUS, _HALF_HEIGHT, _HALF_LETTER = 13.0, 9.5, 3.6


def arrange_plates(picture: Picture, base: Base) -> None:
    marked = {
        name: mark for name, mark in picture.marks.items() if "placed" in mark.get("classes", "")
    }
    nodes = [element for element in base.elements if "position" in element]
    plated = [n for n, element in enumerate(nodes) if element["data"]["id"] in marked]
    if not plated:
        return
    names = [nodes[n]["data"]["id"] for n in plated]
    centres = np.array([[*element["position"].values()] for element in nodes])
    plates = _Plates(centres[plated], [marked[name]["label"] for name in names])
    importance, reach = np.ones(len(nodes)), np.full((len(nodes), 2), 7.0)
    importance[plated], reach[plated] = 4, _RADIUS
    side = np.array([nodes[n]["classes"].endswith("below") for n in plated], int)
    # Its usual side is free of other names, so a plate leaves it only for a good reason.
    moving = 200 * (np.arange(len(_SIDES)) != side[:, None])
    costs = plates.costs(centres, reach, importance) + moving
    for name, chosen in zip(names, plates.settle(costs, side), strict=True):
        picture.mark(name, f"plate-{chosen}")


def name_sides(centres: Floats, names: Sequence[str], ends: Ints) -> list[str]:
    """A side for each name on a map whose links have a number at their middle."""
    plates, counts = _Plates(centres, names), [len(centres), len(ends)]
    things = np.vstack([centres, centres[ends].mean(axis=1)])
    reach = np.repeat([[11.0, 11.0], [9.0, 6.0]], counts, axis=0)
    costs = plates.costs(things, reach, np.repeat([8.0, 4.0], counts))
    below_first = np.array([10, 0, 20, 20])
    return plates.settle(costs + below_first, np.ones(len(names), int))


class _Plates:
    def __init__(self, centres: Floats, labels: Sequence[str]) -> None:
        self._half = np.array([[_HALF_LETTER * len(label) + 3, _HALF_HEIGHT] for label in labels])
        self._options = centres[:, None] + _STEPS * (self._half[:, None] + _RADIUS + 2)

    def costs(self, things: Floats, reach: Floats, importance: Floats) -> Floats:
        """By plate and side: what it covers of `things`, and how far it leaves the picture."""
        options, half = self._options, self._half[:, None]
        low, high = things.min(axis=0) - _MARGIN, things.max(axis=0) + _MARGIN
        outside = np.maximum(low - options + half, options + half - high).clip(0)
        covered = [self._covered(plate, things, reach) @ importance for plate in range(len(half))]
        return covered + 60 * outside.sum(axis=2)

    def settle(self, costs: Floats, side: Ints) -> list[str]:
        """From `side` on, each plate in turn takes its best side, given the others."""
        for plate in [*range(len(side))] * 2:
            others = np.arange(len(side)) != plate
            clash = self._covered(plate, self._options[others, side[others]], self._half[others])
            side[plate] = (costs[plate] + 8 * clash.sum(axis=1)).argmin()
        return [_SIDES[chosen] for chosen in side.tolist()]

    def _covered(self, plate: int, others: Floats, reach: Floats) -> Floats:
        half = self._half[plate]
        overlap = half + reach - np.abs(self._options[plate, :, None] - others)
        return np.minimum(overlap, 2 * np.minimum(half, reach)).clip(0).prod(axis=2)
