"""`lcsvne verify`"""

from pathlib import Path
from typing import Annotated

import typer

from lcsvne.cli.console import FAULT, ScenarioFile, option
from lcsvne.formats.decision_log import read_log
from lcsvne.formats.risk_fields import protection_from
from lcsvne.formats.scenario_reader import read_scenario
from lcsvne.simulation import verify as audit
from lcsvne.wording import counted, listed

_FAULTS_SHOWN = 20


def verify(
    scenario_file: ScenarioFile,
    log: Annotated[Path, typer.Argument(metavar="DECISIONS", help="A decision log.")],
    against: Annotated[
        str | None,
        option(
            "KINDS", "Some of facility,link,site,group. Default: what each line claims to survive."
        ),
    ] = None,
) -> None:
    """Check a decision log against every single failure, whoever wrote it."""
    kinds = None if against is None else protection_from(against, "--against")
    verdict = audit.verify(read_scenario(scenario_file), read_log(log), kinds)
    if not verdict.faults and verdict.unprotected:
        print(f"Locations, paths and capacities are in order. But {verdict.caveat}.")
        return
    if not verdict.faults:
        plurals = {"facility": "facilities"}
        risks = (counted(n, kind, plurals.get(kind, "")) for kind, n in verdict.risks.items())
        print(
            f"The guarantee holds: {counted(verdict.accepted, 'acceptance')} checked, each "
            f"against the failure of {listed(risks) or 'what it claims'} in turn."
        )
        return
    for fault in verdict.faults[:_FAULTS_SHOWN]:
        print(f"request {fault.request}: {fault.message}")
    cut = f"; the first {_FAULTS_SHOWN} are shown" if len(verdict.faults) > _FAULTS_SHOWN else ""
    print(f"The guarantee does not hold: {counted(len(verdict.faults), 'fault')}{cut}.")
    raise typer.Exit(FAULT)
