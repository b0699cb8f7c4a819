"""A drawing that has been laid out: shapes with coordinates in the viewport."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from lcsvne.drawing import looks
from lcsvne.drawing.atlas import Atlas
from lcsvne.drawing.camera import Camera, Viewport
from lcsvne.drawing.drawing import Drawing
from lcsvne.model.numbers import Floats

Point = tuple[float, float]

# How a site is drawn: as a dot from far out, as one ring, or as a switch beside its facility.
Detail = Literal["dots", "rings", "apart"]


class Glyph(NamedTuple):
    """A facility that is drawn by itself: a badge, or a ring beside its switch."""

    site: int
    at: Point
    half: Point  # half its width and height
    face: str  # a key of `looks.FACES`, or "ring"
    text: str
    is_aside: bool  # then a line ties it to its switch


class LinkStroke(NamedTuple):
    """A stroke along a link, shifted sideways if it shares the link with others."""

    link: int
    look: str
    shift: Point
    bend: float  # how far to the side its control point lies; 0 for a straight line
    keys: list[str]
    way: int = 0  # of its arrowhead: 1 towards the link's target, -1 towards its source, 0 for none


class Arrow(NamedTuple):
    """A quadratic curve from one facility to another; or a piece of a wall, from -1."""

    source: int
    target: int
    look: str
    start: Point
    control: Point
    stop: Point
    guests: str = ""
    label: str = ""


class Label(NamedTuple):
    key: str  # of the site or link that it is about; or `w3` for a switch, or `p0` for a path
    lettering: str  # a key of `looks.LETTERINGS`
    text: str
    at: Point
    half: Point
    has_leader: bool = False  # a line to its site, if it stands far off


@dataclass
class MapLayout:
    drawing: Drawing
    atlas: Atlas
    viewport: Viewport
    camera: Camera
    detail: Detail
    places: Floats  # per site
    radii: Floats  # per site: of what is drawn at its place, unless a glyph covers it
    dragged: frozenset[int] = frozenset()  # the sites that the user has put elsewhere
    glyphs: dict[int, Glyph] = field(default_factory=dict)  # by site
    lines: list[LinkStroke] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    crosses: dict[int, Point] = field(default_factory=dict)  # per cut link: where its mark is

    @property
    def discs(self) -> list[tuple[Point, float]]:
        """The middle and the radius of each region.

        A disc is left out while a dragged site is on the wrong side of its rim.
        """
        discs = []
        for region in self.drawing.regions:
            on_plane = self.atlas.projection.forward(np.array(region.disc))
            middle, rim = self.camera.on_screen(on_plane, self.viewport)
            radius = float(np.hypot(*(rim - middle)))
            inside = {n for n in self.dragged if np.hypot(*(self.places[n] - middle)) <= radius}
            if inside == self.dragged.intersection(region.sites):
                discs.append((point(middle), round(radius, 1)))
        return discs

    def mark(self, key: str) -> tuple[Floats, Floats]:
        """The middle and the half size of a facility or of a link's cross or middle."""
        if key.startswith("s"):
            return self.facility(int(key[1:]))
        link = int(key[1:])
        middle = self.places[self.drawing.substrate.ends[link]].mean(axis=0)
        return np.array(self.crosses.get(link, middle)), np.full(2, looks.CROSS_RADIUS)

    def facility(self, site: int) -> tuple[Floats, Floats]:
        """The middle and the half size of what stands for a site's facility."""
        if glyph := self.glyphs.get(site):
            return np.array(glyph.at), np.array(glyph.half)
        return self.places[site], self.radii[[site, site]]

    def kind(self, site: int) -> Literal["switch", "dot", "shaded", "ring"]:
        """What is drawn at a site's own place."""
        if (glyph := self.glyphs.get(site)) and glyph.is_aside:
            return "switch"
        if site in self.drawing.shades:
            return "shaded"
        if not self.drawing.substrate.capacity[site]:
            return "switch" if self.detail == "apart" else "dot"
        return "dot" if self.detail == "dots" else "ring"

    @cached_property
    def shares(self) -> list[list[int]]:
        """Per resource: its working and backup load in percent, no finer than the eye sees."""
        sizes, reserved = self.drawing.substrate.sizes, self.drawing.reserved
        if reserved is None:
            return [[0, 0]] * len(sizes)
        shares = 4 * np.rint(25 * (reserved / np.maximum(sizes, 1)[:, None])).astype(int)
        shares[:, 1] = np.minimum(shares[:, 1], 100 - shares[:, 0])
        return shares.tolist()

    @cached_property
    def fullness(self) -> list[float]:
        """Per link: how full it is drawn, from 0 to 1 in thirds. From far out all look alike."""
        substrate = self.drawing.substrate
        if self.detail == "dots" or self.drawing.is_hushed:
            return [0] * len(substrate.ends)
        links = map(substrate.link_resource, range(len(substrate.ends)))
        return [round(round(sum(self.shares[link]) * 0.03) / 3, 2) for link in links]

    def curve(self, line: LinkStroke) -> Floats:
        """A line's start, control point and stop."""
        start, stop = self.places[self.drawing.substrate.ends[line.link]] + line.shift
        return np.array([start, (start + stop) / 2 + line.bend * normal(stop - start), stop])


def point(array: Floats) -> Point:
    return round(array.item(0), 1), round(array.item(1), 1)


def direction(way: Floats) -> Floats:
    return way / max(float(np.hypot(*way)), 1e-9)


def normal(way: Floats) -> Floats:
    """The direction a quarter turn clockwise on screen."""
    return direction(way)[::-1] * [-1, 1]
