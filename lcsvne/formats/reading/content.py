"""Telling the format of one file from its content."""

import re
from contextlib import suppress
from typing import Any

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import archive
from lcsvne.formats.reading.brite import read_brite
from lcsvne.formats.reading.draft import Draft, NotANetwork
from lcsvne.formats.reading.gml import read_gml
from lcsvne.formats.reading.graphml import read_graphml
from lcsvne.formats.reading.gt_itm import read_gt_itm
from lcsvne.formats.reading.limits import MAX_DEPTH, MAX_FILE_BYTES, MAX_ITEMS, at_most, no_larger
from lcsvne.formats.reading.lines import lines_of
from lcsvne.formats.reading.node_link import read_node_link
from lcsvne.formats.reading.safe_xml import parse_xml
from lcsvne.formats.reading.sndlib import read_sndlib, read_sndlib_xml
from lcsvne.formats.reading.tables import Table, read_delimited
from lcsvne.formats.reading.values import NUMBER
from lcsvne.formats.reading.vineyard import read_vineyard
from lcsvne.formats.reading.workbook import read_workbook
from lcsvne.formats.scenario_reader import scenario_from
from lcsvne.formats.text import decode, parse_json
from lcsvne.formats.validation import within
from lcsvne.model.scenario import Scenario

Content = Scenario | Draft | list[Table]

_HEAD = 50_000  # characters in which a format shows itself
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or protected Office file; save it as .xlsx or CSV",
    b"\x1f\x8b": "packed with gzip; unpack it first",
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
# A terminal's colours, and a code fence around the whole.
_PASTED = re.compile(r"\x1b\[[\d;]{0,20}m|\A\s*```\w*|\n```\s*\Z")
_UNDECODED = re.compile("[\udc80-\udcff]")
_SIGNS = [
    (re.compile(sign, re.I | re.M), reader)
    for sign, reader in (
        (r"^[ \t]*(\?SNDlib|NODES[ \t]*\([ \t]*$)", read_sndlib),
        (r"^[ \t]*Topology:[ \t]*\([ \t]*\d", read_brite),
        (r"^[ \t]*GRAPH[ \t]*(\(#|\n\s*\d+[ \t]+\d)", read_gt_itm),
        (r'^(Creator "[^"\n]*" ?)?(Version \S+ )?graph\s*\[', read_gml),
    )
]
_DECLARED = re.compile(
    rb"\s*<\?xml[^>]{0,100}encoding=[\"']((?:iso|win|cp|koi|gb|euc|shift|big)[\w-]+)", re.I
)


def read_content(raw: bytes) -> Content:
    no_larger(len(raw), MAX_FILE_BYTES)
    if archive.is_zip(raw):
        if not archive.is_workbook(raw):
            raise NotANetwork("is a zip inside a zip; unpack it first")
        no_larger(archive.unpacked_size(raw), MAX_FILE_BYTES)
        return read_workbook(raw)
    text = _text(raw)
    head = text.lstrip()[:_HEAD]
    if not head:
        raise NotANetwork("is empty")
    if head.startswith(("{", "//", "/*")) or re.match(r'\[\s*[\[\]{"\d]', head):
        if '"lcsvne-' not in text:  # a scenario of ours is as long as its user asked
            at_most(text.count(","), MAX_ITEMS, "values")
        return _from_json(parse_json(text))
    if head[0] == "<":
        return _from_xml(text)
    signs = re.sub(r"\n\s+", "\n", re.sub(r"[^\S\n]+", " ", head))
    for sign, reader in _SIGNS:
        if sign.search(signs):
            return reader(text)
    try:
        return read_delimited(text)
    except NotANetwork:
        first = next(lines_of(head), None)
        if first and len(first.words) > 1 and all(map(NUMBER.fullmatch, first.words)):
            return read_vineyard(text)
        raise


def _text(raw: bytes) -> str:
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
    note("the file is UTF-8 but for some bytes, which were read as Windows-1252")
    return text.translate({0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(256)})


def _as_declared(raw: bytes) -> str:
    """XML in the code page that it names, unless an editor has since saved it as UTF-8."""
    if declared := _DECLARED.match(raw[:1000]):
        for encoding in ("utf-8", declared[1].decode()):
            with suppress(LookupError, ValueError):
                return raw.decode(encoding)
    return ""


def _from_json(data: Any) -> Scenario | Draft:
    kind = data.get("format") if isinstance(data, dict) else None
    if kind == "lcsvne-replay":
        with within("scenario"):
            scenario = scenario_from(data.get("scenario"))
        note("the file is a replay, and its scenario was read")
        return scenario
    if kind == "lcsvne-scenario" or (isinstance(data, dict) and "substrate" in data):
        return scenario_from(data)
    level, depth = [data], 0
    while level := [item for item in level if isinstance(item, dict | list)]:
        depth += 1
        at_most(depth, MAX_DEPTH, "levels of nesting")
        level = [item for own in level for item in (own.values() if isinstance(own, dict) else own)]
    return read_node_link(data)


def _from_xml(text: str) -> Draft:
    if re.match(r"\s*<(!doctype )?html", text, re.I):
        raise NotANetwork("is a web page; download the raw file instead")
    root = parse_xml(text)
    if root.tag == "graphml":
        return read_graphml(root)
    if root.find("networkstructure") is not None:
        return read_sndlib_xml(root)
    raise NotANetwork(f"is XML with the root <{root.tag[:40]}>, neither GraphML nor SNDlib")
