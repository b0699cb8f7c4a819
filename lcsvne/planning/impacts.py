"""What each further failure, and each pair of failures, would do at one moment."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lcsvne.accounting.reservations import LINK_DEMAND, NODE_WORKING
from lcsvne.model.availability import MINUTES_A_YEAR, availabilities
from lcsvne.model.numbers import UNIT, Floats
from lcsvne.model.substrate import Substrate
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import Effect, move_of, moves
from lcsvne.simulation.replay import Moment
from lcsvne.simulation.restoration import Displaced, restore
from lcsvne.simulation.status import Damage, is_stranded, status_of

MOST_POOLED_PAIRS = 1500  # that are played through; 50 facilities have 1,225
HARMS = 6  # the numbers in a row of harm: networks down, too slow and moved, each with its revenue
_GRAVE = Effect.WENT_DOWN, Effect.SLOWED  # all that counts for a pair
_PAIR_HARMS = 2 * len(_GRAVE)


class Impact(NamedTuple):
    """What the failure of one risk, or of two facilities, would do."""

    risks: tuple[int, ...]
    down: float  # the networks that would go down, beyond those that are down already
    down_revenue: float
    slow: float  # the networks that would run on, but go over a limit on delay
    slow_revenue: float
    moved: float  # the other networks that would move to a backup, or reroute
    moved_revenue: float
    position: int  # in the run: where to look at it
    loss: float = 0  # the minutes a year that it is expected to keep networks down or too slow

    @classmethod
    def of(cls, substrate: Substrate, risks: tuple[int, ...], harm: Floats, at: int) -> "Impact":
        """Make one from a row of `harm_of`."""
        down, slow, moved = harm[::2].tolist()
        down_revenue, slow_revenue, moved_revenue = (harm[1::2] / UNIT).tolist()
        chance = (1 - availabilities(substrate).shares[list(risks)]).prod().item()
        loss = (down + slow) * chance * MINUTES_A_YEAR
        return cls(risks, down, down_revenue, slow, slow_revenue, moved, moved_revenue, at, loss)


class PairImpacts(NamedTuple):
    """What the failures of two facilities would take down or slow, over all pairs that are up."""

    worst: list[Impact]
    harmful: int  # how many pairs take any network down
    slowing: int  # how many leave any network too slow
    of: int  # how many pairs there are
    complete: bool  # False if some pairs might overfill a pool, and were not played through


def worth(network: Accepted) -> float:
    """A network's revenue, in millionths."""
    totals = network.reservation.totals
    return totals.item(NODE_WORKING) + totals.item(LINK_DEMAND)


def harm_of(active: Iterable[Accepted], before: Displaced, after: Displaced) -> Floats:
    """The numbers of an `Impact`, with the revenue in millionths, between two states."""
    networks = {network.number: network for network in active}
    account = moves(networks, before, after)
    harms = (harm_to(networks[number], move) for number, move in account.items())
    return sum(harms, np.zeros(HARMS))


def harm_to(network: Accepted, move: Effect | None) -> Floats:
    """One network's part of `harm_of`."""
    has_moved = move in (Effect.MOVED, Effect.REROUTED)
    counts = [move == Effect.WENT_DOWN, move == Effect.SLOWED, has_moved]
    return np.outer(counts, [1, worth(network)]).ravel()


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
    return [
        Impact.of(moment.substrate, (risk,), harm, moment.position)
        for risk, harm in harms.items()
        if harm.any()
    ]


def pair_impacts(moment: Moment, most: int, slow_first: bool = False) -> PairImpacts:
    """The `most` worst pairs, by networks down and then too slow. Each fails in file order."""
    sites = sorted(set(np.flatnonzero(moment.substrate.capacity).tolist()) - moment.down)
    suspects = list(_might_overfill(moment, sites))
    # Per pair: its two facilities, and what their failure does. Moves are not counted.
    first, second = (np.array(sites, np.int64)[side] for side in np.triu_indices(len(sites), 1))
    harm = _harm(moment, suspects[:MOST_POOLED_PAIRS])[first, second]
    harmful = np.flatnonzero(harm.any(axis=1))
    down, down_worth, slow, slow_worth = harm[harmful].T
    keys = [slow_worth, slow, down_worth, down] + [slow] * slow_first  # the last counts most
    worst = [
        Impact.of(
            moment.substrate,
            (first.item(pair), second.item(pair)),
            np.append(harm[pair], [0, 0]),
            moment.position,
        )
        for pair in harmful[np.lexsort(-np.array(keys))][:most].tolist()
    ]
    is_complete = len(suspects) <= MOST_POOLED_PAIRS
    return PairImpacts(worst, int((down > 0).sum()), int((slow > 0).sum()), len(first), is_complete)


def _harm(moment: Moment, suspects: list[tuple[int, int]]) -> Floats:
    """Add up the networks that go down or become too slow, with their revenue, site by later site.

    Pairs are judged network by network. The `suspects`, which might also overfill a pool, are
    played through.
    """
    harm = np.zeros((moment.substrate.size, moment.substrate.size, _PAIR_HARMS))
    for network in moment.active:
        if not moment.is_down(network.number):
            _add_harm(harm, moment, network)
    after_first: dict[int, Displaced] = {}
    for one, other in suspects:
        if one not in after_first:
            after_first[one] = _after(moment, frozenset([one]), moment.displaced)
        displaced = _after(moment, frozenset([one, other]), after_first[one])
        harm[one, other] = harm_of(moment.active, moment.displaced, displaced)[:_PAIR_HARMS]
    return harm


def _add_harm(harm: Floats, moment: Moment, network: Accepted) -> None:
    """Add one network's part of `_harm`. Only the facilities that it uses can harm it."""
    embedding = network.embedding
    is_limited = moment.scenario.requests[network.number].is_limited
    rows = {effect: harm_to(network, effect)[:_PAIR_HARMS] for effect in (*_GRAVE, None)}

    def fate(*sites: int) -> Effect | None:
        """The one of `_GRAVE` that losing these facilities has, if every move has room."""
        if not moment.damage.cut:
            down = moment.down.union(sites)
            if is_stranded(embedding, down):
                return Effect.WENT_DOWN
            if not is_limited or down.isdisjoint(embedding.working.tolist()):
                return None
        now = status_of(network, Damage(moment.scenario, moment.failed.union(sites)))
        effect = move_of(moment.status(network), now)
        return effect if effect in _GRAVE else None

    used = sorted({*embedding.working.tolist(), *embedding.backup.tolist()} - moment.down)
    alone = {site: fate(site) for site in used}
    for site in filter(alone.get, used):
        harm[site] += rows[alone[site]]
        harm[:, site] += rows[alone[site]]
    for one, other in combinations(used, 2):
        is_fatal = Effect.WENT_DOWN in (alone[one], alone[other])
        together = Effect.WENT_DOWN if is_fatal else fate(one, other)
        if together or alone[one] or alone[other]:  # it replaces what each was given alone
            harm[one, other] += rows[together] - rows[alone[one]] - rows[alone[other]]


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
