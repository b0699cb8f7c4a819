"""The load that one acceptance in a log puts on each resource, with no failure and under each."""

from collections import defaultdict
from collections.abc import Set

from lcsvne.formats.decision_log import LoggedDecision
from lcsvne.formats.placement import Placement
from lcsvne.model.embedding import SOURCE_FAILED, TARGET_FAILED
from lcsvne.model.request import Request
from lcsvne.model.risks import Protection
from lcsvne.model.substrate import Substrate

# Per risk and then resource: how the risk changes the load. Under `None` is the working load.
Usage = defaultdict[int | None, defaultdict[int, int]]


def usage_of(
    request: Request, substrate: Substrate, down: Set[int], entry: LoggedDecision, kinds: Protection
) -> Usage:
    """Count a line's loads under the `kinds` of risk. A flaw in its shape is an `InputError`."""
    placed = Placement(request, substrate, down, entry, kinds, has_fourth=True)
    demand, need = request.demand.tolist(), request.bandwidth.tolist()
    usage: Usage = defaultdict(lambda: defaultdict(int))

    def shift(risk: int | None, load: int, old: list[int], new: list[int]) -> None:
        for resource in old:
            usage[risk][resource] -= load
        for resource in new:
            usage[risk][resource] += load

    for node, home in enumerate(placed.working):
        shift(None, demand[node], [], [home])
        if placed.backup:
            shift(home, demand[node], [home], [placed.backup[node]])
    for link, ends in enumerate(request.ends.tolist()):
        shift(None, need[link], [], placed.hops[link])
        if placed.backup:
            for node, role in zip(ends, (SOURCE_FAILED, TARGET_FAILED), strict=True):
                detour = substrate.resources_on(placed.paths[link][role])
                shift(placed.working[node], need[link], placed.hops[link], detour)
    recoveries = placed.recoveries(entry.get("recovery") or [], is_whole=True)
    for risk, (moved, paths) in recoveries.items():
        hosts = placed.hosts_after(moved)
        for node in moved:
            shift(risk, demand[node], [placed.working[node]], [hosts[node]])
        for link, path in paths.items():
            shift(risk, need[link], placed.hops[link], substrate.resources_on(path))
    return usage
