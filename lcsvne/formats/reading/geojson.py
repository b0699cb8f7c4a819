"""GeoJSON: lines are links, and points and the lines' ends are sites."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import names
from lcsvne.formats.reading.draft import Draft, Fields, as_text, flat
from lcsvne.formats.reading.limits import MAX_LINKS, MAX_SITES, at_most
from lcsvne.formats.reading.values import number
from lcsvne.formats.validation import shown
from lcsvne.wording import counted

Spot = tuple[float, float]
_NEAR = 0.001  # degrees, about 100 m: ends that lie closer are one site
_NAMING = ("id", *names.SITE_NAMES["id"], *names.SITE_NAMES["label"])


class _Line(NamedTuple):
    where: str
    spots: tuple[Spot, Spot]
    ends: list[str]  # as its properties name them, if they do
    fields: Fields


class _Sites:
    """The draft's nodes, found by name or by place."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.by_name: dict[str, str] = {}
        self._ids: set[str] = set()
        self._cells: dict[tuple[int, int], list[tuple[Spot, str]]] = defaultdict(list)

    def add(self, where: str, spot: Spot, aliases: list[str], fields: Fields) -> str:
        free = [alias for alias in aliases if alias not in self._ids]
        name = free[0] if free else f"S{len(self._ids) + 1}"
        self._draft.add_node(where, name, fields | {"lon": spot[0], "lat": spot[1]})
        self._ids.add(name)
        for alias in aliases:
            self.by_name.setdefault(alias, name)
        self._cells[round(spot[0] / _NEAR), round(spot[1] / _NEAR)].append((spot, name))
        return name

    def at(self, where: str, spot: Spot) -> str:
        across, up = round(spot[0] / _NEAR), round(spot[1] / _NEAR)
        near = [
            (math.dist(spot, other), name)
            for cell in ((across + x, up + y) for x in (-1, 0, 1) for y in (-1, 0, 1))
            for other, name in self._cells.get(cell, [])[:20]
        ]
        return min(near)[1] if near and min(near)[0] <= _NEAR else self.add(where, spot, [], {})


def read_geojson(features: list[Fields]) -> Draft:
    at_most(len(features), MAX_SITES + MAX_LINKS, "features")
    draft = Draft("GeoJSON")
    sites, lines, others = _Sites(draft), list[_Line](), 0
    for count, feature in enumerate(features):
        where = f"features[{count}]"
        shape, properties = (_object(feature.get(key)) for key in ("geometry", "properties"))
        fields = flat(properties)
        if shape.get("type") == "Point":
            given = [fields[key] for key in names.named(list(fields), _NAMING)]
            aliases = list(filter(None, map(as_text, [*given, feature.get("id")])))
            sites.add(where, _spot(shape.get("coordinates"), where), aliases, fields)
        elif shape.get("type") in ("LineString", "MultiLineString"):
            lines += _lines(where, shape, fields)
        else:
            others += 1
    _add_named_ends(sites, lines)
    for where, spots, ends, fields in lines:
        ids = [sites.by_name[end] for end in ends] or [sites.at(where, spot) for spot in spots]
        draft.add_link(where, ids[0], ids[1], fields)
    if others:
        note(f"ignored {counted(others, 'feature')}: neither a point nor a line")
    if not all(line.ends for line in lines):
        note("lines that name no ends are joined where their ends lie within about 100 m")
    return draft


def _object(value: Any) -> Fields:
    return value if isinstance(value, dict) else {}


def _spot(value: Any, where: str) -> Spot:
    pair = value[:2] if isinstance(value, list) and len(value) > 1 else [None, None]
    lon, lat = number(pair[0], where, "lon"), number(pair[1], where, "lat")
    if lon is None or lat is None:
        raise InputError(f"{where}: a position should be two numbers, not {shown(value)}")
    return lon, lat


def _lines(where: str, shape: Fields, fields: Fields) -> Iterator[_Line]:
    """Split a geometry into links.

    Parts are one link if it names its ends, or if they meet, as at the date line.
    """
    parts = shape.get("coordinates")
    parts = [parts] if shape["type"] == "LineString" else parts
    if (
        not parts
        or not isinstance(parts, list)
        or not all(isinstance(part, list) and part for part in parts)
    ):
        raise InputError(f"{where}: a line should be a list of positions")
    keys = names.ends_among(list(fields)) or ()
    ends = [as_text(fields[key]) for key in keys]
    rest = {key: value for key, value in fields.items() if key not in keys}
    spans: list[tuple[Spot, Spot]] = []
    for part in parts:
        start, end = _spot(part[0], where), _spot(part[-1], where)
        if spans and (
            ends or (spans[-1][1][0] % 360, spans[-1][1][1]) == (start[0] % 360, start[1])
        ):
            start = spans.pop()[0]
        spans.append((start, end))
    return (_Line(where, span, ends, rest) for span in spans)


def _add_named_ends(sites: _Sites, lines: list[_Line]) -> None:
    """Add the sites that only lines name.

    A line may be drawn either way, so a site lies at the spot that most of its lines touch.
    """
    votes: dict[str, Counter[Spot]] = defaultdict(Counter)
    first_named: dict[str, _Line] = {}
    for line in lines:
        for end, spots in zip(line.ends, (line.spots, line.spots[::-1]), strict=False):
            votes[end].update({spots[0]: 3})
            votes[end].update({spots[1]: 2})
            first_named.setdefault(end, line)
    taken: set[Spot] = set()
    places = {}
    for end in sorted(votes, key=lambda end: -max(votes[end].values())):
        ranked = [spot for spot, _ in votes[end].most_common(2)]
        places[end] = next((spot for spot in ranked if spot not in taken), ranked[0])
        taken.add(places[end])
    for end, line in first_named.items():
        if end not in sites.by_name:
            sites.add(line.where, places[end], [end], {})
