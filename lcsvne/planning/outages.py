"""Where each network runs after one more failure, and after each two, as the simulator has it.

Playing every pair through for every network would take minutes. But a network is touched by few
things, and competes with others only where a pool may overflow, so most pairs are known from the
single failures. A pair fails in the order of its risks' numbers.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from lcsvne.graph.paths import label_parts
from lcsvne.model.embedding import PATHS_PER_LINK, WORKING
from lcsvne.model.numbers import Flags, Ints
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.replay import Moment
from lcsvne.simulation.restoration import Displaced, can_stay, restore, shift
from lcsvne.simulation.status import AT_HOME, Damage, State, Status, status_of

Pair = tuple[int, int]  # of risks, the lower number first


class Outages:
    """The further failures of some `risks` at one moment. Networks are known by their numbers."""

    def __init__(self, moment: Moment, risks: list[int]) -> None:
        self._moment = moment
        self._scenario = moment.scenario
        self._risks = risks
        self._networks = {network.number: network for network in moment.active}
        self._losses = {risk: moment.substrate.risks.down([risk]) for risk in risks}
        self._holders = defaultdict(list)  # per resource: the risks that take it down
        for risk, lost in self._losses.items():
            for resource in lost:
                self._holders[resource].append(risk)
        self._room = {number: self._room_of(each) for number, each in self._networks.items()}
        # Per network: the risks that reach anything it has reserved, and those that displace it.
        self.touching = {number: self._reaching(room) for number, room in self._room.items()}
        self.hitting = {number: self._hitting(each) for number, each in self._networks.items()}
        self._wanted: dict[tuple[int, frozenset[int]], Status] = {}
        self._hit_by: dict[int, list[Accepted]] = {
            risk: [
                network
                for network in moment.active
                if risk in self.hitting[network.number] or network.number in moment.displaced
            ]
            for risk in risks
        }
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

    def _restore(self, networks: list[Accepted], risks: Iterable[int], was: Displaced) -> Displaced:
        failed = self._moment.failed.union(risks)
        return restore(self._scenario, self._moment.ledger, networks, failed, was, self._judge)

    def _judge(self, network: Accepted, damage: Damage) -> Status:
        """`status_of`, worked out once for all the failures that are alike to this network."""
        further = damage.failed - self._moment.failed
        if not self._splits(*further):
            further &= self.touching[network.number]
        key = network.number, further
        if key not in self._wanted:
            self._wanted[key] = status_of(network, damage)
        return self._wanted[key]

    def _splits(self, *risks: int) -> bool:
        """Whether one risk or two cut sites off, which may send a network's nodes elsewhere."""
        return self._parts_after(frozenset(risks)) > self._parts_after(frozenset())

    def _parts_after(self, risks: frozenset[int]) -> int:
        substrate = self._moment.substrate
        lost = self._moment.down.union(*map(self._losses.__getitem__, risks))
        cut = substrate.risks.links_among(lost)
        if cut not in self._parts:
            is_cut = np.zeros(len(substrate.ends), np.bool_)
            is_cut[list(cut)] = True
            labels = np.empty(substrate.size, np.int64)
            label_parts(substrate.adjacency, is_cut, labels)
            self._parts[cut] = len(set(labels.tolist()))
        return self._parts[cut]

    @cached_property
    def _parts(self) -> dict[frozenset[int], int]:
        """By the links that are cut: how many parts the substrate falls into."""
        return {}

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

    def competes(self, number: int) -> bool:
        """Whether a network's fate may depend on what failures do to the others."""
        return not self._room[number].keys().isdisjoint(self._tight)

    def pairs(self) -> Iterator[tuple[Pair, dict[int, Status]]]:
        """Yield the pairs that are more than their parts, with the networks that were judged.

        Any other network fares as under the one of the two risks that hits it, if one does.
        """
        rises = np.array([self._rise_under(risk) for risk in self._risks])
        for row, first in enumerate(self._risks):
            for column, second in enumerate(self._risks[row + 1 :], row + 1):
                pair = first, second
                judged = self._judged_alone(pair)
                if self._tight:
                    rise = rises[row] + rises[column]
                    for number, status in judged.items():
                        rise += self._rise(number, status)
                    judged |= self._judged_together(pair, rise > self._idle[self._tight])
                if judged:
                    yield pair, judged

    def _judged_alone(self, pair: Pair) -> dict[int, Status]:
        """The networks that both risks matter to, as if every move had room."""
        first, second = pair
        both = [each for each in self._hit_by[first] if second in self.touching[each.number]]
        both += [each for each in self._hit_by[second] if first in self.touching[each.number]]
        if (self._hit_by[first] or self._hit_by[second]) and self._splits(*pair):
            both = self._hit_by[first] + self._hit_by[second]
        if not both:
            return {}
        damage, judged = self._damage(pair), {}
        for network in both:
            status = self._judge(network, damage)
            place = self.singles[first].get(network.number, AT_HOME)
            is_lost = status.state == State.DOWN and self._moment.pooled
            judged[network.number] = (
                place if is_lost and can_stay(network, place, damage) else status
            )
        return judged

    def _judged_together(self, pair: Pair, overflows: Flags) -> dict[int, Status]:
        """The networks that compete for the tight resources that are flagged, played through."""
        if not overflows.any():
            return {}
        first, second = pair
        contested = np.array(self._tight)[overflows].tolist()
        hit = {each.number for each in self._hit_by[first] + self._hit_by[second]}
        rivals = [n for n in sorted(hit) if not self._room[n].keys().isdisjoint(contested)]
        matters = (any(risk in self.touching[number] for number in rivals) for risk in pair)
        if not all(matters) and not self._splits(*pair):
            return {}
        displaced = self._restore([self._networks[n] for n in rivals], pair, self.singles[first])
        return {number: displaced.get(number, AT_HOME) for number in rivals}

    def _rise_under(self, risk: int) -> Ints:
        """Per tight resource: the most that the moves under one risk add."""
        rise = np.zeros(len(self._tight), np.int64)
        damage = self._damage([risk])
        for network in self._hit_by[risk] if self._tight else ():
            wanted = self._rise(network.number, self._judge(network, damage))
            place = self._rise(network.number, self._moment.displaced.get(network.number, AT_HOME))
            rise += np.maximum(wanted, place)
        return rise

    def _rise(self, number: int, status: Status) -> Ints:
        return shift(self._scenario, self._networks[number], status)[self._tight].clip(min=0)
