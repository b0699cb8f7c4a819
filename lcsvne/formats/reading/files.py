"""From the files, folders and zips that a user gives to the network, trace or scenario in them."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TypeGuard

from lcsvne.errors import InputError, collecting_notes, note, note_once
from lcsvne.formats.reading import archive, limits, matrix, names, table_choice
from lcsvne.formats.reading.annex import Annex
from lcsvne.formats.reading.choices import GUESS, Choices, Listing
from lcsvne.formats.reading.content import Content, read_content
from lcsvne.formats.reading.draft import Draft, NotANetwork, as_text
from lcsvne.formats.reading.found import Found, Traced
from lcsvne.formats.reading.normalise import network_from, request_from
from lcsvne.formats.reading.roles import GraphNetwork, Table, as_request
from lcsvne.formats.reading.table_network import TableNetwork
from lcsvne.formats.scenario_reader import read_scenario
from lcsvne.formats.scenario_schema import FORMAT
from lcsvne.formats.text import FilePath, readable
from lcsvne.formats.validation import shown, within
from lcsvne.model.numbers import instants
from lcsvne.model.scenario import Scenario
from lcsvne.wording import listed

Source = Scenario | GraphNetwork | TableNetwork | None

_STRAY = re.compile(
    r"(^|/)(\.[^./]|__MACOSX/|~\$)|(^|/)(readme|licen[cs]e|makefile|thumbs\.db|desktop\.ini)[^/]*$"
    r"|(\.(ya?ml|md|rst|log|out|bak|pdf|png|jpe?g|svg|html?|docx?|py|sh|c|cpp|h)|~)$",
    re.I,
)
_TRACE_PART = re.compile(r"(^|/)(req\d+|v_net[^/]*|p_net|sub[-_\d]*)\.(txt|gml)$", re.I)
_TABLE = re.compile(r"\.(csv|tsv|xlsx?|ods)$", re.I)


def _is_stray(name: str) -> bool:
    """Whether a file that lies beside others is passed over unread."""
    return bool(_STRAY.search(name))


def read_files(
    files: Mapping[str, bytes], choices: Choices = GUESS, tables: list[Listing] | None = None
) -> Found:
    """Read one file, two tables, the files of a trace, or a zip of any of those.

    Names are only labels, but may say what a matrix's entries are. Bad input raises
    `InputError`, and assumptions are noted. `tables` is filled with those that were found, even
    if they make no network.
    """
    chosen = _without_strays(files)
    name = listed(sorted(chosen or files, key=_by_number), 3) or "the files"
    return _read_chosen(chosen, name, choices, tables=tables)


def _read_chosen(
    files: Mapping[str, bytes],
    name: str,
    choices: Choices,
    site_file: str = "",
    tables: list[Listing] | None = None,
) -> Found:
    """Read several files as one whole, called `name`.

    With a `site_file` among them, no file may be passed over.
    """
    tables = [] if tables is None else tables
    with collecting_notes() as notes:
        contents, unread = _contents(_unpacked(files, name), choices, all_needed=bool(site_file))
        every = _tables_in(contents)
        annex = Annex(every, choices, name)
        _pass_over(contents, unread, annex, name, all_needed=bool(site_file))
        requests = {n: content for n, content in contents.items() if _is_request(content)}
        others = {n: content for n, content in contents.items() if n not in requests}
        label, source = _substrate(others, annex, name, choices, site_file)
        with within(label):
            tables += _listings(source, _listed(others), annex)
        found = (
            _found(name, label, source, requests)
            if source or requests
            else Found(every[0].format, name)
        )
        with within(name):
            annex.check()
        found = replace(found, tables=tuple(tables), annex=annex or None)
    note_once(notes)
    # Where customers come from elsewhere, the unit tells them what a scenario counts in.
    unit = None if "customers" in choices.tables else choices.unit
    said = [unit, choices.columns, choices.sheet, choices.site_sheet, *choices.tables.values()]
    if any(said) and not tables:
        raise InputError(f"{name}: is a {found.format}, which has no columns or sheets to choose")
    return found


def _listings(source: Source, tables: list[Table], annex: Annex) -> list[Listing]:
    if isinstance(source, TableNetwork):
        return [(annex if table in annex.set_aside else source).listing(table) for table in tables]
    of_graph = source.listings if isinstance(source, GraphNetwork) else []
    return [*of_graph, *map(annex.listing, tables)]


def _is_request(content: Content) -> TypeGuard[Draft]:
    return isinstance(content, Draft) and content.is_request


def _found(name: str, label: str, source: Source, requests: dict[str, Draft]) -> Found:
    if isinstance(source, Scenario):
        if requests:
            raise InputError(f"{name}: holds both a scenario ({label}) and request files")
        return Found("lcsvne scenario", label, scenario=source)
    with within(label):
        substrate = source.draft(label) if source else None
        network = network_from(substrate) if substrate else None
    if substrate and not requests:
        requests = {f"{label}/r{n}": request for n, request in enumerate(substrate.requests, 1)}
        return Found(substrate.format, name, network=network, trace=_trace(requests, name))
    kind = next(iter(requests.values())).format.replace("GML", "Virne")
    return Found(f"{kind} trace", name, network=network, trace=_trace(requests, name))


def _unpacked(files: Mapping[str, bytes], name: str) -> dict[str, bytes]:
    with within(name):
        limits.at_most(len(files), limits.MAX_FILES, "files")
        limits.no_larger(sum(map(len, files.values())), limits.MAX_TOTAL_BYTES)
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
            limits.at_most(len(unpacked), limits.MAX_FILES, "files")
            limits.no_larger(size, limits.MAX_TOTAL_BYTES)
    return unpacked


def _without_strays(files: Mapping[str, bytes]) -> Mapping[str, bytes]:
    return files if len(files) == 1 else {n: raw for n, raw in files.items() if not _is_stray(n)}


def _by_number(name: str) -> list[str]:
    """A sort key that puts req2 before req10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _contents(
    files: Mapping[str, bytes], choices: Choices, all_needed: bool
) -> tuple[dict[str, Content], dict[str, InputError]]:
    """What each file holds, and why the others could not be read."""
    contents: dict[str, Content] = {}
    unread: dict[str, InputError] = {}
    for label in sorted(files, key=_by_number):
        with within(label):
            try:
                contents[label] = read_content(files[label], choices)
            except NotANetwork as error:
                if all_needed or _TRACE_PART.search(label):
                    raise
                unread[label] = error
    return contents, unread


def _listed(contents: Mapping[str, Content]) -> list[Table]:
    return [table for each in contents.values() if isinstance(each, list) for table in each]


def _tables_in(contents: dict[str, Content]) -> list[Table]:
    """The tables of all files. Where there are several files, each is named after its own."""
    by_file = {label: content for label, content in contents.items() if isinstance(content, list)}
    are_several = sum(not _is_request(content) for content in contents.values()) > 1
    for label, tables in by_file.items():
        short = PurePosixPath(label)
        if len(tables) == 1 and tables[0].format == matrix.FORMAT:
            matrix.take_as_titled(tables[0], [short.stem])
        for table in tables if are_several else ():
            table.file, table.title = label, table.title or short.stem
            table.name = f"{short.name}, {table.name}" if len(tables) > 1 else short.name
    return _listed(contents)


def _pass_over(
    contents: dict[str, Content],
    unread: dict[str, InputError],
    annex: Annex,
    name: str,
    all_needed: bool,
) -> None:
    """Drop the files that only lie beside a network, or refuse those that cannot be spared."""
    is_trace = any(map(_is_request, contents.values()))
    if not all_needed and any(
        not isinstance(content, list) and not _is_request(content) for content in contents.values()
    ):
        # Results and logs lie beside networks, and look like tables.
        for label in [
            n
            for n, content in contents.items()
            if isinstance(content, list)
            and not any(names.ends_among(table.columns) and not table.sites for table in content)
            and not any(table in annex.set_aside for table in content)
        ]:
            unread[label] = NotANetwork(label)
            del contents[label]
    has_table = any(isinstance(content, list) for content in contents.values())
    for label, cause in unread.items():
        if not contents or (has_table and not is_trace and _TABLE.search(label)):
            raise InputError(f"{label}: {cause}")
    if not contents:
        raise InputError(f"{name}: holds no network and no requests")
    if unread:
        note(f"ignored {listed(unread, 4)}: neither a network nor a request")


def _substrate(
    contents: dict[str, Content], annex: Annex, name: str, choices: Choices, site_file: str
) -> tuple[str, Source]:
    """What the substrate is read from, with its name for messages."""
    by_file = {label: content for label, content in contents.items() if isinstance(content, list)}
    others = {
        label: content for label, content in contents.items() if not isinstance(content, list)
    }
    every = _listed(contents)
    tables = [table for table in every if table not in annex.set_aside]
    if annex and not table_choice.has_network(tables, choices):
        for table in tables:
            note(f"passed over the table {shown(table.name)}")
        tables = []
    if len(others) + bool(tables) > 1:
        raise InputError(f"{name}: holds several networks ({listed(contents, 4)}); give one")
    for label, other in others.items():
        with within(label):
            return label, other if isinstance(other, Scenario) else GraphNetwork(other, choices)
    if not tables:
        return name, None
    if len(by_file.get(site_file, ())) == 1 and choices.site_sheet is None:
        choices = choices.model_copy(update={"site_sheet": by_file[site_file][0].name})
    label = name if len(by_file) > 1 else next(iter(by_file))
    with within(label):
        return label, TableNetwork(every, tables, choices)


def _trace(drafts: dict[str, Draft], name: str) -> tuple[Traced, ...]:
    """Join the files' requests, ordered by the number in the file's name and then by arrival."""
    folders = dict.fromkeys(label.rpartition("/")[0] or "." for label in drafts)
    if len(folders) > 1:
        raise InputError(f"{name}: holds several traces ({listed(folders, 4)}); give one")
    requests: dict[str, Traced] = {}
    for label, draft in drafts.items():
        request_id = as_text(PurePosixPath(label).stem) or "r1"
        with within(label):
            if request_id in requests:
                raise InputError(f"is a second file for the request {request_id}")
            requests[request_id] = request_from(as_request(draft, label), request_id)
    return tuple(sorted(requests.values(), key=lambda request: instants(request.arrival).item()))


def read_path(
    path: FilePath, site_table: FilePath | None = None, choices: Choices = GUESS
) -> Found:
    """Read a file, a folder or a zip, and a table of sites that goes with it."""
    with _reading(path):
        is_long = site_table is None and _is_long_scenario(Path(path))
        files = {} if is_long else _read(Path(path))
    if is_long:
        return Found("lcsvne scenario", str(path), scenario=read_scenario(path))
    if site_table is None:
        return _read_chosen(files, str(path), choices)
    with _reading(site_table):
        files |= _read(Path(site_table))
    return _read_chosen(files, f"{path} and {site_table}", choices, Path(site_table).as_posix())


def read_customers(path: FilePath, choices: Choices = GUESS) -> Found:
    """Read only the customers of a file, a folder or a zip. A lone table is taken for them."""
    with _reading(path):
        files = _read(Path(path))
    name = str(path)
    with collecting_notes() as notes:
        contents, unread = _contents(_unpacked(files, name), choices, all_needed=False)
        if not (every := _tables_in(contents)):
            raise InputError(f"{name}: holds no table of customers")
        lone = {"customers": every[0].name} if len(every) == 1 else {}
        said = {"tables": lone | {"new_links": ""} | choices.tables}
        annex = Annex(every, choices.model_copy(update=said), name)
        if not annex.has_customers and not choices.tables.get("customers"):
            have = listed((shown(table.name) for table in every), 12, "or")
            raise InputError(
                f"{name}: does not say which table lists the customers' parts, {have}; "
                "use --table customers=NAME"
            )
        with within(name):
            annex.check()
        left = [shown(table.name) for table in every if table not in annex.set_aside]
        if left or unread:
            note(f"took only the customers of {name}, and not {listed([*left, *unread])}")
    note_once(notes)
    return Found(every[0].format, name, tables=tuple(map(annex.listing, every)), annex=annex)


@contextmanager
def _reading(path: FilePath) -> Iterator[None]:
    if not isinstance(path, str | os.PathLike) or not str(path) or "\0" in str(path):
        raise InputError(f"{shown(path)} should be the path of a file or a folder")
    with within(path), readable():
        yield


def _is_long_scenario(path: Path) -> bool:
    """Whether it is a scenario of ours, which may be over the size limit of other files."""
    if path.stat().st_size <= limits.MAX_FILE_BYTES:
        return False
    with path.open("rb") as file:
        return f'"{FORMAT}"'.encode() in file.read(200)


def _read(path: Path) -> dict[str, bytes]:
    files, room = {}, limits.MAX_TOTAL_BYTES
    for member in _walk(path) if path.is_dir() else [path]:
        with member.open("rb") as file:
            raw = files[member.as_posix()] = file.read(min(member.stat().st_size or room, room) + 1)
        room -= len(raw)
        limits.no_larger(limits.MAX_TOTAL_BYTES - room, limits.MAX_TOTAL_BYTES)
    return files


def _walk(folder: Path) -> Iterator[Path]:
    """List the files under a folder. Links to folders are followed, each folder once."""
    pending, seen, count = [(folder, 1)], {folder.resolve()}, 0
    while pending:
        here, depth = pending.pop()
        limits.at_most(depth, limits.MAX_DEPTH, "levels of folders")
        for entry in here.iterdir():
            count += 1
            limits.at_most(count, limits.MAX_FILES, "files")
            if entry.is_dir() and not _is_stray(f"{entry.name}/") and entry.resolve() not in seen:
                seen.add(entry.resolve())
                pending.append((entry, depth + 1))
            elif entry.is_file() and not _is_stray(entry.name):
                yield entry
