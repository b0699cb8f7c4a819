"""The selected facility or link: what is reserved on it, and for whom."""

from dashboard.live.lists import network_row
from dashboard.live.scene import Scene
from dashboard.live.subject import Subject
from dashboard.ui.markup import Node, button, group, tag, term
from lcsvne.algorithms.steps import resource_key
from lcsvne.model.embedding import ROLES
from lcsvne.model.risks import RiskKind
from lcsvne.model.substrate import Substrate
from lcsvne.simulation import terms
from lcsvne.simulation.decisions import Accepted
from lcsvne.wording import DASH, listed, units

_FIRST_CASES = 5


def details(subject: Subject, scene: Scene) -> Node:
    resource = subject.state.resource
    assert resource is not None
    is_link, size = not scene.substrate.is_facility(resource), scene.substrate.sizes.item(resource)
    if not is_link and not size:
        return _groups(scene, resource)
    working, backup = scene.moment.reserved[resource].tolist()
    parts = {"working": working, "backup": backup, "free": size - working - backup}
    rows = [
        network_row(held.number, subject.number, _holder(scene, held, resource, *shares), "holder")
        for held, *shares in scene.moment.holders(resource)
    ]
    heading = tag("div.row.holder.heading", tag("span", "Network"), term("Working"), term("Backup"))
    return tag(
        "div.details",
        tag("div.bar", *(tag(f"i.{use}", style={"flexGrow": part}) for use, part in parts.items())),
        tag(
            "p",
            f"{'Bandwidth' if is_link else 'Capacity'} {units(size)}: ",
            ", ".join(f"{units(part)} {use}" for use, part in parts.items()),
        ),
        None if scene.is_rival else _groups(scene, resource),
        _pool(scene, resource) if scene.replay.algorithm.pooled else None,
        group(heading, *rows) if rows else None,
    )


def _groups(scene: Scene, resource: int) -> Node:
    """The groups that it would fail with, each with a button that fails it."""
    risks, notes = scene.substrate.risks, []
    for index, risk_group in enumerate(scene.substrate.groups):
        risk = risks.number(RiskKind.GROUP, index)
        if resource in risks.down([risk]) and risk not in scene.moment.failed:
            failing = button("Fail that", "fail", risk, "link")
            notes.append(tag("p.note", f"Part of “{risk_group.id}”. ", failing))
    return group(*notes)


def _holder(scene: Scene, network: Accepted, resource: int, working: int, backup: int) -> Node:
    request, embedding = scene.request(network.number), network.embedding
    if scene.substrate.is_facility(resource):
        users = [
            [request.nodes[node] for node in (hosts == resource).nonzero()[0]]
            for hosts in (embedding.working, embedding.backup)
        ]
    else:
        users = [[], []]
        for wire in range(len(request.ends)):
            paths = [embedding.path(wire, role) for role in range(len(ROLES))]
            paths += embedding.detours(wire)
            first, *others = [resource in scene.substrate.resources_on(path) for path in paths]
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


def _pool(scene: Scene, resource: int) -> Node:
    """A bar for the backups side by side, and then one for the load under each failure."""
    moment, substrate = scene.moment, scene.substrate
    working, kept = moment.reserved[resource].tolist()
    backups = [backup for _, _, backup in moment.holders(resource) if backup]
    if not backups:
        return tag("p", term("Pool"), ": no backup needs anything here.")
    longest = max(working + sum(backups), working + kept, 1)

    def bar(name: str, parts: list[int], kind: str = "", keys: str | None = None) -> Node:
        """The working load, and `parts` on top of it; a negative one is load that moves away."""
        sizes = [("working", working + min(sum(parts), 0))]
        sizes += [("backup", part) for part in parts if part > 0]
        pieces = (tag(f"i.{use}", style={"width": f"{n / longest:.2%}"}) for use, n in sizes)
        sign = "−" if sum(parts) < 0 else "+"
        cells = tag("span", name, title=name), tag("div.bar", *pieces)
        return tag(
            f"div.case{kind}", *cells, tag("b", sign + units(abs(sum(parts)))), data_keys=keys
        )

    changes = enumerate(moment.view.pool.change[:, resource].tolist())
    cases = [
        bar(
            f"{terms.brief(substrate, risk)} fails",
            [more],
            ".sets" * (more == kept),
            _keys(substrate, risk),
        )
        for risk, more in sorted(changes, key=lambda change: -change[1])
        if more
    ]
    others = cases[_FIRST_CASES:]
    return group(
        tag("h3", term("Pool"), f": {units(kept)} is kept for backups of {units(sum(backups))}"),
        bar("All backups at once", backups),
        bar("Kept in the pool", [kept], ".sets"),
        tag("p.hint", "One failure at a time never needs more:"),
        *cases[:_FIRST_CASES],
        tag("details", tag("summary", f"{len(others)} more"), *others) if others else None,
    )


def _keys(substrate: Substrate, risk: int) -> str:
    return " ".join(resource_key(substrate, member) for member in substrate.risks.members(risk))
