"""Positions for the sites that have none. The given ones never move."""

import math

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from lcsvne.model.numbers import Floats

Points = NDArray[np.complex128]  # x + iy, so that turning and scaling are one product

_TURN = np.exp(1j * math.pi * (3 - math.sqrt(5)))  # the golden angle, which never comes round
_SIDE = 100.0  # of a layout with no given position
_PIVOTS = 50
_MOST_REFINED = 1000  # sites; refining takes time and memory by their square


def completed(graph: nx.Graph, positions: Floats, geographic: bool) -> Floats:
    """Lay out the nodes whose `positions` are NaN. `graph` has the nodes 0 to n - 1."""
    points = positions[:, 0] + 1j * positions[:, 1]
    missing = np.isnan(points)
    pieces = [
        sorted(cluster)
        for cluster in nx.connected_components(graph.subgraph(np.flatnonzero(missing).tolist()))
    ]
    pieces.sort(key=lambda piece: (-len(piece), piece[0]))
    if missing.all():
        points[np.concatenate(pieces)] = _shelved([_free(graph, piece) for piece in pieces], 0)
        points -= points.real.min() + 1j * points.imag.min()
        points *= _SIDE / max(points.real.max(), points.imag.max(), 1)
    else:
        _fill_in(graph, points, pieces, geographic)
    across, up = points.real, points.imag
    if geographic:
        if np.nanmax(positions[:, 0]) <= 180:
            across = (across + 180) % 360 - 180
        across, up = np.fmod(across, 360), up.clip(-89, 89)
    laid_out = np.column_stack([across, up]).clip(-1e15, 1e15).round(6)
    return np.where(missing[:, None], laid_out, positions)


def _fill_in(graph: nx.Graph, points: Points, pieces: list[list[int]], geographic: bool) -> None:
    known = _together(points[~np.isnan(points)], geographic)
    span = max(np.ptp(known.real), np.ptp(known.imag)) or 10.0
    lengths = np.abs([points[source] - points[target] for source, target in graph.edges])
    usual = np.median(lengths[lengths > 0]) if (lengths > 0).any() else span
    step = min(usual / 2, span / 12)
    adrift = []
    for count, piece in enumerate(pieces):
        anchors = sorted(nx.node_boundary(graph, piece))
        if not anchors:
            adrift.append(piece)
            continue
        at = _together(points[anchors], geographic)
        if (at == at[0]).all():
            shape = _free(graph, [*anchors, *piece])
            shape = (shape[len(anchors) :] - shape[0]) * step * _TURN**count
            points[piece] = at[0] + shape
        else:
            points[piece] = _between(graph, piece, anchors, at)
        _spread(points, piece, step)
    if adrift:
        shelf = step * _shelved([_free(graph, piece) for piece in adrift], span / step)
        shelf -= shelf.real.mean() + 1j * shelf.imag.max()
        middle = (known.real.min() + known.real.max()) / 2
        points[np.concatenate(adrift)] = shelf + middle + 1j * (known.imag.min() - step)


def _together(points: Points, geographic: bool) -> Points:
    """Shift longitudes so that the globe is cut at their widest gap, not at the date line."""
    if not geographic:
        return points
    around = np.sort(points.real % 360)
    west = np.roll(around, -1)[np.diff(around, append=around[0] + 360).argmax()]
    return points.real % 360 + 360 * (points.real % 360 < west) + 1j * points.imag


def _between(graph: nx.Graph, piece: list[int], anchors: list[int], at: Points) -> Points:
    """Put each site at the mean of its neighbours (Tutte, 1963)."""
    links = nx.to_numpy_array(graph, [*piece, *anchors])[: len(piece)]
    laplacian = np.diag(links.sum(axis=1)) - links[:, : len(piece)]
    pull = links[:, len(piece) :] @ np.column_stack([at.real, at.imag])
    across, up = np.linalg.solve(laplacian, pull).T
    return across + 1j * up


def _spread(points: Points, sites: list[int], step: float) -> None:
    """Move each of `sites` along a spiral until it is off the others."""
    for site in sites:
        start, points[site] = points[site], np.nan
        spot = start
        for turn in range(1, 30):
            if not (np.abs(points - spot) < step / 8).any():
                break
            spot = start + step / 3 * math.sqrt(turn) * _TURN ** (site + turn)
        points[site] = spot


def _shelved(shapes: list[Points], width: float) -> Points:
    """Arrange components side by side, in centred rows that run downwards."""
    sizes = [(np.ptp(shape.real) + 1, np.ptp(shape.imag) + 1) for shape in shapes]
    width = max(width, sizes[0][0], math.sqrt(sum(across * up for across, up in sizes)))
    rows: list[list[Points]] = [[]]
    left, top, tallest = 0.0, 0.0, 0.0
    for shape, (across, up) in zip(shapes, sizes, strict=True):
        if left and left + across > width:
            left, top, tallest = 0.0, top - tallest, 0.0
            rows.append([])
        rows[-1].append(shape + left - shape.real.min() + 1j * (top - shape.imag.max()))
        left, tallest = left + across, max(tallest, up)
    centred = [row - row.real.max() / 2 for row in map(np.concatenate, rows)]
    return np.concatenate(centred)


def _free(graph: nx.Graph, sites: list[int]) -> Points:
    """Lay out connected sites about as far apart as they are in hops.

    networkx's layouts take seconds on the Zoo's largest network, and this a fraction of one.
    """
    if len(sites) <= 2:
        return np.arange(len(sites), dtype=np.complex128)
    refine = len(sites) <= _MOST_REFINED
    pivots = np.linspace(0, len(sites) - 1, min(len(sites), _PIVOTS)).astype(int)
    origins = sites if refine else [sites[pivot] for pivot in pivots]
    part = graph.subgraph(sites).copy()  # a view is slow to search
    from_each = (nx.single_source_shortest_path_length(part, origin) for origin in origins)
    hops = np.array([[lengths[site] for site in sites] for lengths in from_each], float)
    points = _projected(hops[pivots] if refine else hops)
    points += 0.3 * _TURN ** np.arange(len(sites))  # parts the sites that have the same neighbours
    return _refined(points, hops) if refine else points


def _projected(hops: Floats) -> Points:
    """Pivot MDS (Brandes and Pich, 2006), from the hops between each pivot and each site."""
    squares = hops.T**2
    squares = squares - squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, weights, _ = np.linalg.svd(squares, full_matrices=False)
    axes = axes[:, :2] * np.sqrt(weights[:2]) * np.where(axes[0, :2] < 0, -1, 1)
    points = axes[:, 0] + 1j * axes[:, 1]
    return points * hops[0].mean() / (np.abs(points - points[0]).mean() or 1)


def _refined(points: Points, hops: Floats) -> Points:
    """Stress majorisation (Gansner, Koren and North, 2004)."""
    inverse = np.divide(1, hops, out=np.zeros_like(hops), where=hops > 0).astype(np.float32)
    weights = inverse**2
    solver = np.linalg.inv(np.diag(weights.sum(axis=1, dtype=float)) - weights + 1 / len(points))
    at = np.column_stack([points.real, points.imag])
    for _ in range(100 if len(points) < 300 else 30):
        across, up = at.T.astype(np.float32)
        apart = np.sqrt((across[:, None] - across) ** 2 + (up[:, None] - up) ** 2)
        push = inverse / np.maximum(apart, 1e-3)
        at = solver @ (push.sum(axis=1, keepdims=True) * at - push @ at.astype(np.float32))
    return at[:, 0] + 1j * at[:, 1]
