"""What each further failure, and each pair of failures, would do at one moment."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.replay import Moment
from lcsvne.simulation.restoration import Away, State, restore, standing

MOST_POOLED_PAIRS = 1500  # that are played through; 50 facilities have 1,225


class Risk(NamedTuple):
    """For one facility: what runs on it. For a pair: what goes down."""

    sites: tuple[int, ...]
    networks: int
    nodes: int
    revenue: float
    down: int  # networks


class Pairs(NamedTuple):
    worst: list[Risk]
    harmful: int  # how many pairs take any network down
    of: int
    complete: bool  # False if some pairs might overfill a pool, and were not played through
    worst_with: dict[int, int]  # per facility, the networks down in its worst pair


def _standing_facilities(moment: Moment) -> list[int]:
    return [s for s in np.flatnonzero(moment.substrate.capacity).tolist() if s not in moment.failed]


def _running(moment: Moment) -> list[int]:
    return [n for n, own in enumerate(moment.active) if moment.standing(own).state != State.DOWN]


def _after(moment: Moment, failed: frozenset[int], was: Away) -> Away:
    return restore(moment.scenario, moment.ledger, moment.active, moment.failed | failed, was)


def _lost(moment: Moment, away: Away) -> set[int]:
    """The numbers of the networks that run now, and would not then."""
    down = {number for number, now in away.items() if now.state == State.DOWN}
    return down - {number for number, now in moment.away.items() if now.state == State.DOWN}


def facility_risks(moment: Moment) -> list[Risk]:
    """Every facility that is up, in file order."""
    guests = defaultdict(list)
    for network in map(moment.active.__getitem__, _running(moment)):
        hosts, moved = network.embedding.working.copy(), list(moment.standing(network).displaced)
        hosts[moved] = network.embedding.backup[moved]
        for site in hosts.tolist():
            guests[site].append(network)
    risks = []
    for site in _standing_facilities(moment):
        own = {network.number: network for network in guests[site]}
        lost = _lost(moment, _after(moment, frozenset([site]), moment.away)) if own else ()
        earned = float(sum(revenue(network.claim.totals) for network in own.values()))
        risks.append(Risk((site,), len(own), len(guests[site]), earned, len(lost)))
    return risks


def pair_risks(moment: Moment, most: int) -> Pairs:
    """The `most` worst pairs, by networks down and then revenue. Each fails in file order."""
    sites = _standing_facilities(moment)
    weights = {
        own.number: np.array([1, len(own.embedding.working), revenue(own.claim.totals)])
        for own in moment.active
    }
    harm = np.zeros((moment.substrate.size, moment.substrate.size, 3))
    for network in map(moment.active.__getitem__, _running(moment)):
        embedding, weight = network.embedding, weights[network.number]
        used = sorted({*embedding.working.tolist(), *embedding.backup.tolist()} - moment.failed)
        fatal = [s for s in used if standing(embedding, moment.failed | {s}).state == State.DOWN]
        harm[fatal] += weight
        harm[:, fatal] += weight
        harm[np.ix_(fatal, fatal)] -= weight
        for pair in combinations([site for site in used if site not in fatal], 2):
            if standing(embedding, moment.failed.union(pair)).state == State.DOWN:
                harm[pair] += weight
    suspects, firsts = list(_might_overfill(moment, sites)), dict[int, Away]()
    for one, other in suspects[:MOST_POOLED_PAIRS]:
        if one not in firsts:
            firsts[one] = _after(moment, frozenset([one]), moment.away)
        lost = _lost(moment, _after(moment, frozenset([one, other]), firsts[one]))
        harm[one, other] = sum((weights[number] for number in lost), np.zeros(3))
    first, second = (np.array(sites, np.int64)[side] for side in np.triu_indices(len(sites), 1))
    networks, nodes, earned = harm[first, second].T
    harmful = np.flatnonzero(networks)
    order = harmful[np.lexsort((-earned[harmful].round(6), -networks[harmful]))]
    worst = [
        Risk(
            (first.item(n), second.item(n)),
            int(networks[n]),
            int(nodes[n]),
            earned.item(n),
            int(networks[n]),
        )
        for n in order[:most].tolist()
    ]
    worst_with = np.zeros(moment.substrate.size)
    for side in (first, second):
        np.maximum.at(worst_with, side, networks)
    complete = len(suspects) <= MOST_POOLED_PAIRS
    return Pairs(worst, len(harmful), len(first), complete, {s: int(worst_with[s]) for s in sites})


def _might_overfill(moment: Moment, sites: list[int]) -> Iterator[tuple[int, int]]:
    """The loads of two failures add up, unless they hit one network or come on top of a third."""
    if not any(network.embedding.pooled for network in moment.active):
        return
    together = {
        pair
        for network in moment.active
        for pair in combinations(sorted(network.embedding.working.tolist()), 2)
    }
    rises = np.maximum(moment.view.pool.change, 0)
    idle = moment.capacity - moment.ledger.working
    for rank, one in enumerate(sites):
        columns = np.flatnonzero(rises[one])
        overfills = (rises[:, columns] + rises[one, columns] > idle[columns]).any(axis=1)
        for other in sites[rank + 1 :]:
            if moment.failed or overfills[other] or (one, other) in together:
                yield one, other
