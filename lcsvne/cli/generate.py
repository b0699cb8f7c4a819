"""`lcsvne generate`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from lcsvne.cli.console import print_note, refuse_overwriting, reporting
from lcsvne.cli.workload import (
    TOPOLOGY_HELP,
    Columns,
    Sheet,
    SiteSheet,
    SiteTable,
    SpeedChoice,
    Unit,
    with_workload_options,
)
from lcsvne.formats.scenario_writer import write_scenario
from lcsvne.wording import counted
from lcsvne.workload import catalogue


@with_workload_options()
def generate(
    out: Annotated[Path, typer.Option(metavar="SCENARIO", help="The file to write.")],
    topology: Annotated[
        str | None,
        typer.Option(
            metavar="NAME_OR_FILE", help=f"{TOPOLOGY_HELP} Default: paper, or the trace's own."
        ),
    ] = None,
    site_table: SiteTable = None,
    columns: Columns = None,
    sheet: Sheet = None,
    site_sheet: SiteSheet = None,
    unit: Unit = None,
    speeds: SpeedChoice = None,
    trace: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="Take the requests from this folder, zip or file."),
    ] = None,
    locations: Annotated[
        str | None,
        typer.Option(
            metavar="draw|anywhere",
            help="Where a trace has no locations: draw candidates (the default), or allow all.",
        ),
    ] = None,
    **parameters: str | None,
) -> None:
    """Write a scenario: a substrate and the requests that arrive on it.

    A backbone has a load and request sizes of its own, which the options override.
    """
    with reporting():
        for source in filter(None, (topology, site_table, trace)):
            refuse_overwriting(Path(source), out, "--out")
        choices = catalogue.choices_from(
            columns=columns, sheet=sheet, site_sheet=site_sheet, unit=unit
        )
        options: dict[str, Any] = {
            "choices": choices,
            "speeds": speeds,
            "locations": locations,
            **parameters,
        }
        scenario = catalogue.generate(topology, site_table=site_table, trace=trace, **options)
        write_scenario(scenario, out)
    substrate = scenario.substrate
    print_note(
        f"Wrote {out}: {counted(substrate.size, 'site')}, {counted(len(substrate.ends), 'link')}, "
        f"{counted(len(scenario.requests), 'request')}."
    )
