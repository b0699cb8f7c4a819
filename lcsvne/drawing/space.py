"""The room that is left on a map, for placing things where they cover the least."""

import numpy as np

from lcsvne.drawing.camera import Viewport
from lcsvne.model.numbers import Flags, Floats

_CELL = 4.0
_LONGEST_LINE = 800  # cells; one that is longer runs mostly out of view, and is sampled thinly


def boxes_around(centres: Floats, halves: Floats) -> Floats:
    """Boxes as (left, top, right, bottom), from their middles and their half sizes."""
    return np.concatenate([centres - halves, centres + halves], axis=-1)


class Ink:
    """How much of some lines and spots lies in any box, from a summed-area table.

    The table has a cell for each small square of the viewport, and a margin of one all around.
    """

    def __init__(self, viewport: Viewport) -> None:
        self._last = np.array([viewport.width, viewport.height]) // _CELL + 1
        self._cells = np.zeros(self._last.astype(int) + 2, np.int32)
        self._sums: np.ndarray | None = None

    def add_spots(self, spots: np.ndarray, amount: int = 1) -> None:
        """Add ink at `spots`, given as complex numbers. Those out of view land in the margin."""
        across = (spots.real / _CELL + 1).clip(0, self._last[0] + 1).astype(int)
        down = (spots.imag / _CELL + 1).clip(0, self._last[1] + 1).astype(int)
        np.add.at(self._cells.ravel(), across * self._cells.shape[1] + down, np.int32(amount))
        self._sums = None

    def add_lines(self, starts: Floats, stops: Floats, amount: int = 1) -> None:
        first, steps = starts @ [1, 1j], (stops - starts) @ [1, 1j]
        counts = (np.abs(steps) / _CELL).clip(1, _LONGEST_LINE).astype(int)
        along = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts) + 0.5
        self.add_spots(first.repeat(counts) + (steps / counts).repeat(counts) * along, amount)

    def within(self, boxes: Floats) -> np.ndarray:
        if self._sums is None:
            self._sums = self._cells.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
        edges = np.minimum(np.maximum(boxes / _CELL + 0.5, 0), np.tile(self._last, 2)).astype(int)
        left, top, right, bottom = (edges[..., side] for side in range(4))
        sums = self._sums
        return sums[right, bottom] - sums[left, bottom] - sums[right, top] + sums[left, top]


class Space:
    """The room on a map: taken boxes, which nothing may overlap, and ink, which costs to cover."""

    def __init__(self, viewport: Viewport) -> None:
        self.viewport = viewport
        self.faint = Ink(viewport)  # the links
        self.strong = Ink(viewport)  # the sites, and the subject's lines
        self._taken = np.array(viewport.covered).reshape(-1, 4)

    def take(self, box: Floats) -> None:
        self._taken = np.vstack([self._taken, box])

    def is_free(self, boxes: Floats) -> Flags:
        """For each of a row of boxes: whether it overlaps nothing that is taken."""
        left, top, right, bottom = boxes.T[..., None]
        taken = self._taken.T
        overlaps = (left < taken[2]) & (right > taken[0]) & (top < taken[3]) & (bottom > taken[1])
        return overlaps.sum(axis=1) == 0

    def is_inside(self, boxes: Floats) -> Flags:
        inside = (boxes[..., :2] >= 2) & (boxes[..., 2:] <= np.array(self.viewport[:2]) - 2)
        return inside[..., 0] & inside[..., 1]

    def cost(self, boxes: Floats) -> Floats:
        """What covering each box would hide; infinite if it leaves the viewport."""
        hidden = self.faint.within(boxes) + 12.0 * self.strong.within(boxes)
        return np.where(self.is_inside(boxes), hidden, np.inf)

    def take_cheapest(self, boxes: Floats, costs: Floats) -> int | None:
        """Take the cheapest of a row of boxes that is free, and return its number."""
        costs = np.where(self.is_free(boxes), costs, np.inf)
        best = int(costs.argmin())
        if costs[best] == np.inf:
            return None
        self.take(boxes[best])
        return best
