"""Between a site's own coordinates and the editor's canvas."""

import math
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from dashboard.maps.site_layout import MOST_STRETCH, western_edge
from lcsvne.model.geometry import completed_positions
from lcsvne.model.numbers import Floats
from lcsvne.model.substrate import Substrate

_Scale = Annotated[float, Field(gt=1e-20, lt=1e20)]


class Plane(BaseModel):
    """It stays the same from edit to edit, so that nothing jumps."""

    across: _Scale = 1  # pixels per unit
    up: _Scale = 1
    west: float | None = Field(None, ge=-360, le=360)  # where a map is cut open

    @classmethod
    def fitting(cls, substrate: Substrate) -> "Plane":
        positions = completed_positions(substrate)
        plane = cls()
        if substrate.geographic:
            narrowing = max(math.cos(math.radians(positions[:, 1].mean())), 0.1)
            plane = cls(across=narrowing, west=western_edge(positions[:, 0], substrate.ends))
        wide, high = np.ptp(plane.pixels(positions), axis=0)
        span = max(wide, high)
        scale = (
            float(np.clip(max(480, 112 * math.sqrt(substrate.size)) / span, 1e-15, 1e15))
            if span
            else 1
        )
        # Names run across, so a tall map is widened to the shape of the canvas.
        widened = substrate.geographic and wide
        stretch = np.clip(1.25 * high / wide, 1, MOST_STRETCH) if widened else 1
        return cls(across=float(plane.across * scale * stretch), up=scale, west=plane.west)

    def pixels(self, positions: Floats) -> Floats:
        across, up = positions.T
        if self.west is not None:
            across = (across - self.west) % 360 + self.west
        return np.column_stack([across * self.across, -up * self.up])

    def position(self, x: float, y: float) -> dict[str, float]:
        digits = max(math.ceil(math.log10(self.up)), 0)
        across, up = x / self.across, -y / self.up
        if self.west is None:
            return {"x": round(across, digits), "y": round(up, digits)}
        lon, lat = (across + 180) % 360 - 180, min(max(up, -90), 90)
        return {"lon": round(lon, digits), "lat": round(lat, digits)}
