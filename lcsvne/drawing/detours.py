"""Bends the subject's lines around its other sites, which they would otherwise seem to visit."""

import numpy as np

from lcsvne.model.numbers import Floats

_BULGES = np.array([0.0, 12, -12, 24, -24, 38, -38])  # how far a line's middle may move sideways
_CLEAR = 27.0  # from the middle of a site
_ALONG = np.linspace(0, 1, 41)


def bend_around(start: Floats, stop: Floats, sites: Floats) -> float:
    """How far to the side the control point of a curve from `start` to `stop` should lie."""
    first, way = complex(*start), complex(*(stop - start))
    if not len(sites) or abs(way) < 3 * _CLEAR:
        return 0.0
    sideways = 4 * _ALONG * (1 - _ALONG) * _BULGES[:, None] * 1j * way / abs(way)
    curves = first + _ALONG * way + sideways
    distances = np.abs(curves[..., None] - sites @ [1, 1j]).min(axis=1)
    costs = (np.maximum(_CLEAR - distances, 0) ** 2).sum(axis=1) + 2 * np.abs(_BULGES)
    return 2 * _BULGES.item(costs.argmin())
