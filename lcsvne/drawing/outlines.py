"""Coastlines and borders, from Natural Earth's 1:50m countries (public domain).

`scripts/outlines.py` makes the file. Nothing is fetched at run time.
"""

import json
import math
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lcsvne.drawing.projection import USUAL_SIZE, Projection
from lcsvne.model.numbers import Floats

FILE = Path(__file__).with_name("outlines.npz")
STEPS_PER_DEGREE = 100

_REACH = 2400.0  # plane units around the middle that get outlines
_FINE, _COARSE = 0.7, 5.0  # plane units between points: near the network, and far from it


class Outlines(NamedTuple):
    """Land and borders, projected. Land is closed rings, to be filled by the even-odd rule."""

    land: list[Floats]
    borders: list[Floats]


@lru_cache(maxsize=16)
def outlines(projection: Projection) -> Outlines:
    """The land and the borders around a projection's middle; none if it is flat."""
    if projection.kind == "flat":
        return Outlines([], [])
    low, high = _window(projection)
    land, borders = [], []
    for ring in _near("land", projection, low, high):
        # Pressed into the window, a ring still encloses what it did inside it.
        land.append(_thinned(projection.forward_from_middle(*ring.clip(low, high).T)))
    for line in _near("borders", projection, low, high):
        inside = np.asarray(((line >= low) & (line <= high)).all(axis=1))
        stretches = np.split(line, np.flatnonzero(np.diff(inside)) + 1)
        for stretch in stretches[0 if inside[0] else 1 :: 2]:
            borders.append(_thinned(projection.forward_from_middle(*stretch.T)))
    return Outlines([r for r in land if len(r) > 3], [b for b in borders if len(b) > 1])


def svg_path(lines: list[Floats]) -> str:
    steps = (np.diff(line.round(1), axis=0, prepend=0).round(1).ravel().tolist() for line in lines)
    return "".join(
        f"M{x} {y}l{json.dumps(rest, separators=(' ', ''))[1:-1]}" for x, y, *rest in steps
    )


def _window(projection: Projection) -> tuple[Floats, Floats]:
    """Two corners, as degrees east of the middle and latitude."""
    degrees = _REACH / projection.scale
    if projection.kind == "world":
        return np.array([-180.0, -90.0]), np.array([180.0, 90.0])
    south, north = max(projection.up - degrees, -90), min(projection.up + degrees, 90)
    narrowing = max(math.cos(math.radians(projection.up)), 0.05)
    # The point opposite the middle has no place on the plane, so it has to stay outside.
    is_polar = abs(projection.up) > 60
    east = min(degrees / narrowing, 180 if is_polar else 130)
    if is_polar:
        south, north = (max(south, 0), north) if projection.up > 0 else (south, min(north, 0))
    return np.array([-east, south]), np.array([east, north])


def _near(name: str, projection: Projection, low: Floats, high: Floats) -> Iterator[Floats]:
    """The lines that reach into the window, with longitudes counted from the middle."""
    lines, least, most = _stored(name)
    for turn in (-360, 0, 360):
        shift = np.array([turn - projection.across, 0])
        reaching = ((most + shift > low) & (least + shift < high)).all(axis=1)
        for number in np.flatnonzero(reaching).tolist():
            yield lines[number] + shift


@cache
def _stored(name: str) -> tuple[list[Floats], Floats, Floats]:
    """The file's lines in degrees, and the two corners of the box around each."""
    with np.load(FILE) as arrays:
        points = arrays[f"{name}_steps"].T.cumsum(axis=0) / STEPS_PER_DEGREE
        stops = arrays[f"{name}_lengths"].cumsum()
    starts = np.concatenate([[0], stops[:-1]])
    corners = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    return np.split(points, starts[1:]), *corners


def _thinned(line: Floats) -> Floats:
    """Leave out the points that share a cell of a grid with the one before."""
    is_near = (np.abs(line) < 0.85 * USUAL_SIZE).all(axis=1, keepdims=True)
    cells = line // np.where(is_near, _FINE, _COARSE)
    kept = np.ones(len(line), bool)
    kept[1:-1] = np.diff(cells[:-1], axis=0).any(axis=1)
    return line[kept]
