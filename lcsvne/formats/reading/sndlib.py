"""SNDlib's native and XML formats. Demands, paths and modules on offer are left out."""

import re
from xml.etree.ElementTree import Element

from lcsvne.errors import InputError
from lcsvne.formats.reading.draft import Draft, Fields
from lcsvne.formats.reading.lines import TextLine, lines_of
from lcsvne.formats.reading.values import amount
from lcsvne.formats.validation import shown

_TYPE = re.compile(r"\?SNDlib[^\n]{0,50}type: *(\w{1,20})", re.I)


def read_sndlib(text: str) -> Draft:
    if (kind := _TYPE.search(text[:1000])) and kind[1].casefold() != "network":
        raise InputError(f"seems to be an SNDlib {kind[1]} file, not a network")
    lines = list(lines_of(text.replace("(", " ( ").replace(")", " ) ")))
    draft = Draft("SNDlib native", header={"maybe_degrees": True})
    for where, words in _section(lines, "NODES"):
        match words:
            case [name] | [name, "(", ")"]:
                draft.add_node(where, name, {})
            case [name, "(", x, y, ")"]:
                draft.add_node(where, name, {"x": x.rstrip(","), "y": y})
            case _:
                raise InputError(f'{where}: a node should read "name ( longitude latitude )"')
    for where, words in _section(lines, "LINKS"):
        match words:
            case [_, "(", source, target, ")", *rest]:
                installed = rest[0] if rest and rest[0] != "(" else None
                draft.add_link(where, source, target, _installed(installed, where))
            case _:
                raise InputError(f'{where}: a link should start "id ( source target ) capacity"')
    has_demands = any(line.words[0].upper() == "DEMANDS" for line in lines)
    return _unless_matrix(draft, has_demands)


def _section(lines: list[TextLine], title: str) -> list[TextLine]:
    starts = [n for n, line in enumerate(lines) if "".join(line.words).upper() == f"{title}("]
    if len(starts) > 1:
        raise InputError(f"{lines[starts[1]].where}: a second {title} section starts")
    if not starts:
        return []
    for end in range(starts[0], len(lines)):
        if lines[end].words == [")"]:
            return lines[starts[0] + 1 : end]
    raise InputError(f"{lines[starts[0]].where}: {title} ( is never closed; is the file cut short?")


def read_sndlib_xml(root: Element) -> Draft:
    draft = Draft("SNDlib XML")
    for nodes in root.iterfind("networkstructure/nodes"):
        draft.header["maybe_degrees"] = nodes.get("coordinatesType", "").casefold() != "pixel"
        for count, node in enumerate(nodes.iterfind("node"), 1):
            place = {axis: node.findtext(f"coordinates/{axis}") for axis in "xy"}
            draft.add_node(f"node {shown(node.get('id', count))}", node.get("id"), place)
    for count, link in enumerate(root.iterfind("networkstructure/links/link"), 1):
        where = f"link {shown(link.get('id', count))}"
        fields = _installed(link.findtext("preinstalledmodule/capacity"), where)
        draft.add_link(where, link.findtext("source"), link.findtext("target"), fields)
    return _unless_matrix(draft, root.find("demands/demand") is not None)


def _installed(capacity: str | None, where: str) -> Fields:
    """A link's installed capacity. 0 stands for a link that is yet to be built, so it is a gap."""
    return {"bandwidth": amount(capacity, where, "capacity") or None}


def _unless_matrix(draft: Draft, has_demands: bool) -> Draft:
    if has_demands and not draft.links:
        raise InputError("seems to be an SNDlib traffic matrix: it has demands, but no links")
    return draft
