"""Where a draft's nodes lie: on the globe or on a plane, given or laid out."""

import re

import networkx as nx
import numpy as np

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.draft import Draft, Node
from lcsvne.formats.reading.layout import completed
from lcsvne.formats.reading.values import number
from lcsvne.formats.validation import shown
from lcsvne.model.numbers import Floats, frozen
from lcsvne.wording import counted

_DEGREES = re.compile(r"\b4326\b|\A\W*wgs.?84\W*\Z|crs84|longlat", re.I)


def positions_of(draft: Draft, graph: nx.Graph) -> tuple[Floats, bool]:
    """A position for each node, and whether they are longitudes and latitudes."""
    points = [point_of(node, "lon", "lat") for node in draft.nodes]
    in_degrees = any(points)
    if not in_degrees:
        points = [point_of(node, "x", "y") or _pos(node) for node in draft.nodes]
    if len(points) > 2 and len(set(points)) == 1 and not draft.exact and "ViNE" not in draft.format:
        points = [None] * len(points)  # a placeholder, such as 0 0
    positions = np.array([point or (np.nan, np.nan) for point in points], np.float64)
    geographic = any(points) and (in_degrees or _says_degrees(draft))
    off_globe = np.flatnonzero((np.abs(positions) > (360 if in_degrees else 180, 90)).any(axis=1))
    if geographic and len(off_globe):
        geographic = False
        where, (lon, lat) = draft.nodes[off_globe[0]].where, positions[off_globe[0]]
        note(
            f"{where}: longitude {lon:g}, latitude {lat:g} is not on the globe, "
            "so all positions were taken for points on a plane"
        )
    if None in points and not draft.exact:
        how = "among their neighbours" if any(points) else "by their links"
        note(f"no position was read for {counted(points.count(None), 'site')}: laid out {how}")
        positions = completed(graph, positions, geographic)
    return frozen(positions), geographic


def _says_degrees(draft: Draft) -> bool:
    """Whether x and y are longitude and latitude, by the format or by the file's `crs`."""
    system = str(draft.header.get("crs", ""))
    return bool(draft.header.get("maybe_degrees") or _DEGREES.search(system))


def point_of(node: Node, across: str, up: str) -> tuple[float, float] | None:
    x, y = (number(node.fields.get(key), node.where, key) for key in (across, up))
    if x is None or y is None:
        if x is not None or y is not None:
            note(f"ignored a {across} without a {up}, or the reverse")
        return None
    return x, y


def _pos(node: Node) -> tuple[float, float] | None:
    """Read a position from a list, an object, or text such as "(1.5, 2)"."""
    pos = node.fields.get("pos")
    if isinstance(pos, str):
        pos = re.findall(r"[^\s,;!()\[\]]+", pos)
    if not pos:
        return None
    if not isinstance(pos, list | tuple) or len(pos) not in (2, 3):
        found = shown(node.fields["pos"])
        raise InputError(f"{node.where}: pos should be a pair of numbers, not {found}")
    return point_of(node._replace(fields={"x": pos[0], "y": pos[1]}), "x", "y")
