"""Users' designs and talks, named by their content, on the disk that the workers share.

It is a cache: a tab keeps a copy of its own design, and sends it again if it is missing here.
"""

import base64
import binascii
import hashlib
import os
import re
import zlib
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from pydantic import TypeAdapter

from dashboard.state.design import Design
from dashboard.state.limits import MAX_UPLOAD, at_most
from lcsvne.errors import InputError
from lcsvne.formats.text import parse_json, writing
from lcsvne.formats.validation import check

NAME = re.compile("own-[0-9a-f]{24}")
_MOST_BYTES, _MOST_FILES = 300_000_000, 3000
_whole: dict[str, tuple[int, int]] = {}  # the size and time at which each file was last checked
_DESIGN = TypeAdapter(Design)


def cache_folder() -> Path:
    return Path(os.environ.get("LCSVNE_CACHE") or Path.home() / ".cache" / "lcsvne").resolve()


def put(design: Design) -> str:
    return put_text(design.stored())


def put_text(text: str) -> str:
    """Store a design's text, once it has been checked."""
    at_most(len(text), MAX_UPLOAD, "bytes of scenario")
    _parsed(text)
    return put_unchecked(text)


def put_unchecked(text: str) -> str:
    """Store any text, such as a talk's, and return its name. Whoever reads it checks it."""
    raw = text.encode(errors="replace")
    at_most(len(raw), MAX_UPLOAD, "bytes of scenario")
    name = _name_of(raw)
    if not has(name):
        try:
            _path(name).parent.mkdir(parents=True, exist_ok=True)
            with writing(_path(name)) as file:
                file.write(raw.decode())
        except (OSError, InputError) as error:  # with the cause, but not the server's path
            cause = getattr(error, "strerror", None) or getattr(error.__context__, "strerror", "")
            raise InputError(f"the server's cache cannot be written ({cause})") from None
        _make_room(_path(name).parent)
    return name


def has(name: str) -> bool:
    """Whether a text is stored. Asking counts as a use, which keeps it from eviction."""
    try:
        status = _path(name).stat()
        if _whole.get(name) != (status.st_size, status.st_mtime_ns):
            text_of(name)
        os.utime(_path(name))
        _whole[name] = status.st_size, _path(name).stat().st_mtime_ns
    except (OSError, InputError):
        return False
    if len(_whole) > _MOST_FILES:
        _whole.clear()
    return True


def text_of(name: str) -> str:
    """Read a stored text. A file that does not match its hash counts as missing."""
    with suppress(OSError):
        if _name_of(raw := _path(name).read_bytes()) == name:
            return raw.decode()
    raise InputError("that scenario is no longer stored; open its file again")


def _name_of(raw: bytes) -> str:
    return f"own-{hashlib.sha256(raw).hexdigest()[:24]}"


@lru_cache(maxsize=40)
def heading(name: str) -> tuple[str, bool]:
    """A design's title, and whether it draws requests."""
    design = get(name)
    return design.title, design.random


def get(name: str) -> Design:
    return _parsed(text_of(name))


def packed(text: str) -> str:
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")


def unpacked(code: str) -> str:
    inflater = zlib.decompressobj()
    with suppress(binascii.Error, zlib.error, ValueError):
        raw = inflater.decompress(base64.urlsafe_b64decode(code + "=="), MAX_UPLOAD)
        if inflater.eof:
            return raw.decode()
    raise InputError("it is damaged or cut short")


@lru_cache(maxsize=2)
def _parsed(text: str) -> Design:
    return check(_DESIGN, parse_json(text))


def _path(name: str) -> Path:
    """The file for a name, which is hashed again so that no browser's text is part of a path."""
    return cache_folder() / "scenarios" / hashlib.sha256(ascii(name).encode()).hexdigest()[:32]


def _make_room(folder: Path) -> None:
    with suppress(OSError):  # another worker may be at it too
        files = [(entry.stat(), entry.path) for entry in os.scandir(folder)]
        total = 0
        for rank, (status, path) in enumerate(sorted(files, key=lambda f: -f[0].st_mtime)):
            total += status.st_size
            if total > _MOST_BYTES or rank >= _MOST_FILES:
                Path(path).unlink()
