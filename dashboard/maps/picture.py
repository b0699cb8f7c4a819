"""What is sent to a Cytoscape graph: elements that stay, and the marks of one frame.

Element ids are made of numbers, never of a user's names. So are `keys`, which link the
graphs and panels: pointing at a thing picks out all that has its first key. `s3` is a
site, `e7` a substrate link, `n0` a virtual node, `l2` a virtual link, `g5` a backup row
and `r9` a network.
"""

import json
import zlib
from collections import defaultdict
from collections.abc import Container, Iterable
from typing import Any, NamedTuple

Element = dict[str, Any]


def node(name: str, classes: str, at: Iterable[float], /, **data: Any) -> Element:
    x, y = at
    position = {"x": round(x, 1), "y": round(y, 1)}
    return {"data": {"id": name, **data}, "classes": classes, "position": position}


def edge(name: str, classes: str, source: str, target: str, **data: Any) -> Element:
    return {"data": {"id": name, "source": source, "target": target, **data}, "classes": classes}


class Base(NamedTuple):
    """The elements that stay. While `key` is the same, so do zoom, pan and dragged nodes."""

    key: str
    elements: list[Element]

    @classmethod
    def of(cls, elements: list[Element]) -> "Base":
        return cls(f"{zlib.crc32(json.dumps(elements).encode()):08x}", elements)


class Picture:
    def __init__(self) -> None:
        self.marks: defaultdict[str, dict[str, Any]] = defaultdict(dict)
        self.extra: list[Element] = []  # edges of this frame alone; an id keeps its two ends

    def mark(self, name: str, classes: str = "", keys: Iterable[str] = (), **data: Any) -> None:
        """Add classes and keys to an element of the base, and override its data."""
        mark = self.marks[name]
        mark.update(data)
        for field, added in (("classes", classes), ("keys", " ".join(keys))):
            if added:
                mark[field] = f"{mark[field]} {added}" if field in mark else added

    def frame(self) -> dict[str, Any]:
        return {"marks": self.marks, "extra": self.extra}

    def over(self, base: Base, drawn: Container[str] = ()) -> dict[str, Any]:
        elements = None if base.key in drawn else base.elements
        return {"key": base.key, "elements": elements, **self.frame()}
