"""What each further failure, and each pair of failures, would do at one moment."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lcsvne.accounting.claims import LINK_DEMAND, NODE_WORKING
from lcsvne.model.numbers import UNIT, Floats
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Moment
from lcsvne.simulation.restoration import Away, restore
from lcsvne.simulation.standing import Damage, Standing, State, is_stranded, standing

MOST_POOLED_PAIRS = 1500  # that are played through; 50 facilities have 1,225


class Stake(NamedTuple):
    """What the failure of one risk, or of two facilities, would do."""

    risks: tuple[int, ...]
    down: float  # networks
    down_revenue: float
    moved: float  # the networks that would go on running, on a backup facility or path
    moved_revenue: float
    position: int  # in the run: where to look at it

    @classmethod
    def of(cls, risk: int, harm: Floats, position: int) -> "Stake":
        """Make one from a row of `harm_of`."""
        down, down_worth, moved, moved_worth = harm.tolist()
        return cls((risk,), down, down_worth / UNIT, moved, moved_worth / UNIT, position)


class Pairs(NamedTuple):
    """What the failures of two facilities would take down, over all pairs that are up."""

    worst: list[Stake]
    harmful: int  # how many pairs take any network down
    of: int  # how many pairs there are
    complete: bool  # False if some pairs might overfill a pool, and were not played through


def worth(network: Accepted) -> float:
    """A network's revenue, in millionths."""
    return network.claim.totals.item(NODE_WORKING) + network.claim.totals.item(LINK_DEMAND)


def harm_of(active: Iterable[Accepted], was: Away, away: Away) -> Floats:
    """The four numbers of a `Stake`, with the revenue in millionths, from `was` to `away`."""
    harm = np.zeros(4)
    for network in active:
        old = was.get(network.number, Standing(State.PROTECTED))
        new = away.get(network.number)
        if not new or old.state == State.DOWN:
            continue
        if new.state == State.DOWN:
            harm[:2] += 1, worth(network)
        elif (new.displaced, new.rerouted) != (old.displaced, old.rerouted):
            harm[2:] += 1, worth(network)
    return harm


def _facilities_up(moment: Moment) -> list[int]:
    return [s for s in np.flatnonzero(moment.substrate.capacity).tolist() if s not in moment.down]


def _running(moment: Moment) -> list[Accepted]:
    return [network for network in moment.active if moment.standing(network).state != State.DOWN]


def _after(moment: Moment, failed: frozenset[int], was: Away) -> Away:
    """Where the networks would go from `was`, if `failed` went down as well."""
    return restore(moment.scenario, moment.ledger, moment.active, moment.failed | failed, was)


def single_stakes(moment: Moment) -> list[Stake]:
    """Play each risk through that would do harm, on top of those that have struck."""
    risks = moment.substrate.risks
    used = {resource for own in moment.active for resource in own.claim.rows[:, 0].tolist()}
    stakes = []
    for risk in range(risks.count):
        if used.isdisjoint(risks.down([risk]) - moment.down) and not _has_weightless(moment):
            continue
        away = _after(moment, frozenset([risk]), moment.away)
        harm = harm_of(moment.active, moment.away, away)
        if harm.any():
            stakes.append(Stake.of(risk, harm, moment.position))
    return stakes


def _has_weightless(moment: Moment) -> bool:
    """Whether a network may run on something that it reserves nothing of."""
    requests = moment.scenario.requests
    return not (requests.demand.all() and requests.bandwidth.all())


def pair_stakes(moment: Moment, most: int) -> Pairs:
    """The `most` worst pairs, by networks down and then revenue. Each fails in file order."""
    sites = _facilities_up(moment)
    suspects = list(_might_overfill(moment, sites))
    harm = _harm(moment, suspects[:MOST_POOLED_PAIRS])
    # Per pair: its two facilities, and what their failure takes down.
    first, second = (np.array(sites, np.int64)[side] for side in np.triu_indices(len(sites), 1))
    networks, earned = harm[first, second].T
    harmful = np.flatnonzero(networks)
    order = harmful[np.lexsort((-earned[harmful], -networks[harmful]))]
    worst = [
        Stake(
            risks=(first.item(pair), second.item(pair)),
            down=networks.item(pair),
            down_revenue=earned.item(pair) / UNIT,
            moved=0,
            moved_revenue=0,
            position=moment.position,
        )
        for pair in order[:most].tolist()
    ]
    return Pairs(worst, len(harmful), len(first), len(suspects) <= MOST_POOLED_PAIRS)


def _harm(moment: Moment, suspects: list[tuple[int, int]]) -> Floats:
    """Add up the networks and the revenue that go down, site by later site.

    Pairs are judged by where the nodes and backups lie. The `suspects`, which might also
    overfill a pool, are played through.
    """
    stakes = {network.number: np.array([1, worth(network)]) for network in moment.active}
    harm = np.zeros((moment.substrate.size, moment.substrate.size, 2))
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
        away = _after(moment, frozenset([one, other]), after_first[one])
        harm[one, other] = harm_of(moment.active, moment.away, away)[:2]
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
    rises = moment.view.pool.change[: moment.substrate.size].clip(min=0)  # facility by resource
    idle = moment.capacity - moment.ledger.working  # per resource
    for rank, one in enumerate(sites):
        columns = np.flatnonzero(rises[one])
        overfills = (rises[:, columns] + rises[one, columns] > idle[columns]).any(axis=1)
        for other in sites[rank + 1 :]:
            if moment.failed or overfills[other] or (one, other) in together:
                yield one, other
