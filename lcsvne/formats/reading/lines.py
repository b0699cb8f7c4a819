"""What the formats with columns between blanks share."""

from collections.abc import Iterator
from typing import NamedTuple

from lcsvne.errors import InputError
from lcsvne.formats.reading.limits import MAX_ITEMS, at_most
from lcsvne.wording import counted


class TextLine(NamedTuple):
    where: str
    words: list[str]

    def columns(self, names: str) -> list[str]:
        """The first words, one for each of `names`."""
        count = len(names.split())
        if len(self.words) < count:
            found = counted(len(self.words), "column")
            raise InputError(f'{self.where}: should start "{names}", and has only {found}')
        return self.words[:count]


def lines_of(text: str, most_words: int = 100) -> Iterator[TextLine]:
    """The lines of a text, without comments and empty ones."""
    at_most(text.count("\n"), MAX_ITEMS, "lines")
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split(maxsplit=most_words):
            yield TextLine(f"line {number}", words)


def sections(text: str, *titles: str) -> list[list[TextLine]]:
    """For each of `titles`, the line that starts with it and those up to the next."""
    found: dict[str, list[TextLine]] = {}
    current: list[TextLine] = []
    for line in lines_of(text):
        title = line.words[0].casefold().partition(":")[0].partition("(")[0]
        if title in map(str.casefold, titles):
            if title in found:
                raise InputError(f"{line.where}: a second network starts; give one to a file")
            current = found[title] = []
        current.append(line)
    for title in titles:
        if title.casefold() not in found:
            raise InputError(f"has no {title} section; is it cut short?")
    return [found[title.casefold()] for title in titles]


def miscount(where: str, stated: int, listed: int, noun: str) -> InputError:
    return InputError(f"{where}: announces {counted(stated, noun)}, but the file lists {listed:,}")
