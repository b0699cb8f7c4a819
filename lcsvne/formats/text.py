"""Text files as people save them, and files that are written whole or not at all."""

import codecs
import io
import json
import os
import re
import shutil
import tempfile
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import IO, Any, TextIO

from lcsvne.errors import InputError, note

FilePath = str | os.PathLike[str]
Scanner = Callable[[str, int], tuple[Any, int]]  # gives the JSON value at an index, and its end

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    *(f"cp{number}" for number in (*range(1250, 1258), 866, 874, 932, 949)),
    *("iso8859-2", "koi8-r", "gb18030", "big5", "euc-jp"),
)
# Three odd characters in a row, a word of two, or a sign or a rare letter beside other letters.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f]{3}|(?<![A-Za-z])[^\0-\x7f]{2}(?![A-Za-z])|\ufffd"
    r"|[^\W\d][£¥¹³¿¯¶¦±¼¾ŸœŒšŠžŽðýÝþÞ]|[£¥¦¯ŒÈÝÞ][^\W\d]"
)


@contextmanager
def readable() -> Iterator[None]:
    """Turn a file that cannot be read into an `InputError`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})") from None


def read_text(path: FilePath) -> str:
    """Read Unicode or a common code page, with any line ending."""
    with readable():
        text = decode(Path(path).read_bytes())
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def read_lines(path: FilePath) -> Iterator[str]:
    """The lines of `read_text`, without their ends, and with only one in memory at a time."""
    with readable(), ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(Path(path).open("rb"))
        if not file.seekable():  # a pipe; finding the encoding takes a pass of its own
            pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(pipe, file)
        encoding = _encoding(file)
        file.seek(0)
        for line in stack.enter_context(io.TextIOWrapper(file, encoding, "replace")):
            yield line.removesuffix("\n")


def decode(raw: bytes) -> str:
    return raw.decode(_encoding(io.BytesIO(raw)), errors="replace")


def _encoding(file: IO[bytes]) -> str:
    """The form of Unicode that all of `file` is in, or else its likeliest code page."""
    file.seek(0)
    start = file.read(4)
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in start[:2]:
        encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
    file.seek(0)
    try:
        for _ in codecs.iterdecode(iter(lambda: file.read(1 << 16), b""), encoding):
            pass
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            byte = file.tell() - len(error.object) + error.start
            raise InputError(f"is not text (byte {byte} is not {encoding})") from None
    else:
        return "utf-8-sig" if encoding == "utf-8" else encoding
    page = _code_page(file)
    note(f"the file is not UTF-8, and was read as {page}; if names look wrong, save it as UTF-8")
    return page


def _code_page(file: IO[bytes]) -> str:
    """Guess the code page. Western text has too few letters beyond ASCII for a detector."""
    file.seek(0)
    text = io.TextIOWrapper(file, "latin-1")  # a letter for each byte, and any line ending
    sample = "".join(islice((line for line in text if not line.isascii()), 2000))
    text.detach()
    lines = sample.removesuffix("\n").encode("latin-1")
    if not _NOT_WESTERN.search(lines.decode("cp1252", errors="replace")):
        return "Windows-1252"
    import chardet  # slow to import

    return chardet.detect(lines, include_encodings=_CODE_PAGES)["encoding"] or "Windows-1252"


def as_text(cell: str) -> str:
    """Mark a name as text if a spreadsheet of any locale would take it for a formula."""
    return re.sub(r"(^|[;\t\r\n])(?=\s*[=+@-])", r"\1'", cell)


def parse_json(text: str, first_line: int = 1, **lists: Scanner) -> Any:
    """Parse JSON in which no object has a field twice.

    A keyword names a list in the outermost object, and gives the function that parses each of its
    items. That way a long list need never be in memory as dicts.
    """
    try:
        if lists:
            return json.loads(text, cls=_ItemDecoder, lists=lists)
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        line = first_line + error.lineno - 1
        raise InputError(f"line {line}, column {error.colno}: not JSON ({error.msg})") from None
    except RecursionError:
        raise InputError("is nested too deeply") from None
    except InputError:
        raise
    except ValueError:  # Python's own limit on digits
        raise InputError("holds a number that is too long") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        repeated = next(key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
        raise InputError(f'the field "{repeated}" stands twice in one object')
    return fields


scan_json: Scanner = json.JSONDecoder(object_pairs_hook=_without_repeats).raw_decode


class _ItemDecoder(json.JSONDecoder):
    """Walks the outermost object and its `lists` with the parsers that `json` has in Python."""

    scan_once: Scanner
    parse_object: Callable[..., tuple[Any, int]]
    parse_array: Callable[..., tuple[Any, int]]

    def __init__(self, lists: dict[str, Scanner]) -> None:
        super().__init__()
        self._lists = lists
        self.scan_once = self._scan_document

    def _scan_document(self, text: str, start: int) -> tuple[Any, int]:
        if not text.startswith("{", start):
            return scan_json(text, start)
        return self.parse_object((text, start + 1), True, self._scan_field, None, _without_repeats)

    def _scan_field(self, text: str, start: int) -> tuple[Any, int]:
        name_end = text.rindex('"', 0, start)
        name_start = text.rindex('"', 0, name_end)
        name = text[name_start + 1 : name_end]
        if name in self._lists and text.startswith("[", start) and text[name_start - 1] != "\\":
            return self.parse_array((text, start + 1), self._lists[name])
        return scan_json(text, start)


@contextmanager
def writing(path: FilePath) -> Iterator[TextIO]:
    """Write beside `path`, and take its place only once all is on the disk."""
    target = Path(path)
    draft = None
    try:
        if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
            with target.open("w", encoding="utf-8", newline="\n") as file:
                yield file
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name[:100]}.{uuid.uuid4().hex[:8]}.tmp")
        with draft.open("x", encoding="utf-8", newline="\n") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, target)
        _sync_names(target.parent)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None
    finally:
        if draft and draft.exists():
            draft.unlink()


def _replace(draft: Path, target: Path) -> None:
    """Try for a second, since Windows refuses while any process has either file open."""
    for _ in range(20):
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(0.05)
    draft.replace(target)


def _sync_names(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
