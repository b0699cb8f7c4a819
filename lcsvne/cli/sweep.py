"""`lcsvne sweep`"""

import json
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Annotated, Any

import typer

from lcsvne.cli.console import FAULT, INTERRUPTED, AsJson, Jobs, Plugins, option, print_note
from lcsvne.cli.workload import Topology, with_workload_options
from lcsvne.experiments import claims, folder
from lcsvne.experiments.paper import write_for_paper
from lcsvne.experiments.report import write_outputs
from lcsvne.experiments.sweep import PAPER_LOADS, Job, Row, plan_sweep
from lcsvne.experiments.tables import Summary, reference
from lcsvne.registry.plugins import load_plugins
from lcsvne.wording import counted
from lcsvne.workload import catalogue


@with_workload_options("load", "requests")
def sweep(
    out: Annotated[Path, option("FOLDER", "For results.csv, report.html and for-paper/.")],
    topology: Topology = catalogue.PAPER,
    algorithms: Annotated[
        str | None, option("NAMES", "Such as MW-MC,SE. Default: the paper's six.")
    ] = None,
    loads: Annotated[str, option("ERLANGS", "Such as 20,60, or FROM-TO:STEP.")] = PAPER_LOADS,
    seeds: Annotated[int, option("NUMBER", "How many seeds, counting up from --seed.")] = 5,
    requests: Annotated[int, option("NUMBER", "Per run, the warm-up included.")] = 2000,
    warm_up: Annotated[float, option("NUMBER", "Mean lifetimes that are left out.")] = 3,
    alpha: Annotated[float, option("NUMBER", "Revenue per unit of node demand.")] = 1,
    beta: Annotated[float, option("NUMBER", "Revenue per unit of bandwidth.")] = 1,
    against: Annotated[
        str | None, option("NAME", "The algorithm that differences are from. Default: the first.")
    ] = None,
    no_pdf: Annotated[
        bool, typer.Option("--no-pdf", help="Save the seconds that the PDF figures take.")
    ] = False,
    jobs: Jobs = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on this Dask cluster.")] = None,
    as_stored: Annotated[
        bool,
        typer.Option(
            "--resume", help="Go on with the folder's own sweep; --against still applies."
        ),
    ] = False,
    as_json: AsJson = False,
    plugins: Plugins = None,
    **parameters: Any,
) -> None:
    """Run algorithms × loads × seeds, and judge the paper's claims.

    With no options it is the paper's evaluation. After an interruption, the same command goes on.
    """
    interrupted = False
    load_plugins(plugins)
    if as_stored:
        plan = folder.read_sweep(out)
        folder.check_plugins(plan)
    else:
        plan = plan_sweep(
            topology,
            {**parameters, "requests": requests},
            algorithms=algorithms, loads=loads, seeds=seeds, warm_up=warm_up,
            alpha=alpha, beta=beta,
        )  # fmt: skip
    against = reference(plan, against)
    if not as_stored:
        folder.open_for(out, plan)
    with folder.exclusively(out):
        folder.note_other_engines(out, plan)
        todo, total = folder.remaining(out, plan), len(plan.jobs)
        if len(todo) < total:
            print_note(f"{total - len(todo)} of {counted(total, 'run')} are in {out} already.")
        try:
            with closing(folder.make_runs(out, plan, todo, jobs, scheduler)) as runs:
                _show_progress(runs, total - len(todo), total)
        except KeyboardInterrupt:
            interrupted = True
        rows = list(folder.read_rows(out, plan).values())
        write_outputs(out, plan, rows, against)
        if not interrupted:
            write_for_paper(out, Summary(plan, rows, against), with_figures=not no_pdf)
    failures = sum("error" in row for row in rows)
    if interrupted:
        print_note(
            f"Stopped with {len(rows) - failures} of {total} runs kept. The same command goes on."
        )
        raise typer.Exit(INTERRUPTED)
    _print_findings(claims.verdicts(plan, rows), rows, failures, as_json)
    print_note(
        f"Wrote {out / folder.RESULTS} and {out / folder.REPORT}, "
        f"and tables{'' if no_pdf else ' and figures'} in {out / folder.FOR_PAPER}."
    )
    if failures:
        print_note(f"{counted(failures, 'run')} failed, and the same command tries again.")
        raise typer.Exit(FAULT)


def _show_progress(runs: Iterable[Row], done: int, total: int) -> None:
    from rich import progress  # slow to import, and no other command needs it
    from rich.console import Console

    console = Console(stderr=True)
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    with progress.Progress("Runs", *columns, console=console, refresh_per_second=4) as bar:
        task = bar.add_task("", total=total, completed=done)
        for count, row in enumerate(runs, done + 1):
            bar.advance(task)
            if "error" in row:
                console.print(f"{Job.of(row)} failed: {row['error']}", markup=False, soft_wrap=True)
            elif not console.is_terminal and count < total and not count % max(total // 10, 1):
                print_note(f"{count} of {total} runs")  # a log file gets no bar


def _print_findings(
    findings: list[claims.JudgedClaim], rows: list[Row], failed: int, as_json: bool
) -> None:
    if as_json:
        fields = {"runs": len(rows), "failed": failed, "claims": [f._asdict() for f in findings]}
        print(json.dumps(fields, indent=2))
        return
    if not findings and (best := claims.standings(rows)):
        print(*best)
    for claim, verdict, evidence in findings:
        print(f"{verdict:<14} {claim}: {evidence}")
