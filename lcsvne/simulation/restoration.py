"""Where all the virtual networks run while something is down.

A network with a reservation of its own always fits in it, and so does a pooled one under a single
risk that the pool covers. Under any other failures pooled networks compete for the real capacity:
those that run keep their place, and the rest go in order of acceptance.
"""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from lcsvne.accounting.ledger import Ledger
from lcsvne.model.embedding import WORKING
from lcsvne.model.numbers import Ints
from lcsvne.model.scenario import Scenario
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.status import (
    AT_HOME,
    Damage,
    Fallback,
    State,
    Status,
    status_of,
)

# By number, the networks that are down or run on a backup. It is never changed in place.
Displaced = Mapping[int, Status]

_DOWN = Status(State.DOWN)


def restore(
    scenario: Scenario,
    ledger: Ledger,
    active: Iterable[Accepted],
    failed: frozenset[int],
    was: Displaced,
    judge: Callable[[Accepted, Damage], Status] = status_of,
) -> Displaced:
    """Where the `active` networks go from where they were, now that `failed` have struck."""
    damage = Damage(scenario, failed)
    hit = [network for network in active if network.number in was or damage.hits(network.embedding)]
    wanted = {network.number: judge(network, damage) for network in hit}
    if hit and ledger.is_contested(failed):
        _compete(damage, ledger, hit, was, wanted)
    displaced = (State.DOWN, State.SLOW, State.RECOVERED)
    return {number: new for number, new in wanted.items() if new.state in displaced}


def _compete(
    damage: Damage, ledger: Ledger, hit: list[Accepted], was: Displaced, wanted: dict[int, Status]
) -> None:
    """Share out the real capacity, and correct `wanted` where a move does not fit."""
    scenario = damage.scenario
    places = {}  # per network: where it runs until it moves, which is nowhere if that is broken
    for network in hit:
        old = was.get(network.number, AT_HOME)
        places[network.number] = old if Fallback(network, scenario).can_stay(old, damage) else _DOWN
    idle = ledger.substrate.sizes - ledger.working  # per resource: what nothing runs on
    for network in hit:
        idle -= shift(scenario, network, places[network.number])
    for network in hit:
        new = wanted[network.number]
        place = places[network.number]
        is_running = place.state != State.DOWN
        if is_running and (new.moved, new.rerouted) == (place.moved, place.rerouted):
            continue
        if new.state != State.DOWN:
            more = shift(scenario, network, new) - shift(scenario, network, place)
            if (more <= idle).all():
                idle -= more
                continue
            crowded = int((more > idle).argmax())
            new = Status(State.DOWN, new.moved, new.uncovered, crowded=crowded)
        # A repair must not bring a network down: it waits on its backup.
        wanted[network.number] = place._replace(uncovered=new.uncovered) if is_running else new


def in_use(
    scenario: Scenario,
    ledger: Ledger,
    active: Iterable[Accepted],
    failed: frozenset[int],
    displaced: Displaced,
) -> Ints:
    """What the networks use beyond their working load, where they compete for the pool."""
    extra = np.zeros_like(ledger.free)
    if ledger.is_contested(failed):
        for network in active:
            if network.number in displaced:
                extra += shift(scenario, network, displaced[network.number])
    return extra


def shift(scenario: Scenario, network: Accepted, now: Status) -> Ints:
    """How a network's load on each resource differs from its working load."""
    substrate = scenario.substrate
    embedding = network.embedding
    more = np.zeros(substrate.risks.resources, np.int64)
    if now.state == State.DOWN:
        resources, working_load, _ = network.reservation.rows.T
        more[resources] = -working_load
        return more
    request = scenario.requests[network.number]
    for node in now.moved:
        more[embedding.working[node]] -= request.demand[node]
        more[embedding.backup[node]] += request.demand[node]
    for link, path in now.rerouted.items():
        need = request.bandwidth.item(link)
        for hop in substrate.resources_on(embedding.path(link, WORKING)):
            more[hop] -= need
        for hop in substrate.resources_on(path):
            more[hop] += need
    return more
