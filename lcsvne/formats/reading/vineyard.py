"""The substrates and requests of ViNEYard, and of Yu's "embed", which has no positions."""

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.draft import Draft
from lcsvne.formats.reading.lines import Line, lines_of
from lcsvne.formats.reading.values import whole
from lcsvne.wording import counted

_REQUEST_COLUMNS = 6  # n m split arrival duration topo, and in ViNEYard maxD


def read_vineyard(text: str) -> Draft:
    header, *lines = lines_of(text)
    nodes, links = (whole(word, header.where, "a count") for word in header.columns("n m"))
    if not nodes or nodes + links != len(lines):
        raise InputError(
            f"{header.where}: as a ViNEYard header it announces {counted(nodes, 'node')} and "
            f"{counted(links, 'link')}, but the rest has {counted(len(lines), 'line')} "
            '(a plain list of links needs the heading "source target")'
        )
    _same_width(lines[:nodes])
    _same_width(lines[nodes:])
    placed = len(lines[0].words) > 1
    draft = Draft("ViNEYard" if placed else "Yu's embed")
    if len(header.words) >= _REQUEST_COLUMNS:
        draft.header = {"arrival": header.words[3], "lifetime": header.words[4]}
        if placed and len(header.words) > _REQUEST_COLUMNS:
            draft.header["reach"] = header.words[_REQUEST_COLUMNS]
        note("ignored the requests' split flag: a path is never split")
    keys = ("x", "y", "capacity") if placed else ("capacity",)
    for count, line in enumerate(lines[:nodes]):
        values = line.columns("x y cpu" if placed else "cpu")
        draft.add_node(line.where, count, dict(zip(keys, values, strict=True)))
    for line in lines[nodes:]:
        *ends, bandwidth = line.columns("from to bandwidth")
        source, target = (whole(end, line.where, "a link's end") for end in ends)
        draft.add_link(line.where, source, target, {"bandwidth": bandwidth})
    return draft


def _same_width(lines: list[Line]) -> None:
    """Columns have no names here, so a lost one would shift the others unseen."""
    for line in lines:
        if len(line.words) != len(lines[0].words):
            raise InputError(
                f"{line.where}: has {counted(len(line.words), 'column')}, "
                f"but {lines[0].where} has {len(lines[0].words)}"
            )
