"""A file's first rows, with a menu above each column that says what it is."""

from dashboard.ui.markup import Node, group, select, tag
from lcsvne.formats.reading.choices import BITS_PER, ROLES, Listing, Part
from lcsvne.wording import counted

_ROLES = {
    "source": "One end",
    "target": "Other end",
    "bandwidth": "Bandwidth",
    "unit": "Unit",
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


def menu(options: dict[str, str], chosen: str, label: str, **attributes: object) -> Node:
    """A menu of the preview, which is drawn anew when the server's choice differs from it."""
    key = f"{label} {chosen}"
    return select(options, defaultValue=chosen, aria_label=label, key=key, **attributes)


def form(tables: list[Listing], unit: str) -> Node:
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
        menu(options, used.name if used else "", f"Table of {part}", data_choice=_SHEETS[part])
        if can_choose
        else None,
        tag("span.count", counted(used.rows, "row") if used else ""),
        tag("label", "Bandwidth in ", menu(_UNITS, unit, "Unit", data_choice="unit"))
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
    return menu(options, role or "", f"Role of {column}", data_column=column, data_role=role or "")
