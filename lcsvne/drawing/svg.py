"""A picture as an SVG file, which looks as the dashboard's map does."""

import math
import re
from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from lcsvne.drawing import looks, palette
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.camera import Viewport, whole
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.layout import lay_out
from lcsvne.drawing.legend import LegendEntry, legend
from lcsvne.drawing.lettering import LINE_HEIGHT, MAP_FONT, extent
from lcsvne.drawing.outlines import outlines, svg_path
from lcsvne.drawing.picture import Glyph, Label, MapLayout, Point, point
from lcsvne.model.numbers import Floats

SWATCH = 24  # the width of a legend's sample, which is drawn around the origin
_LEGEND_ROW = 24
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Shape = tuple[str, dict[str, object]]  # an SVG element's name and attributes


def svg(picture: MapLayout, title: str) -> str:
    """The map, with its legend below it."""
    width, height = picture.viewport[:2]
    key, rows = _legend(picture)
    whole = height + rows * _LEGEND_ROW + 8 * bool(rows)
    head = {"xmlns": "http://www.w3.org/2000/svg", "viewBox": f"0 0 {width:g} {whole:g}"}
    head |= {"width": f"{width:g}", "height": f"{whole:g}", "font-family": MAP_FONT, "role": "img"}
    parts = [*_geography(picture), *_links(picture), *_sites(picture), *_subject(picture)]
    parts += _verdict(picture)
    content = [
        _element(("title", {}), _escaped(title)),
        _element(("rect", {"width": width, "height": whole, "fill": palette.PAPER})),
        _element(("svg", {"width": width, "height": height}), "\n".join(parts)),
        *key,
    ]
    return _element(("svg", {**head}), "\n".join(content)) + "\n"


def whole_map(drawing: Drawing, viewport: Viewport, title: str) -> str:
    """Lay a drawing out with all its sites in view, and write it."""
    atlas = atlas_of(drawing.substrate)
    return svg(lay_out(drawing, atlas, viewport, whole(atlas, viewport)), title)


def swatch(entry: LegendEntry) -> list[Shape]:
    """A legend's sample of a face, a stroke, an arrow or a site."""
    if entry.shape == "caption":
        return []
    if entry.shape == "face":
        face = looks.FACES[entry.look]
        return [("circle", {"r": 7, **_paint(face)})]
    if entry.shape == "move":
        arrow = _stroked("M-12 0H-2m-4 -3.5l4 3.5l-4 3.5", looks.ARROWS["move"])
        return [arrow, ("circle", {"cx": 6, "r": 7, **_paint(looks.FACES[entry.look])})]
    if entry.shape == "arrow":
        head = "m-5 -3.5l5 3.5l-5 3.5" * (entry.look not in looks.HEADLESS)
        return [_stroked(f"M-12 0H12{head}", looks.ARROWS[entry.look])]
    if entry.shape == "stroke":  # several looks share the sample's length
        strokes = [looks.STROKES[look] for look in entry.look.split("+")]
        starts = np.linspace(-SWATCH / 2, SWATCH / 2, len(strokes), endpoint=False)
        return [_stroked(f"M{x:g} 0H12", each) for x, each in zip(starts, strokes, strict=True)]
    if entry.look == "ring":
        return list(_ring((0, 0), 7, (36, 24)))
    if entry.look == "switch":
        return [_hexagon((0, 0), 6, palette.PAPER)]
    radius, fill, opacity = {
        "shaded": (7, palette.RISK, 1),
        "dot": (3, palette.SWITCH, 1),
        "selected": (8, palette.INK, 0.2),
        "region": (8, palette.FAILED, 2 * looks.DISC_OPACITY),
    }[entry.look]
    return [_disc((0, 0), radius, fill, opacity=opacity)]


def _geography(picture: MapLayout) -> Iterator[str]:
    projection = picture.atlas.projection
    ground = palette.LAND if projection.kind == "flat" else palette.SEA
    yield _element(("rect", {"width": "100%", "height": "100%", "fill": ground}))
    scale = picture.camera.scale
    x, y = picture.camera.on_screen(np.zeros((1, 2)), picture.viewport)[0]

    def in_view(lines: list[Floats]) -> str:
        low = np.array([-x, -y]) / scale
        high = low + np.array(picture.viewport[:2]) / scale
        return svg_path([n for n in lines if ((n.max(0) > low) & (n.min(0) < high)).all()])

    land, borders = map(in_view, outlines(projection))
    shapes: list[Shape] = [
        ("path", {"d": land, "fill": palette.LAND, "fill-rule": "evenodd"}),
        _stroked(borders, looks.Stroke(palette.BORDER, 1 / scale)),
    ]
    if land:
        place = f"translate({x:.2f} {y:.2f}) scale({scale})"
        yield _element(("g", {"transform": place}), "".join(map(_element, shapes)))


def _links(picture: MapLayout) -> Iterator[str]:
    for at, radius in picture.discs:
        yield _element(_disc(at, radius, palette.FAILED, opacity=looks.DISC_OPACITY))
    ends = picture.places[picture.drawing.substrate.ends]
    opacity = looks.DENSE_OPACITY if picture.drawing.is_dense else 1
    for link, pair in enumerate(ends):
        share = picture.fullness[link]
        name, look = _stroked(_between(*pair), looks.Stroke(palette.LINK, looks.link_width(share)))
        yield _element((name, look | {"opacity": opacity}))
        if share:
            darker = {"stroke": palette.LINK_FULL, "opacity": share * opacity}
            yield _element((name, look | darker))
    order = list(looks.STROKES)
    for line in sorted(picture.lines, key=lambda line: order.index(line.look)):
        way = "M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}".format(*picture.curve(line).flat)
        stroke = looks.STROKES[line.look]
        if line.look in looks.NEW_PATHS:
            casing = looks.Stroke(palette.LAND, stroke.width + 2 * looks.CASING)
            yield _element(_stroked(way, casing))
        yield _element(_stroked(way, stroke))
        if line.way:
            start, control, stop = picture.curve(line) @ [1, 1j]
            ahead = line.way * (stop - start) / abs(stop - start)
            yield _head((start + 2 * control + stop) / 4 + 6 * ahead, -12 * ahead, stroke)
    for glyph in picture.glyphs.values():
        if glyph.is_aside:
            way = _between(picture.places[glyph.site], np.array(glyph.at))
            yield _element(_stroked(way, looks.tie(glyph.face)))
    for label in picture.labels:
        if label.has_leader:
            middle, _ = picture.mark(label.key)
            towards = middle - label.at
            edge = towards / max(np.abs(towards / label.half).max(), 1) + label.at
            yield _element(_stroked(_between(edge, middle), looks.LEADER))


def _sites(picture: MapLayout) -> Iterator[str]:
    drawing = picture.drawing
    for site, place in enumerate(picture.places):
        at, radius, kind = point(place), picture.radii.item(site), picture.kind(site)
        if site == drawing.selected:
            middle, half = picture.facility(site)
            yield _element(_disc(point(middle), half.max() + 7, palette.INK, opacity=0.2))
        if kind == "switch":
            yield _element(_hexagon(at, radius, palette.PAPER))
        elif kind == "shaded":
            yield _element(_disc(at, radius, palette.PAPER, stroke=palette.SWITCH))
            yield _element(_disc(at, radius, palette.RISK, opacity=round(drawing.shades[site], 2)))
        elif kind == "dot":
            yield _element(_disc(at, radius, palette.SWITCH))
        else:
            yield from map(_element, _ring(at, radius, picture.shares[site]))


def _subject(picture: MapLayout) -> Iterator[str]:
    for arrow in picture.arrows:
        stroke = looks.ARROWS[arrow.look]
        tip, control = complex(*arrow.stop), complex(*arrow.control)
        back = (control - tip) / abs(control - tip) * (4 + 3 * stroke.width)
        has_head = arrow.look not in looks.HEADLESS
        curve = [complex(*arrow.start), control, tip + 0.8 * back * has_head]
        yield _element(_stroked("M{} Q{} {}".format(*map(_pair, curve)), stroke))
        if has_head:
            yield _head(tip, back, stroke)
    for glyph in picture.glyphs.values():
        yield from _glyph(picture, glyph)
    for at in picture.crosses.values():
        half = looks.CROSS_RADIUS, looks.CROSS_RADIUS
        yield from _glyph(picture, Glyph(-1, at, half, "failed", "×", is_aside=False))
    for label in picture.labels:
        yield from _label(label)


def _head(tip: complex, back: complex, stroke: looks.Stroke) -> str:
    """An arrowhead, whose base is at `tip + back`."""
    corners = [tip, tip + back * (1 + 0.5j), tip + back * (1 - 0.5j)]
    return _element(("path", {"d": f"M{' '.join(map(_pair, corners))}z", "fill": stroke.colour}))


def _verdict(picture: MapLayout) -> Iterator[str]:
    """The verdict on a plate in the top left corner, in smaller type if the map is narrow."""
    if verdict := picture.drawing.verdict:
        width = max(extent(verdict.text, 1, True)[0], 0.75 * extent(verdict.note, 1, False)[0])
        size, lift = min(16, (picture.viewport.width - 40) / width), 7 * bool(verdict.note)
        half = round(size * width / 2 + 10), 15 + lift
        at = 8 + half[0], 8 + half[1]
        paint = {"fill": palette.PAPER, "stroke": looks.VERDICTS[verdict.kind], "stroke-width": 2}
        yield _element(("rect", {**_box(at, half), "rx": 8, **paint}))
        strong = looks.Lettering(palette.INK, round(size, 1), bold=True)
        yield _text((at[0], at[1] - lift), verdict.text, strong)
        if verdict.note:
            small = looks.Lettering(palette.MUTED, round(0.75 * size, 1))
            yield _text((at[0], at[1] + 10), verdict.note, small)


def _glyph(picture: MapLayout, glyph: Glyph) -> Iterator[str]:
    if glyph.face == "ring":
        yield from map(_element, _ring(glyph.at, glyph.half[0], picture.shares[glyph.site]))
        return
    face = looks.FACES[glyph.face]
    rounding = glyph.half[1] if glyph.half[0] == glyph.half[1] else 6
    yield _element(("rect", {**_box(glyph.at, glyph.half), "rx": rounding, **_paint(face)}))
    yield _text(glyph.at, glyph.text, looks.Lettering(face.text, looks.FACE_TYPE, True))


def _label(label: Label) -> Iterator[str]:
    look = looks.LETTERINGS[label.lettering]
    halo: dict[str, object] = {"stroke": palette.LAND, "stroke-width": 4, "paint-order": "stroke"}
    more = {} if look.plate else halo | {"stroke-linejoin": "round"}
    if look.plate:
        yield _element(("rect", {**_box(label.at, label.half), "rx": 3, "fill": look.plate}))
    lines = label.text.split("\n")
    for number, line in enumerate(lines):
        down = (number - (len(lines) - 1) / 2) * look.size * LINE_HEIGHT
        yield _text((label.at[0], label.at[1] + down), line, look, **more)


def _legend(picture: MapLayout) -> tuple[list[str], int]:
    """Its parts, and how many rows they take."""
    parts, x, rows = [], math.inf, 0
    for entry in legend([picture]):
        width, _ = extent(entry.meaning, 12, False)
        if x + SWATCH + width + 12 > picture.viewport.width:
            x, rows = 12, rows + 1
        y = picture.viewport.height + rows * _LEGEND_ROW - 8
        sample = "".join(map(_element, swatch(entry)))
        parts.append(_element(("g", {"transform": f"translate({x + SWATCH / 2:g} {y:g})"}), sample))
        parts.append(
            _text((x + SWATCH + 5 + width / 2, y), entry.meaning, looks.LETTERINGS["route"])
        )
        x += SWATCH + width + 20
    return parts, rows


def _ring(at: Point, radius: float, shares: Sequence[int]) -> Iterator[Shape]:
    middle = radius * (1 + looks.HOLE_SHARE) / 2
    band = {"stroke-width": round(radius * (1 - looks.HOLE_SHARE), 2), "pathLength": 100}
    yield _disc(at, middle, palette.PAPER, stroke=palette.RING, **band)
    working, backup = shares
    for colour, share in ((palette.RING_BACKUP, working + backup), (palette.RING_WORKING, working)):
        if share:
            arc = {"stroke-dasharray": f"{share} 100", "transform": "rotate(-90 {} {})".format(*at)}
            yield _disc(at, middle, "none", stroke=colour, **band, **arc)


def _hexagon(at: Point, radius: float, fill: str) -> Shape:
    corners = complex(*at) + radius * np.exp(1j * np.radians(np.arange(0, 360, 60)))
    outline = {"stroke": palette.MUTED, "stroke-width": 2}
    return "path", {"d": f"M{' '.join(map(_pair, corners))}z", "fill": fill, **outline}


def _disc(at: Point, radius: float, fill: str, **more: object) -> Shape:
    return "circle", {"cx": at[0], "cy": at[1], "r": round(radius, 2), "fill": fill, **more}


def _paint(face: looks.Face) -> dict[str, object]:
    dash = {"stroke-dasharray": "4 2"} if face.dashed else {}
    return {"fill": face.fill, "stroke": face.border, "stroke-width": 2, **dash}


def _stroked(path: str, stroke: looks.Stroke) -> Shape:
    dash = {"stroke-dasharray": " ".join(map(str, stroke.dash))} if stroke.dash else {}
    return "path", {
        "d": path,
        "fill": "none",
        "stroke": stroke.colour,
        "stroke-width": stroke.width,
        **dash,
    }


def _text(at: Point, text: str, look: looks.Lettering, **more: object) -> str:
    place = {"x": round(at[0], 1), "y": round(at[1] + 0.35 * look.size, 1), "text-anchor": "middle"}
    font = {"font-size": look.size, "font-weight": 700 if look.bold else 400, "fill": look.colour}
    return _element(("text", {**place, **font, **more}), _escaped(text))


def _box(at: Point, half: Point) -> dict[str, object]:
    corner = {"x": round(at[0] - half[0], 1), "y": round(at[1] - half[1], 1)}
    return {**corner, "width": 2 * half[0], "height": 2 * half[1]}


def _between(start: Floats, stop: Floats) -> str:
    return "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*start, *stop)


def _pair(at: complex) -> str:
    return f"{at.real:.1f} {at.imag:.1f}"


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub("\ufffd", text), quote=False)


def _element(shape: Shape, content: str = "") -> str:
    name, attributes = shape
    written = "".join(f' {key}="{escape(str(value))}"' for key, value in attributes.items())
    return f"<{name}{written}>{content}</{name}>"
