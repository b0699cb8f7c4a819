"""`lcsvne plan`"""

import json
import textwrap
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from lcsvne.cli.console import (
    INTERRUPTED,
    AlgorithmName,
    AsJson,
    Jobs,
    Plugins,
    ScenarioFile,
    option,
    print_note,
    refuse_overwriting,
)
from lcsvne.errors import InputError
from lcsvne.experiments import folder
from lcsvne.experiments.cores import all_cores
from lcsvne.formats.scenario_reader import read_scenario
from lcsvne.formats.scenario_writer import write_scenario
from lcsvne.planning.answers.capacity import money
from lcsvne.planning.goal import Goal
from lcsvne.planning.plan import Plan
from lcsvne.planning.study import study
from lcsvne.registry.built_in import DEFAULT_ALGORITHM
from lcsvne.registry.plugins import find_algorithm, load_plugins
from lcsvne.wording import figure

UPGRADED = "upgraded.json"


def plan(
    scenario_file: ScenarioFile,
    out: Annotated[Path, option("FOLDER", "For upgraded.json and report.html.")],
    algorithm: AlgorithmName = DEFAULT_ALGORITHM,
    budget: Annotated[float | None, option("COST", "The most to spend.")] = None,
    target_blocking: Annotated[
        float | None, option("SHARE", "The blocking to reach, such as 0.01.")
    ] = None,
    capacity_price: Annotated[float, typer.Option(help="Of a unit at a facility.")] = 1,
    bandwidth_price: Annotated[float, typer.Option(help="Of a unit on a link.")] = 1,
    km_price: Annotated[float, typer.Option(help="Of a unit on a link, per kilometre.")] = 0,
    new_links: Annotated[
        bool,
        typer.Option(
            "--new-links", help="Also lay links: the scenario's priced ones, or else any."
        ),
    ] = False,
    fibre_price: Annotated[
        float | None, option("COST", "Of a km of a new link. With it, any link may be laid.")
    ] = None,
    currency: Annotated[str, option("NAME", "Such as EUR or €, for the report.")] = "",
    jobs: Jobs = None,
    as_json: AsJson = False,
    plugins: Plugins = None,
) -> None:
    """Find where a network is exposed, what holds it back, what to buy and how far it can grow.

    With customers, it buys what admits each and meets its target, and needs no other goal.
    """
    load_plugins(plugins)
    chosen = find_algorithm(algorithm)
    scenario = read_scenario(scenario_file)
    goal = Goal.checked(
        scenario,
        budget=budget,
        target_blocking=target_blocking,
        capacity_price=capacity_price,
        bandwidth_price=bandwidth_price,
        km_price=km_price,
        new_links=new_links,
        fibre_price=fibre_price,
        currency=currency,
    )
    refuse_overwriting(scenario_file, out / UPGRADED, "--out")
    if (out / folder.PLAN).exists():
        raise InputError(f"--out: {out} holds a sweep, whose report would be lost")
    folder.make(out)
    try:
        found = study(scenario, chosen, goal, processes=jobs or all_cores(), progress=_Stages())
    except KeyboardInterrupt:
        print_note("Stopped, and nothing was written.")
        raise typer.Exit(INTERRUPTED) from None
    made = Plan(scenario, found)
    # In this order, so that after a kill the two files are never of different plans.
    with suppress(OSError):  # writing it names the cause
        (out / UPGRADED).unlink()
    made.save_report(out / folder.REPORT, scenario_file.name)
    write_scenario(made.upgraded, out / UPGRADED)
    print(json.dumps(made.to_dict(), indent=2) if as_json else _text(made))
    print_note(f"Wrote {out / UPGRADED} and {out / folder.REPORT}.")


class _Stages:
    """Prints the name of each stage as it begins."""

    stage = ""

    def __call__(self, stage: str, share: float) -> None:
        if stage != self.stage:
            print_note(f"{stage}…")
        self.stage = stage


def _text(made: Plan) -> str:
    fields = made.to_dict()
    parts = [
        f"{answer['question']}\n{textwrap.fill(answer['answer'], 90)}"
        for answer in fields["answers"]
    ]
    rows = [
        f"{number:3}. {upgrade['kind']} {upgrade['name']}: {figure(upgrade['before'], 6)} + "
        f"{figure(upgrade['amount'], 6)}, for {money(upgrade['cost'], fields['currency'])}"
        for number, upgrade in enumerate(fields["upgrades"], 1)
    ]
    return "\n\n".join([*parts, "\n".join(rows)]).rstrip()
