"""A virtual network as a small graph of its own, in SVG."""

import cmath
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from dashboard.ui.markup import Node, rem, tag
from lcsvne.drawing.lettering import NODE_NAME, extent, short
from lcsvne.model.request import Request
from lcsvne.wording import units

_RADIUS = 11  # of a node, in units of which the smallest type is 12
_MOST_NUMBERED = 8  # with more links, only those in focus have their number


class Part(NamedTuple):
    """A node or a link. `look` has the classes that `assets/maps/request-graph.css` styles."""

    text: str
    look: str
    attributes: dict[str, Any]


def request_graph(
    request: Request, dress: Callable[[str], tuple[str, dict[str, Any]]], is_numbered: bool = False
) -> Node:
    """Draw a request. `dress` gives the look and the attributes of each part, by its key.

    Unless it `is_numbered`, only a link that is picked out shows its bandwidth.
    """
    nodes = []
    for node, name in enumerate(request.nodes):
        look, attributes = dress(f"n{node}")
        tip = f"Node {name} needs {units(request.demand[node])}"
        nodes.append(Part(name, look, {"data_tip": tip, **attributes}))
    links = []
    for link, need in enumerate(map(units, request.bandwidth.tolist())):
        look, attributes = dress(f"l{link}")
        tip = f"Link {request.link_label(link)} needs a bandwidth of {need}"
        links.append(
            Part(need * (is_numbered or _is_picked(look)), look, {"data_tip": tip, **attributes})
        )
    return small_graph(nodes, links, request.ends.tolist(), f"The graph of {request.name}")


def small_graph(
    nodes: Sequence[Part], links: Sequence[Part], ends: Sequence[Sequence[int]], label: str
) -> Node:
    """Draw a graph with its nodes on an ellipse, which grows with their number."""
    names = [short(node.text, NODE_NAME) for node in nodes]
    halves = [max(_RADIUS, extent(name, 13, True)[0] / 2 + 5) for name in names]
    widest, count = max(halves, default=_RADIUS), len(nodes)
    down = max(44.0, 4.3 * count)
    across = max(54.0, widest + 26, count * widest * (1 + 2 / _RADIUS) / cmath.pi)
    turns = (cmath.rect(1, cmath.tau * (n + 0.5 * (count == 4)) / count) for n in range(count))
    places = [complex(-across * turn.real, -down * turn.imag) * (count > 1) for turn in turns]
    if count == 4:  # the corners of a square would leave much of the ellipse empty
        places = [place * 1.3 for place in places]
    shapes = [
        _link(link, places[source], places[target], _is_numbered(link, len(links)))
        for link, (source, target) in zip(links, ends, strict=True)
    ]
    shapes += map(_node, nodes, names, places, halves)
    width = 2 * (across + widest + 3)
    height = 2 * (max((abs(place.imag) for place in places), default=0) + _RADIUS + 4)
    return tag(
        "svg.request-graph",
        *shapes,
        viewBox=f"{-width / 2:.1f} {-height / 2:.1f} {width:.1f} {height:.1f}",
        style={"width": rem(width), "height": rem(height)},
        role="img",
        aria_label=label,
    )


def _is_numbered(link: Part, count: int) -> bool:
    return count <= _MOST_NUMBERED or _is_picked(link.look)


def _is_picked(look: str) -> bool:
    return bool({"pinned", "culprit", "focus"} & {*look.split()})


def _link(link: Part, source: complex, target: complex, is_numbered: bool) -> Node:
    way = f"M{source.real:.1f} {source.imag:.1f}L{target.real:.1f} {target.imag:.1f}"
    crosses_middle = abs(source + target) < 50 and abs(source - target) > 90
    at = source + (target - source) * (0.33 if crosses_middle else 0.5)
    number = tag("text", link.text, x=round(at.real, 1), y=round(at.imag, 1))
    parts = tag("path.reach", d=way), tag("path.wire", d=way), number if is_numbered else None
    return tag(f"g.link {link.look}", *parts, **link.attributes)


def _node(node: Part, name: str, at: complex, half: float) -> Node:
    disc = tag("rect", x=-half, y=-_RADIUS, width=2 * half, height=2 * _RADIUS, rx=_RADIUS)
    place = f"translate({at.real:.1f} {at.imag:.1f})"
    return tag(f"g.node {node.look}", disc, tag("text", name), transform=place, **node.attributes)
