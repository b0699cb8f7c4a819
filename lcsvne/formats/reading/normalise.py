"""The step in which every reader ends: from a draft to a network or a request."""

import re
from collections import Counter

import networkx as nx
import numpy as np

from lcsvne.errors import InputError, note
from lcsvne.formats.reading.bandwidths import Sizes, listed_sizes, seem_bits
from lcsvne.formats.reading.draft import Draft, Node, as_text
from lcsvne.formats.reading.found import Network, Pair, Traced
from lcsvne.formats.reading.layout import completed
from lcsvne.formats.reading.limits import at_most
from lcsvne.formats.reading.values import amount, number, required
from lcsvne.formats.validation import shown
from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Floats, frozen
from lcsvne.model.request import MAX_VIRTUAL_NODES
from lcsvne.wording import counted

_LONGEST_LABEL = 1000
_DEGREES = re.compile(r"\b4326\b|\A\W*wgs.?84\W*\Z|crs84|longlat", re.I)


def network_from(draft: Draft) -> Network:
    index = _index(draft.nodes)
    capacity = _capacities(draft)
    sizes, in_bits, unit = listed_sizes(draft, any(capacity))
    ends, bandwidth = _merged(draft, index, sizes)
    if not ends and not (draft.exact and index):
        raise InputError(
            f"has {counted(len(index), 'node')} and no links, so it seems to be "
            f"{'a list of places' if index else 'an empty graph'} and not a network"
        )
    given = [size for size in bandwidth if size]
    if not draft.exact and not given:
        bandwidth = [None] * len(ends)
    has_speeds = bool(given) and (in_bits or seem_bits(draft, bandwidth, any(capacity)))
    if not has_speeds:
        bandwidth = [size and countable(size, "a link", "bandwidth") for size in bandwidth]
    graph = nx.empty_graph(len(index))
    graph.add_edges_from(ends)
    labels = [_label(node, draft.exact) for node in draft.nodes]
    _note_shape(graph, draft, labels)
    positions, geographic, laid_out = _positions_of(draft, graph)
    measures = _merged_measures(draft, index, ends, geographic)
    unmeasured = tuple(
        f"{labels[one]}–{labels[other]}"
        for (one, other), link in zip(ends, measures, strict=True)
        if not geographic and laid_out & {one, other} and not link.keys() & {"delay", "km"}
    )
    availability = [node.fields.get("availability") for node in draft.nodes]
    return Network(
        list(index), labels, capacity, positions, geographic, ends, bandwidth, has_speeds, measures,
        availability, unit if given else None, unmeasured,
    )  # fmt: skip


def request_from(draft: Draft, name: str) -> Traced:
    index = _index(draft.nodes)
    at_most(len(index), MAX_VIRTUAL_NODES, "virtual nodes")
    if not index:
        raise InputError("seems to be a request, but has no nodes")
    demand = []
    for where, _, fields in draft.nodes:
        size = required(fields.get("demand", fields.get("capacity")), where, "cpu")
        demand.append(countable(size, where, "cpu"))
    sizes = [
        required(link.fields.get("bandwidth"), link.where, "bandwidth") for link in draft.links
    ]
    ends, merged = _merged(draft, index, list(sizes))
    bandwidth = [countable(size or 0, "a link", "bandwidth") for size in merged]
    arrival, lifetime, reach = (
        required(draft.header.get(key, default), "the header", key)
        for key, default in (("arrival", None), ("lifetime", None), ("reach", 0))
    )
    points = None
    if "reach" in draft.header:
        points = [point for node in draft.nodes if (point := _point_of(node, "x", "y"))]
        if len(points) < len(index):
            raise InputError("has a node without its x and y")
    limits = [link.get("max_delay") for link in _merged_measures(draft, index, ends)]
    return Traced(
        name, arrival, lifetime, tuple(index), demand, ends, bandwidth, points, reach, limits
    )


def _index(nodes: list[Node]) -> dict[str, int]:
    index: dict[str, int] = {}
    for count, node in enumerate(nodes):
        if (first := index.setdefault(node.id, count)) != count:
            raise InputError(
                f"{node.where}: the id {shown(node.id)} is used twice (see {nodes[first].where})"
            )
    return index


def _is_junction(node: Node) -> bool:
    return as_text(node.fields.get("junction")).casefold() in ("1", "1.0", "true")


def _label(node: Node, exact: bool) -> str:
    label = node.fields.get("label")
    if not exact:
        label = " ".join(as_text(label[0] if isinstance(label, list) and label else label).split())
    if label == "None" and _is_junction(node):
        return "Junction"
    return (label or "")[:_LONGEST_LABEL] or node.id


def countable(size: float, where: str, key: str) -> float:
    if size > MAX_AMOUNT:
        raise InputError(f"{where}: {key} should be at most {MAX_AMOUNT:g}, not {size:g}")
    if 0 < size < 1 / UNIT:
        note(f"a {key} below 0.000001 was raised to that")
        return 1 / UNIT
    return size


def _capacities(draft: Draft) -> Sizes:
    sizes: Sizes = []
    for where, _, fields in draft.nodes:
        size = amount(fields.get("capacity"), where, "capacity")
        sizes.append(size and countable(size, where, "capacity"))
    junctions = [_is_junction(node) for node in draft.nodes]
    others = {size for size, junction in zip(sizes, junctions, strict=True) if not junction}
    if others == {0} and not draft.exact:
        note("every site has the capacity 0, which was taken for none given")
        sizes = [None] * len(sizes)
    sizes = [0 if junction else size for size, junction in zip(sizes, junctions, strict=True)]
    if any(junctions):
        note(f"{counted(sum(junctions), 'junction')}: each is a switch with no data centre")
    if empty := sizes.count(0) - sum(junctions):
        note(f"{counted(empty, 'site')} with the capacity 0: each is a switch with no data centre")
    return sizes


def _merged(draft: Draft, index: dict[str, int], sizes: Sizes) -> tuple[list[Pair], Sizes]:
    """Merge the links into one for each pair of sites.

    Parallel links add up, a link that is listed both ways counts once, and loops go.
    """
    pairs: dict[frozenset[int], dict[Pair, Sizes]] = {}
    loops = 0
    for link, size in zip(draft.links, sizes, strict=True):
        for end in (link.source, link.target):
            if end not in index:
                raise InputError(f"{link.where}: the link's end {shown(end)} is not a listed node")
        way = index[link.source], index[link.target]
        if link.source == link.target:
            loops += 1
        else:
            pairs.setdefault(frozenset(way), {}).setdefault(way, []).append(size)
    both_ways = sum(len(ways) == 2 for ways in pairs.values())
    # Where the format does not say, a few reversed lines are parallel links; most, directions.
    directed = both_ways > len(pairs) / 2 if draft.directed is None else draft.directed
    merged: Sizes = []
    parallel = uneven = partial = 0
    for ways in pairs.values():
        lists = list(ways.values())
        if not directed:
            lists = [[size for parallel in lists for size in parallel]]
        sums = [
            sum(given) for parallel in lists if (given := [s for s in parallel if s is not None])
        ]
        merged.append(max(sums, default=None))
        parallel += max(map(len, lists)) - 1
        uneven += len(set(sums)) > 1
        partial += bool(sums) and any(None in parallel for parallel in lists)
    for count, noun, fate in (
        (loops, "self-loop", "dropped"),
        (both_ways * directed, "link", "listed both ways: each counts once"),
        (uneven, "link", "with another bandwidth each way: the larger was kept"),
        (parallel, "parallel link", "merged" + ", adding up the bandwidths" * any(sizes)),
        (partial, "merged link", "with a part of unknown bandwidth, which adds nothing"),
    ):
        if count:
            note(f"{counted(count, noun)} {fate}")
    return [next(iter(ways)) for ways in pairs.values()], merged


def _merged_measures(
    draft: Draft, index: dict[str, int], ends: list[Pair], geographic: bool = False
) -> list[dict[str, float]]:
    """The measures of each merged link: those that hold for all its parts."""
    merged: dict[frozenset[int], dict[str, float]] = {frozenset(pair): {} for pair in ends}
    for key, noun, choose, kept in (
        ("delay", "delays", max, "longest"),
        ("km", "lengths", max, "longest"),
        ("max_delay", "limits", min, "tightest"),
        ("availability", "availabilities", min, "lowest"),
    ):
        given: dict[frozenset[int], set[float]] = {}
        for _, source, target, fields in draft.links:
            if key in fields and source != target:
                given.setdefault(frozenset((index[source], index[target])), set()).add(fields[key])
        for pair, sizes in given.items():
            merged[pair][key] = choose(sizes)
        if uneven := sum(len(sizes) > 1 for sizes in given.values()):
            note(f"{counted(uneven, 'link')} listed with several {noun}: the {kept} was kept")
    lacking = sum(not link.keys() - {"availability"} for link in merged.values())
    if 0 < lacking < len(merged) and not draft.exact and not draft.is_request:
        source = "the sites' positions give it"
        if not geographic:
            source = "limits on delay need one, unless the file gives the positions of its ends"
        note(f"{counted(lacking, 'link')} with no delay or length: {source}")
    return list(merged.values())


def _note_shape(graph: nx.Graph, draft: Draft, labels: list[str]) -> None:
    named = (
        label for label, node in zip(labels, draft.nodes, strict=True) if not _is_junction(node)
    )
    if shared := sum(count for count in Counter(named).values() if count > 1):
        note(f"{shared:,} sites share a label with another: all are kept, each under its id")
    if (parts := nx.number_connected_components(graph)) > 1:
        alone = nx.number_of_isolates(graph)
        among = f", with {counted(alone, 'site')} that no link reaches" if alone else ""
        note(f"the network has {parts:,} components{among}: no request can span two")


def _positions_of(draft: Draft, graph: nx.Graph) -> tuple[Floats, bool, set[int]]:
    """A position for each node, whether they are in degrees, and the nodes that were laid out."""
    points = [_point_of(node, "lon", "lat") for node in draft.nodes]
    in_degrees = any(points)
    if not in_degrees:
        points = [_point_of(node, "x", "y") or _pos(node) for node in draft.nodes]
    if len(points) > 2 and len(set(points)) == 1 and not draft.exact and "ViNE" not in draft.format:
        points = [None] * len(points)  # a placeholder, such as 0 0
    positions = np.array([point or (np.nan, np.nan) for point in points], np.float64)
    geographic = any(points) and (in_degrees or _says_degrees(draft))
    off_globe = np.flatnonzero((np.abs(positions) > (360 if in_degrees else 180, 90)).any(axis=1))
    if geographic and len(off_globe):
        geographic = False
        where, (lon, lat) = draft.nodes[off_globe[0]].where, positions[off_globe[0]]
        note(
            f"{where}: longitude {lon:g}, latitude {lat:g} is not on the globe, "
            "so all positions were taken for points on a plane"
        )
    if None in points and not draft.exact:
        how = "among their neighbours" if any(points) else "by their links"
        note(f"no position was read for {counted(points.count(None), 'site')}: laid out {how}")
        positions = completed(graph, positions, geographic)
    return frozen(positions), geographic, {n for n, point in enumerate(points) if not point}


def _says_degrees(draft: Draft) -> bool:
    """Whether x and y are longitude and latitude, by the format or by the file's `crs`."""
    system = str(draft.header.get("crs", ""))
    return bool(draft.header.get("maybe_degrees") or _DEGREES.search(system))


def _point_of(node: Node, across: str, up: str) -> tuple[float, float] | None:
    x, y = (number(node.fields.get(key), node.where, key) for key in (across, up))
    if x is None or y is None:
        if x is not None or y is not None:
            note(f"ignored a {across} without a {up}, or the reverse")
        return None
    return x, y


def _pos(node: Node) -> tuple[float, float] | None:
    """Read a position from a list, an object, or text such as "(1.5, 2)"."""
    pos = node.fields.get("pos")
    if isinstance(pos, str):
        pos = re.findall(r"[^\s,;!()\[\]]+", pos)
    if not pos:
        return None
    if not isinstance(pos, list | tuple) or len(pos) not in (2, 3):
        found = shown(node.fields["pos"])
        raise InputError(f"{node.where}: pos should be a pair of numbers, not {found}")
    return _point_of(node._replace(fields={"x": pos[0], "y": pos[1]}), "x", "y")
