"""The pool on one facility or link: its load under each failure."""

from dashboard.live.scene import Scene
from dashboard.ui.markup import Node, group, tag, term
from lcsvne.wording import units


def pool(scene: Scene, resource: int) -> Node:
    moment, labels = scene.moment, scene.substrate.labels
    change = moment.view.pool.change[:, resource].tolist()
    working, spare = moment.reserved[resource].tolist()
    alone = sum(backup for _, _, backup in moment.holders(resource))
    size = max(moment.capacity.item(resource), 1)

    def case(name: str, more: int, site: int | None) -> Node:
        sets = more == spare and (spare > 0 or site is None)
        parts = {"working": working + min(more, 0), "backup": max(more, 0)}
        bars = (
            tag(f"i.{use}", style={"width": f"{part / size:.1%}"}) for use, part in parts.items()
        )
        return tag(
            "div.row.case" + ".sets" * sets,
            tag("span", name, title=name),
            tag("div.bar", *bars),
            tag("b", units(working + more)),
            tag("span", "reserved" if sets else ""),
            data_keys=None if site is None else f"s{site}",
        )

    cases = [(f"{labels[site]} fails", more, site) for site, more in enumerate(change) if more]
    ranked = sorted([("None, or any other", 0, None), *cases], key=lambda own: -own[1])
    saving = (
        f": {units(spare)} on top of the working load, for backups that add up to {units(alone)}."
    )
    return group(
        tag("p", term("Pool"), saving if alone else ": no backup needs anything here."),
        tag("div.row.heading", "Load under each failure; the highest is reserved"),
        *(case(*own) for own in ranked),
    )
