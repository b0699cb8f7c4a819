"""A picture as Cytoscape's elements. The browser applies what differs from the last frame.

Ids are made of numbers, never of a user's names. `data` is what the stylesheet reads; `keys`
(see `lcsvne.drawing.drawing`) and `resource` are for pointing and clicking.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from lcsvne.drawing import looks
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.layout import site_radii
from lcsvne.drawing.picture import Arrow, MapLayout, Point

Element = dict[str, Any]

_ALWAYS_WHOLE = 200  # a map with more sites than this leaves out what is far from view
_BEYOND = 0.4  # the share of the viewport, on each side, that is drawn for panning into


def has_backdrop(picture: MapLayout) -> bool:
    """Whether the map is so far out that its sites and links need be sent only once."""
    return picture.detail == "dots" and not picture.drawing.shades


def backdrop(picture: MapLayout) -> list[Element]:
    """The sites and links with no subject on them."""
    bare = Drawing(picture.drawing.substrate)
    plain = replace(picture, drawing=bare, glyphs={}, radii=site_radii(bare, "dots", 0))
    sites, links = _near_view(plain)
    return [*_sites(plain, sites), *_links(plain, links)]


def elements(picture: MapLayout) -> list[Element]:
    """The elements of one frame. Each takes the place of any with its id in the backdrop."""
    drawing = picture.drawing
    if has_backdrop(picture):
        ends = drawing.substrate.ends[list(drawing.strokes)].ravel().tolist()
        special = {*ends, *drawing.keys, *picture.glyphs, drawing.selected}
        sites, links = sorted(site for site in special if site is not None), list[int]()
    else:
        sites, links = _near_view(picture)
    return [
        *_sites(picture, sites),
        *_glyphs(picture),
        *_damage(picture),
        *_labels(picture),
        *(part for arrow in picture.arrows for part in _arrow(arrow)),
        *_links(picture, links),
        *_lines(picture),
    ]


def _node(name: str, classes: str, at: Iterable[float], half: Point, **data: Any) -> Element:
    size = {"width": round(2 * half[0], 1), "height": round(2 * half[1], 1)}
    return {"id": name, "classes": classes, "at": list(at), "data": size | data}


def _edge(name: str, classes: str, source: str, target: str, **data: Any) -> Element:
    return {"id": name, "classes": classes, "ends": [source, target], "data": data}


def _near_view(picture: MapLayout) -> tuple[list[int], list[int]]:
    """The sites and the links to send."""
    drawing, ends = picture.drawing, picture.drawing.substrate.ends
    if len(picture.places) <= _ALWAYS_WHOLE:
        return list(range(len(picture.places))), list(range(len(ends)))
    shares = picture.places / picture.viewport[:2]
    before, after = shares < -_BEYOND, shares > 1 + _BEYOND
    one, other = ends.T
    is_far = (before[one] & before[other] | after[one] & after[other]).any(axis=1)
    links = {*np.flatnonzero(~is_far).tolist(), *drawing.strokes}
    sites = {*np.flatnonzero(~(before | after).any(axis=1)).tolist(), *picture.glyphs}
    sites.update(ends[list(links)].ravel().tolist())
    return sorted(sites), sorted(links)


def _about_site(picture: MapLayout, site: int) -> Element:
    """What a site's shapes tell the pointer."""
    drawing = picture.drawing
    keys = " ".join([f"s{site}", *drawing.keys.get(site, ())])
    return {"resource": site, "keys": keys}


def _ring(picture: MapLayout, name: str, site: int, at: Point, radius: float) -> list[Element]:
    """Draw a site's load as a ring: a pie, with a disc over its middle."""
    working, backup = picture.shares[site]
    hole = radius * looks.HOLE_SHARE
    return [
        _node(name, "ring", at, (radius, radius), working=working, backup=backup),
        _node(f"hole-{name}", "hole", at, (hole, hole)) | {"resource": site},
    ]


def _sites(picture: MapLayout, sites: list[int]) -> Iterator[Element]:
    drawing, places = picture.drawing, picture.places.round(1).tolist()
    for site in sites:
        kind, radius = picture.kind(site), picture.radii.item(site)
        shape, inside = _node(f"s{site}", kind, places[site], (radius, radius)), list[Element]()
        if kind == "ring":
            shape, *inside = _ring(picture, f"s{site}", site, places[site], radius)
        elif kind == "shaded":
            shape["data"]["shade"] = round(drawing.shades[site], 2)
        is_selected = site == drawing.selected and site not in picture.glyphs
        is_remote = drawing.is_dense and drawing.is_hushed and site not in drawing.subject
        shape["classes"] += " site" + " selected" * is_selected
        for part in (shape, *inside):
            part["classes"] += " remote" * is_remote
        yield shape | _about_site(picture, site)
        yield from inside


def _glyphs(picture: MapLayout) -> Iterator[Element]:
    for site, at, half, face, text, is_aside in picture.glyphs.values():
        name, inside = f"f{site}", list[Element]()
        if face == "ring":
            shape, *inside = _ring(picture, name, site, at, half[0])
        else:
            shape = _node(name, f"face {face}" + " wide" * (half[0] > half[1]), at, half, text=text)
        shape["classes"] += " selected" * (site == picture.drawing.selected)
        shape["classes"] += " site" * (not is_aside)
        yield shape | _about_site(picture, site)
        yield from inside
        if is_aside:
            yield _edge(f"t{site}", f"tie {face}", f"s{site}", name)


def _damage(picture: MapLayout) -> Iterator[Element]:
    for number, (at, radius) in enumerate(picture.discs):
        yield _node(f"disc{number}", "disc", at, (radius, radius))
    half = looks.CROSS_RADIUS, looks.CROSS_RADIUS
    for link, at in picture.crosses.items():
        cross = _node(f"x{link}", "face failed", at, half, text="×")
        yield cross | {"resource": len(picture.places) + link}


def _labels(picture: MapLayout) -> Iterator[Element]:
    for key, lettering, text, at, half, has_leader in picture.labels:
        name = f"{'reason' if lettering == 'reason' else 'label'}-{key}"
        number = int(key[1:])
        resource = len(picture.places) + number if key.startswith("e") else number
        label = _node(name, f"label {lettering}", at, half, text=text)
        yield label if key.startswith("p") else label | {"resource": resource}
        if has_leader:
            target = f"f{number}" if number in picture.glyphs else key
            yield _edge(f"leader-{name}", "leader", name, f"x{number}" if key[0] == "e" else target)


def _arrow(arrow: Arrow) -> list[Element]:
    """An edge between two unseen nodes, bent through the arrow's control point."""
    name = f"m{arrow.source}-{arrow.target}"
    start, control, stop = (complex(*at) for at in (arrow.start, arrow.control, arrow.stop))
    bend = (control - start) / (stop - start)  # along the arrow and across it, in its lengths
    shape = {"along": round(bend.real, 3), "across": round(bend.imag * abs(stop - start), 1)}
    curve = _edge(name, f"arrow {arrow.look}", f"{name}-start", f"{name}-stop", **shape)
    return [
        _node(f"{name}-start", "anchor", arrow.start, (0.05, 0.05)),
        _node(f"{name}-stop", "anchor", arrow.stop, (0.05, 0.05)),
        curve | {"journey": {"sites": arrow[:2], "control": arrow.control, "guests": arrow.guests}},
    ]


def _links(picture: MapLayout, links: list[int]) -> Iterator[Element]:
    substrate = picture.drawing.substrate
    ends = substrate.ends.tolist()
    kind = "link dense" if picture.drawing.is_dense else "link"
    for link in links:
        source, target = ends[link]
        edge = _edge(f"e{link}", kind, f"s{source}", f"s{target}", fullness=picture.fullness[link])
        yield edge | {"resource": substrate.link_resource(link), "keys": f"e{link}"}


def _lines(picture: MapLayout) -> Iterator[Element]:
    for link, look, (across, down), bend, keys, way in picture.lines:
        source, target = picture.drawing.substrate.ends[link].tolist()
        shift = f"{across}px {down}px"
        classes = f"line {look}" + " bent" * bool(bend) + ("", " forward", " backward")[way]
        name = f"e{link}-{look.replace(' ', '-')}"
        edge = _edge(name, classes, f"s{source}", f"s{target}", shift=shift, bend=bend)
        yield edge | {"keys": " ".join([f"e{link}", *keys])}
