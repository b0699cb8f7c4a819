"""The steps of the recoveries from risks beyond the facility, and of what each adds to the pool."""

from lcsvne.accounting.reservations import Reservation, reservation_of
from lcsvne.algorithms.steps import Narrator, StepTable, resource_key
from lcsvne.model.embedding import Embedding
from lcsvne.model.risks import RiskKind
from lcsvne.simulation.terms import thing
from lcsvne.wording import listed, units

_MOST_PATHS = 2  # that a sentence spells out


def explain_recoveries(narrator: Narrator, found: Embedding) -> None:
    """Add a step for each link, site and group that touches the request."""
    request = narrator.request
    held = reservation_of(narrator.substrate, request, found)
    for risk, recovery in found.recoveries.by_risk():
        if narrator.substrate.risks.kind(risk) == RiskKind.FACILITY:
            continue
        acts = [
            f"node {request.nodes[node]} moves to {narrator.site(found.backup[node])}"
            for node in recovery.moved
        ]
        if len(recovery.paths) > _MOST_PATHS:
            acts.append(f"links {listed(map(request.link_label, recovery.paths), 5)} are rerouted")
        else:
            acts += [
                f"link {request.link_label(link)} takes {narrator.path(path)}"
                for link, path in recovery.paths.items()
            ]
        needed, covered, table = demand_on_pool(narrator, held, risk)
        pool = f"That needs {units(needed)} more; what is reserved and idle then {covered}."
        narrator.say(
            "recover",
            f"if the {thing(narrator.substrate, risk)} fails, {listed(acts)}. "
            + (pool if needed else "That needs nothing more."),
            table,
            risk=risk,
            recovery=recovery,
        )


def demand_on_pool(narrator: Narrator, held: Reservation, risk: int) -> tuple[int, str, StepTable]:
    """What the recovery from `risk` needs in all, how far the pool covers it, and their table."""
    changes = held.changes[(held.changes[:, 0] == risk) & (held.changes[:, 2] > 0)]
    _, resources, needs = changes[changes[:, 1].argsort()].T
    idle = (
        narrator.view.pool.spare[resources] - narrator.view.pool.changes(risk + 1, resources)[risk]
    )
    short = (needs - idle).clip(0)
    needed = sum(needs.tolist())
    beyond = sum(short.tolist())
    covered = f"covers {units(needed - beyond)}, which leaves {units(beyond)} to reserve"
    if beyond in (0, needed):
        covered = "covers none of it" if beyond else "covers all of it"
    rows = [
        (narrator.substrate.risk_label(resource), *map(units, amounts))
        for resource, *amounts in zip(resources.tolist(), needs, idle, short, strict=True)
    ]
    keys = [resource_key(narrator.substrate, resource) for resource in resources.tolist()]
    return needed, covered, StepTable(("On", "Needs", "Idle", "Short"), rows, keys)
