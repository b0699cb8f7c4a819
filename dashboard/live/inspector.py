"""The selected facility or link: what is reserved on it, and for whom."""

from dashboard.live.lists import network_row
from dashboard.live.pool import pool
from dashboard.live.scene import Scene
from dashboard.maps.substrate_graph import short
from dashboard.ui.markup import Node, button, group, tag, term
from lcsvne.model.embedding import ROLES
from lcsvne.simulation.decisions import Accepted
from lcsvne.wording import DASH, listed, units


def outage_button(scene: Scene) -> Node:
    """Fail floats beside the facility. Repair keeps to a corner, clear of the takeover."""
    site, substrate = scene.resource, scene.substrate
    if site is None or site >= substrate.size or not substrate.capacity[site]:
        return None
    name = short(substrate.labels[site])
    if site in scene.moment.failed:
        return button(f"Repair {name}", "repair", site, "primary", key="repair")
    return button(f"Fail {name}", "fail", site, "danger", data_beside=f"f{site}")


def details(scene: Scene) -> Node:
    resource, substrate = scene.resource, scene.substrate
    if resource is None:
        return tag("p.hint", "Click a facility or a link to see what is reserved on it.")
    link, size = resource - substrate.size, scene.moment.capacity.item(resource)
    if link < 0 and not size:
        return tag("p.hint", f"{substrate.labels[resource]} is a switch with no facility.")
    name = (
        f"Link {substrate.link_label(link)}"
        if link >= 0
        else f"Facility {substrate.labels[resource]}"
    )
    working, backup = scene.moment.reserved[resource].tolist()
    parts = {"working": working, "backup": backup, "free": size - working - backup}
    rows = [
        network_row(scene, network.number, _holder(scene, network, resource, *shares), "holder")
        for network, *shares in scene.moment.holders(resource)
    ]
    heading = tag("div.row.holder.heading", tag("span", "Network"), term("Working"), term("Backup"))
    return tag(
        "div.details",
        tag(
            "h3", name, tag("span.chip.down", "failed") if resource in scene.moment.failed else None
        ),
        tag("div.bar", *(tag(f"i.{use}", style={"flexGrow": part}) for use, part in parts.items())),
        tag(
            "p",
            f"{'Bandwidth' if link >= 0 else 'Capacity'} {units(size)}: ",
            ", ".join(f"{units(part)} {use}" for use, part in parts.items()),
        ),
        pool(scene, resource) if scene.replay.algorithm.pooled else None,
        group(heading, *rows) if rows else None,
    )


def _holder(scene: Scene, network: Accepted, resource: int, working: int, backup: int) -> Node:
    request, embedding = scene.request(network.number), network.embedding
    link = resource - scene.substrate.size
    if link < 0:
        users = [
            [request.nodes[node] for node in (hosts == resource).nonzero()[0]]
            for hosts in (embedding.working, embedding.backup)
        ]
    else:
        users = [[], []]
        for wire in range(len(request.ends)):
            paths = [embedding.path(wire, role) for role in range(len(ROLES))]
            first, *others = [link in scene.substrate.links_on(path) for path in paths]
            users[0] += [request.link_label(wire)] * first
            users[1] += [request.link_label(wire)] * (
                any(others) and (embedding.dedicated or not first)
            )
    limits = "", "up to " * embedding.pooled
    cells = [
        tag("span", f"{limit}{units(share)} for {listed(names)}" if share else DASH)
        for limit, share, names in zip(limits, (working, backup), users, strict=True)
    ]
    return group(tag("b", request.id), *cells)
