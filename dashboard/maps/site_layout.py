"""Where switches, facilities and names go, so that a map stays recognisable and readable.

Units are pixels on a 1366×768 screen, for a substrate of 50 sites.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dashboard.maps.stylesheet import FACILITY_SIZE, LABEL_SIZE
from lcsvne.model.geometry import completed_positions
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Substrate

_CANVAS = np.array([650.0, 490.0])
MOST_STRETCH = 1.75  # how far one axis may be stretched to fill the canvas
_SPACING = 56.0  # between switches, where there is room
_WIDE_SPACING = 72.0  # on a map that is read by zooming in
_REACH = 22.0  # from a switch to its facility
_CELL = 4.0
# The ways to place a facility: twelve directions, with the name below or above.
_ANGLES = np.tile(np.linspace(0, 2 * math.pi, 12, endpoint=False), 2)
_AROUND = _REACH * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_SIDE = np.repeat([1, -1], 12)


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
    options, costs = _options(switches, substrate.labels, _Ink(switches, substrate.ends))
    boxes = np.repeat(_box(switches, 7, 7)[:, None], 3, axis=1)  # switch, facility, name
    across, down = switches.T.copy()
    best = np.zeros(substrate.size, int)
    rounds = 3 if substrate.size <= 200 else 1  # each sees where the others went in the last
    for _ in range(rounds):
        for site, (x, y) in enumerate(switches.tolist()):
            boxes[site, 1:] = x, y, x, y
            near = boxes[(np.abs(across - x) < 170) & (np.abs(down - y) < 170)].reshape(-1, 4)
            best[site] = (_covered(options[site], near) + costs[site]).argmin()
            boxes[site, 1:] = options[site, best[site]]
    return [
        Spot(switch, switch + _AROUND[way], bool(_SIDE[way] < 0))
        for switch, way in zip(switches, best, strict=True)
    ]


class _Ink:
    """How much of the links lies in any box, from a summed-area table."""

    def __init__(self, switches: Floats, ends: Ints) -> None:
        self._origin, self.middle = switches.min(axis=0), switches.mean(axis=0)
        self._last = (np.ptp(switches, axis=0) // _CELL).astype(int) + 1
        ink = np.zeros(self._last + 1)
        for start, end in switches[ends]:
            count = max(2, int(math.dist(start, end) / _CELL))
            points = start + np.arange(count)[:, None] * ((end - start) / (count - 1))
            ink[tuple(np.maximum(self._cell(points), 1).T)] += 1
        self._sums = ink.cumsum(axis=0).cumsum(axis=1)

    def _cell(self, points: Floats) -> Ints:
        return ((points - self._origin) / _CELL).round().astype(np.int64).clip(0, self._last)

    def within(self, boxes: Floats) -> Floats:
        left, top = np.moveaxis(self._cell(boxes[..., :2]), -1, 0)
        right, bottom = np.moveaxis(self._cell(boxes[..., 2:]), -1, 0)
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
    return points * np.minimum(scale, MOST_STRETCH * scale.min()) if span.any() else points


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


def _options(switches: Floats, names: Sequence[str], wires: _Ink) -> tuple[Floats, Floats]:
    """For each site and way: the boxes of its facility and name, and the cost of links crossed."""
    centres, radius = switches[:, None] + _AROUND, FACILITY_SIZE / 2 + 2
    plates = centres + np.outer(_SIDE, [0, radius + LABEL_SIZE / 2])
    half = np.array([[[0.27 * LABEL_SIZE * len(name) + 5, 8]] for name in names])
    facility, name = _box(centres, radius, radius), np.dstack([plates - half, plates + half])
    outward = np.linalg.norm(plates - wires.middle, axis=2)  # settles ties
    costs = 13 * wires.within(facility) + 5 * wires.within(name) - 0.05 * outward
    return np.stack([facility, name], axis=2), costs


def _covered(options: Floats, boxes: Floats) -> Floats:
    """The area of `boxes` that each option covers."""
    own, other = options.reshape(-1, 4).T[:, :, None], boxes.T
    wide = np.minimum(own[2], other[2]) - np.maximum(own[0], other[0])
    high = np.minimum(own[3], other[3]) - np.maximum(own[1], other[1])
    return (np.maximum(wide, 0) * np.maximum(high, 0)).reshape(len(options), -1).sum(axis=1)
