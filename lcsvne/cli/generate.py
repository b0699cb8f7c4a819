"""`lcsvne generate`"""

from pathlib import Path
from typing import Annotated

import typer

from lcsvne.cli.console import refuse_overwriting, reporting, tell
from lcsvne.cli.workload import Topology, with_workload_options
from lcsvne.formats.scenario_writer import write_scenario
from lcsvne.wording import counted
from lcsvne.workload import catalogue


@with_workload_options()
def generate(
    out: Annotated[Path, typer.Option(metavar="SCENARIO", help="The file to write.")],
    topology: Topology = catalogue.PAPER,
    **parameters: str | None,
) -> None:
    """Write a scenario: a substrate and the requests that arrive on it.

    A backbone has a load and request sizes of its own, which the options override.
    """
    with reporting():
        refuse_overwriting(Path(topology), out, "--out")
        scenario = catalogue.generate(topology, **parameters)
        write_scenario(scenario, out)
    substrate = scenario.substrate
    tell(
        f"Wrote {out}: {counted(substrate.size, 'site')}, {counted(len(substrate.ends), 'link')}, "
        f"{counted(len(scenario.requests), 'request')}."
    )
