"""`lcsvne inspect`"""

import json
from typing import Annotated

import typer

from lcsvne.cli.console import AsJson, print_note, print_table
from lcsvne.cli.workload import Columns, Sheet, SiteSheet, SiteTable, Tables, Unit
from lcsvne.formats.reading import Choices
from lcsvne.formats.reading.choices import NOUNS
from lcsvne.formats.validation import shown
from lcsvne.wording import DASH, counted, figure
from lcsvne.workload.inspecting import inspect_path


def inspect(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A file, a folder or a zip.")],
    site_table: SiteTable = None,
    columns: Columns = None,
    sheet: Sheet = None,
    site_sheet: SiteSheet = None,
    tables: Tables = None,
    unit: Unit = None,
    as_json: AsJson = False,
) -> None:
    """Tell what a file of a network, a trace or customers holds, and what is assumed in it."""
    choices = Choices.checked(columns, unit, tables, sheet=sheet, site_sheet=site_sheet)
    facts = inspect_path(file, site_table, choices)
    if as_json:
        print(json.dumps(facts, indent=2))
        return
    counts = ["facilities", "links", "components", "requests"]
    counts += [name for name in ("customers", "new_links") if facts[name]]
    print_table(
        [
            ("Format", facts["format"]),
            ("Sites", figure(facts["nodes"])),
            *((name.replace("_", " ").capitalize(), figure(facts[name])) for name in counts),
        ]
    )
    for table in facts["tables"]:
        use = f"the {NOUNS[table['use']]}" if table["use"] else "passed over"
        print(f"\nTable {shown(table['name'])}, {counted(table['rows'], 'row')}: {use}")
        if table["use"]:
            print_table(
                [(f"  {shown(name)}", role or DASH) for name, role in table["columns"].items()]
            )
    for message in facts["notes"]:
        print_note(f"note: {message}")
