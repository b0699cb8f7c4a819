"""A network of the user's own, as something to sweep."""

from typing import Any

from dashboard.state import store
from dashboard.state.design import Design
from dashboard.state.runs import Run, Runs
from lcsvne.experiments.sweep import Sweep, sweep_on
from lcsvne.planning.buying import round_down
from lcsvne.workload.suiting import suited_workload, within_reach

_NO_FAILURES = {"mtbf": 0, "link_mtbf": 0, "site_mtbf": 0, "mttr": 0.1}


def sweepable(runs: Runs, run: Run) -> str:
    """Store the run's network with drawn requests alone, as a sweep has it, and return its name.

    Its failure rates go to the form instead. So a run of the sweep, opened in Live with the
    form's rates, is the very run that was measured.
    """
    design = runs.design(run)
    substrate = runs.scenario(run).substrate
    workload = design.workload if design.random else suited_workload(substrate)
    changes: dict[str, Any] = {"requests": [], "failures": [], "random": True}
    if design.substrate:
        changes["preset"] = None
    changes["workload"] = within_reach(workload, substrate, ()).but(**_NO_FAILURES)
    return store.put(design.model_copy(update=changes))


def failure_rates(design: Design) -> dict[str, float]:
    """The form's fields for a design's random failures, if it has any."""
    workload = design.workload
    return {name: getattr(workload, name) for name in _NO_FAILURES if workload.failing}


def suited_loads(design: Design) -> str:
    """About six loads, up to twice the network's own."""
    step = round_down(design.workload.load * 1000 / 2.5) / 1000 or 0.001
    return f"{step:g}-{step * round(2 * design.workload.load / step):g}:{step:g}"


def sweep_of(design: Design, workload: dict[str, Any], **options: Any) -> Sweep:
    chosen = design.workload.but(**workload)
    if not design.substrate:
        return sweep_on(str(design.preset), None, chosen, **options)
    fields = design.model_dump(mode="json", exclude_none=True)
    groups = {"groups": fields["groups"]} if design.groups else {}
    return sweep_on(design.title, fields["substrate"] | groups, chosen, **options)
