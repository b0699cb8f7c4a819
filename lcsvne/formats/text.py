"""Text files as people save them, and files that are written whole or not at all."""

import codecs
import json
import os
import re
import uuid
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

from lcsvne.errors import InputError, note

FilePath = str | os.PathLike[str]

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


def read_text(path: FilePath) -> str:
    return text_from(read_bytes(path))


def read_bytes(path: FilePath) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})") from None


def text_from(raw: bytes) -> str:
    """Decode Unicode or a common code page, with any line ending."""
    return decode(raw).replace("\r\n", "\n").replace("\r", "\n")


def decode(raw: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig":
            raise InputError(f"is not text (byte {error.start} is not {encoding})") from None
    page = _code_page(raw)
    note(f"the file is not UTF-8, and was read as {page}; if names look wrong, save it as UTF-8")
    return raw.decode(page, errors="replace")


def _code_page(raw: bytes) -> str:
    """Western text has few letters beyond ASCII, too few for a detector to be sure of it."""
    lines = b"\n".join(islice((line for line in raw.splitlines() if not line.isascii()), 2000))
    if not _NOT_WESTERN.search(lines.decode("cp1252", errors="replace")):
        return "Windows-1252"
    import chardet  # slow to import

    return chardet.detect(lines, include_encodings=_CODE_PAGES)["encoding"] or "Windows-1252"


def parse_json(text: str, first_line: int = 1) -> Any:
    try:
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
        draft.replace(target)
        _sync_names(target.parent)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None
    finally:
        if draft and draft.exists():
            draft.unlink()


def _sync_names(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
