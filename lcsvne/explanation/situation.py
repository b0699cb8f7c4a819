"""A request and the substrate as it found it: all that one decision depends on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lcsvne.model.numbers import Ints, frozen, indices
from lcsvne.model.request import Request, Requests
from lcsvne.model.scenario import Failure, Scenario
from lcsvne.model.substrate import SubstrateView
from lcsvne.simulation.replay import Moment, Replay


@dataclass(frozen=True, eq=False)
class Situation:
    request: Request
    view: SubstrateView
    scenario: Scenario
    moment: Moment

    @classmethod
    def before(cls, replay: Replay, number: int) -> "Situation":
        moment = replay.before_arrival(number)
        return cls(replay.scenario.requests[number], moment.view, replay.scenario, moment)

    def holders(self, link: int) -> dict[str, int]:
        """The active networks with bandwidth on a substrate link, the largest share first."""
        holders = self.moment.holders(self.view.substrate.size + link)
        shares = [(self.scenario.requests.ids[n.number], a + b) for n, a, b in holders]
        return dict(sorted(shares, key=lambda share: -share[1]))

    def what_if(
        self,
        demand: Mapping[int, int],
        bandwidth: Mapping[int, int],
        candidates: Mapping[int, Sequence[int]],
        free: Mapping[int, int],
    ) -> "Situation":
        """With other demands, candidates or free resources. A facility given capacity is up."""
        request, view = self.request, self.view
        sets = [
            sorted(set(candidates.get(n, request.candidates(n)))) for n in range(len(request.nodes))
        ]
        request = request._replace(
            demand=_changed(request.demand, demand),
            bandwidth=_changed(request.bandwidth, bandwidth),
            first_candidate=indices(np.cumsum([0, *map(len, sets)])),
            candidate_pool=indices([site for sites in sets for site in sites]),
        )
        resources = _changed(view.free, free)
        view = SubstrateView.of(view.substrate, resources, view.failed.difference(free))
        return replace(self, request=request, view=view)

    def alone(self) -> Scenario:
        """A scenario of this request only, whose capacities are what was free."""
        request, view = self.request, self.view
        capacity = _changed(view.capacity, {s: view.substrate.capacity[s] for s in view.failed})
        requests = Requests(
            ids=[request.id],
            arrival=frozen(np.array([request.arrival])),
            lifetime=frozen(np.array([request.lifetime])),
            node_names=[request.nodes],
            first_node=indices([0, len(request.nodes)]),
            demand=request.demand,
            first_candidate=request.first_candidate,
            candidate_pool=request.candidate_pool,
            first_link=indices([0, len(request.ends)]),
            ends=request.ends,
            bandwidth=request.bandwidth,
        )
        substrate = replace(view.substrate, capacity=capacity, bandwidth=view.bandwidth)
        failures = tuple(Failure(site, 0.0, None) for site in sorted(view.failed))
        return Scenario(substrate, requests, failures, self.scenario.seed)


def _changed(values: Ints, changes: Mapping[int, int]) -> Ints:
    values = values.copy()
    values[list(changes)] = list(changes.values())
    return frozen(values)
