"""How large a text is on a map, so that labels can be placed without a browser."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

# These fonts have the same widths. Roboto, which Android has in their place, is narrower.
MAP_FONT = "Arial, Liberation Sans, Helvetica, Roboto, sans-serif"
LINE_HEIGHT = 1.2
NODE_NAME, NETWORK_NAME = 11, 26  # the most characters that a map shows of such names

# Thousandths of the type size, for the characters from the space to the tilde.
_REGULAR = (
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, *[556] * 10,
    278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556,
    833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
    333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333,
    500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
)  # fmt: skip
_BOLD = (
    278, 333, 474, 556, 556, 889, 722, 238, 333, 333, 389, 584, 278, 333, 278, 278, *[556] * 10,
    333, 333, 584, 584, 584, 611, 975, 722, 722, 722, 722, 667, 611, 778, 722, 278, 556, 722, 611,
    833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 333, 278, 333, 584, 556,
    333, 556, 611, 556, 611, 556, 333, 611, 611, 278, 278, 556, 278, 889, 611, 611, 611, 611, 389,
    556, 333, 611, 556, 778, 556, 556, 500, 389, 280, 389, 584,
)  # fmt: skip
_OTHERS = {"·": 333, "×": 584, "–": 556}


def short(name: str, most: int = 18) -> str:
    """`name` on one line, cut to `most` characters."""
    name = " ".join(name.split())
    return name if len(name) <= most else name[: most - 1] + "…"


def together(names: Sequence[str]) -> str:
    """The virtual nodes that share a face: all of them, or as in "render +1" if they are words."""
    text = ", ".join(names)
    if len(text) <= NODE_NAME or len(names) < 2 or max(map(len, names)) <= 2:
        return short(text, NODE_NAME)
    more = f" +{len(names) - 1}"
    return short(names[0], NODE_NAME - len(more)) + more


@lru_cache(maxsize=8192)
def extent(text: str, size: float, bold: bool) -> tuple[float, float]:
    """The width and height of `text`. It errs on the wide side for other scripts than Latin."""
    lines = unicodedata.normalize("NFD", text).split("\n")
    widest = max(sum(_width(letter, bold) for letter in line) for line in lines)
    return widest * size / 1000, len(lines) * size * LINE_HEIGHT


def _width(letter: str, bold: bool) -> int:
    if " " <= letter <= "~":
        return (_BOLD if bold else _REGULAR)[ord(letter) - ord(" ")]
    if unicodedata.combining(letter):
        return 0
    if unicodedata.category(letter) == "Ll":
        return 720
    return _OTHERS.get(letter, 1250 if unicodedata.category(letter) == "So" else 1000)
