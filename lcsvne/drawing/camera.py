"""Which part of a map is in view.

Lengths on screen are in units of which the smallest type is 12, whatever the size of a pixel.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lcsvne.drawing.atlas import Atlas, distances
from lcsvne.model.numbers import Floats

Box = tuple[float, float, float, float]  # left, top, right, bottom

_ROOMY = 120.0  # following never zooms in further than this between neighbouring sites
_CRAMPED = 64.0  # a subject with sites closer than this is worth a closer look
_CRAMPED_ON_A_PLANE = 90.0  # there, a closer look loses no bearings
_CLOSEST_ZOOM = 24.0
_WORTH_MOVING = 1.25  # the least zoom for which the camera moves


class Viewport(NamedTuple):
    """The space for a map, and the parts of it that controls cover."""

    width: float = 960
    height: float = 660
    covered: Sequence[Box] = ()

    def hides(self, places: Floats, margin: float) -> bool:
        """Whether any of `places` is outside, or under a control, or within `margin` of that."""
        if (places < margin).any() or (places > np.array(self[:2]) - margin).any():
            return True
        boxes = np.array(self.covered).reshape(-1, 1, 4)
        under = (places > boxes[..., :2] - margin) & (places < boxes[..., 2:] + margin)
        return bool(under.all(axis=2).any())

    @property
    def clear(self) -> Floats:
        """The corners of the band between the controls at the top and those at the bottom."""
        middle = self.height / 2
        top = max((box[3] for box in self.covered if box[3] < middle), default=0)
        bottom = min((box[1] for box in self.covered if box[1] > middle), default=self.height)
        return np.array([[0, top], [self.width, bottom]])


class Camera(NamedTuple):
    """The point of the plane that is in the middle of the viewport, and the zoom."""

    x: float
    y: float
    scale: float

    def on_screen(self, points: Floats, viewport: Viewport) -> Floats:
        return (points - [self.x, self.y]) * self.scale + [viewport.width / 2, viewport.height / 2]


def whole(atlas: Atlas, viewport: Viewport) -> Camera:
    """The camera that shows every site."""
    is_small = len(atlas.points) <= 8  # then facilities stand beside their switches
    margin = np.array([0.13, 0.16] if is_small else [0.06, 0.035]) * viewport[:2]
    return _enclosing(atlas.places(1), viewport, np.maximum(margin, [24, 16]), most=2.5)


def shows(camera: Camera, atlas: Atlas, sites: list[int], viewport: Viewport) -> bool:
    places = camera.on_screen(atlas.places(camera.scale)[sites], viewport)
    return not viewport.hides(places, margin=10)


def within_sight(camera: Camera, atlas: Atlas, viewport: Viewport) -> Camera:
    """The same camera; or if it shows no site at all, one that has the nearest in its middle."""
    points = atlas.places(camera.scale)
    offsets = np.abs(points - camera[:2]) * camera.scale / viewport[:2]
    nearest = offsets.max(axis=1).argmin()
    if offsets[nearest].max() < 0.5:
        return camera
    x, y = points[nearest].round(2).tolist()
    return Camera(x, y, camera.scale)


def following(camera: Camera, atlas: Atlas, sites: list[int], viewport: Viewport) -> Camera:
    """The camera for a subject on `sites`: the same, unless that hides it or shows it too small."""
    widest = whole(atlas, viewport)
    if not sites:
        return widest
    points = atlas.places(camera.scale)[sites]
    margin = np.array([min(0.15 * viewport.width, 125), 0.09 * viewport.height])
    close = _enclosing(points, viewport, margin, most=_ROOMY / max(atlas.spacing, 1))
    if not shows(camera, atlas, sites, viewport):
        return close if close.scale > widest.scale else widest
    least = _CRAMPED_ON_A_PLANE if atlas.projection.kind == "flat" else _CRAMPED
    nearest = distances(points @ [1, 1j]).min() if len(sites) > 1 else 2 * atlas.spacing
    is_cramped = nearest * camera.scale < least
    return close if is_cramped and close.scale > _WORTH_MOVING * camera.scale else camera


def _enclosing(points: Floats, viewport: Viewport, margin: Floats, most: float) -> Camera:
    """The closest camera on `points`. It gives up a band to the controls only if it has to."""
    camera = _fitted(points, viewport._replace(covered=()), margin, most)
    if viewport.hides(camera.on_screen(points, viewport), margin=14):
        return _fitted(points, viewport, margin, most)
    return camera


def _fitted(points: Floats, viewport: Viewport, margin: Floats, most: float) -> Camera:
    low, high = viewport.clear
    room = np.maximum(high - low - 2 * margin, 20)
    span = np.ptp(points, axis=0)
    scale = min(most, _CLOSEST_ZOOM, (room / (span + 1e-9)).min())
    off_centre = ((low + high) - viewport[:2]) / 2
    x, y = (points.min(axis=0) + span / 2 - off_centre / scale).tolist()
    return Camera(round(x, 2), round(y, 2), float(f"{scale:.5g}"))
