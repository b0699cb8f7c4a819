"""From the Live state and a changed design to the Live state of the new run.

Events are matched by what they are, and not by position, so those at one time keep their order.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.live import LiveState
from dashboard.state.runs import Region, Runs
from lcsvne.drawing.projection import Projection
from lcsvne.errors import InputError
from lcsvne.formats.risk_fields import group_fields, risk_fields, risk_from
from lcsvne.formats.validation import check
from lcsvne.model.geometry import completed_positions, under_disc
from lcsvne.model.risks import Group, RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.simulation.schedule import Kind, scenario_events

_ORDERS = {Kind.FAILURE.value: "order", Kind.REPAIR.value: "repair_order"}
_TIME = attrgetter("time")


@dataclass
class _RiskMapping:
    """Where risks and regions are after an edit. They are matched by their ids."""

    before: Substrate
    after: Substrate
    groups: Mapping[str, str]
    sites: Mapping[str, str]

    def risk(self, risk: int) -> int | None:
        """The new number of `risk`, if it is still there."""
        [(kind, name)] = risk_fields(self.before, risk).items()
        renamed = self.groups if kind == RiskKind.GROUP else self.sites
        ends = [renamed.get(end, end) for end in (name if kind == RiskKind.LINK else [name])]
        with suppress(InputError):
            return risk_from(self.after, {kind: ends if kind == RiskKind.LINK else ends[0]}, "")
        return None

    def region(self, region: Group) -> Group:
        """A region of the old substrate, on the new one."""
        sites = self._kept(RiskKind.SITE, region.sites)
        links = self._kept(RiskKind.LINK, region.links)
        return self.refitted(region._replace(sites=sites, links=links))

    def refitted(self, group: Group) -> Group:
        """A group of the new substrate, with each site that has moved in or out of its disc.

        So are that site's links.
        """
        if not group.disc or not self._moved:
            return group
        projection = Projection.fitting(self.before)
        points = projection.forward(completed_positions(self.after))
        middle, rim = projection.forward(np.array(group.disc))
        sites, links = under_disc(points, self.after.ends, middle, float(np.hypot(*(rim - middle))))
        stretched = {n for n, ends in enumerate(self.after.ends.tolist()) if self._moved & {*ends}}
        return group._replace(
            sites=tuple(sorted({*group.sites} - self._moved | {*sites} & self._moved)),
            links=tuple(sorted({*group.links} - stretched | {*links} & stretched)),
        )

    @cached_property
    def _moved(self) -> set[int]:
        """The sites of the new substrate that are new, or have another position."""
        old, new = completed_positions(self.before), completed_positions(self.after)
        ids = (self.sites.get(name, name) for name in self.before.ids)
        places = dict(zip(ids, old.tolist(), strict=True))
        return {n for n, name in enumerate(self.after.ids) if places.get(name) != new[n].tolist()}

    def _kept(self, kind: RiskKind, members: tuple[int, ...]) -> tuple[int, ...]:
        risks = (self.risk(self.before.risks.number(kind, index)) for index in members)
        return tuple(self.after.risks.split(risk)[1] for risk in risks if risk is not None)


class _Identity(NamedTuple):
    """What an event is, wherever it stands in a schedule."""

    time: float
    kind: int
    subject: str | int | None  # a request's id, or a risk of the new substrate
    repeat: int  # how many events before it are alike in all the rest


def revised(
    runs: Runs,
    live: LiveState,
    fields: dict[str, Any],
    groups: Mapping[str, str] | None = None,
    sites: Mapping[str, str] | None = None,
) -> LiveState:
    """Run the design with these `fields`, and keep the moment and the user's failures.

    `groups` and `sites` have the new ids of those that were renamed, by their old ones.
    """
    if not live.run.is_own and fields["title"] == runs.title(live.run):
        fields = fields | {"title": f"{fields['title'][:190]}, edited"}
    design = check(Design, fields)
    run = live.run.untouched.but(scenario=store.put(design))
    if design.random and not live.run.is_generated:
        run = run.but(load=design.workload.load)
    old, new = runs.replay(live.run), runs.scenario(run)
    substrate = old.scenario.substrate
    mapping = _RiskMapping(substrate, new.substrate, groups or {}, sites or {})
    old_events = _identities(old.scenario, mapping.risk)
    run = run.but(scenario=store.put(_kept_in_step(design, new, old_events, mapping)))
    new_events = _identities(runs.scenario(run))

    first_region = substrate.risks.count - len(live.run.regions)
    risks: dict[int, int | None] = {}
    regions: list[Region] = []
    for risk in sorted({injection.risk for injection in old.injections}):
        if risk < first_region or substrate.risk_label(risk) in mapping.groups:
            risks[risk] = mapping.risk(risk)
        else:
            risks[risk] = new.substrate.risks.count + len(regions)
            regions.append(Region.of(mapping.region(substrate.risks.group(risk))))

    passed = old.injections_by(live.position)
    position = _place(live.position - passed, old_events, new_events, is_ahead=False)
    injections = []
    for number, (after, risk, fails) in enumerate(old.injections):
        if risks[risk] is not None:
            place = _place(after, old_events, new_events, is_ahead=number >= passed)
            injections.append((place, risks[risk], fails))
            position += number < passed
    run = run.but(injections=tuple(injections), regions=tuple(regions))
    return LiveState(run=run, rival=live.rival, position=position)


def _identities(scenario: Scenario, new_risk: Callable[[int], int | None] = int) -> list[_Identity]:
    seen: Counter[tuple[float, int, str | int | None]] = Counter()
    identities = []
    for kind, number, time in zip(
        *(row.tolist() for row in scenario_events(scenario)), strict=True
    ):
        is_outage = kind in _ORDERS
        subject = (
            new_risk(scenario.failures[number].risk) if is_outage else scenario.requests.ids[number]
        )
        identities.append(_Identity(time, kind, subject, seen[time, kind, subject]))
        seen[time, kind, subject] += 1
    return identities


def _place(after: int, old: list[_Identity], new: list[_Identity], is_ahead: bool) -> int:
    """How many of the `new` events come before the point that was `after` so many `old` ones.

    An event that was added at that very time comes first if the point `is_ahead` of the screen.
    """
    time = old[after - 1].time if after else 0.0
    slots = range(bisect_left(new, time, key=_TIME), bisect_right(new, time, key=_TIME))
    if is_ahead:
        later = set(old[after : bisect_right(old, time, key=_TIME)])
        return min((slot for slot in slots if new[slot] in later), default=slots.stop)
    earlier = set(old[bisect_left(old, time, key=_TIME) : after])
    return max((slot + 1 for slot in slots if new[slot] in earlier), default=slots.start)


def _kept_in_step(
    design: Design, new: Scenario, old_events: list[_Identity], mapping: _RiskMapping
) -> Design:
    """Count the orders of the design's failures anew, and fit its regions to the sites' places."""
    if not any(group.disc for group in new.substrate.groups) and not new.failures:
        return design
    failures: list[Any] = [dict(failure) for failure in design.failures]
    if any(failure.is_ordered for failure in new.failures):
        numbers = dict(zip(_identities(new), scenario_events(new)[1].tolist(), strict=True))
        earlier: Counter[float] = Counter()  # per time: how many events are still there
        for event in filter(numbers.__contains__, old_events):
            field, number = _ORDERS.get(event.kind), numbers[event]
            if field and number < len(failures) and failures[number].get(field) is not None:
                failures[number][field] = earlier[event.time]
            earlier[event.time] += 1
    groups = [
        group_fields(new.substrate, mapping.refitted(group)) if group.disc else fields
        for fields, group in zip(design.groups, new.substrate.groups, strict=False)
    ]
    return check(Design, design.model_dump() | {"failures": failures, "groups": groups})
