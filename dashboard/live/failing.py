"""The actions that fail something, repair it, or take that back."""

from bisect import bisect_left

from dashboard.maps.disc import Disc, region_under
from dashboard.maps.screen import Screen
from dashboard.state.design import substrate_data
from dashboard.state.live import LiveState, Nothing, inject
from dashboard.state.revision import revised
from dashboard.state.runs import Run, Runs, can_fail
from lcsvne.drawing.atlas import atlas_of
from lcsvne.formats.scenario_writer import all_group_fields
from lcsvne.model.risks import RiskKind
from lcsvne.registry.built_in import GROUP_PLANNER
from lcsvne.registry.plugins import find_algorithm
from lcsvne.simulation.replay import Replay
from lcsvne.simulation.status import Damage

_SELECT = "Select a data centre or a link first: click one, or press ]."


def fail(state: LiveState, replay: Replay, risk: int | None) -> LiveState:
    """Fail `risk`; by default the selected facility or link."""
    return _outage(state, replay, _selected(state) if risk is None else risk, fails=True)


def fail_site(state: LiveState, replay: Replay, _: None) -> LiveState:
    """Fail the whole of the selected site."""
    substrate, site = replay.scenario.substrate, _selected(state)
    if site is None or not substrate.is_facility(site):
        raise Nothing("Select a site first: click one, or press ].")
    return fail(state, replay, substrate.risks.number(RiskKind.SITE, site))


def fail_under(state: LiveState, replay: Replay, chosen: tuple[int, int]) -> LiveState:
    """Fail a risk, and tell it by the network that was on screen."""
    risk, number = chosen
    return fail(state, replay, risk).but(request=number)


def repair(state: LiveState, replay: Replay, risk: int | None) -> LiveState:
    """Repair `risk`; by default what has taken the selected thing down, or the only failure."""
    if risk is None:
        failed, selected = replay.moment(state.position).failed, _selected(state)
        risks = replay.scenario.substrate.risks
        risk = min(
            (failure for failure in failed if selected in risks.down([failure])), default=selected
        )
        if risk is None and len(failed) == 1:
            (risk,) = failed
    return _outage(state, replay, risk, fails=False)


def flood(runs: Runs, state: LiveState, disc: Disc, screen: Screen) -> LiveState:
    """Fail all that a disc on the map reaches."""
    substrate = runs.replay(state.run).scenario.substrate
    region = region_under(disc, substrate, atlas_of(substrate), screen)
    if not region.sites and not region.links:
        raise Nothing("That region has no site or link in it. Press Flood, and drag further.")
    run = state.run.but(regions=(*state.run.regions, region))
    return fail(state.but(run=run), runs.replay(run), substrate.risks.count)


def plan_for_flood(runs: Runs, state: LiveState, risk: int) -> LiveState:
    """Make a region one of the scenario's groups, under an algorithm that plans for it."""
    substrate = runs.replay(state.run).scenario.substrate
    if not can_fail(substrate, risk) or substrate.risks.group(risk).foreseen:
        raise Nothing("Flood a region first.")
    groups = all_group_fields(substrate)
    chosen = groups[substrate.risks.split(risk)[1]]
    del chosen["foreseen"]
    kept = groups[: len(groups) - len(state.run.regions)]
    design = runs.design(state.run)
    fields = design.model_dump() | {
        "substrate": substrate_data(substrate),  # another seed must not draw other links
        "workload": design.workload.but(regions=0),
        "groups": kept if chosen in kept else [*kept, chosen],
    }
    names = filter(None, (state.run.algorithm, state.rival))
    if not any(RiskKind.GROUP in find_algorithm(name).protects for name in names):
        state = state.but(rival=GROUP_PLANNER)
    return revised(runs, state, fields, {chosen["id"]: chosen["id"]})


def take_back(state: LiveState, replay: Replay, index: int | None) -> LiveState:
    """Remove an injection, the latest by default. A failure takes its repair with it."""
    injections, slots = state.run.injections, replay.schedule.injected
    if index is None:
        index = max(bisect_left(slots, state.position) - 1, 0)
    if index >= len(injections):
        raise Nothing("There is no failure to take back.")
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


def _outage(state: LiveState, replay: Replay, risk: int | None, fails: bool) -> LiveState:
    """Inject the failure or repair, and leave its facility or link selected."""
    substrate = replay.scenario.substrate
    if risk is None or not can_fail(substrate, risk):
        raise Nothing(_SELECT)
    damage = Damage(replay.scenario, frozenset([risk]))
    chosen = (n for n in replay.moment(state.position).active if n.number == state.request)
    if not any(damage.hits(network.embedding) for network in chosen):
        state = state.but(request=None, pin=None)  # so the worst hit network is told first
    is_group = substrate.risks.kind(risk) == RiskKind.GROUP
    return inject(state, replay, risk, fails).but(resource=None if is_group else min(damage.down))
