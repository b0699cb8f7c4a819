"""Where switches, facilities and names go, so that a map stays recognisable and readable.

Units are pixels on a 1366×768 screen, for a substrate of 50 sites.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dashboard.components.stylesheet import FACILITY_SIZE, LABEL_SIZE
from lcsvne.model.geometry import completed_positions
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Substrate

_CANVAS = np.array([650.0, 490.0])
_STRETCH = 1.75  # how far one axis may be stretched to fill the canvas
_SPACING = 56.0  # between switches, where there is room
_WIDE_SPACING = 72.0  # on a map that is read by zooming in
_REACH = 22.0  # from a switch to its facility
_CELL = 4.0
_ANGLES = np.linspace(0, 2 * math.pi, 12, endpoint=False)


class Spot(NamedTuple):
    switch: Floats
    facility: Floats
    name_above: bool


def place_sites(substrate: Substrate) -> list[Spot]:
    return _placed(_Map(substrate))


class _Map:
    """A substrate without its capacities: another seed or load needs no new layout."""

    def __init__(self, substrate: Substrate) -> None:
        self.substrate = substrate
        shape = substrate.positions.tobytes(), substrate.ends.tobytes()
        self._key = substrate.labels, substrate.geographic, shape

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Map) and self._key == other._key


@lru_cache(maxsize=64)
def _placed(drawn: _Map) -> list[Spot]:
    substrate = drawn.substrate
    switches = _spread(_projected(substrate), _SPACING if substrate.size <= 100 else _WIDE_SPACING)
    wires = _Ink(switches, substrate.ends)
    boxes = np.repeat(_box(switches, 7, 7)[:, None], 3, axis=1)  # switch, facility, name
    spots = {}
    rounds = 3 if substrate.size <= 200 else 1  # each sees where the others went in the last
    for _ in range(rounds):
        for site, switch in enumerate(switches):
            boxes[site, 1:] = np.tile(switch, 2)
            near = boxes[np.abs(switches - switch).max(axis=1) < 170].reshape(-1, 4)
            spots[site], boxes[site, 1:] = _best_spot(switch, substrate.labels[site], near, wires)
    return list(spots.values())


class _Ink:
    """How much of the links lies in any box, from a summed-area table."""

    def __init__(self, switches: Floats, ends: Ints) -> None:
        self._origin, self.middle = switches.min(axis=0), switches.mean(axis=0)
        self._last = (np.ptp(switches, axis=0) // _CELL).astype(int) + 1
        ink = np.zeros(self._last + 1)
        for start, end in switches[ends]:
            points = np.linspace(start, end, max(2, int(math.dist(start, end) / _CELL)))
            ink[tuple(np.maximum(self._cell(points), 1).T)] += 1
        self._sums = ink.cumsum(axis=0).cumsum(axis=1)

    def _cell(self, points: Floats) -> Ints:
        return ((points - self._origin) / _CELL).round().astype(np.int64).clip(0, self._last)

    def within(self, boxes: Floats) -> Floats:
        (left, top), (right, bottom) = self._cell(boxes[:, :2]).T, self._cell(boxes[:, 2:]).T
        sums = self._sums
        return sums[right, bottom] - sums[left, bottom] - sums[right, top] + sums[left, top]


def _projected(substrate: Substrate) -> Floats:
    across, up = completed_positions(substrate).T
    if substrate.geographic:
        across = (
            (across - western_edge(across, substrate.ends))
            % 360
            * math.cos(math.radians(up.mean()))
        )
    points = np.column_stack([_close_gaps(across), _close_gaps(-up)])
    span = np.ptp(points, axis=0)
    room = _CANVAS * (substrate.size / 50) ** (0.65 if substrate.size > 50 else 0.17)
    scale = np.divide(room, span, out=np.full(2, np.inf), where=span > 0)
    return points * np.minimum(scale, _STRETCH * scale.min()) if span.any() else points


def western_edge(longitudes: Floats, ends: Ints) -> float:
    """Where to cut the globe open, so that few links run the whole way across the map."""
    cuts = np.unique(longitudes)
    gaps = np.diff(cuts, prepend=cuts[-1] - 360)
    cuts, gaps = (values[np.argsort(-gaps, kind="stable")[:20]] for values in (cuts, gaps))
    shifted = (longitudes - cuts[:, None]) % 360
    lengths = np.abs(shifted[:, ends[:, 0]] - shifted[:, ends[:, 1]]).sum(axis=1)
    best = lengths.round(6).argmin()
    return float((cuts[best] - gaps[best] / 2 + 360) % 360 - 360)


def _close_gaps(values: Floats) -> Floats:
    """Bring far outliers closer, such as New York on a map of Europe."""
    order = np.argsort(values, kind="stable")
    gaps = np.diff(values[order])
    if len(values) >= 15 and (middle := np.ptp(np.percentile(values, [10, 90]))):
        gaps = np.minimum(gaps, middle / 4)
    closed = np.empty(len(values))
    closed[order] = np.concatenate([[0], gaps.cumsum()])
    return closed


def _spread(points: Floats, spacing: float) -> Floats:
    """Push apart the sites that lie too close, and leave the others where they are."""
    turn = np.arange(len(points)) * 2.4  # separates sites at the very same place
    spots = points @ [1, 1j] + 0.01 * np.exp(1j * turn)
    for number in range(60):
        if number % 6 == 0 or len(spots) <= 200:  # far pairs stay far for a while
            one, other = np.triu(np.abs(spots[:, None] - spots) < 2 * spacing, 1).nonzero()
        apart = spots[one] - spots[other]
        distance = np.maximum(np.abs(apart), 1e-9)
        push = 0.3 * apart / distance * np.maximum(spacing - distance, 0)
        np.add.at(spots, one, push)
        np.add.at(spots, other, -push)
    return np.column_stack([spots.real, spots.imag])


def _box(centre: Floats, half_width: float, half_height: float) -> Floats:
    half = np.array([half_width, half_height])
    return np.concatenate([centre - half, centre + half], axis=-1)


def _best_spot(switch: Floats, name: str, boxes: Floats, wires: _Ink) -> tuple[Spot, Floats]:
    """Of all directions, with the name above or below, the one that covers the least."""
    around = switch + _REACH * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
    centres, side = np.vstack([around, around]), np.repeat([1, -1], len(around))
    radius = FACILITY_SIZE / 2 + 2
    names = centres + np.outer(side, [0, radius + LABEL_SIZE / 2])
    half_name = 0.27 * LABEL_SIZE * len(name) + 5
    options = np.stack([_box(centres, radius, radius), _box(names, half_name, 8)], axis=1)
    low, high = options[:, :, None, :2], options[:, :, None, 2:]
    covered = (np.minimum(high, boxes[:, 2:]) - np.maximum(low, boxes[:, :2])).clip(0).prod(axis=3)
    crossed = 13 * wires.within(options[:, 0]) + 5 * wires.within(options[:, 1])
    outward = np.linalg.norm(names - wires.middle, axis=1)  # settles ties
    best = int((covered.sum(axis=(1, 2)) + crossed - 0.05 * outward).argmin())
    return Spot(switch, centres[best], bool(side[best] < 0)), options[best]
