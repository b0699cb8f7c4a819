"""From a point on the editor's map to a site's own coordinates."""

import math

from lcsvne.drawing.projection import Projection


def position_at(projection: Projection, x: float, y: float) -> dict[str, float]:
    """The coordinates of a point on the map, with as many digits as a click can tell apart."""
    digits = max(math.ceil(math.log10(projection.scale)) + 1, 0)
    axes = ("x", "y") if projection.kind == "flat" else ("lon", "lat")
    coordinates = (round(value, digits) for value in projection.inverse(x, y))
    return dict(zip(axes, coordinates, strict=True))
