"""Pajek's .net files.

networkx's reader tells nodes apart by their labels, and knows no lists of neighbours.
"""

import re

from lcsvne.errors import InputError
from lcsvne.formats.reading.draft import Draft, Fields
from lcsvne.formats.reading.limits import MAX_ITEMS, MAX_SITES, at_most
from lcsvne.formats.reading.values import NUMBER, whole
from lcsvne.formats.validation import shown

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")


def read_pajek(text: str) -> Draft:
    at_most(len(text.split(maxsplit=MAX_ITEMS)), MAX_ITEMS, "values")
    draft, section, count, row = Draft("Pajek"), "", 0, 0
    nodes: dict[int, tuple[str, Fields]] = {}
    for number, line in enumerate(text.split("\n"), 1):
        where, words = f"line {number}", [quoted or bare for quoted, bare in _WORD.findall(line)]
        if not words or words[0].startswith(("%", "#")):
            continue
        if words[0].startswith("*"):
            section = words[0][1:].casefold()
            if section == "vertices" and count:
                break  # a project file goes on with partitions and other networks
            if section == "vertices":
                count = whole(words[1] if words[1:] else None, where, "number of vertices")
                at_most(count, MAX_SITES, "sites")
            if section in ("arcs", "arcslist", "matrix"):
                draft.directed = True
        elif section == "vertices":
            index = _index(words[0], where, count)
            if nodes.setdefault(index, (where, _vertex(words[1:])))[0] != where:
                raise InputError(f"{where}: the id {index} is used twice (see {nodes[index][0]})")
        elif section in ("edges", "arcs"):
            source, target = (_index(word, where, count) for word in [*words, ""][:2])
            draft.add_link(where, source, target, _edge(words[2:]))
        elif section in ("edgeslist", "arcslist"):
            for word in words[1:]:
                draft.add_link(
                    where, _index(words[0], where, count), _index(word, where, count), {}
                )
        elif section == "matrix":
            row += 1
            for column, entry in enumerate(words, 1):
                if entry.strip("0."):
                    draft.add_link(where, row, column, {"weight": entry})
    for index in range(1, count + 1):
        where, fields = nodes.get(index, (f"vertex {index}", {}))
        draft.add_node(where, index, fields)
    return draft


def _index(word: str, where: str, count: int) -> int:
    index = whole(word, where, "vertex")
    if not 1 <= index <= count:
        raise InputError(f"{where}: a vertex should be from 1 to {count:,}, not {shown(word)}")
    return index


def _vertex(words: list[str]) -> Fields:
    """Read a vertex: a label, up to three coordinates, a shape, and names with their values."""
    fields: Fields = dict(zip(["label"], words, strict=False))
    rest = words[1:]
    for axis in "xyz":
        if rest and NUMBER.fullmatch(rest[0]):
            fields[axis] = rest.pop(0)
    fields.pop("z", None)
    return fields | _pairs(rest[1:] if rest and rest[0] in _SHAPES else rest)


def _edge(words: list[str]) -> Fields:
    if words and NUMBER.fullmatch(words[0]):
        return {"weight": words[0]} | _pairs(words[1:])
    return _pairs(words)


def _pairs(words: list[str]) -> Fields:
    return dict(zip(words[::2], words[1::2], strict=False))
