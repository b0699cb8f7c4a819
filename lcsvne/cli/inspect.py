"""`lcsvne inspect`"""

import json
from typing import Annotated

import typer

from lcsvne import api
from lcsvne.cli.console import AsJson, print_table, reporting, tell
from lcsvne.cli.workload import SiteTable
from lcsvne.wording import figure


def inspect(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A file, a folder or a zip.")],
    site_table: SiteTable = None,
    as_json: AsJson = False,
) -> None:
    """Tell what a network file or a trace holds, and what is assumed in reading it."""
    with reporting():
        facts = api.inspect(file, site_table=site_table)
    if as_json:
        print(json.dumps(facts, indent=2))
        return
    counts = ("facilities", "links", "components", "requests")
    print_table(
        [
            ("Format", facts["format"]),
            ("Sites", figure(facts["nodes"])),
            *((name.capitalize(), figure(facts[name])) for name in counts),
        ]
    )
    for message in facts["notes"]:
        tell(f"note: {message}")
