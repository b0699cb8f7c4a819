"""The substrates and requests of ViNEYard, and of Yu's "embed", which has no positions."""

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.draft import Draft, Fields
from lcsvne.formats.reading.lines import TextLine
from lcsvne.formats.reading.values import whole
from lcsvne.wording import counted


def read_vineyard(all_lines: list[TextLine]) -> Draft:
    header, *lines = all_lines
    nodes, links = (whole(word, header.where, "a count") for word in header.columns("n m"))
    if not nodes or nodes + links != len(lines):
        raise InputError(
            f"{header.where}: as a ViNEYard header it announces {counted(nodes, 'node')} and "
            f"{counted(links, 'link')}, but the rest has {counted(len(lines), 'line')}"
        )
    _same_width(lines[:nodes])
    _same_width(lines[nodes:])
    placed = len(lines[0].words) > 1
    draft = Draft("ViNEYard" if placed else "Yu's embed", header=_times(header.words[2:], placed))
    keys = ("x", "y", "capacity") if placed else ("capacity",)
    for count, line in enumerate(lines[:nodes]):
        values = line.columns("x y cpu" if placed else "cpu")
        draft.add_node(line.where, count, dict(zip(keys, values, strict=True)))
    for line in lines[nodes:]:
        *ends, bandwidth = line.columns("from to bandwidth")
        source, target = (whole(end, line.where, "a link's end") for end in ends)
        draft.add_link(line.where, source, target, {"bandwidth": bandwidth})
    return draft


def _times(words: list[str], placed: bool) -> Fields:
    """What a request's header says after its two counts. A substrate's says nothing more.

    It is "split arrival duration topo maxD" in full, and "arrival duration maxD" in short.
    """
    if len(words) < 2:
        if words:
            note("ignored the third number of the header")
        return {}
    keys = ["split", "arrival", "lifetime", "topo", "reach"]
    if len(words) == 2 or (len(words) == 3 and (placed or words[0] not in ("0", "1"))):
        keys = ["arrival", "lifetime", "reach"]
        note(
            f"read each request's short header as: n m arrival duration{' maxD' * (len(words) > 2)}"
        )
    else:
        note("ignored the requests' split flag: a path is never split")
    fields = dict(zip(keys, words, strict=False))
    return {key: word for key, word in fields.items() if placed or key != "reach"}


def _same_width(lines: list[TextLine]) -> None:
    """Refuse a line with a lost column, which would shift the others unseen."""
    for line in lines:
        if len(line.words) != len(lines[0].words):
            raise InputError(
                f"{line.where}: has {counted(len(line.words), 'column')}, "
                f"but {lines[0].where} has {len(lines[0].words)}"
            )
