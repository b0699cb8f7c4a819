"""From a drawing to a picture: first the lines, then the facilities, the arrows and the labels."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from lcsvne.drawing import looks
from lcsvne.drawing.atlas import Atlas
from lcsvne.drawing.camera import Camera, Viewport
from lcsvne.drawing.drawing import Badge, Drawing, Move
from lcsvne.drawing.labels import place_labels
from lcsvne.drawing.lettering import extent
from lcsvne.drawing.picture import (
    Arrow,
    Detail,
    Glyph,
    LinkStroke,
    MapLayout,
    Point,
    direction,
    normal,
    point,
)
from lcsvne.drawing.space import Space, boxes_around
from lcsvne.drawing.wall import wall
from lcsvne.model.numbers import Floats

SWITCH_RADIUS = 6.5
_DOT_RADIUS = 2.6
_HUSHED_RADIUS = 4.5
_SELECTED_RADIUS = 11.0
_LANE_GAP = 1.0
_SHORTEST_ARROW = 66.0  # between the middles of a failed facility and the subject's backup
_SHORTEST_HEADED = 44.0  # a link that is shorter has no room for an arrowhead
_TURNS = np.radians([0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180])
_ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.25, 0.75, 0.15, 0.85])  # places for a cross
_STEPS_ASIDE = np.array([0.0, 14, 30, 50, 75])
_BULGES = np.array([0.0, 12, -12, 24, -24, 38, -38])  # how far a line's middle may move sideways
_CLEAR = 27.0  # between a bent line and the middle of a site
_SAMPLES = np.linspace(0, 1, 41)  # along a bent line


def lay_out(
    drawing: Drawing,
    atlas: Atlas,
    viewport: Viewport,
    camera: Camera,
    dragged: Mapping[int, Point] | None = None,
) -> MapLayout:
    """Place all that `drawing` has. `dragged` are sites that the user has put elsewhere."""
    points = atlas.places(camera.scale)
    for site, at in (dragged or {}).items():
        points[site] = at
    places = camera.on_screen(points, viewport)
    spacing = atlas.spacing * camera.scale
    detail = _detail(drawing, spacing)
    radii, moved = site_radii(drawing, detail, spacing), frozenset(dragged or ())
    picture = MapLayout(drawing, atlas, viewport, camera, detail, places, radii, moved)
    space = Space(viewport)
    space.faint.add_lines(*places[drawing.substrate.ends.T])
    _ink_sites(picture, space)
    _place_wall(picture)
    _place_lines(picture, space)
    _place_glyphs(picture, space)
    for link in drawing.cuts:
        _place_cross(picture, space, link)
    for move in drawing.moves:
        _place_arrow(picture, space, move)
    for arrow in picture.arrows:
        space.strong.add_lines(*_segments(*np.array([arrow.start, arrow.control, arrow.stop])))
    place_labels(picture, space)
    return picture


def _detail(drawing: Drawing, spacing: float) -> Detail:
    """Choose how to draw sites, from the usual `spacing` between them on screen."""
    size = drawing.substrate.size
    shows_use = drawing.reserved is not None and not drawing.shades
    if shows_use and spacing > (100 if size <= 8 else 230):
        return "apart"
    return "dots" if spacing < (14 if size <= 100 else 40) else "rings"


def site_radii(drawing: Drawing, detail: Detail, spacing: float) -> Floats:
    ring = min(looks.RING_RADIUS, max(round(spacing / 5), 4.5))
    usual = {"dots": _DOT_RADIUS, "rings": ring, "apart": 8.0}[detail]
    bare = 8.0 if detail == "apart" else min(3.5, usual)
    radii = np.where(drawing.substrate.capacity > 0, usual, bare)
    if drawing.is_hushed and detail == "rings":
        context = list(set(range(len(radii))) - drawing.subject)
        radii[context] = np.minimum(radii[context], _HUSHED_RADIUS)
    for site, share in drawing.shades.items():
        radii[site] = round(0.7 * usual + (9 if detail == "rings" else 6) * share, 1)
    if drawing.selected is not None and detail != "apart":
        radii[drawing.selected] = _SELECTED_RADIUS
    return radii


def _ink_sites(picture: MapLayout, space: Space) -> None:
    """Mark the space that each site takes, at its middle and on its rim."""
    rim = 0.7 * np.array([0, 1, -1, 1j, -1j])
    spots = (picture.places @ [1, 1j])[:, None] + rim * picture.radii[:, None]
    space.strong.add_spots(spots.ravel(), 1 if picture.detail == "dots" else 6)


def _place_wall(picture: MapLayout) -> None:
    """Draw a line through the barrier. Where none is clear, the links within reach stand in."""
    links, barrier = picture.places[picture.drawing.substrate.ends], picture.drawing.barrier
    corners = wall(links[barrier], np.delete(links, barrier, axis=0)) if barrier else []
    for piece, (start, stop) in enumerate(pairwise(corners)):
        ends = point(start), point((start + stop) / 2), point(stop)
        label = _wall_label(len(barrier)) if piece == len(corners) - 2 else ""
        picture.arrows.append(Arrow(-1, piece, "wall", *ends, label=label))


def _wall_label(links: int) -> str:
    return f"only these {links} links cross here" if links > 1 else "only this link crosses here"


def _place_lines(picture: MapLayout, space: Space) -> None:
    """Lay out the strokes, side by side where they share a link."""
    ends, ways = picture.drawing.substrate.ends, _ways(picture.drawing)
    for link, uses in sorted(picture.drawing.strokes.items()):
        shown = [look for look in looks.STROKES if look in uses]
        if shown == ["reach"] and picture.arrows:  # the wall says it better
            continue
        shown = [look for look in shown if look != "full"] or shown
        if "severed" in shown:  # nothing runs on it
            shown = ["severed"]
        source, target = picture.places[ends[link]]
        across = normal(target - source)
        has_room_for_heads = np.hypot(*(target - source)) > _SHORTEST_HEADED
        widths = [looks.STROKES[look].width + _LANE_GAP for look in shown]
        edge, bend = -sum(widths) / 2, _bend(picture, link)
        for look, width in zip(shown, widths, strict=True):
            keys = list(dict.fromkeys(uses[look]))
            shift = point(across * (edge + width / 2))
            way = ways.get((link, look), 0) if has_room_for_heads else 0
            picture.lines.append(LinkStroke(link, look, shift, bend, keys, way))
            edge += width
    for ink, is_quiet in ((space.faint, True), (space.strong, False)):
        lines = [line for line in picture.lines if (line.look in ("quiet", "full")) == is_quiet]
        starts, stops = picture.places[ends[[line.link for line in lines if not line.bend]].T]
        ink.add_lines(starts, stops, 1 + is_quiet)
        for line in filter(lambda line: line.bend, lines):
            ink.add_lines(*_segments(*picture.curve(line)), 1 + is_quiet)


def _ways(drawing: Drawing) -> dict[tuple[int, str], int]:
    """`LinkStroke.way` for the new paths, by link and look."""
    substrate = drawing.substrate
    return {
        (link, look): 1 if substrate.ends[link, 0] == site else -1
        for sites, look, _ in drawing.named_paths
        if look in looks.NEW_PATHS
        for site, link in zip(sites, substrate.links_on(sites), strict=False)
    }


def _bend(picture: MapLayout, link: int) -> float:
    """How far to bend a link round other sites. One with a number stays straight."""
    drawing = picture.drawing
    if not picture.drawing.is_dense or picture.detail == "dots" or link in drawing.numbers:
        return 0.0
    if "severed" in drawing.strokes[link]:
        return 0.0
    ends = drawing.substrate.ends[link]
    others = list({*drawing.badges, *drawing.subject} - set(ends.tolist()))
    start, stop = picture.places[ends]
    return bend_around(start, stop, picture.places[others])


def bend_around(start: Floats, stop: Floats, sites: Floats) -> float:
    """How far aside a line's control point should lie, so that it seems to visit no `sites`."""
    first, way = complex(*start), complex(*(stop - start))
    if not len(sites) or abs(way) < 3 * _CLEAR:
        return 0.0
    sideways = 4 * _SAMPLES * (1 - _SAMPLES) * _BULGES[:, None] * 1j * way / abs(way)
    curves = first + _SAMPLES * way + sideways
    distances = np.abs(curves[..., None] - sites @ [1, 1j]).min(axis=1)
    costs = (np.maximum(_CLEAR - distances, 0) ** 2).sum(axis=1) + 2 * np.abs(_BULGES)
    return 2 * _BULGES.item(costs.argmin())


def _place_glyphs(picture: MapLayout, space: Space) -> None:
    """Put each badge on its site, or beside it if it has failed or is crowded out."""
    drawing, faces = picture.drawing, list(looks.FACES)
    by_face = sorted(drawing.badges.items(), key=lambda item: faces.index(item[1].face))
    badges = dict(sorted(by_face, key=lambda item: item[0] not in drawing.dead))  # those stay put
    if picture.detail == "apart":
        for site in drawing.substrate.capacity.nonzero()[0].tolist():
            badges.setdefault(site, Badge("ring", ""))
    in_view = space.is_inside(np.tile(picture.places, 2))
    aside = []
    for site, badge in badges.items():
        half = _half_size(badge)
        box = boxes_around(picture.places[site], half + 1)
        has_switch = site not in drawing.dead
        belongs_aside = has_switch and (badge.face == "failed" or picture.detail == "apart")
        if in_view[site] and (belongs_aside or not space.is_free(box[None])[0]):
            aside.append(site)
        elif badge.face != "ring":
            space.take(box)
            at = point(picture.places[site])
            picture.glyphs[site] = Glyph(site, at, point(half), *badge, is_aside=False)
    for site in aside:
        picture.radii[site] = max(picture.radii[site] * (picture.detail == "apart"), SWITCH_RADIUS)
        space.take(boxes_around(picture.places[site], picture.radii[[site, site]]))
    for site in aside:
        _place_aside(picture, space, site, badges[site])


def _half_size(badge: Badge) -> Floats:
    if badge.face == "ring":
        return np.array([12.0, 12.0])
    radius = looks.FACES[badge.face].radius
    width, _ = extent(badge.text, looks.FACE_TYPE, True)
    return np.array([max(radius, round(width / 2 + 5)), radius], float)


def _place_aside(picture: MapLayout, space: Space, site: int, badge: Badge) -> None:
    """Put a facility near its switch, on its open side if there is room. Else it is left out."""
    half, switch = _half_size(badge), picture.places[site]
    angles = picture.atlas.open_sides[site] + _TURNS
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    nearest = 42 if picture.detail == "apart" else half.max() * 1.42 + SWITCH_RADIUS + 4
    centres = (switch + directions * (nearest + _STEPS_ASIDE)[:, None, None]).reshape(-1, 2)
    boxes = boxes_around(centres, half + 1)
    costs = space.cost(boxes) + (4 * _STEPS_ASIDE[:, None] + 8 * np.abs(_TURNS)).ravel()
    for move in picture.drawing.moves:
        if move.source == site and move.look == "move":
            distance = np.hypot(*(centres - picture.facility(move.target)[0]).T)
            costs += 12 * np.maximum(_SHORTEST_ARROW - distance, 0)
    if (best := space.take_cheapest(boxes, costs)) is not None:
        picture.glyphs[site] = Glyph(site, point(centres[best]), point(half), *badge, is_aside=True)
        space.strong.add_lines(switch[None], centres[[best]])


def _place_cross(picture: MapLayout, space: Space, link: int) -> None:
    """Mark a cut link as near its middle as there is room. A named one always gets its mark."""
    start, stop = picture.places[picture.drawing.substrate.ends[link]]
    centres = start + (stop - start) * _ALONG[:, None]
    boxes = boxes_around(centres, np.full(2, looks.CROSS_RADIUS))
    if (best := space.take_cheapest(boxes, np.arange(len(boxes), dtype=float))) is not None:
        picture.crosses[link] = point(centres[best])
    elif picture.drawing.cuts[link] and space.is_inside(boxes[:1])[0]:
        space.take(boxes[0])
        picture.crosses[link] = point(centres[0])


def _place_arrow(picture: MapLayout, space: Space, move: Move) -> None:
    """Bend the arrow to the side where it crosses the least, and stop it short of both ends."""
    (source, source_half), (target, target_half) = map(picture.facility, move[:2])
    length = float(np.hypot(*(target - source)))
    if length < source_half.max() + target_half.max() + 10:
        return
    bends = np.array([0.35, -0.35, 0.6, -0.6])[:, None] * min(length, 160)
    controls = (source + target) / 2 + bends * normal(target - source)
    samples = np.array([_segments(source, control, target)[0][2:-1] for control in controls])
    boxes = boxes_around(samples, np.array([4, 4]))
    covers_glyph = ~space.is_free(boxes.reshape(-1, 4)).reshape(len(controls), -1)
    costs = (np.minimum(space.cost(boxes), 100) + 60 * covers_glyph).sum(axis=1)
    control = controls[(costs + np.array([0, 1, 25, 26])).argmin()]
    start = source + direction(control - source) * (source_half.max() + 2)
    stop = target + direction(control - target) * (target_half.max() + 3)
    ends = point(start), point(control), point(stop)
    picture.arrows.append(Arrow(move.source, move.target, move.look, *ends, *move[3:]))


def _segments(start: Floats, control: Floats, stop: Floats) -> tuple[Floats, Floats]:
    """The starts and stops of eight straight pieces that follow a quadratic curve."""
    along = np.linspace(0, 1, 9)[:, None]
    points = (1 - along) ** 2 * start + 2 * along * (1 - along) * control + along**2 * stop
    return points[:-1], points[1:]
