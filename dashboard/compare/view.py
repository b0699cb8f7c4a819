"""The Compare view: starts and follows a sweep, and draws what there is of it."""

import operator
from functools import lru_cache
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from dashboard.compare import own, sweep_panels
from dashboard.compare.sweeps import SweepWatch
from dashboard.state import limits, store
from dashboard.state.limits import MAX_FAILURES, MAX_REQUESTS, at_most
from dashboard.state.runs import Run, Runs
from dashboard.ui.channel import Command, reply
from dashboard.ui.ids import Id
from dashboard.ui.markup import button, group
from lcsvne.errors import InputError
from lcsvne.experiments import claims, figures
from lcsvne.experiments.folder import REPORT, RESULTS
from lcsvne.experiments.report import report_html, results_csv
from lcsvne.experiments.sweep import PAPER_LOADS, Row, Sweep, plan_sweep
from lcsvne.formats.validation import check, shown
from lcsvne.registry.built_in import PAPERS_SIX
from lcsvne.registry.plugins import find_algorithm
from lcsvne.workload.catalogue import EXAMPLES, PAPER, PRESETS, generate
from lcsvne.workload.failures import expected_failures

MAX_RUNS, MAX_TOTAL_REQUESTS, MAX_SOLVED_REQUESTS = 2000, 5_000_000, 200
MAX_WORK = 250_000_000  # requests × sites
Tab = Literal["figures", "failures", "costs", "causes", "claims"]
_TABS = {
    "figures": "The four figures",
    "failures": "Under random failures",
    "costs": "Cost and delay",
    "causes": "Blocking by cause",
    "claims": "The paper's claims",
}
_DOWNLOADS = {RESULTS: results_csv, REPORT: report_html}
_HINT = "<br>Click to open seed %{customdata[0]} in the Live view"
_Mtbf = Annotated[float, Field(allow_inf_nan=False, exclude_if=lambda value: not value)]
_OF_THE_WORKLOAD = ("requests", "mtbf", "link_mtbf", "site_mtbf", "mttr")
_OF_THE_NETWORK = ("loads", "mtbf", "link_mtbf", "site_mtbf", "mttr")  # each network keeps its own
_MOST_REMEMBERED = 20


class SweepForm(BaseModel):
    """As the user filled it in. The defaults are the paper's evaluation."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    scenario: str = PAPER
    algorithms: tuple[str, ...] = PAPERS_SIX
    loads: str = Field(PAPER_LOADS, max_length=500)
    seeds: int = 5
    requests: int = Field(2000, le=MAX_REQUESTS)  # so that the Live view can open each run
    warm_up: float = Field(3, allow_inf_nan=False)
    mtbf: _Mtbf = 0
    link_mtbf: _Mtbf = 0
    site_mtbf: _Mtbf = 0
    mttr: float = Field(0.1, allow_inf_nan=False, exclude_if=lambda value: value == 0.1)

    @property
    def has_failures(self) -> bool:
        return bool(self.mtbf or self.link_mtbf or self.site_mtbf)


class CompareState(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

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
            return SweepForm(scenario=scenario, loads=own.suited_loads(store.get(scenario)))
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
        return form.model_copy(update=stale)

    def showing(self, form: SweepForm, **changes: Any) -> "CompareState":
        """With `form` on screen, and the one that it replaces remembered."""
        earlier = [each for each in (self.form, *self.earlier) if each.scenario != form.scenario]
        if earlier:
            changes |= {"version": 2, "earlier": tuple(earlier[:_MOST_REMEMBERED])}
        return self.model_copy(update={"form": form, **changes})


@lru_cache(maxsize=32)
def _planned(form: SweepForm) -> Sweep:
    workload = {name: getattr(form, name) for name in _OF_THE_WORKLOAD}
    options = form.model_dump(exclude={"scenario", *workload})
    if store.NAME.fullmatch(form.scenario):
        design = store.get(form.scenario)
        sweep = own.sweep_of(design, workload, **options)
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


def answer(runs: Runs, command: Command) -> dict[str, Any]:
    message = ""
    offered = None
    try:
        state = check(TypeAdapter(CompareState), command.state or {})
        _planned(state.form)
    except InputError as error:
        state, message = CompareState(), f"This tab's sweep could not be restored ({error})."
    try:
        if command.action == "enter":
            state, offered = _entered(runs, state, command)
        state = _apply(state, command)
    except (InputError, OSError) as error:
        message = str(error).replace("warm_up", "warm-up")
    watch = SweepWatch(_planned(state.form), command.tab)
    rows, queued = [] if state.status == "new" else watch.rows(), False
    if state.status != "new" and len(rows) == len(watch.sweep.jobs):
        state = state.model_copy(update={"status": "done"})
    elif state.status == "done":  # the server's cache has lost it
        state = state.model_copy(update={"status": "stopped"})
    elif state.status == "running":
        try:
            queued = not watch.keep_going()
        except (InputError, OSError) as error:
            state, message = state.model_copy(update={"status": "stopped"}), str(error)
    frame = {"progress": len(rows) / len(watch.sweep.jobs)}
    if command.action == "watch":  # from another view: nothing to draw
        return reply(command, state, message, **frame)
    download = None
    if command.action == "download" and command.value in list(_DOWNLOADS):
        download = {"name": command.value, "text": _DOWNLOADS[command.value](watch.sweep, rows)}
    return reply(
        command,
        state,
        message,
        download=download,
        networks=_own_networks(offered, state.form.scenario),
        **frame,
        **_frame(state, watch.sweep, rows, queued),
    )


def _entered(runs: Runs, state: CompareState, command: Command) -> tuple[CompareState, str | None]:
    """Offer Live's network, if it is the user's own, with its failure rates. Return its name."""
    run = check(TypeAdapter(Run | None), command.value)
    if not run or run.scenario in PRESETS or run.scenario in EXAMPLES:
        return state, None
    name = own.sweepable(runs, run)
    form = state.completed(state.form.model_copy(update={"scenario": name}))
    form = form.model_copy(update=own.failure_rates(runs.design(run)))
    if state.status == "new":
        return _previewed(state, form, command.tab), name
    return state.showing(form).showing(state.form), name  # remembered, and the sweep stays


def _own_networks(*names: str | None) -> dict[str, str]:
    return {name: store.heading(name)[0] for name in names if name and store.NAME.fullmatch(name)}


def _apply(state: CompareState, command: Command) -> CompareState:
    if command.action == "tab":
        return state.model_copy(update={"tab": check(TypeAdapter(Tab), command.value)})
    if command.action == "run":
        form = state.completed(check(TypeAdapter(SweepForm), command.value))
        SweepWatch(_planned(form), command.tab).begin()
        SweepWatch(_planned(state.form), command.tab).leave()
        tab = "failures" if form.has_failures and not state.form.has_failures else state.tab
        return state.showing(form, status="running", tab=tab)
    if command.action == "form" and state.status != "running":
        form = state.completed(check(TypeAdapter(SweepForm), command.value))
        return _previewed(state, form, command.tab)
    if command.action == "cancel" and state.status == "running":
        SweepWatch(_planned(state.form), command.tab).leave()
        return state.model_copy(update={"status": "stopped"})
    return state


def _previewed(state: CompareState, form: SweepForm, tab: str) -> CompareState:
    """Show the sweep that the form describes, with any of its runs that the server has."""
    status = "stopped" if SweepWatch(_planned(form), tab).rows() else "new"
    return state.showing(form, status=status)


def _frame(state: CompareState, sweep: Sweep, rows: list[Row], queued: bool) -> dict[str, Any]:
    charts, findings = {}, claims.verdicts(sweep, rows)
    if state.tab == "figures":
        charts = {
            n: figures.curves(sweep, rows, chart, _HINT) for n, chart in figures.CHARTS.items()
        }
    elif state.tab == "failures":
        charts = {
            f"failing_{name}": figures.curves(sweep, rows, chart, _HINT)
            for name, chart in figures.UNDER_FAILURES.items()
        }
    elif state.tab == "costs":
        wanted = figures.costs_in(rows) or dict(list(figures.COSTS.items())[:2])
        charts = {name: figures.curves(sweep, rows, chart, _HINT) for name, chart in wanted.items()}
    elif state.tab == "causes":
        charts = {"causes": figures.causes(sweep, rows)}
    tabs = (button(title, "tab", tab, pressed=tab == state.tab) for tab, title in _TABS.items())
    return {
        "charts": {f"sweep_{name}": chart for name, chart in charts.items()},
        "panels": {
            Id.SWEEP_HEADLINE: sweep_panels.summary(state.status, sweep, rows, findings, queued),
            Id.SWEEP_CONTROLS: sweep_panels.controls(state.status, sweep, rows),
            Id.SWEEP_TABS: group(*tabs),
            Id.TRADE_OFF: sweep_panels.trade_off(sweep, rows),
            Id.CLAIMS: sweep_panels.claims(sweep, findings),
        },
    }
