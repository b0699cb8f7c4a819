"""What the marks on a map mean. It lists all that are there now, and no others."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lcsvne.drawing import looks
from lcsvne.drawing.picture import MapLayout

_NARROW = 500  # a legend with less width than this has to be brief
_BRIEFLY = {
    "node runs here": "node",
    "node would run here": "would run",
    "moved to its backup": "moved",
    "its switch, still up": "switch works",
    "idle node of a network that is down": "node, idle",
    "new paths, a colour each": "new paths",
    "(unchanged paths are hidden)": "",
    "every route crosses this": "must cross",
    "unchanged path": "unchanged",
    "old path": "old",
    "link asked for": "asked for",
    "carries nothing": "idle",
    "other networks' moves": "others' moves",
    "link that is too full": "too full",
    "link, with its free bandwidth": "free bandwidth",
    "data centre in this step": "in this step",
    "data centre (ring: how full)": "data centre",
    "has room, but a backup needs another": "has room",
}
_BY_COLOUR = ("failed link", "failed region")  # another entry has it


class LegendEntry(NamedTuple):
    shape: str  # "face", "move", "stroke", "arrow", "site", or "caption" for text alone
    look: str
    meaning: str


def legend(pictures: Sequence[MapLayout]) -> list[LegendEntry]:
    """The entries for maps that stand side by side."""
    entries = [*_of_faces(pictures), *_of_lines(pictures), *_of_context(pictures[0])]
    entries += [LegendEntry("caption", "", text) for text in pictures[0].drawing.captions]
    if pictures[0].viewport.width * len(pictures) < _NARROW:
        entries = [entry._replace(meaning=_briefly(entry)) for entry in entries]
    return [entry for entry in dict.fromkeys(entries) if entry.meaning]


def _briefly(entry: LegendEntry) -> str:
    if entry.look == "reach":
        return "has room"
    is_said = entry.meaning in _BY_COLOUR
    return "" if is_said else _BRIEFLY.get(entry.meaning, entry.meaning)


def _meaning(pictures: Sequence[MapLayout], mark: str, usual: str) -> str:
    meanings = (each.drawing.meanings for each in pictures)
    return next((own[mark] for own in meanings if mark in own), usual)


def _of_faces(pictures: Sequence[MapLayout]) -> Iterator[LegendEntry]:
    faces = {glyph.face for picture in pictures for glyph in picture.glyphs.values()}
    if "failed" in faces or any(picture.crosses for picture in pictures):
        yield LegendEntry("face", "failed", _meaning(pictures, "failed", "failed"))
    glyphs, dead = pictures[0].glyphs.values(), pictures[0].drawing.dead
    if any(glyph.face == "failed" and glyph.is_aside for glyph in glyphs if glyph.site not in dead):
        yield LegendEntry("site", "switch", "its switch, still up")
    if pictures[0].discs:
        yield LegendEntry("site", "region", "failed region")
    for look, face in looks.FACES.items():
        if look in faces - {"failed"}:
            shape = "move" if look == "active" else "face"
            yield LegendEntry(shape, look, _meaning(pictures, look, face.meaning))


def _of_lines(pictures: Sequence[MapLayout]) -> Iterator[LegendEntry]:
    strokes = {line.look for picture in pictures for line in picture.lines}
    if new_paths := [look for look in looks.NEW_PATHS if look in strokes]:
        yield LegendEntry(
            "stroke",
            "+".join(new_paths),
            "new paths, a colour each" if new_paths[1:] else "new path",
        )
    for look in dict.fromkeys(["severed", "ghost", "working", *reversed(looks.STROKES)]):
        if look in {each.split()[0] for each in strokes} and look not in looks.NEW_PATHS:
            meaning = _meaning(pictures, f"{look} line", looks.STROKES[look].meaning)
            yield LegendEntry("stroke", look, meaning)
    for look in sorted({arrow.look for picture in pictures for arrow in picture.arrows}):
        yield LegendEntry(
            "arrow", look, _meaning(pictures, f"{look} arrow", looks.ARROWS[look].meaning)
        )


def _of_context(picture: MapLayout) -> Iterator[LegendEntry]:
    """The entries for the sites themselves."""
    drawing = picture.drawing
    if drawing.shades:
        yield LegendEntry("site", "shaded", drawing.meanings.get("shaded", ""))
        return
    if drawing.selected is not None:
        yield LegendEntry("site", "selected", "selected")
    kinds = {picture.kind(site) for site in range(drawing.substrate.size)}
    if "switch" in kinds and all(glyph.face != "failed" for glyph in picture.glyphs.values()):
        yield LegendEntry("site", "switch", "switch")
    if picture.detail != "dots":
        how_full = " (ring: how full)" * (drawing.reserved is not None)
        yield LegendEntry("site", "ring", f"data centre{how_full}")
    if "dot" in kinds:
        yield LegendEntry("site", "dot", "site" if picture.detail == "dots" else "switch only")
