"""The Compare view's form and state, and the sweep that the form describes."""

import operator
from functools import lru_cache
from typing import Annotated, Any, Literal

from pydantic import Field

from dashboard.state import limits, store
from dashboard.state.design import Design
from dashboard.state.limits import MAX_FAILURES, MAX_REQUESTS, at_most
from lcsvne.errors import InputError
from lcsvne.experiments.sweep import PAPER_LOADS, Sweep, plan_sweep, sweep_on
from lcsvne.formats.validation import Frozen, shown
from lcsvne.planning.buying import round_down
from lcsvne.registry.built_in import PAPERS_SIX
from lcsvne.registry.plugins import algorithms, find_algorithm
from lcsvne.workload.catalogue import generate
from lcsvne.workload.failures import expected_failures
from lcsvne.workload.presets import PAPER, PRESETS

MAX_RUNS, MAX_TOTAL_REQUESTS, MAX_SOLVED_REQUESTS = 2000, 5_000_000, 200
MAX_WORK = 250_000_000  # requests × sites
Tab = Literal["figures", "failures", "costs", "causes", "claims"]
_ZeroForNone = Annotated[float, Field(allow_inf_nan=False, exclude_if=lambda value: not value)]
_OF_THE_WORKLOAD = ("requests", "delay_stretch", "mtbf", "link_mtbf", "site_mtbf", "mttr")
# Each network keeps its own of these.
_OF_THE_NETWORK = ("loads", "delay_stretch", "mtbf", "link_mtbf", "site_mtbf", "mttr")
_MOST_REMEMBERED = 20


class SweepForm(Frozen):
    """The sweep's form, as the user filled it in. The defaults are the paper's evaluation."""

    scenario: str = PAPER
    algorithms: tuple[str, ...] = PAPERS_SIX
    loads: str = Field(PAPER_LOADS, max_length=500)
    seeds: int = 5
    requests: int = Field(2000, le=MAX_REQUESTS)  # so that the Live view can open each run
    warm_up: float = Field(3, allow_inf_nan=False)
    delay_stretch: _ZeroForNone = 0
    mtbf: _ZeroForNone = 0
    link_mtbf: _ZeroForNone = 0
    site_mtbf: _ZeroForNone = 0
    mttr: float = Field(0.1, allow_inf_nan=False, exclude_if=lambda value: value == 0.1)

    @property
    def has_failures(self) -> bool:
        return bool(self.mtbf or self.link_mtbf or self.site_mtbf)


class CompareState(Frozen):
    version: Literal[1, 2] = 1  # `earlier` needs 2
    form: SweepForm = SweepForm()
    earlier: tuple[SweepForm, ...] = Field((), exclude_if=operator.not_)  # of other networks
    status: Literal["new", "running", "stopped", "done"] = "new"
    tab: Tab = "figures"

    def form_for(self, scenario: str) -> SweepForm:
        """The form as it was last filled in for a network, or else the usual one for it."""
        for form in (self.form, *self.earlier):
            if form.scenario == scenario:
                return form
        if store.NAME.fullmatch(scenario):
            return SweepForm(scenario=scenario, loads=_suited_loads(store.get(scenario)))
        return SweepForm(scenario=scenario)

    def completed(self, form: SweepForm) -> SweepForm:
        """After a switch of network, replace what `form` still shows of other networks."""
        if form.scenario == self.form.scenario:
            return form
        its_own = self.form_for(form.scenario)
        stale = {
            name: getattr(its_own, name)
            for name in _OF_THE_NETWORK
            for other in (self.form, *self.earlier)
            if getattr(form, name) == getattr(other, name)
        }
        return form.but(**stale)

    def showing(self, form: SweepForm, **changes: Any) -> "CompareState":
        """Put `form` on screen, and remember the one that it replaces."""
        earlier = [each for each in (self.form, *self.earlier) if each.scenario != form.scenario]
        if earlier:
            changes |= {"version": 2, "earlier": tuple(earlier[:_MOST_REMEMBERED])}
        return self.but(form=form, **changes)


def planned(form: SweepForm) -> Sweep:
    return _planned(form, tuple(each.fingerprint for each in algorithms().values()))


@lru_cache(maxsize=32)
def _planned(form: SweepForm, plugins: tuple[str, ...]) -> Sweep:
    """`plugins` is only a part of the cache's key, since a sweep holds their code."""
    workload = {name: getattr(form, name) for name in _OF_THE_WORKLOAD}
    options = form.model_dump(exclude={"scenario", *workload})
    if store.NAME.fullmatch(form.scenario):
        design = store.get(form.scenario)
        sweep = _sweep_of(design, workload, **options)
        limits.check_workload(sweep.workload)
        sample = design.scenario(requests=1)
    elif form.scenario in PRESETS:
        sweep = plan_sweep(form.scenario, workload, **options)
        sample = generate(form.scenario, requests=1)
    else:
        raise InputError(f"scenario: {shown(form.scenario)} is not one of {', '.join(PRESETS)}")
    substrate = sample.substrate
    longest = form.requests / sweep.loads[0] * sweep.workload.mean_lifetime
    at_most(expected_failures(substrate, sweep.workload, longest), MAX_FAILURES, "failures a run")
    runs = len(sweep.algorithms) * len(sweep.loads) * sweep.seeds
    if runs > MAX_RUNS or runs * form.requests > MAX_TOTAL_REQUESTS:
        raise InputError(
            f"loads, seeds and requests: {runs:,} runs of {form.requests:,} are too many. "
            f"The dashboard takes {MAX_RUNS:,} runs and {MAX_TOTAL_REQUESTS:,} requests in all; "
            "lcsvne sweep has no such limit."
        )
    at_most(runs * form.requests * substrate.size, MAX_WORK, "requests times sites in a sweep")
    requests_each = len(sweep.loads) * sweep.seeds * form.requests
    for name in sweep.algorithms:
        limits.check_pool(find_algorithm(name), sample)
        if find_algorithm(name).limit and requests_each > MAX_SOLVED_REQUESTS:
            raise InputError(
                f"algorithms: {name} takes seconds per request, so here it gets "
                f"{MAX_SOLVED_REQUESTS} requests in all; lcsvne sweep has no such limit."
            )
    return sweep


def _suited_loads(design: Design) -> str:
    """About six loads, up to twice the network's own."""
    step = round_down(design.workload.load * 1000 / 2.5) / 1000 or 0.001
    return f"{step:g}-{step * round(2 * design.workload.load / step):g}:{step:g}"


def _sweep_of(design: Design, workload: dict[str, Any], **options: Any) -> Sweep:
    chosen = design.workload.but(**workload)
    if not design.substrate:
        return sweep_on(str(design.preset), None, chosen, **options)
    fields = design.model_dump(mode="json", exclude_none=True)
    groups = {"groups": fields["groups"]} if design.groups else {}
    return sweep_on(design.title, fields["substrate"] | groups, chosen, **options)
