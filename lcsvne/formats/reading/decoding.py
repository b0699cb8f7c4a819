"""A file's bytes as text, whatever saved them, and as XML without entities or endless nesting."""

import io
import re
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.draft import NotANetwork
from lcsvne.formats.reading.limits import MAX_DEPTH, MAX_ITEMS, at_most
from lcsvne.formats.text import decode

_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or protected Office file; save it as .xlsx or CSV",
    b"\x1f\x8b": "packed with gzip; unpack it first",
    b"%PDF": "a PDF document; copy its table of links into a spreadsheet",
    b"\x89PNG": "a picture; draw its network in the Scenario view",
    b"\xff\xd8\xff": "a picture; draw its network in the Scenario view",
}
# A terminal's colours, and a code fence around the whole.
_PASTED = re.compile(r"\x1b\[[\d;]{0,20}m|\A\s*```\w*|\n```\s*\Z")
_UNDECODED = re.compile("[\udc80-\udcff]")
_IN_A_RUN = re.compile("[\udc80-\udcff](?=[^\0-\x7f])|(?<=[^\0-\x7f])[\udc80-\udcff]")
_DECLARED = re.compile(
    rb"\s*<\?xml[^>]{0,100}encoding=[\"']((?:iso|win|cp|koi|gb|euc|shift|big)[\w-]+)", re.I
)
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")


def text_of(raw: bytes) -> str:
    """Decode a file, with one kind of line end, and without what pasting adds."""
    for mark, kind in _OTHER_FILES.items():
        if raw.startswith(mark):
            raise NotANetwork(f"is {kind}")
    try:
        text = _as_declared(raw) or _as_mixed(raw) or decode(raw)
    except InputError as error:
        raise NotANetwork(str(error)) from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if re.search(r"\0[^\s\0]", text):  # BRITE ends a line with one
        raise NotANetwork("is not text, or is damaged: it holds NUL bytes")
    return _PASTED.sub("", text.replace("\0", ""))


def _as_mixed(raw: bytes) -> str:
    """UTF-8 into which a Windows editor has put some letters of its own."""
    text = raw.decode("utf-8-sig", errors="surrogateescape")
    if b"\0" in raw[:200] or text.isascii() or not _UNDECODED.search(text):
        return ""
    if raw.startswith((b"\xff\xfe", b"\xfe\xff")) or _UNDECODED.sub("", text).isascii():
        return ""
    # In another code page, some pairs of bytes pass for UTF-8 by chance.
    if len(_IN_A_RUN.findall(text)) > len(_UNDECODED.findall(text)) / 2:
        return ""
    note("the file is UTF-8 but for some bytes, which were read as Windows-1252")
    return text.translate({0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(256)})


def _as_declared(raw: bytes) -> str:
    """XML in the code page that it names, unless an editor has since saved it as UTF-8."""
    if declared := _DECLARED.match(raw[:1000]):
        for encoding in ("utf-8", declared[1].decode()):
            with suppress(LookupError, ValueError):
                return raw.decode(encoding)
    return ""


def parse_xml(text: str) -> Element:
    """Parse XML safely. Tags come in lower case and without their namespace."""
    at_most(text.count("<") - text.count("</"), MAX_ITEMS, "elements")
    # The text is decoded already, whatever encoding it declares.
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text)
    depth = 0
    try:
        events = iterparse(io.StringIO(text), ("start", "end"))
        for event, element in events:
            depth += 1 if event == "start" else -1
            at_most(depth, MAX_DEPTH, "levels of nesting")
            if event == "end":
                element.tag = element.tag.rpartition("}")[2].casefold()
    except ParseError as error:
        line, column = error.position
        cause = ErrorString(error.code)
        raise InputError(f"line {line}, column {column + 1}: not XML ({cause})") from None
    except DefusedXmlException:
        raise InputError("declares XML entities, which are not read") from None
    return element
