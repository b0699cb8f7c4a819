"""From the Live state and a changed design to the Live state of the new run."""

from bisect import bisect_left
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.live import LiveState
from dashboard.state.runs import Region, Run, Runs
from lcsvne.errors import InputError
from lcsvne.formats.risk_fields import risk_fields, risk_from
from lcsvne.formats.validation import check
from lcsvne.model.risks import RiskKind
from lcsvne.model.substrate import Substrate

_DESIGN = TypeAdapter(Design)


def revised(
    runs: Runs, live: LiveState, fields: dict[str, Any], renamed: Mapping[str, str] | None = None
) -> LiveState:
    """The moment and the user's failures keep their place, or else their time.

    `renamed` has the new ids of groups, by their old ones.
    """
    if not live.run.is_own and fields["title"] == runs.title(live.run):
        fields = fields | {"title": f"{fields['title'][:190]}, edited"}
    design = check(_DESIGN, fields)
    run = live.run.untouched.but(scenario=store.put(design))
    if design.random and not live.run.is_generated:
        run = run.but(load=design.workload.load)
    old, plain = runs.replay(live.run), runs.replay(run)
    times = np.delete(old.schedule.time, old.schedule.injected)
    common = min(len(times), len(plain.schedule))
    same = int(np.append(times[:common] == plain.schedule.time[:common], False).argmin())

    def moved(after: int) -> int:
        if after <= same:
            return after
        return max(same, int(np.searchsorted(plain.schedule.time, times[after - 1], "right")))

    before, substrate = old.scenario.substrate, plain.scenario.substrate
    regions, risks = _carried_over(live.run, before, substrate, renamed or {})
    passed = bisect_left(old.schedule.injected, live.position)
    injections, position = [], moved(live.position - passed)
    for number, (after, risk, fails) in enumerate(live.run.injections):
        if risk in risks:
            injections.append((moved(after), risks[risk], fails))
            position += number < passed
    run = run.but(injections=tuple(injections), regions=regions)
    return LiveState(run=run, rival=live.rival, position=position)


def _carried_over(
    run: Run, before: Substrate, after: Substrate, renamed: Mapping[str, str]
) -> tuple[tuple[Region, ...], dict[int, int]]:
    """The run's regions on the new substrate, and the new number of each injected risk.

    A risk that is no longer there is left out. A region that is `renamed` has become a group.
    """
    first_region = before.risks.count - len(run.regions)
    regions: list[Region] = []
    risks = {}
    for risk in sorted({risk for _, risk, _ in run.injections}):
        fields = risk_fields(before, risk)
        if fields.get("group") in renamed:
            fields["group"] = renamed[fields["group"]]
        elif risk >= first_region:
            risks[risk] = after.risks.count + len(regions)
            regions.append(_region_on(after, before, run.regions[risk - first_region]))
            continue
        with suppress(InputError):
            risks[risk] = risk_from(after, fields, "")
    return tuple(regions), risks


def _region_on(after: Substrate, before: Substrate, region: Region) -> Region:
    """The same region, with those of its sites and links that are still there."""

    def kept(kind: RiskKind, members: tuple[int, ...]) -> tuple[int, ...]:
        found = []
        for index in members:
            fields = risk_fields(before, before.risks.number(kind, index))
            with suppress(InputError):
                found.append(after.risks.split(risk_from(after, fields, ""))[1])
        return tuple(found)

    sites = kept(RiskKind.SITE, region.sites)
    return Region(sites=sites, links=kept(RiskKind.LINK, region.links), disc=region.disc)
