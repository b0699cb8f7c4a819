"""Where each network runs after one more failure, and after each two, as the simulator has it.

Playing every pair through for every network would take minutes. But a network is touched by few
things, and competes with others only where a pool may overflow, so most pairs are known from the
single failures. A pair fails in the order of its risks' numbers.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from itertools import combinations

import numpy as np

from lcsvne.model.embedding import PATHS_PER_LINK, WORKING
from lcsvne.model.numbers import Flags, Ints, frozen
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Moment
from lcsvne.simulation.restoration import Displaced, restore, shift
from lcsvne.simulation.status import AT_HOME, Damage, Fallback, State, Status, status_of

Pair = tuple[int, int]  # of risks, the lower number first


def _by_risk(risks_of: dict[int, set[int]]) -> defaultdict[int, set[int]]:
    """Turn the risks of each network into the networks of each risk."""
    networks = defaultdict(set)
    for number, risks in risks_of.items():
        for risk in risks:
            networks[risk].add(number)
    return networks


class Outages:
    """The further failures of some `risks` at one moment. Networks are known by their numbers."""

    def __init__(self, moment: Moment, risks: list[int]) -> None:
        self._moment = moment
        self._scenario = moment.scenario
        self._risks = risks
        self._networks = {network.number: network for network in moment.active}
        self._holders = defaultdict(list)  # per resource: the risks that take it down
        for risk in risks:
            for resource in moment.substrate.risks.down([risk]):
                self._holders[resource].append(risk)
        self._room = {number: self._room_of(each) for number, each in self._networks.items()}
        # Per network: the risks that reach anything it has reserved, and those that displace it.
        self.touching = {number: self._reaching(room) for number, room in self._room.items()}
        self.hitting = {number: self._hitting(each) for number, each in self._networks.items()}
        self._touched_by = _by_risk(self.touching)
        self._hit_by = _by_risk(self.hitting)
        for risk in risks:  # a displaced network takes part in every move
            self._hit_by[risk].update(moment.displaced)
        self._fallbacks = {n: Fallback(each, moment.scenario) for n, each in self._networks.items()}
        self._judged: dict[tuple[int, frozenset[int]], Status] = {}
        self._shifts: dict[Hashable, Ints] = {}
        self.singles = {
            risk: self._restore(self._hit_by[risk], [risk], moment.displaced) for risk in risks
        }

    def _room_of(self, network: Accepted) -> dict[int, int]:
        """Each resource that a network may ever use, with the most that it would add there."""
        embedding, request = network.embedding, self._scenario.requests[network.number]
        on = self._moment.substrate.resources_on
        room = defaultdict(int, dict.fromkeys(embedding.working.tolist(), 0))
        for site, demand in zip(embedding.backup.tolist(), request.demand.tolist(), strict=False):
            room[site] = max(room[site], demand)
        for link, need in enumerate(request.bandwidth.tolist()):
            paths = [embedding.path(link, role) for role in range(PATHS_PER_LINK)]
            working = on(paths[WORKING])
            for resource in {hop for path in paths + embedding.detours(link) for hop in on(path)}:
                room[resource] += need * (resource not in working)
        return room

    def _reaching(self, resources: Iterable[int]) -> set[int]:
        return {risk for resource in resources for risk in self._holders.get(resource, ())}

    def _hitting(self, network: Accepted) -> set[int]:
        if network.number in self._moment.displaced:
            return self.touching[network.number]
        embedding, on = network.embedding, self._moment.substrate.resources_on
        links = range(len(self._scenario.requests[network.number].ends))
        hops = (hop for link in links for hop in on(embedding.path(link, WORKING)))
        return self._reaching([*embedding.working.tolist(), *hops])

    def _damage(self, risks: Iterable[int]) -> Damage:
        return Damage(self._scenario, self._moment.failed.union(risks))

    def _restore(self, numbers: set[int], risks: Iterable[int], was: Displaced) -> Displaced:
        networks = [self._networks[number] for number in sorted(numbers)]
        failed = self._moment.failed.union(risks)
        return restore(self._scenario, self._moment.ledger, networks, failed, was, self._judge)

    def _judge(self, network: Accepted, damage: Damage) -> Status:
        """`status_of` a network that is hit or displaced, once for all failures alike to it."""
        number = network.number
        key = (
            number,
            damage.failed if self._splits(damage) else damage.failed & self.touching[number],
        )
        if key not in self._judged:
            if number in self._moment.displaced and not damage.hits(network.embedding):
                return status_of(network, damage)  # it waits on a backup for room to move back
            self._judged[key] = self._fallbacks[number].under(damage)
        return self._judged[key]

    def _splits(self, damage: Damage) -> bool:
        """Whether further sites are cut off, which may send a network's nodes elsewhere."""
        return bool(damage.cut) and damage.parts > self._moment.damage.parts

    @cached_property
    def _idle(self) -> Ints:
        """Per resource: what nothing runs on while all is well."""
        return self._moment.substrate.sizes - self._moment.ledger.working

    @cached_property
    def _tight(self) -> list[int]:
        """The resources that some failures, however many, might ask too much of."""
        most = np.zeros_like(self._idle)
        for room in self._room.values() if self._moment.pooled else ():
            most[list(room)] += list(room.values())
        return np.flatnonzero(most > self._idle).tolist()

    @cached_property
    def _nothing(self) -> Ints:
        return frozen(np.zeros(len(self._tight), np.int64))

    def competes(self, number: int) -> bool:
        """Whether a network's fate may depend on what failures do to the others."""
        return not self._room[number].keys().isdisjoint(self._tight)

    def pairs(self) -> Iterator[tuple[Pair, dict[int, Status]]]:
        """Yield the pairs that are more than their parts, with the networks that were judged.

        Any other network fares as under the one of the two risks that hits it, if one does.
        """
        now = sum((self._held(number) for number in self._moment.displaced), self._nothing)
        room = self._idle[self._tight] - now
        shifts = {risk: self._shifts_under(risk) for risk in self._risks}
        totals = {risk: sum(each.values(), self._nothing) for risk, each in shifts.items()}
        for pair in combinations(self._risks, 2):
            first, second = pair
            if not (hit := self._hit_by[first] | self._hit_by[second]):
                continue
            damage = self._damage(pair)
            both = hit
            if not self._splits(damage):
                both = hit & self._touched_by[first] & self._touched_by[second]
            judged = {number: self._alone(number, first, damage) for number in both}
            if self._tight:
                total = totals[first] + totals[second]
                for number, status in judged.items():
                    total += self._most(number, status, first, damage) - self._held(number)
                    total -= shifts[first].get(number, 0) + shifts[second].get(number, 0)
                most = np.maximum(total, np.maximum(totals[first], totals[second]))
                judged |= self._together(pair, hit, damage, most > room)
            if judged:
                yield pair, judged

    def _alone(self, number: int, first: int, damage: Damage) -> Status:
        """One network after a second failure, as if every move had room."""
        network = self._networks[number]
        status = self._judge(network, damage)
        if status.state != State.DOWN or not self._moment.pooled:
            return status
        place = self.singles[first].get(number, AT_HOME)
        return place if self._fallbacks[number].can_stay(place, damage) else status

    def _together(
        self, pair: Pair, hit: set[int], damage: Damage, overflows: Flags
    ) -> dict[int, Status]:
        """Play a pair through, if both risks matter to the tight resources that are flagged."""
        if not overflows.any():
            return {}
        contested = [self._tight[column] for column in np.flatnonzero(overflows).tolist()]
        rivals = {n for n in hit if not self._room[n].keys().isdisjoint(contested)}
        if any(rivals.isdisjoint(self._touched_by[r]) for r in pair) and not self._splits(damage):
            return {}
        displaced = self._restore(hit, pair, self.singles[pair[0]])
        return {number: displaced.get(number, AT_HOME) for number in hit}

    # What follows is per tight resource, and against the working load.

    def _shifts_under(self, risk: int) -> dict[int, Ints]:
        """The most that each network adds under one risk, beyond what it may hold already."""
        damage, shifts = self._damage([risk]), {}
        for number in self._hit_by[risk] if self._tight else ():
            shifts[number] = self._shift(number, self._judge(self._networks[number], damage))
            if number in self._moment.displaced:
                shifts[number] = (shifts[number] - self._held(number)).clip(min=0)
        return shifts

    def _most(self, number: int, status: Status, first: int, damage: Damage) -> Ints:
        """The most that a network holds on its way from where `first` has left it to `status`."""
        place = self.singles[first].get(number, AT_HOME)
        new = self._shift(number, status)
        if not self._fallbacks[number].can_stay(place, damage):
            return new
        return np.maximum(new, self._shift(number, place))

    def _held(self, number: int) -> Ints:
        """The most that a network holds with no further failure: where it is, or would be."""
        if number not in self._moment.displaced:
            return self._nothing
        wanted = self._judge(self._networks[number], self._moment.damage)
        place = self._moment.displaced[number]
        return np.maximum(self._shift(number, wanted), self._shift(number, place))

    def _shift(self, number: int, status: Status) -> Ints:
        paths = map(tuple, status.rerouted.values())
        key = number, status.state == State.DOWN, status.moved, *status.rerouted, *paths
        if key not in self._shifts:
            self._shifts[key] = shift(self._scenario, self._networks[number], status)[self._tight]
        return self._shifts[key]
