"""Whether a "length" without a unit is one on the ground, and not a weight or a drawing's."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from statistics import median
from typing import Any

from lcsvne.errors import InputError
from lcsvne.formats.reading.draft import Fields, as_text
from lcsvne.formats.reading.values import number
from lcsvne.model.geometry import EARTH_RADIUS

Point = tuple[float, float]  # longitude and latitude
_DETOURS = (0.9, 3)  # the least and the most that a usual route is of its great circle
_UNITS = {"km": 1, "m": 1000}  # per km


def places(sites: list[Fields]) -> dict[str, Point]:
    """The sites whose position could be on the globe, by id. The fields bear their roles' names."""
    points = {}
    for fields in sites:
        pos = fields.get("pos")
        pos = re.findall(r"[^\s,;!()\[\]]+", pos) if isinstance(pos, str) else pos
        pairs = [[fields.get(axis) for axis in axes] for axes in (("lon", "lat"), ("x", "y"))]
        for pair in [*pairs, pos[:2]] if isinstance(pos, list | tuple) and pos[1:] else pairs:
            lon, lat = map(_leniently, pair)
            if lon is not None and lat is not None and abs(lon) <= 360 and abs(lat) <= 90:
                points[as_text(fields.get("id", fields.get("label")))] = lon, lat
                break
    return points


def detour(links: list[Fields], points: Mapping[str, Point]) -> float | None:
    """The median of the links' lengths over the km of their great circles, if any has both."""
    ratios = []
    for fields in links:
        one, other = (points.get(as_text(fields.get(end))) for end in ("source", "target"))
        length = _leniently(fields.get("km"))
        if one and other and length and (direct := great_circle(one, other)):
            ratios.append(length / direct)
    return median(ratios) if ratios else None


def unit_for(ratio: float | None) -> str | None:
    """The unit in which lengths with this `detour` fit the map, if there is one."""
    low, high = _DETOURS
    return next((unit for unit, n in _UNITS.items() if ratio and low <= ratio / n <= high), None)


def _leniently(value: Any) -> float | None:
    with suppress(InputError):
        return number(value, "", "lon")
    return None


def great_circle(one: Iterable[float], other: Iterable[float]) -> float:
    lon, lat, other_lon, other_lat = map(math.radians, (*one, *other))
    across = math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
    haversine = math.sin((lat - other_lat) / 2) ** 2 + across
    return 2 * EARTH_RADIUS * math.asin(math.sqrt(min(haversine, 1)))
