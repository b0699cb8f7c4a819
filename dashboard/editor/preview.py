"""A file before it replaces the run: what is said of it, and its first rows with their roles."""

import re

from dashboard.editor.forms import in_force
from dashboard.editor.opening import Preview
from dashboard.state.design import Design
from dashboard.state.runs import Run, Runs
from dashboard.ui.labels import WORKLOAD, as_sentence
from dashboard.ui.markup import Node, button, group, headline, select, tag
from lcsvne.formats.reading.choices import BITS_PER, ROLES, Listing, Part
from lcsvne.simulation.replay import Replay
from lcsvne.wording import counted, listed, percent

_CHOICES = {
    "speeds": {"draw": "Draw all bandwidths", "scale": "Scale the file's link speeds"},
    "locations": {"draw": "Draw each node's candidates", "anywhere": "Allow every node anywhere"},
}
_SUGGESTED = ("load", "requests", "nodes", "node_demand", "link_demand")
_FOR_COMMANDS = re.compile(r" \([^()]*--[^()]*\)|; use --.*|\. Its columns are .*")
_SEVERAL = re.compile(r"\.\w+ and | and \d+ more$")  # in the title of more than one file
_TRIAL = 300  # requests
_ROLES = {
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
}
_UNITS = {"": "no unit", **{unit: unit.replace("bps", "bit/s") for unit in BITS_PER}}
_SHEETS: dict[Part, str] = {"links": "sheet", "sites": "site_sheet"}
_ROWS = 3
_MOST_COLUMNS = 60


def summary(design: Design, replay: Replay) -> Node:
    substrate = replay.scenario.substrate
    parts = [counted(substrate.size, "site"), counted(len(substrate.ends), "link")]
    parts += [counted(len(design.requests), "request")] * bool(design.requests)
    verb = "have" if _SEVERAL.search(design.title) else "has"
    promise = "Your run stays as it is until you use this one."
    return headline("Preview", f"{design.title} {verb} {listed(parts)}.", promise)


def question(preview: Preview) -> Node:
    """What is said while the file makes no network yet."""
    roles = {role for table in preview.tables for role in table.columns.values()}
    if not roles >= {"source", "target"} and "seems" not in preview.notes[0]:
        advice = "Choose “One end” and “Other end” above them, and the map appears."
        return headline("Preview", f"Which columns of {preview.title} are a link's ends?", advice)
    title = (
        f"{preview.title} {'are' if _SEVERAL.search(preview.title) else 'is'} not a network yet."
    )
    return headline("Preview", title, _sentence(preview.notes[0]), "failure")


def _sentence(note: str) -> str:
    """Word a reader's note for the preview, without the options of the commands."""
    return as_sentence(_FOR_COMMANDS.sub("", note).removeprefix("column: "))


def form(preview: Preview, runs: Runs) -> Node:
    tables = _tables(preview.tables, preview.choices.get("unit", ""))
    if not preview.run:
        return tag("div.settings.preview", tables)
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


def _tables(tables: list[Listing], unit: str) -> Node:
    return group(*(_part(tables, part, unit) for part in ROLES)) if tables else None


def _part(tables: list[Listing], part: Part, unit: str) -> Node:
    used = next((table for table in tables if table.use == part), None)
    can_choose = len(tables) > 1 and not tables[0].fixed
    if not used and not can_choose:
        return None
    options = {"": "no table"} if part == "sites" else {}
    options |= {table.name: table.name for table in tables}
    has_bandwidth = used is not None and "bandwidth" in used.columns.values()
    head = tag(
        "div.head",
        tag("h3", part.capitalize()),
        _menu(options, used.name if used else "", f"Table of {part}", data_choice=_SHEETS[part])
        if can_choose
        else None,
        tag("span.count", counted(used.rows, "row") if used else ""),
        tag("label", "Bandwidth in ", _menu(_UNITS, unit, "Unit", data_choice="unit"))
        if has_bandwidth
        else None,
    )
    return tag("section.part", head, _rows(used, part) if used else None, data_part=part)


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
    label = f"The first rows of the {part}"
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
        choice: _ROLES[choice] for choice in ROLES[part] if choice not in table.fixed
    }
    return _menu(options, role or "", f"Role of {column}", data_column=column, data_role=role or "")
