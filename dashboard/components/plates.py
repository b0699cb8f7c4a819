"""Turns the plates of highlighted facilities to the side where they cover the least."""

import numpy as np

from dashboard.components.picture import Base, Picture

_SIDES = ("above", "below", "leftward", "rightward")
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
    half = np.array(
        [[_HALF_LETTER * len(marked[name]["label"]) + 3, _HALF_HEIGHT] for name in names]
    )
    steps = np.array([[0, -1], [0, 1], [-1, 0], [1, 0]])
    options = centres[plated, None] + steps * (half[:, None] + _RADIUS + 2)  # plate by side

    def covered(plate: int, others: np.ndarray, reach: np.ndarray) -> np.ndarray:
        overlap = half[plate] + reach - np.abs(options[plate, :, None] - others)
        return np.minimum(overlap, 2 * np.minimum(half[plate], reach)).clip(0).prod(axis=2)

    importance, reach = np.ones(len(nodes)), np.full((len(nodes), 2), 7.0)
    importance[plated], reach[plated] = 4, _RADIUS
    low, high = centres.min(axis=0) - _MARGIN, centres.max(axis=0) + _MARGIN
    outside = np.maximum(low - options + half[:, None], options + half[:, None] - high).clip(0)
    side = np.array([nodes[n]["classes"].endswith("below") for n in plated], int)
    fixed = [covered(plate, centres, reach) @ importance for plate in range(len(names))]
    # Its usual side is free of other names, so a plate leaves it only for a good reason.
    costs = fixed + 60 * outside.sum(axis=2) + 200 * (np.arange(len(_SIDES)) != side[:, None])
    for plate in [*range(len(names))] * 2:
        others = np.arange(len(names)) != plate
        clash = covered(plate, options[others, side[others]], half[others]).sum(axis=1)
        side[plate] = (costs[plate] + 8 * clash).argmin()
    for name, chosen in zip(names, side.tolist(), strict=True):
        picture.mark(name, f"plate-{_SIDES[chosen]}")
