"""What each single failure would do, at every moment of a run in which nothing fails.

A network's fate under a risk is judged once, when it is accepted. Only where the moves might not
fit in a pool is the failure played through for the whole substrate.
"""

from collections import defaultdict
from typing import NamedTuple

import networkx as nx
import numpy as np

from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.model.embedding import WORKING
from lcsvne.model.numbers import Flags, Floats, Ints
from lcsvne.model.risks import RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.planning.impacts import HARMS, Impact, harm_of, harm_to
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import Effect, move_of
from lcsvne.simulation.restoration import restore, shift
from lcsvne.simulation.schedule import Kind
from lcsvne.simulation.simulator import NETWORK_TIME, Simulator
from lcsvne.simulation.status import AT_HOME, Damage, State, status_of


class Exposure(NamedTuple):
    """The risks that would ever do harm, in the order of their numbers."""

    average: list[Impact]  # over the time from the first arrival to the last
    worst: list[Impact]  # at the first moment of the most harm, compared field by field
    running: float  # networks, on average


def exposure(scenario: Scenario, algorithm: Algorithm) -> Exposure:
    """Run a scenario that has no failures, and suppose each risk after every event."""
    simulator = Simulator(scenario, algorithm)
    schedule = simulator.schedule
    arrivals = schedule.slots(Kind.ARRIVAL).tolist()
    table = _HarmTable(simulator)
    harm = table.harm()
    integral = np.zeros_like(harm)
    worst = np.zeros_like(harm)
    worst_at = np.zeros(len(harm), np.int64)
    for slot in range(max(arrivals, default=-1) + 1):
        integral += harm * (schedule.time[slot] - schedule.time[max(slot - 1, 0)])
        decision = simulator.step()
        if isinstance(decision, Accepted):
            table.enter(decision)
        elif decision or not table.remove(schedule.subject.item(slot)):
            continue
        harm = table.harm()
        is_worse = _exceeds(harm, worst)
        worst[is_worse] = harm[is_worse]
        worst_at[is_worse] = simulator.position
    span = float(np.ptp(schedule.time[arrivals])) if arrivals else 0.0
    average = integral / span if span else harm
    harmful = np.flatnonzero(worst_at).tolist()

    def impacts(rows: Floats) -> list[Impact]:
        return [
            Impact.of(scenario.substrate, (risk,), rows[risk], worst_at.item(risk))
            for risk in harmful
        ]

    running = simulator.meter.item(NETWORK_TIME) / span if span else len(simulator.active)
    return Exposure(impacts(average), impacts(worst), running)


def _exceeds(harm: Floats, other: Floats) -> Flags:
    """Flag the rows that are larger in the first column in which the two differ."""
    first = (harm != other).argmax(axis=1)[:, None]
    return np.take_along_axis(harm > other, first, axis=1)[:, 0]


class _Threats(NamedTuple):
    risks: list[int]
    harm: Floats  # a row for each of them
    rises: dict[int, Ints]  # per risk that the pool does not cover: the load that its move adds


class _HarmTable:
    """The harm of every risk to the active networks of a simulator, kept up as they change."""

    def __init__(self, simulator: Simulator) -> None:
        self._simulator = simulator
        self._scenario = scenario = simulator.scenario
        risks = scenario.substrate.risks
        self._damages = [Damage(scenario, frozenset([risk])) for risk in range(risks.count)]
        self._risks_of = defaultdict(list)  # per resource: the risks that take it down
        for risk, damage in enumerate(self._damages):
            for resource in damage.down:
                self._risks_of[resource].append(risk)
        self._covered = set(risks.covered(simulator.algorithm.protects))
        self._networks: dict[int, _Threats] = {}
        self._harm = np.zeros((risks.count, HARMS))  # as if every move had room
        self._rises: dict[int, Ints] = {}  # the sums of those of all the networks

    def enter(self, network: Accepted) -> None:
        self._networks[network.number] = self._threats_to(network)
        self._add(self._networks[network.number], 1)

    def remove(self, number: int) -> bool:
        """Take a network out, and say whether it was there."""
        if threats := self._networks.pop(number, None):
            self._add(threats, -1)
        return threats is not None

    def harm(self) -> Floats:
        """Per risk: the numbers of an `Impact`, with the revenue in millionths."""
        ledger = self._simulator.ledger
        active = self._simulator.active.values()
        idle = ledger.substrate.sizes - ledger.working
        harm = self._harm.copy()
        for risk, rise in self._rises.items():
            if (rise > idle).any():
                displaced = restore(self._scenario, ledger, active, frozenset([risk]), {})
                harm[risk] = harm_of(active, {}, displaced)
        return harm

    def _add(self, threats: _Threats, sign: int) -> None:
        self._harm[threats.risks] += sign * threats.harm
        for risk, rise in threats.rises.items():
            total = self._rises.pop(risk, 0) + sign * rise
            if total.any():
                self._rises[risk] = total

    def _threats_to(self, network: Accepted) -> _Threats:
        substrate = self._scenario.substrate
        embedding = network.embedding
        used = set(embedding.working.tolist())
        for link in range(len(self._scenario.requests[network.number].ends)):
            used.update(substrate.resources_on(embedding.path(link, WORKING)))
        risks = sorted({risk for resource in used for risk in self._risks_of[resource]})
        harm = np.zeros((len(risks), HARMS))
        rises = {}
        for row, risk in enumerate(risks):
            if risk in self._covered:
                harm[row] = harm_to(network, Effect.MOVED)  # the guarantee says so
                continue
            now = status_of(network, self._damages[risk])
            harm[row] = harm_to(network, move_of(AT_HOME, now))
            if now.state != State.DOWN and embedding.pooled:
                rises[risk] = shift(self._scenario, network, now).clip(min=0)
        return _Threats(risks, harm, rises)


def single_points(substrate: Substrate) -> list[int]:
    """The links, sites and groups whose failure cuts surviving sites off from each other."""
    graph = nx.empty_graph(substrate.size)
    graph.add_edges_from(substrate.ends.tolist())
    risks = substrate.risks
    bridges = (substrate.links_on(list(ends))[0] for ends in nx.bridges(graph))
    found = [risks.number(RiskKind.LINK, link) for link in bridges]
    found += [risks.number(RiskKind.SITE, site) for site in nx.articulation_points(graph)]
    parts = list(nx.connected_components(graph))
    for index, group in enumerate(substrate.groups):
        cut = list(map(tuple, substrate.ends[list(group.links)].tolist()))
        rest = nx.restricted_view(graph, group.sites, cut)
        surviving = sum(bool(part.difference(group.sites)) for part in parts)
        if nx.number_connected_components(rest) > surviving:
            found.append(risks.number(RiskKind.GROUP, index))
    return sorted(found)
