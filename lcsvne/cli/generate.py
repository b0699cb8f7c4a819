"""`lcsvne generate`"""

from pathlib import Path
from typing import Annotated, Any

from lcsvne.cli.console import option, print_note, refuse_overwriting
from lcsvne.cli.workload import TOPOLOGY_HELP, with_workload_options
from lcsvne.formats.scenario_writer import write_scenario
from lcsvne.wording import counted
from lcsvne.workload import catalogue


@with_workload_options()
def generate(
    out: Annotated[Path, option("SCENARIO", "The file to write.")],
    topology: Annotated[
        str | None, option("NAME_OR_FILE", f"{TOPOLOGY_HELP} Default: paper, or the trace's own.")
    ] = None,
    trace: Annotated[
        str | None, option("PATH", "Take the requests from this folder, zip or file.")
    ] = None,
    customers: Annotated[
        str | None,
        option(
            "TABLE",
            "A table or workbook of customers. Random requests come on top only with --requests "
            "or --load.",
        ),
    ] = None,
    locations: Annotated[
        str | None,
        option(
            "draw|anywhere",
            "Where a trace has no locations: draw candidates (the default), or allow all.",
        ),
    ] = None,
    **parameters: Any,
) -> None:
    """Write a scenario: a substrate and the requests that arrive on it.

    A backbone has a load and request sizes of its own, which the options override.
    """
    for source in filter(None, (topology, parameters["site_table"], trace, customers)):
        refuse_overwriting(Path(source), out, "--out")
    scenario = catalogue.generate(
        topology, trace=trace, locations=locations, customers=customers, **parameters
    )
    write_scenario(scenario, out)
    substrate = scenario.substrate
    staying = int(scenario.requests.stay.sum())
    passing = len(scenario.requests) - staying
    parts = [counted(substrate.size, "site"), counted(len(substrate.ends), "link")]
    parts += [counted(len(substrate.new_links), "new link")] * bool(substrate.new_links)
    parts += [counted(staying, "customer")] * bool(staying)
    parts += [counted(passing, "request")] * bool(passing or not staying)
    print_note(f"Wrote {out}: {', '.join(parts)}.")
