"""The lesson on limits on delay."""

from collections.abc import Iterator

from dashboard.lessons.page import Page, Shows, Stage
from dashboard.state.runs import Run, Runs
from lcsvne.model.delays import delay_of
from lcsvne.simulation.decisions import Accepted, Blocked
from lcsvne.simulation.status import live_path
from lcsvne.wording import milliseconds

_NODE = _LINK = 0  # the node whose data centre fails, and the one virtual link
_LIMITED = 1  # the number of the request that has a limit


def far_backup(runs: Runs) -> Iterator[Page]:
    free = Stage(runs, Run(scenario="far-backup", algorithm="MW-MC"))
    node, link = free.request.nodes[_NODE], free.request.link_label(_LINK)
    home, far = free.embedding.working.item(_NODE), free.embedding.backup.item(_NODE)
    yield Page(
        free.shown(),
        f"Light needs time, so the link {link} has a delay: {_delay(free)}. {free.name} goes by "
        f"room, not by distance. It runs node {node} in {free.labels[home]}, and keeps its "
        f"backup in roomy {free.labels[far]}.",
        shows=Shows.CAPACITIES,
    )
    failed = free.after(home)
    yield Page(
        failed.shown(),
        f"{free.labels[home]} fails, and the network survives, as promised. But its delay jumps "
        f"from {_delay(free)} to {_delay(failed)}. The backup is safe, and far away.",
    )
    limited = Stage(runs, free.run, _LIMITED + 1)
    limit = milliseconds(limited.replay.scenario.requests[_LIMITED].limit(_LINK))
    decision = limited.replay.decision(_LIMITED)
    backup = decision.embedding.backup.item(_NODE) if isinstance(decision, Accepted) else None
    yield Page(
        limited.shown(position=limited.position - 1),
        f"The network is empty again, and the same request comes with a limit: {link} may take "
        f"{limit} at most, after a failover too.",
        {
            "It accepts it as before": backup == far,
            "It picks a nearer backup": backup not in (far, None),
            "It blocks the request": backup is None,
        },
        Shows.CAPACITIES | Shows.COMING,
        asks=f"What will {free.name} do?",
    )
    assert isinstance(decision, Blocked)
    assert decision.rejection.too_slow
    route = list(decision.rejection.too_slow.route)
    yield Page(
        limited.shown(),
        f"{limited.name} chooses the same data centres, and only then looks at delay. The map has "
        f"the proof: even the quickest route from {limited.labels[route[0]]} takes "
        f"{milliseconds(delay_of(limited.moment.substrate, route))}, over the limit of {limit}.",
    )
    aware = limited.under("FA")
    placed = aware.moment.active[0].embedding
    near = aware.labels[placed.backup.item(_NODE)]
    yield Page(
        aware.shown(),
        f"{aware.name} has the limit in mind while it places the nodes, and accepts the request. "
        f"The backup of node {node} is in {near}, which has less room than {free.labels[far]} but "
        "is near enough.",
        shows=Shows.CAPACITIES,
    )
    home = placed.working.item(_NODE)
    failed = aware.after(home)
    yield Page(
        failed.shown(),
        f"{aware.labels[home]} fails, and node {node} moves to {near}. The link now takes "
        f"{_delay(failed)}, within its limit of {limit}. That holds for one failure. Try it: fail "
        f"{aware.labels[placed.working.item(1)]} as well, and the network becomes too slow.",
    )


def _delay(stage: Stage) -> str:
    """The delay of the path that the one active network's link is on."""
    [network] = stage.moment.active
    path = live_path(network.embedding, stage.moment.status(network), _LINK)
    return milliseconds(delay_of(stage.moment.substrate, path))
