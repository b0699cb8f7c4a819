"""Places labels in order of importance. One that finds no free place is left out."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from lcsvne.drawing import looks
from lcsvne.drawing.drawing import NamedPath
from lcsvne.drawing.lettering import extent, short
from lcsvne.drawing.picture import Arrow, Label, MapLayout, point
from lcsvne.drawing.space import Space, boxes_around
from lcsvne.model.numbers import Flags, Floats

# The sides of a site where its name may go, with how much each is disliked. A corner is
# pulled in, since a disc leaves the corners of its box empty; a badge's box stays clear.
_SIDES = np.array([[1, 0], [-1, 0], [0, 1], [0, -1], [1, -1], [1, 1], [-1, -1], [-1, 1]], float)
_DISLIKE = np.array([0, 0.5, 2, 2.5, 5, 5, 5.5, 5.5])
_GAP = 2.0
_FURTHER = np.array([0.0, 14, 32, 56])  # an important label may stand off, with a line to it
_ALONG = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74])  # places for a link's number
_BESIDE_HEAD = np.array([0.7, 0.3, 0.78, 0.22])  # places on a hop that leave its arrowhead clear
_AREA_PER_NAME = 24_000  # a busy map could hold more names than anyone reads
_FEW_SITES = 60
_LEADING = 3
_ROOMY = 700  # pixels of width


def place_labels(picture: MapLayout, space: Space) -> None:
    """Place the labels by priority: the subject's names, its numbers, its route, the rest."""
    drawing, faces = picture.drawing, list(looks.FACES)
    is_shown = space.is_inside(np.tile(picture.places, 2))
    badged = [site for site in drawing.badges if is_shown[site]]
    badged.sort(
        key=lambda site: (site not in drawing.subject, faces.index(drawing.badges[site].face))
    )
    selected = drawing.selected
    if selected is not None and is_shown[selected] and selected not in badged:
        badged.insert(0, selected)
    _place_at_cuts(picture, space)
    stroked = [link for link in drawing.numbers if link in drawing.strokes]
    too_full = [link for link in stroked if "cut" in drawing.strokes[link]]
    _place_numbers(picture, space, too_full)
    for site in badged:
        has_failed = site in drawing.badges and drawing.badges[site].face == "failed"
        is_said = len(drawing.dead) < 2 and site not in drawing.supposed
        text = _name(picture, site, "failed" if has_failed and is_said else "")
        _place_important(picture, space, f"s{site}", text, "failed" if has_failed else "subject")
        if has_failed and is_said and site in drawing.subject:
            _name_switch(picture, space, site)
        if site in drawing.reasons:
            _place_important(picture, space, f"s{site}", drawing.reasons[site], "reason")
    is_shown[badged] = False
    for number, arrow in enumerate(picture.arrows, len(drawing.named_paths)):
        if arrow.label:
            _name_arrow(picture, space, f"p{number}", arrow)
    for number, path in enumerate(drawing.named_paths):
        _name_path(picture, space, f"p{number}", path)
    for site in dict.fromkeys(move.target for move in drawing.moves):
        if is_shown[site]:
            _place_important(picture, space, f"s{site}", _name(picture, site), "count")
            is_shown[site] = False
    _place_numbers(picture, space, [link for link in stroked if link not in too_full])
    if drawing.shades:  # a leading number that found no place on its link names the link instead
        for link in stroked[:_LEADING]:
            if all(label.key != f"e{link}" for label in picture.labels):
                name = drawing.substrate.risk_label(drawing.substrate.link_resource(link))
                text = f"{drawing.numbers[link]} {short(name, 40)}"
                _place_important(picture, space, f"e{link}", text, "rank")
    rest = _by_importance(picture, np.flatnonzero(is_shown))
    if picture.detail == "apart":
        _place_names(picture, space, rest, "few")
        if drawing.remarks:  # a text may speak of any of these, so none goes without its name
            _name_all(picture, space, [site for site in rest if site in drawing.remarks], "few")
        rest = []
    on_route = [site for site in rest if site in drawing.subject]
    _place_names(picture, space, on_route, "route")
    has_room = picture.viewport.width >= _ROOMY and not picture.drawing.is_dense
    if drawing.shades and has_room:  # a ranking's rows name these, so the map has to
        _name_all(picture, space, on_route, "route")
    if not (picture.drawing.is_dense and drawing.is_hushed):
        _place_names(picture, space, _context(picture, rest), "name")
    if picture.detail != "dots":
        _place_numbers(picture, space, sorted(drawing.numbers.keys() - stroked))


def _name_all(picture: MapLayout, space: Space, sites: list[int], lettering: str) -> None:
    """Name those of `sites` that found no room right beside them."""
    named = {label.key for label in picture.labels}
    for site in sites:
        if f"s{site}" not in named:
            _place_important(picture, space, f"s{site}", _name(picture, site), lettering)


def _place_at_cuts(picture: MapLayout, space: Space) -> None:
    """Name each cut link, and say why a network broke there. With no cross, an end stands in."""
    drawing = picture.drawing
    for link, text in drawing.cuts.items():
        if text and link in picture.crosses:
            _place_important(picture, space, f"e{link}", short(text, 40), "failed")
        if reason := drawing.reasons.get(drawing.substrate.link_resource(link)):
            key = f"e{link}" if link in picture.crosses else f"s{drawing.substrate.ends[link, 0]}"
            _place_important(picture, space, key, reason, "reason")


def _name_arrow(picture: MapLayout, space: Space, key: str, arrow: Arrow) -> None:
    """Put an arrow's label on it. Beside it, it would seem to name a path."""
    text = arrow.label if picture.viewport.width >= _ROOMY else arrow.label.removeprefix("node ")
    on_it = _points_on(np.array([arrow.start, arrow.control, arrow.stop]), _ALONG)
    _place_on(picture, space, (key, arrow.look, text), list(on_it), list(range(len(on_it))))


def _name_switch(picture: MapLayout, space: Space, site: int) -> None:
    """Name the switch of a failed facility, if a path runs through it."""
    is_passed = any(site in path.sites for path in picture.drawing.named_paths)
    if is_passed and picture.kind(site) == "switch":
        reach = picture.radii[site] + _GAP + np.array(_half_size("switch", "route"))
        centres = list(picture.places[site] + _SIDES * reach)
        _place_on(picture, space, (f"w{site}", "route", "switch"), centres, _DISLIKE.tolist())


def _name_path(picture: MapLayout, space: Space, key: str, path: NamedPath) -> None:
    """Put a path's name on it, best on a long hop that it has to itself."""
    drawing, links_on = picture.drawing, picture.drawing.substrate.links_on
    hops = links_on(path.sites)
    of_others = {
        hop for each in drawing.named_paths if each != path for hop in links_on(each.sites)
    }
    lines = [line for line in picture.lines if line.link in hops and line.look == path.look]
    if not lines:
        return
    centres, costs = [], []
    for line in lines:
        start, _, stop = curve = picture.curve(line)
        is_shared = len(drawing.strokes[line.link]) > 1 or line.link in of_others
        centres += list(_points_on(curve, _BESIDE_HEAD))
        costs += [500 * is_shared - min(float(np.hypot(*(stop - start))), 200)] * len(_BESIDE_HEAD)
    _place_on(picture, space, (key, path.look, path.name), centres, costs)


def _points_on(curve: Floats, shares: Floats) -> Floats:
    """Points of a quadratic curve, which is given by its start, control point and stop."""
    return np.column_stack([(1 - shares) ** 2, 2 * shares * (1 - shares), shares**2]) @ curve


def _place_on(
    picture: MapLayout,
    space: Space,
    label: tuple[str, str, str],
    centres: list[Floats],
    costs: list[float],
) -> None:
    """Place a label, given as its key, lettering and text, at the cheapest free of `centres`."""
    key, lettering, text = label
    half = np.array(_half_size(text, lettering))
    boxes = boxes_around(np.array(centres), half)
    if (best := space.take_cheapest(boxes, space.cost(boxes) + costs)) is not None:
        picture.labels.append(Label(key, lettering, text, point(centres[best]), point(half)))


def _name(picture: MapLayout, site: int, state: str = "") -> str:
    drawing = picture.drawing
    parts = short(drawing.substrate.labels[site]), drawing.remarks.get(site), state
    return " ".join(filter(None, parts))


def _by_importance(picture: MapLayout, sites: np.ndarray) -> list[int]:
    """Order the sites for labelling: the most shaded first, then those with the most links."""
    links = np.diff(picture.drawing.substrate.adjacency[0]).tolist()
    return sorted(sites.tolist(), key=lambda s: (-picture.drawing.shades.get(s, 0), -links[s]))


def _context(picture: MapLayout, sites: list[int]) -> list[int]:
    """The sites outside the subject. A name that many share, such as "Junction", tells nothing."""
    labels, subject = picture.drawing.substrate.labels, picture.drawing.subject
    namesakes = Counter(labels)
    return [site for site in sites if site not in subject and namesakes[labels[site]] < 3]


def _half_size(text: str, lettering: str) -> tuple[float, float]:
    look = looks.LETTERINGS[lettering]
    width, height = extent(text, look.size, look.bold)
    return width / 2 + look.padding + 1.5, height / 2 + look.padding


def _place_important(picture: MapLayout, space: Space, key: str, text: str, lettering: str) -> None:
    """Place a label that may cover lines and rings, and stand off if there is no room nearby."""
    middle, reach = picture.mark(key)
    half = np.array(_half_size(text, lettering))
    offsets = _SIDES * (reach + half + _GAP + _FURTHER[:, None, None])
    offsets[0, 4:, 1] *= 0.5  # beside the glyph, and a little higher or lower
    centres = (middle + offsets).reshape(-1, 2)
    centres[:, 0] = centres[:, 0].clip(half[0] + 3, picture.viewport.width - half[0] - 3)
    boxes = boxes_around(centres, half)
    costs = space.cost(boxes) + (2 * _DISLIKE + 5 * _FURTHER[:, None]).ravel()
    if (best := space.take_cheapest(boxes, costs)) is not None:
        has_mark = key.startswith("s") or int(key[1:]) in picture.crosses
        has_leader = has_mark and (best >= len(_SIDES) or lettering == "reason")
        label = Label(key, lettering, text, point(centres[best]), point(half), has_leader)
        picture.labels.append(label)


def _place_names(picture: MapLayout, space: Space, sites: Sequence[int], lettering: str) -> None:
    """Place names right beside their sites, and never over a site or one of the subject's lines."""
    if not sites:
        return
    room, area = len(sites), picture.viewport.width * picture.viewport.height
    is_large = len(picture.places) > _FEW_SITES
    if lettering == "name" and (is_large or picture.lines):
        room = int(area / _AREA_PER_NAME * (1 if is_large else 2))
        sites = sites[: 6 * room + 1]
    texts = [_name(picture, site) for site in sites]
    halves = np.array([_half_size(text, lettering) for text in texts])[:, None]
    middles, reaches = np.array([picture.facility(site) for site in sites]).transpose(1, 0, 2)
    offsets = _SIDES * (reaches[:, None] + halves + _GAP)
    offsets[:, 4:] -= _SIDES[4:] * (0.5 * reaches[:, None] + _GAP)
    centres = middles[:, None] + offsets
    boxes = boxes_around(centres, halves)
    costs = np.where(space.strong.within(boxes) > 0, np.inf, space.cost(boxes) + _DISLIKE)
    # A name whose own site is hidden under a badge would seem to be the badge's.
    is_hidden = ~space.is_free(np.tile(middles, 2)) & [site not in picture.glyphs for site in sites]
    order = np.flatnonzero(np.isfinite(costs).any(axis=1) & ~is_hidden).tolist()
    if room < len(sites) and not is_large:  # the names that are most in the clear stay
        order.sort(key=costs.min(axis=1).item)
    for number in order[: 3 * room]:
        if room and (best := space.take_cheapest(boxes[number], costs[number])) is not None:
            at, half = point(centres[number, best]), point(halves[number, 0])
            picture.labels.append(Label(f"s{sites[number]}", lettering, texts[number], at, half))
            room -= 1


def _place_numbers(picture: MapLayout, space: Space, links: Sequence[int]) -> None:
    """Place each link's number on it, as near its middle as is free, and clear of its ends."""
    drawing = picture.drawing
    for link in links:
        ends = drawing.substrate.ends[link]
        source, target = picture.places[ends]
        if not _may_show(picture, source, target):
            continue
        strokes = drawing.strokes.get(link, ())
        lettering = "cut" if "cut" in strokes else "rank" if drawing.shades else "number"
        half = np.array(_half_size(drawing.numbers[link], lettering))
        centres = source + _ALONG[:, None] * (target - source)
        boxes = boxes_around(centres, half)
        apart = np.abs(centres[:, None] - picture.places[ends]) - picture.radii[ends, None] > half
        fits = space.is_inside(boxes) & apart.any(axis=2).all(axis=1)
        if link not in drawing.strokes:
            fits &= space.strong.within(boxes) == 0
        elif lettering == "rank":  # it must not seem to belong to another shaded link
            fits &= ~_touch_links(picture, centres, half, drawing.strokes.keys() - {link})
        best = space.take_cheapest(boxes, np.where(fits, np.arange(len(boxes)), np.inf))
        if best is not None:
            at = point(centres[best])
            picture.labels.append(
                Label(f"e{link}", lettering, drawing.numbers[link], at, point(half))
            )
        elif lettering == "cut":  # the proof of a block needs every one
            _place_important(picture, space, f"e{link}", drawing.numbers[link], lettering)


def _touch_links(picture: MapLayout, centres: Floats, half: Floats, links: set[int]) -> Flags:
    """For the box around each of `centres`: whether one of `links` runs through it."""
    ends = picture.places[picture.drawing.substrate.ends[list(links)]]
    spots = np.linspace(ends[:, 0], ends[:, 1], 50).reshape(-1, 2)
    is_within = np.abs(spots - centres[:, None]) < half
    return np.asarray((is_within[..., 0] & is_within[..., 1]).any(axis=1))


def _may_show(picture: MapLayout, source: Floats, target: Floats) -> bool:
    """Whether the box around a link reaches into the viewport."""
    size = picture.viewport[:2]
    return bool(
        (np.maximum(source, target) > 0).all() and (np.minimum(source, target) < size).all()
    )
