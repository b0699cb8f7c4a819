"""The actions that fail something, or repair it."""

from typing import Annotated

from pydantic import BeforeValidator

from dashboard.live.context import CHOICE, LiveContext
from dashboard.live.scene import scenes_of
from dashboard.maps.screen import Disc, region_under
from dashboard.state.live import LiveState, Nothing, as_supposed, inject
from dashboard.state.revision import revised
from dashboard.state.runs import Index, Run, can_fail
from dashboard.ui.actions import Actions
from lcsvne.drawing.atlas import atlas_of
from lcsvne.formats.scenario_writer import all_group_fields, substrate_fields
from lcsvne.model.risks import RiskKind
from lcsvne.registry.built_in import GROUP_PLANNER
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation import terms
from lcsvne.simulation.effects import MOVES
from lcsvne.simulation.replay import Replay

_Pair = Annotated[tuple[Index, Index], BeforeValidator(lambda text: str(text).split())]

ACTIONS = Actions[LiveContext, LiveState]()
_failure = ACTIONS.declare(pauses=True, aim="subject", animates=True)


@_failure
def fail(live: LiveContext, risk: Index | None) -> LiveState:
    """Fail `risk`; by default the selected facility or link."""
    return _outage(live, _selected(live.state) if risk is None else risk, fails=True)


@_failure
def fail_site(live: LiveContext) -> LiveState:
    substrate, site = live.replay.scenario.substrate, _selected(live.state)
    if site is None or not substrate.is_facility(site):
        raise Nothing("Select a site first: click one, or press ].")
    return fail(live, substrate.risks.number(RiskKind.SITE, site))


@_failure
def fail_under(live: LiveContext, chosen: _Pair) -> LiveState:
    """Fail a risk, and show that on the network with the given number."""
    risk, number = chosen
    live.state = live.state.but(request=number)
    return fail(live, risk)


@_failure
def flood(live: LiveContext, disc: Disc) -> LiveState:
    """Fail all that a disc on the map reaches."""
    substrate, run = live.replay.scenario.substrate, live.state.run
    region = region_under(disc, substrate, atlas_of(substrate), live.screen)
    if not region.sites and not region.links:
        raise Nothing("That region has no site or link in it. Try again, and drag further.")
    live.state = live.state.but(run=run.but(regions=(*run.regions, region)))
    return fail(live, substrate.risks.count)


@ACTIONS.declare(**CHOICE)
def repair(live: LiveContext, risk: Index | None) -> LiveState:
    """Repair `risk`; by default what has taken the selected thing down, or the only failure."""
    if risk is None:
        failed, selected = live.replay.moment(live.state.position).failed, _selected(live.state)
        risks = live.replay.scenario.substrate.risks
        risk = min((cause for cause in failed if selected in risks.down([cause])), default=selected)
        if risk is None and len(failed) == 1:
            (risk,) = failed
    return _outage(live, risk, fails=False)


@ACTIONS.declare()
def keep(live: LiveContext) -> LiveState:
    """Let the failures that Plan has supposed happen."""
    return as_supposed(live.runs, live.state)


@ACTIONS.declare(**CHOICE)
def plan_for_flood(live: LiveContext, risk: Index) -> LiveState:
    """Make a region one of the scenario's groups, under an algorithm that plans for it."""
    state, substrate = live.state, live.replay.scenario.substrate
    if not can_fail(substrate, risk) or substrate.risks.group(risk).foreseen:
        raise Nothing("Fail a region first.")
    groups = all_group_fields(substrate)
    chosen = groups[substrate.risks.split(risk)[1]]
    del chosen["foreseen"]
    kept = groups[: len(groups) - len(state.run.regions)]
    design = live.runs.design(state.run)
    fields = design.model_dump() | {
        "substrate": substrate_fields(substrate),  # another seed must not draw other links
        "workload": design.workload.but(regions=0),
        "groups": kept if chosen in kept else [*kept, chosen],
    }
    if not any(RiskKind.GROUP in find_algorithm(run.algorithm).protects for run in state.sides):
        state = state.but(rival=GROUP_PLANNER)
    live.change = f"plan for {chosen['id']}"
    return revised(live.runs, state, fields, groups={chosen["id"]: chosen["id"]})


@ACTIONS.declare()
def remove(live: LiveContext, index: Index) -> LiveState:
    """Take an injection out of the run. A failure takes its repair along."""
    state, replay = live.state, live.replay
    injections, slots = state.run.injections, replay.schedule.injected
    if index >= len(injections):
        raise Nothing("That is no longer there.")
    _, risk, fails = injections[index]
    gone = {index}
    sequel = next((n for n in range(index + 1, len(slots)) if injections[n][1] == risk), None)
    if fails and sequel is not None and not injections[sequel][2]:
        gone.add(sequel)
    kept = tuple(injection for n, injection in enumerate(injections) if n not in gone)
    position = state.position - sum(slots[n] < state.position for n in gone)
    run = _without_idle_region(state.run.but(injections=kept), replay, risk)
    return state.at(position).but(run=run, resource=None)


def _without_idle_region(run: Run, replay: Replay, risk: int) -> Run:
    """Drop the region that is `risk`, if it is one and no injection names it any more."""
    place = risk - (replay.scenario.substrate.risks.count - len(run.regions))
    if place < 0 or any(other == risk for _, other, _ in run.injections):
        return run
    injections = tuple(
        (after, other - (other > risk), fails) for after, other, fails in run.injections
    )
    return run.but(injections=injections, regions=run.regions[:place] + run.regions[place + 1 :])


def _selected(state: LiveState) -> int | None:
    return state.supposed[0] if state.supposed else state.resource


def _outage(live: LiveContext, risk: int | None, fails: bool) -> LiveState:
    """Inject the failure or repair, and leave its facility or link selected.

    The network on screen stays there only if this moves it. Otherwise the worst hit comes first.
    """
    substrate = live.replay.scenario.substrate
    if risk is None or not can_fail(substrate, risk):
        raise Nothing("Select a data centre or a link first: click one, or press ].")
    state = inject(live.state, live.replay, risk, fails)
    if state is live.state:
        condition = "has failed already" if fails else "has not failed"
        raise Nothing(f"The {terms.thing(substrate, risk)} {condition}.")
    accounts = (scene.account.items() for scene in scenes_of(live.runs, state))
    moved = {number for account in accounts for number, effect in account if effect in MOVES}
    if state.request not in moved:
        state = state.but(request=None)
    is_group = substrate.risks.kind(risk) == RiskKind.GROUP
    return state.but(resource=None if is_group else min(substrate.risks.members(risk)))
