"""What each further failure, and each pair of failures, would do at one moment."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lcsvne.accounting.reservations import LINK_DEMAND, NODE_WORKING
from lcsvne.model.numbers import UNIT, Floats
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import Effect, moves
from lcsvne.simulation.replay import Moment
from lcsvne.simulation.restoration import Displaced, restore
from lcsvne.simulation.status import Damage, State, is_stranded, status_of

MOST_POOLED_PAIRS = 1500  # that are played through; 50 facilities have 1,225


class Impact(NamedTuple):
    """What the failure of one risk, or of two facilities, would do."""

    risks: tuple[int, ...]
    down: float  # the networks that would go down, beyond those that are down already
    down_revenue: float
    moved: float  # the networks that would move to a backup, or reroute
    moved_revenue: float
    position: int  # in the run: where to look at it

    @classmethod
    def of(cls, risk: int, harm: Floats, position: int) -> "Impact":
        """Make one from a row of `harm_of`."""
        down, down_worth, moved, moved_worth = harm.tolist()
        return cls((risk,), down, down_worth / UNIT, moved, moved_worth / UNIT, position)


class PairImpacts(NamedTuple):
    """What the failures of two facilities would take down, over all pairs that are up."""

    worst: list[Impact]
    harmful: int  # how many pairs take any network down
    of: int  # how many pairs there are
    complete: bool  # False if some pairs might overfill a pool, and were not played through


def worth(network: Accepted) -> float:
    """A network's revenue, in millionths."""
    totals = network.reservation.totals
    return totals.item(NODE_WORKING) + totals.item(LINK_DEMAND)


def harm_of(active: Iterable[Accepted], before: Displaced, after: Displaced) -> Floats:
    """The four numbers of an `Impact`, with the revenue in millionths, between two states."""
    networks = {network.number: network for network in active}
    account = moves(networks, before, after)
    return sum((harm_to(networks[number], move) for number, move in account.items()), np.zeros(4))


def harm_to(network: Accepted, move: Effect | None) -> Floats:
    """One network's part of `harm_of`."""
    is_down, has_moved = move == Effect.WENT_DOWN, move in (Effect.MOVED, Effect.REROUTED)
    return np.outer([is_down, has_moved], [1, worth(network)]).ravel()


def _after(moment: Moment, failed: frozenset[int], was: Displaced) -> Displaced:
    """Where the networks would go from `was`, if `failed` went down as well."""
    return restore(moment.scenario, moment.ledger, moment.active, moment.failed | failed, was)


def harm_now(moment: Moment, risk: int) -> Floats:
    """What `risk` would do at `moment`, as a row of `harm_of`."""
    displaced = _after(moment, frozenset([risk]), moment.displaced)
    return harm_of(moment.active, moment.displaced, displaced)


def single_impacts(moment: Moment) -> list[Impact]:
    """Play each risk through on top of those that have struck, and list those that do harm."""
    harms = {risk: harm_now(moment, risk) for risk in range(moment.substrate.risks.count)}
    return [Impact.of(risk, harm, moment.position) for risk, harm in harms.items() if harm.any()]


def pair_impacts(moment: Moment, most: int) -> PairImpacts:
    """The `most` worst pairs, by networks down and then revenue. Each fails in file order."""
    sites = sorted(set(np.flatnonzero(moment.substrate.capacity).tolist()) - moment.down)
    suspects = list(_might_overfill(moment, sites))
    harm = _harm(moment, suspects[:MOST_POOLED_PAIRS])
    # Per pair: its two facilities, and what their failure takes down.
    first, second = (np.array(sites, np.int64)[side] for side in np.triu_indices(len(sites), 1))
    networks, earned = harm[first, second].T
    harmful = np.flatnonzero(networks)
    order = harmful[np.lexsort((-earned[harmful], -networks[harmful]))]
    worst = [
        Impact(
            risks=(first.item(pair), second.item(pair)),
            down=networks.item(pair),
            down_revenue=earned.item(pair) / UNIT,
            moved=0,
            moved_revenue=0,
            position=moment.position,
        )
        for pair in order[:most].tolist()
    ]
    return PairImpacts(worst, len(harmful), len(first), len(suspects) <= MOST_POOLED_PAIRS)


def _harm(moment: Moment, suspects: list[tuple[int, int]]) -> Floats:
    """Add up the networks and the revenue that go down, site by later site.

    Pairs are judged by where the nodes and backups lie. The `suspects`, which might also
    overfill a pool, are played through.
    """
    harm = np.zeros((moment.substrate.size, moment.substrate.size, 2))
    for network in moment.active:
        if moment.is_down(network.number):
            continue
        embedding = network.embedding
        impact = np.array([1, worth(network)])
        used = sorted({*embedding.working.tolist(), *embedding.backup.tolist()} - moment.down)
        fatal = [s for s in used if _falls(moment, network, (s,))]
        harm[fatal] += impact
        harm[:, fatal] += impact
        harm[np.ix_(fatal, fatal)] -= impact  # a pair of two fatal sites was counted twice
        for pair in combinations([site for site in used if site not in fatal], 2):
            if _falls(moment, network, pair):
                harm[pair] += impact
    after_first: dict[int, Displaced] = {}
    for one, other in suspects:
        if one not in after_first:
            after_first[one] = _after(moment, frozenset([one]), moment.displaced)
        displaced = _after(moment, frozenset([one, other]), after_first[one])
        harm[one, other] = harm_of(moment.active, moment.displaced, displaced)[:2]
    return harm


def _falls(moment: Moment, network: Accepted, sites: tuple[int, ...]) -> bool:
    """Whether the facilities at `sites` would take `network` down, if every move had room."""
    if not moment.damage.cut:
        return is_stranded(network.embedding, moment.down.union(sites))
    damage = Damage(moment.scenario, moment.failed.union(sites))
    return status_of(network, damage).state == State.DOWN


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
    idle = moment.substrate.sizes - moment.ledger.working  # per resource
    for rank, one in enumerate(sites):
        columns = np.flatnonzero(rises[one])
        overfills = (rises[:, columns] + rises[one, columns] > idle[columns]).any(axis=1)
        for other in sites[rank + 1 :]:
            if moment.failed or overfills[other] or (one, other) in together:
                yield one, other
