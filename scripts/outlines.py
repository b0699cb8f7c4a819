"""Cuts `lcsvne/drawing/outlines.npz` from Natural Earth's 1:50m countries (public domain).

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    python -m scripts.outlines package/countries-50m.json

The input is TopoJSON: every stretch of coast or border is an arc, and shapes list their arcs.
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from lcsvne.drawing.outlines import FILE, STEPS_PER_DEGREE
from lcsvne.model.numbers import Floats


def rings_of(shape: dict[str, Any]) -> list[list[int]]:
    """A shape's rings as numbers of arcs; ~n stands for arc n backwards."""
    polygons = shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]
    return [ring for polygon in polygons for ring in polygon]


def unbroken(line: Floats) -> Floats:
    """Let longitudes run on past the date line."""
    return np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]])


def in_short_steps(line: Floats) -> Floats:
    """Add points to straight stretches, so that they bend with a projection."""
    pieces = [
        np.linspace(start, end, int(np.abs(end - start).max()) + 1, endpoint=False)
        for start, end in pairwise(line)
    ]
    return np.vstack([*pieces, line[-1:]])


def coasts(topology: dict[str, Any], arcs: list[Floats]) -> Iterator[Floats]:
    for shape in topology["objects"]["land"]["geometries"]:
        for ring in rings_of(shape):
            line = unbroken(np.vstack([arcs[n] if n >= 0 else arcs[~n][::-1] for n in ring]))
            if abs(line[-1, 0] - line[0, 0]) > 180:  # Antarctica closes over the pole
                line = np.vstack([line, [line[-1, 0], -90], [line[0, 0], -90], line[0]])
            yield line


def borders(topology: dict[str, Any], arcs: list[Floats]) -> Iterator[Floats]:
    """The arcs that two countries share."""
    users = Counter(
        arc
        for country in topology["objects"]["countries"]["geometries"]
        for arc in {max(n, ~n) for ring in rings_of(country) for n in ring}
    )
    return (unbroken(arcs[arc]) for arc, count in sorted(users.items()) if count > 1)


def main(source: Path) -> None:
    topology = json.loads(source.read_text("utf-8"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    arrays: dict[str, Any] = {}
    for name, found in (("land", coasts(topology, arcs)), ("borders", borders(topology, arcs))):
        lines = [in_short_steps(line) for line in found]
        points = np.rint(np.vstack(lines) * STEPS_PER_DEGREE).astype(np.int32)
        arrays[f"{name}_steps"] = np.diff(points, axis=0, prepend=0).T.astype(np.int32, order="C")
        arrays[f"{name}_lengths"] = np.array([len(line) for line in lines], np.int32)
    np.savez_compressed(FILE, **arrays)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
