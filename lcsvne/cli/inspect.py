"""`lcsvne inspect`"""

import json
from typing import Annotated

import typer

from lcsvne.cli.console import AsJson, print_note, print_table
from lcsvne.cli.workload import Columns, Sheet, SiteSheet, SiteTable, Unit
from lcsvne.formats.reading import Choices
from lcsvne.formats.validation import shown
from lcsvne.wording import DASH, counted, figure
from lcsvne.workload.inspecting import inspect_path


def inspect(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A file, a folder or a zip.")],
    site_table: SiteTable = None,
    columns: Columns = None,
    sheet: Sheet = None,
    site_sheet: SiteSheet = None,
    unit: Unit = None,
    as_json: AsJson = False,
) -> None:
    """Tell what a network file or a trace holds, and what is assumed in reading it."""
    choices = Choices.checked(columns, unit, sheet=sheet, site_sheet=site_sheet)
    facts = inspect_path(file, site_table, choices)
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
    for table in facts["tables"]:
        use = f"the {table['use']}" if table["use"] else "passed over"
        print(f"\nTable {shown(table['name'])}, {counted(table['rows'], 'row')}: {use}")
        if table["use"]:
            print_table(
                [(f"  {shown(name)}", role or DASH) for name, role in table["columns"].items()]
            )
    for message in facts["notes"]:
        print_note(f"note: {message}")
