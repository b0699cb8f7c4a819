"""Splits the requests into a training part, to choose upgrades on, and a held-out part."""

from dataclasses import dataclass, replace

import numpy as np

from lcsvne.model.numbers import MAX_AMOUNT, UNIT, Floats, Ints, frozen
from lcsvne.model.request import Request, Requests
from lcsvne.model.scenario import Scenario

_MOST_HELD_OUT = 3000  # more would take longer, and tell little more
_FEWEST_HELD_OUT = 200
_FEWEST_LIFETIMES = 4  # that each half must last, or the substrate is still filling up
_WARM_UP = 3  # mean lifetimes


@dataclass(frozen=True)
class Sample:
    """A scenario to run. The requests before number `first` are a warm-up, and do not count."""

    scenario: Scenario
    first: int = 0

    def upgraded(self, more: Ints) -> "Sample":
        return replace(self, scenario=upgraded(self.scenario, more))


@dataclass(frozen=True)
class Evidence:
    """A scenario without failures, whose later requests are held out to estimate a plan on."""

    scenario: Scenario
    training: int  # how many requests come before the held-out ones
    customers: tuple[Request, ...] = ()  # they are not in `scenario`, and come first in each sample

    @classmethod
    def of(cls, scenario: Scenario) -> "Evidence | None":
        """Split a scenario, or return None if it has too few requests for two useful parts."""
        stay = scenario.requests.stay
        numbers = np.flatnonzero(stay).tolist()
        customers = tuple(scenario.requests[number]._replace(arrival=0) for number in numbers)
        if customers:
            scenario = replace(scenario, requests=scenario.requests.take(np.flatnonzero(~stay)))
        requests = scenario.requests
        half = len(requests) // 2
        if half < _FEWEST_HELD_OUT or half < _FEWEST_LIFETIMES * offered_load(scenario):
            return None
        training = max(half, len(requests) - _MOST_HELD_OUT)
        return cls(replace(scenario, failures=()), training, customers)

    def training_sample(self, number: int, length: int) -> Sample:
        """Up to `length` training requests, shuffled over consecutive times of arrival.

        Each `number` gives another shuffle, so that the plan does not fit one order by chance.
        """
        load = offered_load(self.scenario)
        length = min(max(length, round(3 * _WARM_UP * load)), self.training)
        random = np.random.default_rng(number)
        start = int(random.integers(self.training - length + 1))
        times = self.scenario.requests.arrival[start : start + length]
        chosen = random.permutation(self.training)[:length]
        return self._sample(chosen, times, min(round(_WARM_UP * load), length // 2))

    def held_out(self) -> Sample:
        """The held-out requests in their own order, after a warm-up of earlier ones."""
        start = max(self.training - round(2 * _WARM_UP * offered_load(self.scenario)), 0)
        arrival = self.scenario.requests.arrival
        chosen = np.arange(start, len(arrival))
        return self._sample(chosen, arrival[start:], self.training - start)

    def _sample(self, chosen: Ints, times: Floats, warm_up: int) -> Sample:
        requests = replace(self.scenario.requests.take(chosen), arrival=frozen(times.copy()))
        if self.customers:
            requests = Requests.of([*self.customers, *requests])
        return Sample(replace(self.scenario, requests=requests), len(self.customers) + warm_up)


def offered_load(scenario: Scenario) -> float:
    """In Erlangs, to three digits: the rate of arrivals times their mean lifetime.

    Customers are no part of it.
    """
    requests = scenario.requests
    arrival, lifetime = requests.arrival[~requests.stay], requests.lifetime[~requests.stay]
    if not len(arrival):
        return 0.0
    span = float(np.ptp(arrival))
    held = float(lifetime.mean()) * (len(arrival) - 1)
    return float(f"{held / span if span else len(arrival):.3g}")


def upgraded(scenario: Scenario, more: Ints) -> Scenario:
    substrate = scenario.substrate
    sizes = np.minimum(substrate.sizes + more, MAX_AMOUNT * UNIT)
    return replace(scenario, substrate=substrate.with_sizes(sizes))
