"""How each action of the Compare view changes its state, and the sweep in the background."""

import shutil
from dataclasses import dataclass
from typing import Any, Literal

from dashboard import IN_BROWSER
from dashboard.background.watch import Watch
from dashboard.compare import sweeper
from dashboard.compare.state import CompareState, SweepForm, Tab, planned
from dashboard.state import store
from dashboard.state.runs import Run, Runs
from dashboard.ui.actions import REFRESH, Actions
from lcsvne.experiments.folder import PLAN, read_rows
from lcsvne.experiments.sweep import Row, Sweep
from lcsvne.experiments.tables import reference
from lcsvne.formats.validation import Frozen
from lcsvne.workload.presets import EXAMPLES, PRESETS
from lcsvne.workload.suiting import suited_workload, within_reach

_NO_FAILURES = {"mtbf": 0, "link_mtbf": 0, "site_mtbf": 0, "mttr": 0.1}

ACTIONS: "Actions[CompareContext, None]" = Actions()
action = ACTIONS.declare()


class Download(Frozen):
    name: Literal["results.csv", "report.html", "for-paper.zip"]
    against: str | None = None  # the algorithm that differences are from


class SweepWatch(Watch):
    """Starts and follows a sweep.

    Sweeps that differ only in their number of seeds share a folder, and so their runs.
    """

    def __init__(self, sweep: Sweep, watcher: str) -> None:
        task = sweep.model_dump_json(exclude={"seeds"})
        super().__init__("sweep", sweeper.__name__, task, watcher)
        self.sweep = sweep

    def rows(self) -> list[Row]:
        return list(read_rows(self.folder, self.sweep).values())

    def begin(self) -> None:
        """Prepare the sweep's folder. A sweep that ended with failed runs starts afresh."""
        rows = self.rows()
        if len(rows) == len(self.sweep.jobs) and any("error" in row for row in rows):
            shutil.rmtree(self.folder, ignore_errors=True)
        super().begin()

    def keep_going(self) -> bool:
        self.write(PLAN, self.sweep.model_dump_json())
        return super().keep_going()


@dataclass
class CompareContext:
    runs: Runs
    state: CompareState
    watcher: str
    offered: str | None = None  # the name of Live's network, if it is the user's own
    wanted: Download | None = None

    def watch(self, form: SweepForm) -> SweepWatch:
        return SweepWatch(planned(form), self.watcher)

    def preview(self, form: SweepForm) -> None:
        """Show the sweep that the form describes, with any of its runs that the server has."""
        status = "stopped" if self.watch(form).rows() else "new"
        self.state = self.state.showing(form, status=status)

    @ACTIONS.declare(**REFRESH)
    @ACTIONS.declare("watch", **REFRESH)  # from another view
    def show(self) -> None:
        pass

    @ACTIONS.declare(repeat="latest", quiet=True)
    def enter(self, run: Run | None) -> None:
        """Offer Live's network, if it is the user's own, with its failure rates and stretch."""
        if IN_BROWSER:  # it has one sweep
            self.preview(SweepForm(**self.runs.sweep))
            return
        if not run or run.scenario in PRESETS or run.scenario in EXAMPLES:
            return
        state, self.offered = self.state, _sweepable(self.runs, run)
        form = state.completed(state.form.but(scenario=self.offered))
        if (workload := self.runs.design(run).workload).failing:
            form = form.but(**{name: getattr(workload, name) for name in _NO_FAILURES})
        if workload.delay_stretch:
            form = form.but(delay_stretch=workload.delay_stretch)
        if state.status == "new":
            self.preview(form)
        else:  # the form is remembered, and the sweep on screen stays
            self.state = state.showing(form).showing(state.form)

    @action
    def tab(self, name: Tab) -> None:
        self.state = self.state.but(tab=name)

    @ACTIONS.declare(repeat="latest")
    def form(self, typed: SweepForm) -> None:
        if self.state.status != "running":
            self.preview(self.state.completed(typed))

    @action
    def run(self, typed: SweepForm) -> None:
        state, form = self.state, self.state.completed(typed)
        self.watch(form).begin()
        self.watch(state.form).leave()
        tab = "failures" if form.has_failures and not state.form.has_failures else state.tab
        self.state = state.showing(form, status="running", tab=tab)

    @action
    def cancel(self) -> None:
        if self.state.status == "running":
            self.watch(self.state.form).leave()
            self.state = self.state.but(status="stopped")

    @ACTIONS.declare(slow=True)
    def download(self, wanted: Download) -> None:
        reference(planned(self.state.form), wanted.against)  # refuses one that is not in the sweep
        self.wanted = wanted


def _sweepable(runs: Runs, run: Run) -> str:
    """Store the run's network with drawn requests alone, as a sweep has it, and return its name.

    Its failure rates and its stretch go to the form instead. So a run of the sweep, opened in
    Live with the form's numbers, is the very run that was measured.
    """
    design = runs.design(run)
    substrate = runs.scenario(run).substrate
    workload = design.workload if design.random else suited_workload(substrate)
    changes: dict[str, Any] = {"requests": [], "failures": [], "random": True}
    if design.substrate:
        changes["preset"] = None
    changes["workload"] = within_reach(workload, substrate, ()).but(delay_stretch=0, **_NO_FAILURES)
    return store.put(design.but(**changes))
