"""From the files that a user gives to the one network, trace or scenario that they hold."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

from lcsvne.errors import InputError, collecting_notes, note
from lcsvne.formats.reading import archive
from lcsvne.formats.reading.content import Content, read_content
from lcsvne.formats.reading.draft import Draft, NotANetwork, as_text
from lcsvne.formats.reading.found import Found, Traced
from lcsvne.formats.reading.limits import MAX_FILES, MAX_TOTAL_BYTES, at_most, no_larger
from lcsvne.formats.reading.normalise import network_from, request_from
from lcsvne.formats.reading.table_network import join_tables
from lcsvne.formats.validation import within
from lcsvne.model.numbers import instants
from lcsvne.model.scenario import Scenario
from lcsvne.wording import counted, listed

_STRAY = re.compile(
    r"(^|/)(\.[^./]|__MACOSX/|~\$)|(^|/)(readme|licen[cs]e|makefile|thumbs\.db|desktop\.ini)[^/]*$"
    r"|(\.(ya?ml|md|rst|log|out|bak|pdf|png|jpe?g|svg|html?|docx?|py|sh|c|cpp|h)|~)$",
    re.I,
)
_TRACE_PART = re.compile(r"(^|/)(req\d+|v_net[^/]*|p_net|sub[-_\d]*)\.(txt|gml)$", re.I)
_TABLE = re.compile(r"\.(csv|tsv|xlsx?|ods)$", re.I)
_MOST_NOTES = 30


def is_stray(name: str) -> bool:
    """Whether a file that lies beside others is passed over unread."""
    return bool(_STRAY.search(name))


def read_files(files: Mapping[str, bytes]) -> Found:
    """Read one file, two tables, the files of a trace, or a zip of any of those.

    Names are only labels. Bad input raises `InputError`, and assumptions are noted.
    """
    chosen = _without_strays(files)
    return read_chosen(chosen, listed(sorted(chosen or files, key=_by_number), 3) or "the files")


def read_chosen(files: Mapping[str, bytes], name: str, all_needed: bool = False) -> Found:
    """`name` is that of the whole. With `all_needed`, no file may be passed over."""
    with collecting_notes() as notes:
        found = _found(_contents(_unpacked(files, name), name, all_needed), name)
    _note_once(notes)
    return found


def _found(contents: dict[str, Content], name: str) -> Found:
    requests = {n: own for n, own in contents.items() if isinstance(own, Draft) and own.is_request}
    label, substrate = _substrate({n: c for n, c in contents.items() if n not in requests}, name)
    if isinstance(substrate, Scenario):
        if requests:
            raise InputError(f"{name}: holds both a scenario ({label}) and request files")
        return Found("lcsvne scenario", label, scenario=substrate)
    with within(label):
        network = network_from(substrate) if substrate else None
    if substrate and not requests:
        return Found(substrate.format, name, network=network)
    kind = next(iter(requests.values())).format.replace("GML", "Virne")
    return Found(f"{kind} trace", name, network=network, trace=_trace(requests, name))


def _note_once(notes: list[str]) -> None:
    """A thousand request files have the same things to say."""
    distinct = list(dict.fromkeys(notes))
    if len(distinct) > _MOST_NOTES:
        half = _MOST_NOTES // 2
        distinct[half:-half] = [f"and {counted(len(distinct) - 2 * half, 'more note')}"]
    for message in distinct:
        note(message)


def _unpacked(files: Mapping[str, bytes], name: str) -> dict[str, bytes]:
    with within(name):
        at_most(len(files), MAX_FILES, "files")
        no_larger(sum(map(len, files.values())), MAX_TOTAL_BYTES)
    unpacked: dict[str, bytes] = {}
    size = 0
    for label, raw in files.items():
        with within(label):
            packed = archive.is_zip(raw) and not archive.is_workbook(raw)
            inner = _without_strays(archive.unpack(raw)) if packed else {"": raw}
        for member, data in inner.items():
            with within(label):
                size += archive.unpacked_size(data) if archive.is_zip(data) else len(data)
            unpacked[f"{label}/{member}" if packed else label] = data
        with within(name):
            at_most(len(unpacked), MAX_FILES, "files")
            no_larger(size, MAX_TOTAL_BYTES)
    return unpacked


def _without_strays(files: Mapping[str, bytes]) -> Mapping[str, bytes]:
    return files if len(files) == 1 else {n: raw for n, raw in files.items() if not is_stray(n)}


def _by_number(name: str) -> list[str]:
    """So that req2 comes before req10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _contents(files: Mapping[str, bytes], name: str, all_needed: bool) -> dict[str, Content]:
    contents: dict[str, Content] = {}
    unread: dict[str, InputError] = {}
    for label in sorted(files, key=_by_number):
        with within(label):
            try:
                contents[label] = read_content(files[label])
            except NotANetwork as error:
                if all_needed or _TRACE_PART.search(label):
                    raise
                unread[label] = error
    is_trace = any(isinstance(own, Draft) and own.is_request for own in contents.values())
    has_table = any(isinstance(own, list) for own in contents.values())
    for label, cause in unread.items():
        if not contents or (has_table and not is_trace and _TABLE.search(label)):
            raise InputError(f"{label}: {cause}")
    if not contents:
        raise InputError(f"{name}: holds no network and no requests")
    if unread:
        note(f"ignored {listed(unread, 4)}: neither a network nor a request")
    return contents


def _substrate(contents: dict[str, Content], name: str) -> tuple[str, Scenario | Draft | None]:
    tables = {label: own for label, own in contents.items() if isinstance(own, list)}
    others = {label: own for label, own in contents.items() if not isinstance(own, list)}
    if len(others) + bool(tables) > 1:
        raise InputError(f"{name}: holds several networks ({listed(contents, 4)}); give one")
    if not tables:
        return next(iter(others.items()), (name, None))
    if len(tables) > 1:
        tables = {n: [table._replace(name=n) for table in own] for n, own in tables.items()}
    label = name if len(tables) > 1 else next(iter(tables))
    with within(label):
        return label, join_tables([table for own in tables.values() for table in own])


def _trace(drafts: dict[str, Draft], name: str) -> tuple[Traced, ...]:
    """By the number in the file's name, and then by arrival."""
    folders = dict.fromkeys(label.rpartition("/")[0] or "." for label in drafts)
    if len(folders) > 1:
        raise InputError(f"{name}: holds several traces ({listed(folders, 4)}); give one")
    requests: dict[str, Traced] = {}
    for label, draft in drafts.items():
        request_id = as_text(PurePosixPath(label).stem) or "r1"
        with within(label):
            if request_id in requests:
                raise InputError(f"is a second file for the request {request_id}")
            requests[request_id] = request_from(draft, request_id)
    return tuple(sorted(requests.values(), key=lambda request: instants(request.arrival).item()))
