"""Where sites lie, including those whose position is not given, and what a disc reaches."""

import numpy as np

from lcsvne.lazy import nx
from lcsvne.model.numbers import Floats, Ints
from lcsvne.model.substrate import Substrate

EARTH_RADIUS = 6371.0  # kilometres


def completed_positions(substrate: Substrate) -> Floats:
    """The given positions, with the other sites laid out among their neighbours."""
    positions = substrate.positions
    known = np.flatnonzero(~np.isnan(positions[:, 0])).tolist()
    if len(known) == substrate.size:
        return positions
    graph = nx.empty_graph(substrate.size)
    graph.add_edges_from(substrate.ends.tolist())
    origin = positions[known].min(axis=0) if known else np.zeros(2)
    extent = float(np.ptp(positions[known], axis=0).max()) if known else 0.0
    span = extent or 1.0  # the layout works in a unit square
    anchors = {site: (positions[site] - origin) / span for site in known}
    layout = nx.spring_layout(graph, pos=anchors or None, fixed=known or None, seed=1)
    return np.array([layout[site] for site in range(substrate.size)]) * span + origin


def in_space(substrate: Substrate) -> Floats:
    """Points in three dimensions whose straight distances rank as the real ones do.

    On the globe they lie on the unit sphere, where a chord grows with its great circle.
    """
    across, up = completed_positions(substrate).T
    if not substrate.geographic:
        return np.column_stack([across, up, np.zeros(substrate.size)])
    lon = np.radians(across)
    lat = np.radians(up)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def link_kilometres(substrate: Substrate) -> Floats:
    """The length of each link of a geographic substrate, along its great circle."""
    sources, targets = in_space(substrate)[substrate.ends.T]
    chords = np.linalg.norm(sources - targets, axis=1)
    return 2 * EARTH_RADIUS * np.arcsin(np.minimum(chords / 2, 1))


def under_disc(
    points: Floats, ends: Ints, middle: Floats, radius: float
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The sites in a disc, and the links that cross it with neither end inside."""
    is_inside = np.linalg.norm(points - middle, axis=1) <= radius
    start = points[ends[:, 0]] - middle
    way = points[ends[:, 1]] - points[ends[:, 0]]
    along = -(start * way).sum(axis=1) / np.maximum((way * way).sum(axis=1), 1e-300)
    nearest = start + way * along.clip(0, 1)[:, None]
    crosses = (np.linalg.norm(nearest, axis=1) <= radius) & ~is_inside[ends].any(axis=1)
    return tuple(np.flatnonzero(is_inside).tolist()), tuple(np.flatnonzero(crosses).tolist())
