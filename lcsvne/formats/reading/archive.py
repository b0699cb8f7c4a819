"""Zip files, unpacked in memory and within the limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from lcsvne.errors import InputError
from lcsvne.formats.reading.limits import MAX_FILES, MAX_TOTAL_BYTES, at_most, no_larger

# The other methods cannot be stopped at the size that a member declares.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    ValueError,
    RuntimeError,
    OverflowError,
)


def is_zip(raw: bytes) -> bool:
    return raw.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_workbook(raw: bytes) -> bool:
    with _opened(raw) as archive:
        return "xl/workbook.xml" in archive.namelist()


def unpacked_size(raw: bytes) -> int:
    with _opened(raw) as archive:
        return sum(member.file_size for member in archive.infolist())


def unpack(raw: bytes) -> dict[str, bytes]:
    no_larger(unpacked_size(raw), MAX_TOTAL_BYTES)
    files = {}
    with _opened(raw) as archive:
        if "mimetype" in archive.namelist():
            raise InputError("seems to be an OpenDocument file; save it as .xlsx or CSV")
        for member in archive.infolist():
            name = member.filename.replace("\\", "/")
            if name in files:
                raise InputError(f"holds {name} twice")
            if not name.endswith("/"):
                with archive.open(member) as file:
                    files[name] = file.read(member.file_size)
    return files


@contextmanager
def _opened(raw: bytes) -> Iterator[zipfile.ZipFile]:
    at_most(raw.count(b"PK\x01\x02"), MAX_FILES, "files")  # before zipfile lists them all
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise InputError("is a zip with a password; unpack it first")
            if any(member.compress_type not in _METHODS for member in archive.infolist()):
                raise InputError("is a zip packed by another method than deflate; unpack it first")
            yield archive
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("is a damaged zip file or workbook; is it cut short?") from None
