"""The pool on one facility or link, as a picture: what the backups add up to, and what is kept."""

from dashboard.live.scene import Scene
from dashboard.ui.markup import Node, group, tag, term
from lcsvne.algorithms.steps import resource_key
from lcsvne.model.substrate import Substrate
from lcsvne.simulation import terms
from lcsvne.wording import units

_FIRST_CASES = 5


def pool(scene: Scene, resource: int) -> Node:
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
    """The keys on the map of what `risk` is made of."""
    return " ".join(resource_key(substrate, member) for member in substrate.risks.members(risk))
