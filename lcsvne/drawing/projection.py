"""From a substrate's own coordinates to the flat plane of its map, and back.

On the plane x runs right and y down, in units that make the network about 840 by 560.
"""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from lcsvne.model.geometry import completed_positions
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Substrate

USUAL_SIZE = np.array([840.0, 560.0])
_WIDEST_REGION = 32.0  # degrees from the middle; a wider network gets a map of the world
_NARROWEST_REGION = 0.002  # degrees across, for sites that are all in one place

_Coordinate = Annotated[float, Field(ge=-1e18, le=1e18)]


@dataclass(frozen=True)
class Projection:
    """Maps a substrate's coordinates to the plane.

    `region` is Lambert's azimuthal equal-area projection, and `world` is Kavrayskiy VII.
    """

    kind: Literal["flat", "region", "world"]
    across: _Coordinate  # the x or longitude in the middle
    up: _Coordinate  # the y or latitude in the middle
    scale: Annotated[float, Field(gt=1e-20, lt=1e20)] = 1.0  # plane units per unit or degree

    @classmethod
    def fitting(cls, substrate: Substrate) -> "Projection":
        positions = completed_positions(substrate)
        across, up = ((positions.min(axis=0) + positions.max(axis=0)) / 2).tolist()
        projection = cls("flat", across, up)
        if substrate.geographic:
            projection = cls("region", _middle_longitude(positions[:, 0], substrate.ends), up)
            if np.hypot(*projection.forward(positions).T).max() > _WIDEST_REGION:
                projection = replace(projection, kind="world")
        span = np.ptp(projection.forward(positions), axis=0)
        if not span.any():
            return replace(projection, scale=100.0 if substrate.geographic else 1.0)
        fullness = max((span / USUAL_SIZE).max(), 1e-15)
        if substrate.geographic:
            fullness = max(fullness, _NARROWEST_REGION / USUAL_SIZE[0])
        return replace(projection, scale=float(max(1 / fullness, 1e-15)))

    def forward(self, positions: Floats) -> Floats:
        """Project rows of (x, y) or (longitude, latitude)."""
        east = positions[:, 0] - self.across
        if self.kind != "flat":
            east = (east + 180) % 360 - 180
        return self.forward_from_middle(east, positions[:, 1])

    def forward_from_middle(self, east: Floats, up: Floats) -> Floats:
        """Project points whose first coordinate is counted from the middle already."""
        if self.kind == "flat":
            x, y = east, up - self.up
        elif self.kind == "world":
            x, y = east * _world_width(up), up - self.up
        else:
            x, y = _azimuthal(np.radians(east), np.radians(up), math.radians(self.up))
        return np.column_stack([x, -y]) * self.scale

    def inverse(self, x: float, y: float) -> tuple[float, float]:
        """The coordinates of a point on the plane. One beyond the globe comes to its edge."""
        east, north = x / self.scale, -y / self.scale
        if self.kind == "flat":
            return self.across + east, self.up + north
        if self.kind == "world":
            latitude = min(max(self.up + north, -90), 90)
            east = min(max(east / _world_width(np.array([latitude])).item(), -180), 180)
        else:
            east, latitude = _azimuthal_inverse(east, north, math.radians(self.up))
        return (self.across + east + 180) % 360 - 180, latitude


def _world_width(latitudes: Floats) -> Floats:
    """How wide a degree of longitude is drawn, against one of latitude."""
    return 1.5 * np.sqrt(1 / 3 - (latitudes / 180) ** 2)


def _azimuthal(east: Floats, latitude: Floats, middle: float) -> tuple[Floats, Floats]:
    """From radians to degrees east and north of the middle."""
    towards = np.cos(latitude) * np.cos(east)
    nearness = math.sin(middle) * np.sin(latitude) + math.cos(middle) * towards
    stretch = np.degrees(np.sqrt(2 / np.maximum(1 + nearness, 1e-9)))
    north = math.cos(middle) * np.sin(latitude) - math.sin(middle) * towards
    return stretch * np.cos(latitude) * np.sin(east), stretch * north


def _azimuthal_inverse(east: float, north: float, middle: float) -> tuple[float, float]:
    """From degrees east and north of the middle to longitude from the middle, and latitude."""
    arc = 2 * math.asin(min(math.radians(math.hypot(east, north)) / 2, 1))
    bearing = math.atan2(east, north)
    northward = math.sin(arc) * math.cos(bearing)
    height = math.cos(arc) * math.sin(middle) + northward * math.cos(middle)
    towards = math.cos(arc) * math.cos(middle) - northward * math.sin(middle)
    longitude = math.atan2(math.sin(arc) * math.sin(bearing), towards)
    return math.degrees(longitude), math.degrees(math.asin(min(max(height, -1), 1)))


def _middle_longitude(longitudes: Floats, ends: Ints) -> float:
    """Cut the globe open in the gap that the fewest links cross; the middle is opposite it."""
    edges = np.unique(longitudes % 360)
    gaps = np.diff(edges, prepend=edges[-1] - 360)
    widest = np.argsort(-gaps, kind="stable")[:20]
    cuts = edges[widest] - gaps[widest] / 2
    from_cut = (longitudes - cuts[:, None]) % 360
    link_lengths = np.abs(from_cut[:, ends[:, 0]] - from_cut[:, ends[:, 1]]).sum(axis=1)
    return float(cuts[link_lengths.round(6).argmin()] % 360 - 180)
