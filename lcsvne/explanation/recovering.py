"""The steps of the recoveries from risks beyond the facility, and of what each adds to the pool."""

from lcsvne.accounting.claims import Claim, claim
from lcsvne.algorithms.steps import Narrator, Table, resource_key
from lcsvne.model.embedding import Embedding
from lcsvne.model.risks import RiskKind
from lcsvne.simulation.sentences import resource_name
from lcsvne.wording import listed, units

_MOST_PATHS = 2  # that a sentence spells out


def tell_recoveries(tell: Narrator, found: Embedding) -> None:
    """Add a step for each link, site and group that touches the request."""
    request = tell.request
    held = claim(tell.substrate, request, found)
    for risk, recovery in found.recoveries.by_risk():
        if tell.substrate.risks.split(risk)[0] == RiskKind.FACILITY:
            continue
        acts = [
            f"node {request.nodes[node]} moves to {tell.site(found.backup[node])}"
            for node in recovery.moved
        ]
        if len(recovery.paths) > _MOST_PATHS:
            acts.append(f"links {listed(map(request.link_label, recovery.paths), 5)} are rerouted")
        else:
            acts += [
                f"link {request.link_label(link)} takes {tell.path(path)}"
                for link, path in recovery.paths.items()
            ]
        needed, covered, table = demand_on_pool(tell, held, risk)
        pool = f"That needs {units(needed)} more; what is reserved and idle then {covered}."
        tell.say(
            "recover",
            f"if {tell.substrate.risk_name(risk)} fails, {listed(acts)}. "
            + (pool if needed else "That needs nothing more."),
            table,
            risk=risk,
            recovery=recovery,
        )


def demand_on_pool(tell: Narrator, held: Claim, risk: int) -> tuple[int, str, Table]:
    """What the recovery from `risk` needs in all, how far the pool covers it, and their table."""
    changes = held.changes[(held.changes[:, 0] == risk) & (held.changes[:, 2] > 0)]
    _, resources, needs = changes[changes[:, 1].argsort()].T
    idle = tell.view.pool.spare[resources] - tell.view.pool.changes(risk + 1, resources)[risk]
    short = (needs - idle).clip(0)
    needed = sum(needs.tolist())
    beyond = sum(short.tolist())
    covered = f"covers {units(needed - beyond)}, which leaves {units(beyond)} to reserve"
    if beyond in (0, needed):
        covered = "covers none of it" if beyond else "covers all of it"
    rows = [
        (resource_name(tell.substrate, resource), *map(units, amounts))
        for resource, *amounts in zip(resources.tolist(), needs, idle, short, strict=True)
    ]
    keys = [resource_key(tell.substrate, resource) for resource in resources.tolist()]
    return needed, covered, Table(("On", "Needs", "Idle", "Short"), rows, keys)
