"""A request and the substrate as it found it: all that one decision depends on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType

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
        resource, ids = self.view.substrate.link_resource(link), self.scenario.requests.ids
        shares = [
            (ids[network.number], working + backup * (not network.embedding.pooled))
            for network, working, backup in self.moment.holders(resource)
        ]
        shares.append(("the backup pool", self.view.pool.spare.item(resource)))
        return dict(sorted((share for share in shares if share[1]), key=lambda share: -share[1]))

    def what_if(
        self,
        demand: Mapping[int, int],
        bandwidth: Mapping[int, int],
        candidates: Mapping[int, Sequence[int]],
        free: Mapping[int, int],
        max_delay: Mapping[int, int] = MappingProxyType({}),
    ) -> "Situation":
        """A copy with another request, or other free resources. What is given capacity is up."""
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
        if max_delay:
            request = request._replace(max_delay=_changed(request.limits, max_delay))
        resources = _changed(view.free, free)
        view = SubstrateView.of(view.substrate, resources, view.down.difference(free), view.pool)
        return replace(self, request=request, view=view)

    def alone(self) -> Scenario:
        """A scenario of this request only, whose capacities are what was free."""
        view = self.view
        sizes = _changed(
            view.free, {lost: self.moment.substrate.sizes.item(lost) for lost in view.down}
        )
        substrate = view.substrate.with_sizes(sizes)
        failures = tuple(Failure(lost, 0.0, None) for lost in sorted(view.down))
        return Scenario(substrate, Requests.of([self.request]), failures, self.scenario.seed)

    def with_its_past(self, replay: Replay) -> Scenario:
        """The run up to this request: a pool, unlike what is free, cannot be written down."""
        past = [self.scenario.requests[number] for number in range(self.moment.arrivals)]
        return replace(replay.as_scenario(), requests=Requests.of([*past, self.request]))


def _changed(values: Ints, changes: Mapping[int, int]) -> Ints:
    values = values.copy()
    values[list(changes)] = list(changes.values())
    return frozen(values)
