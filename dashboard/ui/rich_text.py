"""A user's text with paragraphs, lists, emphasis and formulas, as a tree of `markup`.

It has no links, pictures or HTML: whatever is not one of these few marks stays text.
"""

import re
from collections.abc import Callable, Iterator
from itertools import groupby

from dashboard.ui.formulas import formula
from dashboard.ui.markup import Node, group, tag
from lcsvne.errors import InputError

# A dollar opens before a character and closes after one, so that "$5 or $6" is no formula.
_FORMULA = r"(?<!\\)\$(?P<tex>(?![\s$])(?:\\.|[^$\\`])+(?<!\s))\$(?!\d)|\\(?P<plain>\$)"
_IN_CAPTION = re.compile(_FORMULA)
_IN_LINE = re.compile(
    rf"`(?P<code>[^`]+)`|{_FORMULA}|\\(?P<sign>[*`])|\*\*(?P<b>\S(?:.*?\S)?)\*\*"
    r"|(?<![\w*])\*(?P<i>[^\s*](?:[^*]*[^\s*])?)\*(?![\w*])"
)
_DISPLAYED = re.compile(r"(?<!\\)\$\$(.+?)\$\$", re.DOTALL)
_ITEM = re.compile(r"(?P<indent>\s*)(?:[-*•]|(?P<number>\d{1,3})[.)])\s+(?P<text>.*)")


class RichText:
    """Turns texts into trees. A formula that cannot be read stays as typed, and is a `problem`."""

    def __init__(self) -> None:
        self.problems: list[str] = []

    def caption(self, text: str, words: Callable[[str], Node] = str) -> Node:
        """A text whose only marks are formulas. `words` makes what lies between them."""
        return self._marked(_IN_CAPTION, text, words)

    def line(self, text: str) -> Node:
        return self._marked(_IN_LINE, text, str)

    def blocks(self, text: str) -> Node:
        blocks = list[Node]()
        for number, piece in enumerate(_DISPLAYED.split(text)):
            blocks += [self._formula(piece, True)] if number % 2 else self._blocks(piece)
        return group(*blocks)

    def _blocks(self, text: str) -> Iterator[Node]:
        for paragraph in re.split(r"\n\s*\n", text):
            lines = filter(str.strip, paragraph.splitlines())
            for is_list, run in groupby(lines, lambda line: bool(_ITEM.match(line))):
                if is_list:
                    yield from self._lists([item for line in run if (item := _ITEM.match(line))])
                else:
                    yield tag("p", self.line("\n".join(run)))

    def _lists(self, items: list[re.Match[str]]) -> Iterator[Node]:
        """Items that are indented further than the one before make a list within it."""
        families: list[list[re.Match[str]]] = []
        for item in items:
            if families and len(item["indent"]) > len(families[-1][0]["indent"]):
                families[-1].append(item)
            else:
                families.append([item])
        for is_numbered, run in groupby(families, lambda family: bool(family[0]["number"])):
            members = list(run)
            entries = (
                tag("li", self.line(head["text"]), *self._lists(inner)) for head, *inner in members
            )
            yield tag("ol" if is_numbered else "ul", *entries, start=members[0][0]["number"])

    def _marked(self, marks: re.Pattern[str], text: str, words: Callable[[str], Node]) -> Node:
        parts, start = list[Node](), 0
        for found in marks.finditer(text):
            kind = found.lastgroup or ""
            parts += [words(text[start : found.start()]), self._mark(kind, found[kind])]
            start = found.end()
        return group(*parts, words(text[start:])) if parts else words(text)

    def _mark(self, kind: str, text: str) -> Node:
        if kind == "tex":
            return self._formula(text, False)
        if kind in ("b", "i"):
            return tag(kind, self.line(text))
        return tag("code", text) if kind == "code" else text

    def _formula(self, source: str, is_displayed: bool) -> Node:
        try:
            return formula(source, is_displayed)
        except InputError as error:
            self.problems.append(f"A formula is shown as typed, since {error}.")
            return tag("p", f"$${source}$$") if is_displayed else f"${source}$"
