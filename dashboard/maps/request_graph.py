"""A request as a small graph of its own."""

import math

from dashboard.maps.picture import Base, edge, node
from lcsvne.model.request import Request
from lcsvne.wording import units

_MOST_LABELLED_LINKS = 8


def request_base(request: Request) -> Base:
    """Nodes on a circle; a link's label is its bandwidth."""
    count = len(request.nodes)
    radius = max(52.0, 5.6 * count)
    elements = []
    for number, name in enumerate(request.nodes):
        angle = 2 * math.pi * (number - 0.5 * (count % 2 == 0)) / count
        elements.append(
            node(
                f"n{number}",
                "virtual long" if len(name) > 2 else "virtual",
                (radius * math.sin(angle), -1.2 * radius * math.cos(angle)),
                label=name,
                keys=f"n{number}",
                tip=f"Node {name}: demand {units(request.demand[number])}",
            )
        )
    wire = "wire dense" if len(request.ends) > _MOST_LABELLED_LINKS else "wire"
    for link, (source, target) in enumerate(request.ends.tolist()):
        need = units(request.bandwidth[link])
        data = {"keys": f"l{link}", "tip": f"Link {request.link_label(link)}: bandwidth {need}"}
        elements.append(edge(f"l{link}", wire, f"n{source}", f"n{target}", label=need, **data))
    return Base.of(elements)
