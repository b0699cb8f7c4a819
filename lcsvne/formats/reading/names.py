"""What files call things. No such list is whole, so the user has the last word."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

Names = Mapping[str, tuple[str, ...]]


def _end_names(words: str, marks: str) -> tuple[str, ...]:
    nouns = ("", "node", "site", "id", "city")
    named = [f"{word}{noun}" for word in words.split() for noun in nouns]
    return (*named, *(f"{noun}{mark}" for noun in ("node", "site", "end") for mark in marks))


# For each role the names that surely mean it, the most telling first.
SITE_NAMES: Names = {
    "id": ("id", "nodeid", "siteid", "node", "site"),
    "label": ("label", "name", "sitename", "nodename", "city", "nodelabel"),
    "capacity": ("capacity", "cpu", "cpus", "cpucapacity", "nodecapacity", "cores", "compute"),
    "lon": ("lon", "longitude", "lng", "long"),
    "lat": ("lat", "latitude"),
    "x": ("x", "posx", "xpos"),
    "y": ("y", "posy", "ypos"),
    "pos": ("pos", "position", "drawnat"),
    "junction": ("hyperedge",),
}
LINK_NAMES: Names = {
    "source": _end_names("source from src origin start aend", "1a"),
    "target": _end_names("target to dst dest destination end zend bend", "2bz"),
    "bandwidth": ("bandwidth", "bw", "capacity", "linkbandwidth", "linkcapacity", "speed"),
}
HEADER_NAMES: Names = {
    "arrival": ("arrivaltime", "arrival"),
    "lifetime": ("lifetime",),
    "creator": ("creator",),
    "crs": ("crs",),
}
ZOO_SPEED = "linkspeedraw"  # in bit/s

_WHOLE = "(max|total|installed|avail|available)?"
_RATE = "[kmgt]?(bps|bits?)"
# Names that probably mean a role. They count only where their values are numbers.
LIKELY = {
    role: re.compile(pattern)
    for role, pattern in {
        "capacity": rf"{_WHOLE}(node|site|server|dc)?(v?cpus?|compute|computing)?"
        rf"(cap|capacity|v?cpus?|cores|cycles|mips|compute){_WHOLE}",
        "bandwidth": rf"{_WHOLE}(lit)?(link|edge|port|circuit|line|span|fibre|fiber)?"
        "(fwd|forward|bit|data)?"
        rf"(cap|capacity|bw|bandwidth|speed|rate|throughput|{_RATE}){_WHOLE}(in)?({_RATE}|erlangs)?",
        "lon": "(geo|gps|site|node)?(lon|lng|longitude)(deg|degrees)?",
        "lat": "(geo|gps|site|node)?(lat|latitude)(deg|degrees)?",
        "x": "x(coord|coordinate)|(coord|coordinate)x",
        "y": "y(coord|coordinate)|(coord|coordinate)y",
    }.items()
}
UNIT_COLUMN = re.compile("(link)?(bw|bandwidth|capacity|speed|rate)?units?")
SITE_COLUMN = re.compile("(pop|router|device|switch|host|location|station|code)(id|name|code)?")

# Words in the title of a sheet or a section.
OF_LINKS = re.compile(r"link|edge|interface|circuit|span|fib(re|er)|cable|topolog|trunk", re.I)
OF_SITES = re.compile(r"node|site|\bpops?\b|vertices|router|device|location|cities", re.I)
OF_TRAFFIC = re.compile(
    r"demand|traffic|service|eqpt|equipment|roadm|lsp|request|flow|route(?!r)|path|tunnel", re.I
)
TRAFFIC_COLUMN = re.compile("(traffic|demand|volume|offered|flow)[a-z]*")

_UNIT = re.compile(r"\(.*\)|\[.*\]|[\s_](in[\s_])?[kmgt]?(bps|b(it)?/s|bits?)\s*$")
_HOLDERS = re.compile(  # of values that belong to the node or link itself
    r"\A((properties|props|data|attributes|attrs?|metadata|resources|params|config|tags"
    r"|location|coordinates|coords|position|pos|geo)\.)+"
)
_MARKS = (
    (
        "source|src|from|origin|start|local|ingress",
        "target|dst|dest|destination|to|end|remote|egress",
    ),
    ("a", "b|z"),
    ("1", "2"),
    ("u|i|head|left|first", "v|j|tail|right|second"),
    ("", "remote|peer|neighbou?r"),
)
_NOUNS = ("node|device|router|switch|host|vertex", "site|pop|city|location|station|dc|as")
_WORDS = f"(?:{'|'.join(_NOUNS)}|side|end|point|link|name|id|object|code|index){{0,3}}"
_MARKED = [[re.compile(f"({_WORDS})(?:{mark})({_WORDS})") for mark in pair] for pair in _MARKS]


@lru_cache(maxsize=1024)
def plain_key(key: str) -> str:
    """Reduce a heading to its letters, without a unit: "Link BW (Mbps)" gives "linkbw"."""
    return re.sub(r"[\W_]", "", _UNIT.sub("", _HOLDERS.sub("", key[:100].casefold())))


def known(fields: Iterable[tuple[str, Any]], names: Names) -> dict[str, Any]:
    """The fields that have a meaning, under our names for them."""
    given = {plain_key(key): value for key, value in fields if value is not None and value != ""}
    return {
        ours: given[name]
        for ours, theirs in names.items()
        for name in reversed(theirs)
        if name in given
    }


def named(columns: Sequence[str], names: Iterable[str]) -> list[str]:
    """The columns that bear one of `names`, in the order of those."""
    by_key: dict[str, list[str]] = {}
    for column in sorted(columns, key=lambda column: "." in column):  # nested ones come last
        by_key.setdefault(plain_key(column), []).append(column)
    return [column for name in names for column in by_key.get(name, ())]


def ends_among(columns: Sequence[str]) -> tuple[str, str] | None:
    """The usual pair, or two names that differ in a mark alone, as "Device A" and "Device B"."""
    sources, targets = (named(columns, LINK_NAMES[role]) for role in ("source", "target"))
    if sources and targets:
        return sources[0], targets[0]
    pairs = []
    for first, second in _MARKED:
        starts, ends = _by_other_words(columns, first), _by_other_words(columns, second)
        pairs += [(words, starts[words], ends[words]) for words in starts if words in ends]
    pairs = [pair for pair in pairs if pair[1] != pair[2]]
    pairs.sort(key=lambda pair: [not re.search(nouns, pair[0]) for nouns in _NOUNS])
    return pairs[0][1:] if pairs else None


def _by_other_words(columns: Sequence[str], marked: re.Pattern[str]) -> dict[str, str]:
    matches = ((column, marked.fullmatch(plain_key(column))) for column in reversed(columns))
    return {match[1] + match[2]: column for column, match in matches if match and match[0]}
