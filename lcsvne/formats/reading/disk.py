"""Files and folders on disk, read within the limits."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lcsvne.errors import InputError
from lcsvne.formats.reading.choices import GUESS, Choices
from lcsvne.formats.reading.files import is_stray, read_chosen
from lcsvne.formats.reading.found import Found
from lcsvne.formats.reading.limits import (
    MAX_DEPTH,
    MAX_FILE_BYTES,
    MAX_FILES,
    MAX_TOTAL_BYTES,
    at_most,
    no_larger,
)
from lcsvne.formats.scenario_reader import read_scenario
from lcsvne.formats.scenario_schema import FORMAT
from lcsvne.formats.text import FilePath, readable
from lcsvne.formats.validation import shown, within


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
        return read_chosen(files, str(path), choices)
    with _reading(site_table):
        files |= _read(Path(site_table))
    return read_chosen(files, f"{path} and {site_table}", choices, Path(site_table).as_posix())


@contextmanager
def _reading(path: FilePath) -> Iterator[None]:
    if not isinstance(path, str | os.PathLike) or not str(path) or "\0" in str(path):
        raise InputError(f"{shown(path)} should be the path of a file or a folder")
    with within(path), readable():
        yield


def _is_long_scenario(path: Path) -> bool:
    """Whether it is a scenario of ours, which may be over the size limit of other files."""
    if path.stat().st_size <= MAX_FILE_BYTES:
        return False
    with path.open("rb") as file:
        return f'"{FORMAT}"'.encode() in file.read(200)


def _read(path: Path) -> dict[str, bytes]:
    files, room = {}, MAX_TOTAL_BYTES
    for member in _walk(path) if path.is_dir() else [path]:
        with member.open("rb") as file:
            raw = files[member.as_posix()] = file.read(min(member.stat().st_size or room, room) + 1)
        room -= len(raw)
        no_larger(MAX_TOTAL_BYTES - room, MAX_TOTAL_BYTES)
    return files


def _walk(folder: Path) -> Iterator[Path]:
    """List the files under a folder. Links to folders are followed, each folder once."""
    pending, seen, count = [(folder, 1)], {folder.resolve()}, 0
    while pending:
        here, depth = pending.pop()
        at_most(depth, MAX_DEPTH, "levels of folders")
        for entry in here.iterdir():
            count += 1
            at_most(count, MAX_FILES, "files")
            if entry.is_dir() and not is_stray(f"{entry.name}/") and entry.resolve() not in seen:
                seen.add(entry.resolve())
                pending.append((entry, depth + 1))
            elif entry.is_file() and not is_stray(entry.name):
                yield entry
