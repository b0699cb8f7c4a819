"""What each further failure, and each pair of failures, would do at one moment."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lcsvne.model.numbers import Floats
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.metrics import revenue
from lcsvne.simulation.replay import Moment
from lcsvne.simulation.restoration import Away, restore
from lcsvne.simulation.standing import Damage, State, is_stranded, live_hosts, standing

MOST_POOLED_PAIRS = 1500  # that are played through; 50 facilities have 1,225


class Stake(NamedTuple):
    """What is at stake: all that runs on one facility, or what goes down with a pair."""

    sites: tuple[int, ...]
    networks: int
    nodes: int
    revenue: float
    down: int  # networks


class Pairs(NamedTuple):
    """What the failures of two facilities would do, over all pairs that are up."""

    worst: list[Stake]
    harmful: int  # how many pairs take any network down
    of: int  # how many pairs there are
    complete: bool  # False if some pairs might overfill a pool, and were not played through
    worst_with: dict[int, int]  # per facility, the networks down in its worst pair


def _facilities_up(moment: Moment) -> list[int]:
    return [s for s in np.flatnonzero(moment.substrate.capacity).tolist() if s not in moment.down]


def _running(moment: Moment) -> list[Accepted]:
    return [network for network in moment.active if moment.standing(network).state != State.DOWN]


def _after(moment: Moment, failed: frozenset[int], was: Away) -> Away:
    """Where the networks would go from `was`, if `failed` went down as well."""
    return restore(moment.scenario, moment.ledger, moment.active, moment.failed | failed, was)


def _lost(moment: Moment, away: Away) -> set[int]:
    """The numbers of the networks that run now, and would not then."""
    return _down(away) - _down(moment.away)


def _down(away: Away) -> set[int]:
    return {number for number in away if away[number].state == State.DOWN}


def facility_stakes(moment: Moment) -> list[Stake]:
    """Assess the failure of every facility that is up, in file order."""
    guests = defaultdict(list)  # per site: a network for each node that runs there
    for network in _running(moment):
        hosts = live_hosts(network.embedding, moment.standing(network).displaced)
        for site in hosts.tolist():
            guests[site].append(network)
    stakes = []
    for site in _facilities_up(moment):
        networks = {network.number: network for network in guests[site]}
        lost = _lost(moment, _after(moment, frozenset([site]), moment.away)) if networks else ()
        earned = float(sum(revenue(network.claim.totals) for network in networks.values()))
        stakes.append(Stake((site,), len(networks), len(guests[site]), earned, len(lost)))
    return stakes


def pair_stakes(moment: Moment, most: int) -> Pairs:
    """The `most` worst pairs, by networks down and then revenue. Each fails in file order."""
    sites = _facilities_up(moment)
    suspects = list(_might_overfill(moment, sites))
    harm = _harm(moment, suspects[:MOST_POOLED_PAIRS])
    # Per pair: its two facilities, and what their failure takes down.
    first, second = (np.array(sites, np.int64)[side] for side in np.triu_indices(len(sites), 1))
    networks, nodes, earned = harm[first, second].T
    harmful = np.flatnonzero(networks)
    order = harmful[np.lexsort((-earned[harmful].round(6), -networks[harmful]))]
    worst = [
        Stake(
            sites=(first.item(pair), second.item(pair)),
            networks=int(networks[pair]),
            nodes=int(nodes[pair]),
            revenue=earned.item(pair),
            down=int(networks[pair]),
        )
        for pair in order[:most].tolist()
    ]
    worst_with = np.zeros(moment.substrate.size)
    for side in (first, second):
        np.maximum.at(worst_with, side, networks)
    complete = len(suspects) <= MOST_POOLED_PAIRS
    return Pairs(worst, len(harmful), len(first), complete, {s: int(worst_with[s]) for s in sites})


def _harm(moment: Moment, suspects: list[tuple[int, int]]) -> Floats:
    """Add up the networks, nodes and revenue that go down, site by later site.

    Pairs are judged by where the nodes and backups lie. The `suspects`, which might also
    overfill a pool, are played through.
    """
    stakes = {
        network.number: np.array([1, len(network.embedding.working), revenue(network.claim.totals)])
        for network in moment.active
    }
    harm = np.zeros((moment.substrate.size, moment.substrate.size, 3))
    for network in _running(moment):
        embedding = network.embedding
        stake = stakes[network.number]
        used = sorted({*embedding.working.tolist(), *embedding.backup.tolist()} - moment.down)
        fatal = [s for s in used if _falls(moment, network, (s,))]
        harm[fatal] += stake
        harm[:, fatal] += stake
        harm[np.ix_(fatal, fatal)] -= stake  # a pair of two fatal sites was counted twice
        for pair in combinations([site for site in used if site not in fatal], 2):
            if _falls(moment, network, pair):
                harm[pair] += stake
    after_first: dict[int, Away] = {}
    for one, other in suspects:
        if one not in after_first:
            after_first[one] = _after(moment, frozenset([one]), moment.away)
        lost = _lost(moment, _after(moment, frozenset([one, other]), after_first[one]))
        harm[one, other] = sum((stakes[number] for number in lost), np.zeros(3))
    return harm


def _falls(moment: Moment, network: Accepted, sites: tuple[int, ...]) -> bool:
    """Whether the facilities at `sites` would take `network` down, if every move had room."""
    if not moment.damage.cut:
        return is_stranded(network.embedding, moment.down.union(sites))
    return (
        standing(network, Damage(moment.scenario, moment.failed.union(sites))).state == State.DOWN
    )


def _might_overfill(moment: Moment, sites: list[int]) -> Iterator[tuple[int, int]]:
    """Yield the pairs of `sites` whose failure might ask more of a pool than there is.

    The loads of two failures add up, unless they hit one network or come on top of a third.
    """
    if not any(network.embedding.pooled for network in moment.active):
        return
    together = {  # the pairs on which one network works
        pair
        for network in moment.active
        for pair in combinations(sorted(network.embedding.working.tolist()), 2)
    }
    rises = np.maximum(
        moment.view.pool.change[: moment.substrate.size], 0
    )  # failed facility by resource
    idle = moment.capacity - moment.ledger.working  # per resource
    for rank, one in enumerate(sites):
        columns = np.flatnonzero(rises[one])
        overfills = (rises[:, columns] + rises[one, columns] > idle[columns]).any(axis=1)
        for other in sites[rank + 1 :]:
            if moment.failed or overfills[other] or (one, other) in together:
                yield one, other
