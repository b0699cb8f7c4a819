"""The room that is left on a map, for placing things where they cover the least."""

import numpy as np

from lcsvne.drawing.camera import Viewport
from lcsvne.model.numbers import Flags, Floats

_CELL = 3.0
_LONGEST_LINE = 800  # cells; one that is longer runs mostly out of view, and is sampled thinly


def boxes_around(centres: Floats, halves: Floats) -> Floats:
    """Boxes as (left, top, right, bottom), from their middles and their half sizes."""
    return np.concatenate([centres - halves, centres + halves], axis=-1)


class Ink:
    """How much of some lines and spots lies in any box, from a summed-area table."""

    def __init__(self, viewport: Viewport) -> None:
        self._last = (np.array(viewport[:2]) // _CELL).astype(int) + 1
        self._cells = np.zeros(self._last + 1, np.int32)
        self._sums: np.ndarray | None = None

    def add_spots(self, points: Floats, amount: int = 1) -> None:
        cells = (points // _CELL).astype(int) + 1
        inside = ((cells > 0) & (cells <= self._last)).all(axis=1)
        np.add.at(self._cells, tuple(cells[inside].T), amount)
        self._sums = None

    def add_lines(self, starts: Floats, stops: Floats, amount: int = 1) -> None:
        steps = stops - starts
        counts = np.clip(np.hypot(*steps.T) // _CELL, 1, _LONGEST_LINE).astype(int)
        line = np.repeat(np.arange(len(counts)), counts)
        along = (np.arange(len(line)) - (counts.cumsum() - counts)[line] + 0.5) / counts[line]
        self.add_spots(starts[line] + steps[line] * along[:, None], amount)

    def within(self, boxes: Floats) -> np.ndarray:
        if self._sums is None:
            self._sums = self._cells.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
        near = np.rint(boxes[..., :2] / _CELL).astype(int).clip(0, self._last)
        far = np.rint(boxes[..., 2:] / _CELL).astype(int).clip(0, self._last)
        left, top, right, bottom = near[..., 0], near[..., 1], far[..., 0], far[..., 1]
        sums = self._sums
        return sums[right, bottom] - sums[left, bottom] - sums[right, top] + sums[left, top]


class Space:
    """Boxes that are taken may never be overlapped. Ink may, at a cost."""

    def __init__(self, viewport: Viewport) -> None:
        self.viewport = viewport
        self.faint = Ink(viewport)  # the links
        self.strong = Ink(viewport)  # the sites, and the subject's lines
        self._taken = np.array(viewport.covered, float).reshape(-1, 4)

    def take(self, box: Floats) -> None:
        self._taken = np.vstack([self._taken, box])

    def is_free(self, boxes: Floats) -> Flags:
        """For each of a row of boxes: whether it overlaps nothing that is taken."""
        ours, taken = boxes[:, None], self._taken
        overlaps = (ours[..., :2] < taken[:, 2:]) & (ours[..., 2:] > taken[:, :2])
        return np.count_nonzero(overlaps[..., 0] & overlaps[..., 1], axis=1) == 0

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
        if np.isinf(costs[best]):
            return None
        self.take(boxes[best])
        return best
