"""The legend of a map, which lists only what is on it now."""

from collections.abc import Sequence
from typing import NamedTuple

from lcsvne.drawing import looks
from lcsvne.drawing.picture import MapLayout


class LegendEntry(NamedTuple):
    shape: str  # "face", "stroke", "arrow", "site", or "caption" for text alone
    look: str
    meaning: str


def legend(pictures: Sequence[MapLayout]) -> list[LegendEntry]:
    """The entries for maps that stand side by side."""
    meanings = {look: text for each in pictures for look, text in each.drawing.meanings.items()}
    faces = {glyph.face for picture in pictures for glyph in picture.glyphs.values()}
    strokes = {line.look for picture in pictures for line in picture.lines}
    arrows = {arrow.look for picture in pictures for arrow in picture.arrows}
    entries = [
        LegendEntry("face", look, meanings.get(look, face.meaning))
        for look, face in sorted(looks.FACES.items(), key=lambda item: item[0] != "failed")
        if look in faces
    ]
    order = ["severed", "active", "ghost", "working", *reversed(looks.STROKES)]
    glyphs, dead = pictures[0].glyphs.values(), pictures[0].drawing.dead
    if any(glyph.face == "failed" and glyph.is_aside for glyph in glyphs if glyph.site not in dead):
        entries.insert(1, LegendEntry("site", "switch", "its switch, still up"))
    entries += [
        LegendEntry("stroke", look, meanings.get(f"{look} line", looks.STROKES[look].meaning))
        for look in dict.fromkeys(order)
        if look in strokes
    ]
    entries += [LegendEntry("arrow", look, looks.ARROWS[look].meaning) for look in sorted(arrows)]
    entries = [entry for entry in entries if entry.meaning]
    entries += _of_sites(pictures, is_busy=len(entries) > 4)
    return entries + [LegendEntry("caption", "", text) for text in pictures[0].drawing.captions]


def _of_sites(pictures: Sequence[MapLayout], is_busy: bool) -> list[LegendEntry]:
    """The legend's entries for sites. A busy legend leaves out those that are only context."""
    picture, entries = pictures[0], []
    glyphs = picture.glyphs.values()
    if any(each.drawing.separated for each in pictures):
        entries.append(LegendEntry("site", "separated", "cut off"))
    if picture.drawing.shades:
        meaning = picture.drawing.meanings.get("shaded")
        return [LegendEntry("site", "shaded", meaning)] if meaning else []
    if is_busy:
        return entries
    if picture.detail == "apart" and not any(glyph.face == "failed" for glyph in glyphs):
        entries.append(LegendEntry("site", "switch", "switch"))
    if picture.detail != "dots" and picture.drawing.reserved is not None:
        entries.append(LegendEntry("site", "ring", "data centre, and how full it is"))
    return entries
