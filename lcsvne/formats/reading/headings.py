"""Telling the rows of a table apart: headings, data, and what stands aside."""

from typing import Any, NamedTuple

from lcsvne.formats.reading import annex_names, names
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.draft import as_text
from lcsvne.formats.reading.limits import MAX_COLUMNS
from lcsvne.formats.reading.names import plain_key
from lcsvne.formats.reading.values import is_quantity

_OF_SITES = {name for spellings in names.SITE_NAMES.values() for name in spellings}
_KNOWN = _OF_SITES | {name for spellings in names.LINK_NAMES.values() for name in spellings}


class TableRow(NamedTuple):
    where: str
    cells: list[Any]

    @property
    def texts(self) -> list[str]:
        return list(map(as_text, self.cells))

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.texts))


def uncommented(texts: list[str]) -> list[str]:
    """Take the comment mark off headings such as "# source target"."""
    first = texts[0].lstrip("#% ") if texts else ""
    return texts[1:] if texts[:1] in (["#"], ["%"]) else [first, *texts[1:]]


def meanings(cells: list[Any], separator: str, choices: Choices) -> int:
    """How many of these cells are headings that we or the user know; 0 if they are not headings."""
    texts = list(map(as_text, cells))
    texts = uncommented(texts) if separator == " " else texts
    if len(texts) > MAX_COLUMNS or any(map(is_quantity, texts)):  # the link "Node A,Node B,10"
        return 0
    if separator != " " and (count := annex_names.customer_headings(texts)):
        return max(count, _network_meanings(texts, separator, choices))
    return _network_meanings(texts, separator, choices)


def _network_meanings(texts: list[str], separator: str, choices: Choices) -> int:
    ends = names.ends_among(texts) or ()
    chosen = {plain_key(name) for name in choices.columns.values()} - {""}
    keys = list(map(plain_key, texts))
    understood = [
        key in _KNOWN or key in chosen or text in ends or bool(names.SITE_COLUMN.fullmatch(key))
        for text, key in zip(texts, keys, strict=True)
    ]
    if separator == " " and not all(understood[:2]):  # prose has "from" and "to" too
        return 0
    if ends and all(len(end) == 1 for end in ends) and not are_letters_headings(texts):
        return 0
    return sum(understood) if sum(understood) > 1 else 0


def are_letters_headings(texts: list[str]) -> bool:
    """Whether single letters are headings: "u,v" are, and "a,b" is a link."""
    return {"u", "v"} <= set(map(str.casefold, texts)) or len(list(filter(None, texts))) > 2


def is_comment(texts: list[str]) -> bool:
    filled = list(filter(None, texts))
    if not filled:
        return False
    is_alone = len(filled) == 1 and filled[0].startswith("#")
    return is_alone or filled[0] in ("#", "//") or filled[0].startswith(("# ", "%", "// "))


def is_rule(texts: list[str]) -> bool:
    return all(not text.strip("-=:+ ") for text in texts)


def is_total(texts: list[str], headings: list[str]) -> bool:
    ends = [headings.index(end) for end in names.ends_among(headings) or ()]
    is_link = bool(ends) and all(at < len(texts) and texts[at] for at in ends)
    first, *others = filter(None, texts)
    if plain_key(first) not in ("total", "totals", "sum", "grandtotal") or is_link:
        return False
    return not annex_names.customer_headings(headings) or all(map(is_quantity, others))


def distinct(texts: list[str]) -> list[str]:
    """Headings with a name each: an empty or repeated one gets its column's number."""
    headings: list[str] = []
    for number, text in enumerate(texts, 1):
        text = " ".join(text.split())
        headings.append(text if text and text not in headings else f"{text} [{number}]".strip())
    return headings
