"""Where a substrate's sites lie on its map."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from lcsvne.drawing.outlines import outlines
from lcsvne.drawing.projection import USUAL_SIZE, Projection
from lcsvne.model.geometry import completed_positions
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Substrate

_CLOSEST = 24.0  # plane units between sites on a real map, or on one that is being edited
_CLOSEST_ON_A_PLANE = 58.0  # there, nobody knows where a site belongs
_DETOURS = np.exp(1j * np.radians([0, 50, -50, 100, -100]))  # for a nudge that would cross a line


@dataclass(frozen=True, eq=False)
class Atlas:
    projection: Projection
    points: Floats  # per site: where it really is
    nudges: Floats  # per site: how far it is moved, to part it from those too close
    spacing: float  # the usual distance from a site to its nearest neighbour
    open_sides: Floats  # per site: the angle that is furthest from all its links

    def places(self, scale: float) -> Floats:
        """Where sites are drawn at a zoom. Zooming in parts them, so the nudges shrink."""
        return self.points + self.nudges / max(scale, 1)


@dataclass(frozen=True)
class _Shape:
    """A substrate as a cache key that ignores capacities: another seed needs no new atlas."""

    key: tuple[bytes, bytes, bool]
    substrate: Substrate = field(compare=False)


def atlas_of(substrate: Substrate, projection: Projection | None = None) -> Atlas:
    """Lay the sites out. With a `projection` given, as in an editor, they are barely nudged."""
    key = substrate.positions.tobytes(), substrate.ends.tobytes(), substrate.geographic
    return _atlas(_Shape(key, substrate), projection)


@lru_cache(maxsize=64)
def _atlas(shape: _Shape, given: Projection | None) -> Atlas:
    substrate = shape.substrate
    projection = given or Projection.fitting(substrate)
    points = projection.forward(completed_positions(substrate))
    closest = _CLOSEST if substrate.geographic or given else _CLOSEST_ON_A_PLANE
    room_each = math.sqrt(USUAL_SIZE.prod() / substrate.size)
    spots = points @ [1, 1j]
    nudges = _parting(spots, min(closest, 0.6 * room_each))
    if substrate.geographic:
        nudges = _within_borders(spots, nudges, projection)
    apart = distances(spots + nudges)
    spacing = float(np.median(apart.min(axis=1))) if substrate.size > 1 else USUAL_SIZE[1]
    sides = _open_sides(spots + nudges, substrate.ends)
    return Atlas(projection, points, np.column_stack([nudges.real, nudges.imag]), spacing, sides)


# Below, a point is a complex number.


def distances(spots: np.ndarray) -> Floats:
    """Between each two spots; infinite from one to itself."""
    apart = np.abs(spots[:, None] - spots)
    np.fill_diagonal(apart, np.inf)
    return apart


def _parting(spots: np.ndarray, closest: float) -> np.ndarray:
    """Nudges that push apart the sites which are nearer than `closest`, and no others."""
    one, other = np.triu(distances(spots) < 2 * closest).nonzero()
    nudges = 1e-3 * np.exp(2.4j * np.arange(len(spots)))  # parts sites at the very same place
    for _ in range(40 if len(one) < 50_000 else 4):
        moved = spots + nudges
        apart = moved[one] - moved[other]
        distance = np.maximum(np.abs(apart), 1e-9)
        push = 0.3 * apart / distance * np.maximum(closest - distance, 0)
        np.add.at(nudges, one, push)
        np.add.at(nudges, other, -push)
        nudges *= np.minimum(1, 0.75 * closest / np.maximum(np.abs(nudges), 1e-9))
    return np.where(np.abs(nudges) > 0.01, nudges, 0)


def _within_borders(spots: np.ndarray, nudges: np.ndarray, projection: Projection) -> np.ndarray:
    """Turn or drop each nudge that would carry its site over a coast or a border."""
    found = outlines(projection)
    lines = [line @ [1, 1j] for line in found.land + found.borders]
    if not lines:
        return nudges
    starts = np.concatenate([line[:-1] for line in lines])
    steps = np.concatenate([np.diff(line) for line in lines])
    low = spots.real.min() - _CLOSEST, spots.imag.min() - _CLOSEST
    high = spots.real.max() + _CLOSEST, spots.imag.max() + _CLOSEST
    beyond = np.hypot(
        starts.real - starts.real.clip(low[0], high[0]),
        starts.imag - starts.imag.clip(low[1], high[1]),
    )
    around = beyond <= np.abs(steps)
    starts, steps = starts[around], steps[around]
    lengths = np.abs(steps)
    kept = nudges.copy()
    for site in np.flatnonzero(nudges).tolist():
        offsets = starts - spots[site]
        near = np.abs(offsets) <= lengths + abs(nudges[site])
        if near.any():
            tries = nudges[site] * _DETOURS
            clear = tries[~_crossing(tries, offsets[near], steps[near])]
            kept[site] = clear[0] if len(clear) else 0
    return kept


def _crossing(ways: np.ndarray, starts: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Flag each vector from the origin that meets any of the segments."""
    turned = ways.conj()[:, None]
    straddles = (turned * starts).imag * (turned * (starts + steps)).imag <= 0
    reaches = (steps.conj() * -starts).imag * (steps.conj() * (ways[:, None] - starts)).imag <= 0
    return (straddles & reaches).any(axis=1)


def _open_sides(spots: np.ndarray, ends: Ints) -> Floats:
    """The middle of the widest angle between each site's links; upward if it has none."""
    angles: list[list[float]] = [[] for _ in spots]
    both_ways = np.vstack([ends, ends[:, ::-1]])
    directions = np.angle(spots[both_ways[:, 1]] - spots[both_ways[:, 0]])
    for site, angle in zip(both_ways[:, 0].tolist(), directions.tolist(), strict=True):
        angles[site].append(angle)
    sides = []
    for around in map(sorted, angles):
        around = around or [math.pi / 2]
        following = [*around[1:], around[0] + math.tau]
        start, stop = max(zip(around, following, strict=True), key=lambda gap: gap[1] - gap[0])
        sides.append((start + stop) / 2)
    return np.array(sides)
