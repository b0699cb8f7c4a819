"""A change to the run in a few words, as they stand after "Undo" and "Redo"."""

from dashboard.state.live import LiveState
from dashboard.state.runs import Runs
from lcsvne.model.risks import RiskKind
from lcsvne.simulation import terms
from lcsvne.wording import figure


def describe_change(runs: Runs, before: LiveState, after: LiveState) -> str:
    """What leads from one state to the other; nothing if both show the same runs."""
    old, new = before.run, after.run
    if new.scenario != old.scenario:
        return "switch the network"
    if new.algorithm != old.algorithm:
        return f"switch to {new.algorithm}"
    for name in ("load", "seed", "requests"):
        if getattr(new, name) != getattr(old, name):
            return f"set the {name} to {figure(getattr(new, name))}"
    if after.rival != before.rival:
        return f"compare with {after.rival}" if after.rival else "end side by side"
    if len(new.injections) > len(old.injections):
        return _latest_outage(runs, after)
    return "remove a failure or repair" if new != old else ""


def _latest_outage(runs: Runs, state: LiveState) -> str:
    replay = runs.replay(state.run)
    _, risk, fails = replay.injections[replay.injections_by(state.position) - 1]
    substrate = replay.scenario.substrate
    name = terms.brief(substrate, risk)
    if not fails:
        return f"repair {name}"
    if terms.is_flood(substrate, risk):
        return name
    return f"{'cut' if substrate.risks.kind(risk) == RiskKind.LINK else 'fail'} {name}"
