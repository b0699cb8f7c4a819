"""The wall of a block: a line through the links that are too full, which crosses no other."""

from itertools import pairwise

import numpy as np

from lcsvne.drawing.picture import direction, normal
from lcsvne.model.numbers import Floats

_OVERHANGS = (
    320,
    220,
    150,
    100,
    65,
    40,
    20,
)  # pixels past the first and the last link; the longest that is clear


def wall(full: Floats, others: Floats) -> list[Floats]:
    """The corners of the wall, or none if there is no clear line. Each link is its two ends."""
    middles = full.mean(axis=1)
    if not len(middles) or not np.hypot(*(full[:, 1] - full[:, 0]).T).all():
        return []
    way = normal(full[0, 1] - full[0, 0])
    if len(middles) > 1:
        way = np.linalg.svd(middles - middles.mean(axis=0))[2][0]
    way = way if way[1] >= 0 else -way  # downwards
    corners = list(middles[np.argsort(middles @ way)])
    if any(_crosses(one, other, others) for one, other in pairwise(corners)):
        return []
    for place, end, outwards in (len(corners), corners[-1], way), (0, corners[0], -way):
        tips = (end + direction(outwards) * length for length in _OVERHANGS)
        clear = (tip for tip in tips if not _crosses(end, end + 1.2 * (tip - end), others))
        if (tip := next(clear, None)) is None:
            return []
        corners.insert(place, tip)
    return corners if all(np.hypot(*(b - a)) > 1 for a, b in pairwise(corners)) else []


def _crosses(start: Floats, stop: Floats, links: Floats) -> bool:
    def side(origin: Floats, end: Floats, spot: Floats) -> Floats:
        way, off = end - origin, spot - origin
        return way[..., 0] * off[..., 1] - way[..., 1] * off[..., 0]

    sources, targets = links[:, 0], links[:, 1]
    parts_them = side(start, stop, sources) * side(start, stop, targets) < 0
    is_parted = side(sources, targets, start) * side(sources, targets, stop) < 0
    return bool((parts_them & is_parted).any())
