"""The part of a reply that `assets/maps/map.mjs` shows."""

import zlib
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from dashboard.maps.elements import backdrop, elements, has_backdrop
from dashboard.maps.screen import Screen
from dashboard.ui.markup import Node, group, rem, tag, themed
from lcsvne.drawing import svg
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.camera import whole
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.layout import lay_out
from lcsvne.drawing.legend import LegendEntry, legend
from lcsvne.drawing.outlines import outlines, svg_path
from lcsvne.drawing.projection import Projection
from lcsvne.model.numbers import UNIT
from lcsvne.model.substrate import Substrate


def map_frame(
    drawings: Mapping[str, Drawing], screen: Screen, projection: Projection | None = None
) -> dict[str, Any]:
    """Lay out drawings of one substrate, by their titles, under one camera.

    The `parts` last for many frames, and are left out if the browser holds them.
    An editor gives the `projection`, so that the map stays where it is while its sites change.
    """
    substrate = next(iter(drawings.values())).substrate
    atlas = atlas_of(substrate, projection)
    plane = _key(projection or (atlas.projection, substrate.positions.tobytes()))
    if screen.plane != plane:
        screen = screen.model_copy(update={"camera": None, "dragged": {}})
    subject = sorted(set[int]().union(*(drawing.subject for drawing in drawings.values())))
    camera = screen.aimed(atlas, subject)
    dragged = {site: at for site, at in screen.dragged.items() if 0 <= site < substrate.size}
    pictures = {
        title: lay_out(drawing, atlas, screen.viewport, camera, dragged)
        for title, drawing in drawings.items()
    }
    first, identity = next(iter(pictures.values())), _identity(substrate)
    view = (identity, plane, camera, screen.width, screen.height, dragged)
    lasting: dict[str, tuple[object, Callable[[], Any]]] = {
        "geography": (atlas.projection, lambda: _geography(atlas.projection)),
        "resources": (identity, lambda: _resources(substrate)),
        "backdrop": (view, lambda: backdrop(first)) if has_backdrop(first) else (None, list),
    }
    keys = {name: _key((name, source)) for name, (source, _) in lasting.items()}
    files = {title: svg.svg(picture, title) for title, picture in pictures.items() if screen.svg}
    return {
        "plane": plane,
        "camera": camera,
        "whole": whole(atlas, screen.viewport),
        "keys": keys,
        "parts": {
            name: make() for name, (_, make) in lasting.items() if keys[name] not in screen.held
        },
        "free": [(drawing.free / UNIT).tolist() for drawing in drawings.values()],
        "pictures": [elements(picture) for picture in pictures.values()],
        "legend": group(*map(_legend_entry, legend(list(pictures.values())))),
        "verdict": _verdict(first.drawing),
        "files": files,
    }


def _verdict(drawing: Drawing) -> Node:
    if not drawing.verdict:
        return None
    kind, text, note = drawing.verdict
    return tag(f"p.{kind}", text, tag("small", note) if note else None)


def _key(value: object) -> str:
    return f"{zlib.crc32(repr(value).encode()):08x}"


@lru_cache(maxsize=16)
def _identity(substrate: Substrate) -> str:
    arrays = substrate.capacity, substrate.bandwidth, substrate.ends, substrate.positions
    return _key((substrate.labels, [zlib.crc32(array.tobytes()) for array in arrays]))


def _resources(substrate: Substrate) -> dict[str, Any]:
    """The names and sizes of the sites and links, for tooltips and for finding a site."""
    links = map(substrate.link_label, range(len(substrate.ends)))
    sizes = substrate.sizes / UNIT
    return {"sites": substrate.size, "names": [*substrate.labels, *links], "sizes": sizes.tolist()}


@lru_cache(maxsize=8)
def _geography(projection: Projection) -> dict[str, str]:
    land, borders = map(svg_path, outlines(projection))
    return {"land": land, "borders": borders, "kind": projection.kind}


@lru_cache(maxsize=128)
def _legend_entry(entry: LegendEntry) -> Node:
    width = 16 if entry.shape in ("face", "site") else svg.SWATCH
    size = {"viewBox": f"{-width / 2} -8 {width} 16", "style": {"width": rem(width)}}
    sample = tag("svg", *map(_shape, svg.swatch(entry)), aria_hidden=True, **size)
    return tag("span", None if entry.shape == "caption" else sample, entry.meaning)


def _shape(shape: svg.Shape) -> Node:
    """An SVG shape as React takes it, with colours that follow the theme."""
    name, attributes = shape
    style = {key: themed(str(attributes[key])) for key in ("fill", "stroke") if key in attributes}
    props = {_camel_case(key): value for key, value in attributes.items() if key not in style}
    return tag(name, style=style, **props)


def _camel_case(name: str) -> str:
    first, *rest = name.split("-")
    return first + "".join(map(str.capitalize, rest))
