"""A scenario of the user's own: a substrate, the requests given on it, and those to be drawn."""

import operator
from typing import Any, Literal

import numpy as np
from pydantic import Field, NonNegativeInt

from dashboard.state import limits
from lcsvne.errors import InputError
from lcsvne.formats.scenario_reader import scenario_of, substrate_from
from lcsvne.formats.scenario_schema import (
    FailureData,
    GroupData,
    RequestData,
    SubstrateData,
    fields_of_version_3,
)
from lcsvne.formats.scenario_writer import (
    all_group_fields,
    failure_fields,
    request_fields,
    substrate_fields,
)
from lcsvne.formats.validation import Frozen, Seed, Unit, shown
from lcsvne.model.numbers import instants
from lcsvne.model.request import Requests
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.workload.failures import draw_failures, expected_failures, with_regions
from lcsvne.workload.parameters import Workload
from lcsvne.workload.presets import PAPER, PRESETS
from lcsvne.workload.requests import draw_requests, hosts

OF_THE_RUN = ("load", "seed", "requests")  # the Live view changes these without a new design


class Drawn(Frozen):
    """How many of a given substrate's amounts were first drawn at random."""

    capacities: NonNegativeInt
    bandwidths: NonNegativeInt
    edited: bool = False  # whether some amounts have been changed since


class Design(Frozen):
    """A user's scenario in editable form. It is stored in the cache, tabs, links and replays."""

    version: Literal[1, 2, 3] = 1  # as in a scenario file; `drawn` needs 2
    title: str = Field(min_length=1, max_length=200)
    preset: str | None = None  # the substrate is drawn with the seed, unless it is given
    substrate: SubstrateData | None = None
    drawn: Drawn | None = Field(None, exclude_if=operator.not_)
    unit: Unit | None = Field(None, exclude_if=operator.not_)  # of bandwidths, if a file said
    random: bool = False  # whether requests are drawn too
    workload: Workload = Workload()
    requests: list[RequestData] = Field([])
    groups: list[GroupData] = Field([], exclude_if=operator.not_)
    failures: list[FailureData] = Field([])
    seed: Seed = 0  # in force while no requests are drawn

    @classmethod
    def of(cls, scenario: Scenario, title: str) -> "Design":
        limits.check_scenario(scenario)
        substrate = scenario.substrate
        fields = {
            "title": title[:200],
            "substrate": substrate_fields(substrate),
            "workload": Workload(nodes=(2, 3), load=5),
            "requests": [request_fields(substrate, request) for request in scenario.requests],
            "groups": all_group_fields(substrate),
            "failures": list(failure_fields(scenario)),
            "seed": scenario.seed,
        }
        return cls.model_validate(fields)

    def stored(self) -> str:
        """Its text, in the earliest version that can hold it."""
        only_facilities = all(failure.get("facility") for failure in self.failures)
        fits = only_facilities and not (self.groups or self.drawn) and self.workload.fits_version_1
        is_ordered = any(failure.keys() & {"order", "repair_order"} for failure in self.failures)
        version = 3 if is_ordered or self._needs_version_3 else 1 if fits else 2
        return self.but(version=version).model_dump_json()

    @property
    def _needs_version_3(self) -> bool:
        is_timeless = any(each.get("arrival") is None for each in self.requests)
        has_fields = fields_of_version_3(dict(self)) or self.unit
        return bool(self.workload.delay_stretch or has_fields or is_timeless or self.customers)

    @property
    def customers(self) -> list[RequestData]:
        return [request for request in self.requests if request.get("lifetime") is None]

    def fixed(self, substrate: Substrate, edited: bool = False) -> dict[str, Any]:
        """Its fields, with `substrate` in place of what it would draw.

        `edited` says that some amounts are no longer the ones that were drawn.
        """
        fields = self.model_dump()
        fields |= {"substrate": substrate_fields(substrate), "groups": all_group_fields(substrate)}
        fields["workload"]["regions"] = 0
        if not self.substrate:
            fields["drawn"] = {"capacities": substrate.size, "bandwidths": len(substrate.ends)}
        if edited and "drawn" in fields:
            fields["drawn"]["edited"] = True
        return fields

    def scenario(self, **of_the_run: Any) -> Scenario:
        workload = self.workload.but(**of_the_run if self.random else {"seed": self.seed})
        substrate = self._substrate(workload)
        given = scenario_of(
            substrate=substrate_fields(substrate),
            requests=self.requests,
            groups=self.groups,
            failures=self.failures,
        )
        substrate = with_regions(given.substrate, workload)
        requests = given.requests
        until = (requests.arrival + np.where(requests.stay, 0, requests.lifetime)).max(initial=0)
        if self.random:
            drawn = _drawn(substrate, workload, self.preset == PAPER)
            requests, until = _merged(drawn, requests), drawn.arrival[-1]
        failing = expected_failures(substrate, workload, until)
        limits.at_most(failing, limits.MAX_FAILURES, "failures")
        failures = given.failures + draw_failures(substrate, workload, until)
        scenario = Scenario(substrate, requests, failures, workload.seed)
        limits.check_scenario(scenario)
        return scenario

    def _substrate(self, workload: Workload) -> Substrate:
        if self.substrate:
            limits.check_substrate(len(self.substrate["nodes"]), len(self.substrate["links"]))
            return substrate_from(self.substrate)
        from lcsvne.workload.catalogue import preset_substrate  # it loads the readers

        if self.preset not in PRESETS:
            raise InputError(f"preset: {shown(self.preset)} is not one of {', '.join(PRESETS)}")
        limits.check_substrate(workload.sites, workload.links)
        return preset_substrate(self.preset, workload)


def _drawn(substrate: Substrate, workload: Workload, in_square: bool) -> Requests:
    """Generate the random part, with no more candidates than there are facilities."""
    if not (facilities := len(hosts(substrate, workload.one_component))):
        raise InputError("random requests need a facility, which is a site with a capacity")
    workload = workload.but(
        mean_candidates=min(workload.mean_candidates, facilities),
        min_candidates=min(workload.min_candidates, facilities),
    )
    limits.check_workload(workload)
    return draw_requests(substrate, workload, in_square)


def _merged(drawn: Requests, given: Requests) -> Requests:
    """Merge drawn and given requests by arrival. At equal times the given ones come last."""
    if not len(given):
        return drawn
    taken, together = {*drawn.ids, *given.ids}, list(drawn)
    clashing = set(drawn.ids).intersection(given.ids)
    for request in given:
        name = request.id
        while request.id in clashing and name in taken:
            name += "′"
        together.append(request._replace(id=name))
    order = np.argsort(instants([request.arrival for request in together]), kind="stable")
    return Requests.of([together[number] for number in order.tolist()])
