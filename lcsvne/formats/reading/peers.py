"""The files of other tools: ALEVIN, Net2Plan, REPETITA, SNDlib, ViNEYard and Yu's embed."""

import re
from xml.etree.ElementTree import Element

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.draft import Draft, Fields, flat
from lcsvne.formats.reading.limits import MAX_FILES, at_most
from lcsvne.formats.reading.lines import TextLine, lines_of, miscount, sections
from lcsvne.formats.reading.roles import Table
from lcsvne.formats.reading.values import amount, whole
from lcsvne.formats.validation import shown
from lcsvne.wording import counted

_N2P_NODE = ("id", "name", "xCoord", "yCoord")
_N2P_LINK = ("originNodeId", "destinationNodeId", "capacity", "linkCapacityInErlangs", "lengthInKm")
_FOURTH = "fourth number"  # of a link in ViNEYard: a distance on its grid, with no unit
_TYPE = re.compile(r"\?SNDlib[^\n]{0,50}type: *(\w{1,20})", re.I)


def read_alevin(root: Element) -> Draft:
    """Read ALEVIN's XML. Its virtual networks have no times, so they arrive in turn and stay."""
    substrates = list(root.iter("substratenetwork"))
    if len(substrates) != 1:
        raise InputError(f"should hold one substrate network, not {len(substrates)}")
    draft = _alevin_graph(substrates[0], "substrate", "resource")
    networks = list(root.iter("virtualnetwork"))
    at_most(len(networks), MAX_FILES, "virtual networks")
    for count, network in enumerate(networks):
        draft.requests.append(_alevin_graph(network, "virtual", "demand"))
        draft.requests[-1].header = {"arrival": count, "lifetime": len(networks)}
    if networks:
        note("ALEVIN gives no times: its virtual networks arrive in turn, and stay to the end")
    if any(demand.get("type") == "IdDemand" for demand in root.iter("demand")):
        note("ignored each IdDemand: a node that may be at one site alone can have no backup")
    return draft


def _alevin_graph(network: Element, kind: str, amount: str) -> Draft:
    draft = Draft("ALEVIN", directed=True)
    for count, node in enumerate(network.iter(f"{kind}node"), 1):
        place = {
            "x": node.get("coordinateX"),
            "y": node.get("coordinateY"),
            "name": node.get("name"),
        }
        draft.add_node(f"{kind} node {count}", node.get("id"), flat(place | _amounts(node, amount)))
    for count, link in enumerate(network.iter(f"{kind}link"), 1):
        ends = link.get("source"), link.get("destination")
        draft.add_link(f"{kind} link {count}", *ends, flat(_amounts(link, amount)))
    return draft


def _amounts(element: Element, tag: str) -> Fields:
    """A node's or link's amounts by type: "CpuResource" and "CpuDemand" both give "Cpu"."""
    fields: Fields = {}
    for child in [*element.findall(tag), *element.findall(f"{tag}s/{tag}")]:
        name = child.get("type", "").removesuffix(tag.capitalize())
        if name != "Id" and (parameter := child.find(".//parameter")) is not None:
            fields.setdefault(name, parameter.get("value"))
    return fields


def read_net2plan(root: Element) -> list[Table]:
    """Read a Net2Plan design.

    A table of links for each layer, the default one first. Older files number nodes by place.
    """
    nodes = []
    for count, node in enumerate([*root.findall("node"), *root.findall("physicaltopology/node")]):
        placed = next((child for child in node.iter() if child.get("xCoord")), node)
        fields = {"id": count} | _n2p_fields(placed, _N2P_NODE[2:]) | _n2p_fields(node, _N2P_NODE)
        nodes.append((f"node {count + 1}", fields))
    layers = [layer for layer in root.iter() if layer.find("link[@originNodeId]") is not None]
    layers.sort(key=lambda layer: layer.get("isDefaultLayer") != "true")
    tables = []
    for count, layer in enumerate(layers, 1):
        name = layer.get("name") or f"layer {count}"
        links = enumerate(layer.findall("link"), 1)
        rows = [(f"{name}, link {number}", _n2p_fields(link, _N2P_LINK)) for number, link in links]
        tables.append(Table(name, rows, title="links", format="Net2Plan", directed=True))
        tables[-1].suggested = {"source": [_N2P_LINK[0]], "target": [_N2P_LINK[1]]}
    if not tables:
        raise InputError(f"is a Net2Plan design with {counted(len(nodes), 'node')} and no links")
    if demands := len(list(root.iter("demand"))):
        note(f"passed over {counted(demands, 'demand')}: traffic is not links")
    sites = Table("nodes", nodes, title="nodes", format="Net2Plan")
    sites.suggested = {axis: [f"{axis}Coord"] for axis in "xy" if f"{axis}Coord" in sites.columns}
    return [*tables, sites]


def _n2p_fields(element: Element, keys: tuple[str, ...]) -> Fields:
    added = {
        attribute.get("key", ""): attribute.get("value")
        for attribute in element.findall("attribute")
    }
    return flat(added) | flat({key: element.get(key) for key in keys})


def read_repetita(text: str) -> Draft:
    """Read REPETITA's graph, whose links name their ends by place in the list of nodes."""
    nodes, edges = sections(text, "NODES", "EDGES")
    draft = Draft("REPETITA", directed=True, header={"delay_unit": "µs"})
    for count, (where, fields) in enumerate(_under_headings(nodes, "node")):
        draft.add_node(where, count, fields)
    for where, fields in _under_headings(edges, "link"):
        source, target = (whole(fields.pop(end, None), where, end) for end in ("src", "dest"))
        draft.add_link(where, source, target, fields)
    return draft


def _under_headings(section: list[TextLine], noun: str) -> list[tuple[str, Fields]]:
    title, *lines = section
    stated = whole(title.columns("TITLE count")[1], title.where, "a count")
    if stated != len(lines[1:]):
        raise miscount(title.where, stated, len(lines[1:]), noun)
    return [
        (line.where, dict(zip(lines[0].words, line.columns(" ".join(lines[0].words)), strict=True)))
        for line in lines[1:]
    ]


def read_vineyard(all_lines: list[TextLine]) -> Draft:
    """Read a substrate or a request. Those of Yu's "embed" have no positions."""
    header, *lines = all_lines
    nodes, links = (whole(word, header.where, "a count") for word in header.columns("n m"))
    if not nodes or nodes + links != len(lines):
        raise InputError(
            f"{header.where}: as a ViNEYard header it announces {counted(nodes, 'node')} and "
            f"{counted(links, 'link')}, but the rest has {counted(len(lines), 'line')}"
        )
    _same_width(lines[:nodes])
    _same_width(lines[nodes:])
    placed = len(lines[0].words) > 1
    draft = Draft("ViNEYard" if placed else "Yu's embed", header=_times(header.words[2:], placed))
    keys = ("x", "y", "capacity") if placed else ("capacity",)
    for count, line in enumerate(lines[:nodes]):
        values = line.columns("x y cpu" if placed else "cpu")
        draft.add_node(line.where, count, dict(zip(keys, values, strict=True)))
    for line in lines[nodes:]:
        *ends, bandwidth = line.columns("from to bandwidth")
        source, target = (whole(end, line.where, "a link's end") for end in ends)
        fields = {"bandwidth": bandwidth} | dict(zip([_FOURTH], line.words[3:], strict=False))
        draft.add_link(line.where, source, target, fields)
    if draft.is_request and any(_FOURTH in link.fields for link in draft.links):
        note("ignored the fourth number of each virtual link: it has no unit to limit a delay")
    return draft


def _times(words: list[str], placed: bool) -> Fields:
    """What a request's header says after its two counts. A substrate's says nothing more.

    It is "split arrival duration topo maxD" in full, and "arrival duration maxD" in short.
    """
    if len(words) < 2:
        if words:
            note("ignored the third number of the header")
        return {}
    keys = ["split", "arrival", "lifetime", "topo", "reach"]
    if len(words) == 2 or (len(words) == 3 and (placed or words[0] not in ("0", "1"))):
        keys = ["arrival", "lifetime", "reach"]
        note(
            f"read each request's short header as: n m arrival duration{' maxD' * (len(words) > 2)}"
        )
    else:
        note("ignored the requests' split flag: a path is never split")
    fields = dict(zip(keys, words, strict=False))
    return {key: word for key, word in fields.items() if placed or key != "reach"}


def _same_width(lines: list[TextLine]) -> None:
    """Refuse a line with a lost column, which would shift the others unseen."""
    for line in lines:
        if len(line.words) != len(lines[0].words):
            raise InputError(
                f"{line.where}: has {counted(len(line.words), 'column')}, "
                f"but {lines[0].where} has {len(lines[0].words)}"
            )


def read_sndlib(text: str) -> Draft:
    """Read the native format. As in the XML, demands, paths and modules on offer are left out."""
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
