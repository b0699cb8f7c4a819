"""Homework on a site. Each link holds its own questions, so the site holds nothing of them."""

from pathlib import Path

from dashboard.saving.address import Address
from dashboard.teaching.homework import links_csv
from lcsvne.errors import InputError, note
from lcsvne.formats.validation import within
from lcsvne.practice.homework import is_assignment, read_assignment

_TRIAL = "http://127.0.0.1:8000/"


def links_files(files: list[Path], out: Path, url: str | None) -> dict[Path, tuple[Path, str]]:
    """For each assignment among `files`, the path and the text of its file of links."""
    address, found = Address.of(url).public, {}
    for file in filter(Path.is_file, files):
        with file.open("rb") as opened:
            if not is_assignment(opened.read(1000)):
                continue
        with within(file):
            if file.parent.resolve().is_relative_to(out.resolve()):
                raise InputError(f"it has the students' names, so move it out of {out} first")
            text = links_csv(read_assignment(file.read_bytes()), address or _TRIAL)
        stem = file.stem.removesuffix(".assignment")
        found[file] = file.with_name(f"{stem}.links.csv"), text
    if found and not address:
        note(f"the links open at {_TRIAL}; for the students, give --public-url")
    return found
