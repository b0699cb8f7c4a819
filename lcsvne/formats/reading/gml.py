"""GML, as the Topology Zoo, Virne, yEd and networkx write it.

networkx's own parser refuses most of the Zoo, and reads `bw 1e9` as `bw 1`.
"""

import html
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from lcsvne.errors import InputError
from lcsvne.formats.reading.draft import DRAWN_AT, Draft, Fields, flat
from lcsvne.formats.reading.limits import MAX_DEPTH, MAX_ITEMS, at_most
from lcsvne.formats.reading.names import HEADER_NAMES, known
from lcsvne.formats.reading.values import number
from lcsvne.formats.validation import shown

_TOKEN = re.compile(r'\n|#[^\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&#?\w{1,10};")
_LOOKS = ("graphics", "labelgraphics", "edgeanchor")
_NAMING = ("id", "key", "source", "target")
_WORDS = {"graph", "node", "edge", "directed", "creator", "x", "y", *_NAMING, *_LOOKS}
_LIST_MARK = "_networkx_list_start"


class Entry(NamedTuple):
    line: int
    key: str
    value: "str | list[Entry]"


def read_gml(text: str) -> Draft:
    top = _parse(text)
    graphs = [entry for entry in top if entry.key == "graph"]
    if len(graphs) != 1:
        raise InputError(f"should hold one graph, not {len(graphs)}")
    entries = _block(graphs[0])
    header = _fields([entry for entry in entries if entry.key not in ("node", "edge")])
    directed = str(header.get("directed")).casefold() in ("1", "true")
    draft = Draft("GML", directed, known(header.items(), HEADER_NAMES))
    downwards = any(entry[1:] == ("creator", "yFiles") for entry in top)
    for entry in entries:
        if entry.key not in ("node", "edge"):
            continue
        where, fields = f"line {entry.line}", _fields(_block(entry))
        if entry.key == "node":
            attributes = flat(fields, ("id", *_LOOKS)) | _drawn_at(fields, where, downwards)
            draft.add_node(where, fields.get("id"), attributes)
        else:
            ends = fields.get("source"), fields.get("target")
            draft.add_link(where, *ends, flat(fields, _NAMING + _LOOKS))
    return draft


def _drawn_at(fields: Fields, where: str, downwards: bool) -> Fields:
    graphics = fields.get("graphics")
    if not isinstance(graphics, dict):
        return {}
    x, y = (number(graphics.get(axis), where, axis) for axis in "xy")
    return {} if x is None or y is None else {DRAWN_AT: (x, -y if downwards else y)}


def _block(entry: Entry) -> list[Entry]:
    if isinstance(entry.value, str):
        raise InputError(f"line {entry.line}: {entry.key} should be followed by [")
    return entry.value


def _fields(entries: list[Entry]) -> Fields:
    """Parse a block's keys and values. A key that is repeated gives a list."""
    values: dict[str, list[Any]] = {}
    for line, key, value in entries:
        if key in ("node", "edge") and isinstance(value, list):
            raise InputError(f"line {line}: this {key} is inside another block; is a ] missing?")
        if value != _LIST_MARK:
            values.setdefault(key, []).append(value if isinstance(value, str) else _fields(value))
    return {key: found[0] if len(found) == 1 else found for key, found in values.items()}


def _parse(text: str) -> list[Entry]:
    top: list[Entry] = []
    opened: list[tuple[Entry, list[Entry]]] = []
    current, tokens = top, _tokens(text)
    for line, token in tokens:
        if token == "]" and opened:
            current = opened.pop()[1]
            continue
        if not _KEY.fullmatch(token):
            raise InputError(f"line {line}: a key should stand here, not {shown(token)}")
        key = token.casefold() if token.casefold() in _WORDS else token
        value = next(tokens, (line, "]"))[1]
        if value == "]":
            raise InputError(f"line {line}: {shown(token)} has no value")
        if value == "[":
            inner: list[Entry] = []
            current.append(Entry(line, key, inner))
            opened.append((current[-1], current))
            current = inner
            at_most(len(opened), MAX_DEPTH, "levels of nesting")
        else:
            value = _ENTITY.sub(lambda match: html.unescape(match[0]), value.strip('"'))
            current.append(Entry(line, key, value))
    if opened:
        last = opened[-1][0]
        raise InputError(f"line {last.line}: {last.key} [ is never closed; is the file cut short?")
    if stray := next((entry for entry in top if entry.key in ("node", "edge")), None):
        raise InputError(f"line {stray.line}: this {stray.key} is outside the graph")
    return top


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    at_most(text.count("\n"), MAX_ITEMS, "lines")
    words = max(len(text.split(maxsplit=2 * MAX_ITEMS + 1)), text.count("[") + text.count('"'))
    at_most(words // 2, MAX_ITEMS, "values")
    line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == '"':
            raise InputError(f"line {line}: a quotation mark is never closed")
        if token[0] not in "\n#":
            yield line, token
        line += token.count("\n")
