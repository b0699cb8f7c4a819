"""Where sites lie, including those whose position is not given."""

import networkx as nx
import numpy as np

from lcsvne.model.numbers import Floats
from lcsvne.model.substrate import Substrate


def completed_positions(substrate: Substrate) -> Floats:
    """The given positions, with the other sites laid out among their neighbours."""
    positions = substrate.positions
    known = np.flatnonzero(~np.isnan(positions[:, 0])).tolist()
    if len(known) == substrate.size:
        return positions
    graph = nx.Graph()
    graph.add_nodes_from(range(substrate.size))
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
