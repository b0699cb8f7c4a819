"""A file before it replaces the run: what is said of it, and its first rows with their roles."""

import re

from dashboard.editor.forms import in_force
from dashboard.editor.opening import Preview
from dashboard.state.design import Design
from dashboard.state.runs import Run, Runs
from dashboard.ui.labels import WORKLOAD, as_sentence
from dashboard.ui.markup import Node, button, group, headline, select, tag
from lcsvne.formats.reading.choices import ANNEX, BITS_PER, NOUNS, ROLES, Listing, Part, key_of
from lcsvne.simulation.replay import Replay
from lcsvne.wording import capitalised, counted, listed, percent

_CHOICES = {
    "speeds": {"draw": "Draw all bandwidths", "scale": "Scale the file's link speeds"},
    "locations": {"draw": "Draw each node's candidates", "anywhere": "Allow every node anywhere"},
}
_SUGGESTED = ("load", "requests", "nodes", "node_demand", "link_demand")
_FOR_COMMANDS = re.compile(r" \([^()]*--[^()]*\)|; (use|or leave) [^;]*--.*|\. Its columns are .*")
_SEVERAL = re.compile(r"\.\w+ and | and \d+ more$")  # in the title of more than one file
_TRIAL = 300  # requests
_ROLES: dict[str, str] = {
    "source": "One end",
    "target": "Other end",
    "bandwidth": "Bandwidth",
    "unit": "Unit",
    "delay": "Delay",
    "km": "Length",
    "id": "Site",
    "label": "Label",
    "capacity": "Capacity",
    "lon": "Longitude",
    "lat": "Latitude",
    "x": "x",
    "y": "y",
    "pos": "Position",
    "junction": "Junction",
    "availability": "Availability",
    "customer": "Customer",
    "min_availability": "Target",
    "part": "Part",
    "demand": "Demand",
    "candidates": "Allowed sites",
    "near": "Near",
    "radius": "Within",
    "working": "Runs in",
    "backup": "Backup in",
    "linked_from": "Linked from",
    "linked_to": "Linked to",
    "max_delay": "Delay limit",
    "cost": "Cost",
}
_UNITS = {"": "no unit"} | {str(unit): unit.replace("bps", "bit/s") for unit in BITS_PER}
_SHEETS: dict[Part, str] = {"links": "sheet", "sites": "site_sheet"}
_ROWS = 3
_MOST_COLUMNS = 60


def summary(preview: Preview, design: Design, replay: Replay) -> Node:
    substrate = replay.scenario.substrate
    parts = [counted(substrate.size, "site"), counted(len(substrate.ends), "link")]
    customers = len(design.customers)
    counts = {"customer": customers, "request": len(design.requests) - customers}
    counts["possible new link"] = len(substrate.new_links)
    parts += [counted(count, noun) for noun, count in counts.items() if count]
    verb = "have" if _SEVERAL.search(design.title) else "has"
    promise = "Your run stays as it is until you use this one."
    subject = (
        f"With {preview.title}, your network has" if preview.title else f"{design.title} {verb}"
    )
    return headline("Preview", f"{subject} {listed(parts)}.", promise)


def question(preview: Preview) -> Node:
    """What is said while the file makes no network yet."""
    roles = {role for table in preview.tables for role in table.columns.values()}
    uses, (cause, *rows) = {table.use for table in preview.tables}, preview.notes
    verb = "are" if _SEVERAL.search(preview.title) else "is"
    if rows:
        count = cause.rpartition("has ")[2].rstrip(":")
        title = f"{preview.title} {'have' if verb == 'are' else 'has'} {count}."
        advice = "Mend the file and open it again, or choose other columns. Your run is untouched."
        return headline("Preview", title, advice, "failure")
    if not uses.isdisjoint(ANNEX):
        return headline(
            "Preview", f"{preview.title} cannot be used yet.", _sentence(cause), "failure"
        )
    if not roles >= {"source", "target"} and "seems" not in cause:
        advice = "Choose “One end” and “Other end” above them, and the map appears."
        return headline("Preview", f"Which columns of {preview.title} are a link's ends?", advice)
    title = f"{preview.title} {verb} not a network yet."
    return headline("Preview", title, _sentence(cause), "failure")


def _sentence(note: str) -> str:
    """Word a reader's note for the preview, without the options of the commands."""
    return as_sentence(_FOR_COMMANDS.sub("", note).removeprefix("column: "))


def form(preview: Preview, runs: Runs) -> Node:
    tables = _tables(preview)
    if not preview.run:
        rows = [tag("li", _sentence(row)) for row in preview.notes[1:]]
        return tag("div.settings.preview", tag("ul.mistakes", *rows) if rows else None, tables)
    design, replay = runs.design(preview.run), runs.replay(preview.run)
    notes = [tag("li", _sentence(note)) for note in preview.notes]
    choices = (
        _menu(options, preview.choices[name], name.capitalize(), data_choice=name)
        for name, options in _CHOICES.items()
        if name in preview.choices
    )
    return tag(
        "div.settings.preview",
        tables,
        tag("h3", f"Read as {preview.format}"),
        tag("ul", *notes) if notes else tag("p", "Nothing had to be assumed."),
        *choices,
        _suggestion(design, replay, preview.run) if design.random else None,
    )


def _suggestion(design: Design, replay: Replay, run: Run) -> Node:
    values, count = in_force(design, run), min(_TRIAL, len(replay.scenario.requests))
    blocking = replay.metrics(replay.after_arrival(count - 1))["blocking_probability"]
    return group(
        tag("h3", "A workload that suits it"),
        tag("ul", *(tag("li", f"{WORKLOAD[name]}: {values[name]}") for name in _SUGGESTED)),
        tag(
            "p",
            f"{replay.algorithm.name} blocks {percent(blocking)} of the first {count} requests. "
            "The Scenario view changes any of this later.",
        ),
    )


def actions(preview: Preview) -> Node:
    use = button("Use this network", "use", kind="primary", disabled=not preview.run)
    return group(button("Cancel", "cancel"), use)


def _menu(options: dict[str, str], chosen: str, label: str, **attributes: object) -> Node:
    """A menu of the preview, which is drawn anew when the server's choice differs from it."""
    key = f"{label} {chosen}"
    return select(options, defaultValue=chosen, aria_label=label, key=key, **attributes)


def _tables(preview: Preview) -> Node:
    """A section for each part that the file has, and a menu that asks for another."""
    tables = preview.tables
    used = {table.use: table for table in tables if table.use}
    free = [table.name for table in tables if not table.fixed]
    parts = [part for part in ROLES if part in used]
    if "links" in used and "sites" not in used and len(used) < len(free):
        parts.insert(1, "sites")
    measured = next((part for part in parts if _has_bandwidth(used.get(part))), None)
    units = _menu(_UNITS, preview.choices.get("unit", ""), "Unit", data_choice="unit")
    whose = "Bandwidth in " if "links" in used else "The network counts in "
    sections = (
        _part(part, used.get(part), free, tag("label", whose, units) if part == measured else None)
        for part in parts
    )
    return group(*sections, _further(preview, parts)) if tables else None


def _has_bandwidth(table: Listing | None) -> bool:
    return table is not None and "bandwidth" in table.columns.values()


def _part(part: Part, used: Listing | None, free: list[str], units: Node) -> Node:
    options = {} if part == "links" else {"": "no table"}
    options |= {name: name if free[1:] else "this table" for name in free}
    can_choose = (len(free) > 1 or part in ANNEX) and not (used and used.fixed)
    menu = _menu(
        options,
        used.name if used else "",
        f"Table of {NOUNS[part]}",
        data_choice=_SHEETS.get(part, part),
        data_roles=" ".join(key_of(part, role) for role in ROLES[part]),
    )
    head = tag(
        "div.head",
        tag("h3", capitalised(NOUNS[part])),
        menu if can_choose else None,
        tag("span.count", counted(used.rows, "row") if used else ""),
        units,
    )
    rows = _rows(used, part) if used else None
    return tag("section.part", head, rows, data_part=part, key=part)


def _further(preview: Preview, shown: list[Part]) -> Node:
    """A menu to read a table as a part that is not shown, if a table is left or none fits."""
    tables = [table for table in preview.tables if not table.fixed]
    left = [table for table in tables if not table.use]
    left = left or (tables if len(tables) == 1 and not preview.run else [])
    parts: list[Part] = ["links", "customers", "new_links"]
    parts += ["customer_links", "targets"] if "customers" in shown else []
    options = {_SHEETS.get(part, part): NOUNS[part] for part in parts if part not in shown}
    if not left or not options:
        return None
    label = "Read another table as" if left[1:] else f"Read “{left[0].name}” as"
    label = label if tables[1:] else "Or read it as"
    menu = select(
        {"": "…", **options},
        defaultValue="",
        key=" ".join(shown),
        data_choice="further",
        data_table=left[0].name,
    )
    return tag("p.further", tag("label", f"{label} ", menu))


def _rows(table: Listing, part: Part) -> Node:
    """The first rows of a table. Of a graph's attributes, those with a role come first."""
    columns = list(enumerate(table.columns.items()))
    if table.fixed or len(columns) > _MOST_COLUMNS:
        columns.sort(key=lambda column: column[1][1] is None)
    columns = columns[:_MOST_COLUMNS]
    menus = (tag("td", _role(table, part, name, role)) for _, (name, role) in columns)
    headings = (tag("th", name, title=name, scope="col") for _, (name, _) in columns)
    rows = (
        tag("tr", *(tag("td" if role else "td.unread", row[at]) for at, (_, role) in columns))
        for row in table.first_rows[:_ROWS]
    )
    head = tag("thead", tag("tr", *menus), tag("tr", *headings))
    label = f"The first rows of the {NOUNS[part]}"
    return tag(
        "div.rows",
        tag("table", head, tag("tbody", *rows)),
        tabIndex=0,
        role="group",
        aria_label=label,
        key=table.name,
    )


def _role(table: Listing, part: Part, column: str, role: str | None) -> Node:
    if role and role not in set(ROLES[part]) - set(table.fixed):
        return tag("span.settled", _ROLES[role])
    options = {"": "not used"} | {
        key_of(part, choice): _ROLES[choice] for choice in ROLES[part] if choice not in table.fixed
    }
    key = key_of(part, role) if role else ""
    return _menu(options, key, f"Role of {column}", data_column=column, data_role=key)
