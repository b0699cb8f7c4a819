"""Which column or attribute plays which role: as the user says, or else as its name suggests."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from heapq import nlargest

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import availabilities, bandwidths, delays, lengths, measures, names
from lcsvne.formats.reading.choices import NOUNS, Choices, Listing, Part
from lcsvne.formats.reading.draft import Draft, Fields, as_text
from lcsvne.formats.reading.limits import MAX_COLUMNS, at_most
from lcsvne.formats.reading.measures import Measure
from lcsvne.formats.reading.names import named, plain_key
from lcsvne.formats.reading.values import Rows, is_missing, is_quantity, is_speed
from lcsvne.formats.validation import shown
from lcsvne.wording import listed

Roles = dict[str, list[str]]  # for each role its columns; of a row, the first that is filled counts
_ROWS_SHOWN = 5
_LONGEST_SHOWN = 60  # characters of a cell
_OTHER_WAYS = {"lon": ("x", "y", "pos"), "lat": ("x", "y", "pos"), "x": ("lon", "lat")}
_OTHER_WAYS["y"] = _OTHER_WAYS["x"]
_FIXED: dict[Part, tuple[str, ...]] = {"links": ("source", "target"), "sites": ("id",)}
_MEASURES: tuple[Measure, ...] = ("delay", "km")


@dataclass(eq=False)
class Table:
    """Rows of named values: a table of a file, or the nodes or the links of a graph."""

    name: str
    rows: list[tuple[str, Fields]]  # each with its place in the file
    headings: Sequence[str] = ()  # if the file has them
    title: str = ""  # of its sheet or section
    format: str = "table"
    separator: str = ""  # between the cells of a text file
    directed: bool | None = None
    suggested: Roles = field(default_factory=dict)  # by the format, whatever the names say
    is_headed: bool = True  # or else its columns are only numbered
    fault: str = ""  # why it cannot be used, which matters only if it is chosen
    sites: Sequence[str] = ()  # that it names apart from its rows, as a matrix does
    file: str = ""  # where several files are given
    caveats: dict[str, str] = field(default_factory=dict)  # per column, to note if left to a guess
    captions: dict[str, str] = field(default_factory=dict)  # per column, what a title says it is
    usual_units: dict[str, tuple[str, str]] = field(default_factory=dict)  # per measure, and why

    @cached_property
    def columns(self) -> list[str]:
        columns = list(self.headings or {key: None for _, cells in self.rows for key in cells})
        at_most(len(columns), MAX_COLUMNS, "columns or attributes")
        return columns

    def values(self, column: str) -> Iterator[object]:
        """A column's values, without the gaps."""
        return (cells[column] for _, cells in self.rows if not is_missing(cells.get(column)))

    def column(self, name: str) -> str | None:
        """The one that a user means by `name`: its heading, in any spelling, or its number."""
        loose = [column for column in self.columns if column.casefold() == name.strip().casefold()]
        by_number = {str(number): column for number, column in enumerate(self.columns, 1)}
        if name in self.columns:
            return name
        plain = named(self.columns, filter(None, [plain_key(name)]))
        return next(iter(loose + plain), by_number.get(name.strip()))

    def place(self, where: str) -> str:
        """A place in the table, with its file's name if there are several files."""
        return f"{self.file}, {where}" if self.file else where

    def listing(self, use: Part | None, roles: Roles, fixed: tuple[str, ...] = ()) -> Listing:
        role_of = {column: role for role, columns in roles.items() for column in columns}
        # Of a graph the fullest are shown, since many of its nodes or links may lack a value.
        rows = nlargest(_ROWS_SHOWN, self.rows, lambda row: len(row[1])) if fixed else self.rows
        first_rows = [
            [as_text(cells.get(column))[:_LONGEST_SHOWN] for column in self.columns]
            for _, cells in rows[:_ROWS_SHOWN]
        ]
        columns = {column: role_of.get(column) for column in self.columns}
        return Listing(self.name, use, columns, first_rows, len(self.rows), fixed)


def roles_in(table: Table, part: Part, choices: Choices) -> Roles:
    """Give each role its column.

    A choice that names no column is left out here; `check_chosen` refuses it.
    """
    chosen = {role: name and table.column(name) for role, name in choices.of(part).items()}
    free = [column for column in table.columns if column not in chosen.values()]
    guessed = guessed_link_roles(table, free) if part == "links" else _site_roles(table, free)
    guessed |= {
        role: columns for role, columns in table.suggested.items() if set(columns) <= set(free)
    }
    for role in filter(chosen.get, chosen):
        for other in _OTHER_WAYS.get(role, ()):
            guessed.pop(other, None)
    given = {role: [column] if column else [] for role, column in chosen.items()}
    return {role: columns for role, columns in (guessed | given).items() if columns}


def _site_roles(table: Table, free: list[str]) -> Roles:
    roles = {role: named(free, spellings) for role, spellings in names.SITE_NAMES.items()}
    for role in ("capacity", "lon", "lat", "x", "y"):
        roles[role] = roles[role] or _likely(table, free, role)
    return roles | {"availability": _availability(free)}


def _availability(free: list[str]) -> list[str]:
    return list(filter(availabilities.is_heading, free))[:1]


def guessed_link_roles(table: Table, free: list[str]) -> Roles:
    roles = {role: named(free, spellings) for role, spellings in names.LINK_NAMES.items()}
    roles |= {measure: _measured(table, free, measure) for measure in _MEASURES}
    roles["availability"] = _availability(free)
    if not (roles["source"] and roles["target"]) and (ends := names.ends_among(free)):
        roles |= {"source": [ends[0]], "target": [ends[1]]}
    sizes = {as_text(size) for column in roles["bandwidth"] for size in table.values(column)}
    if (speeds := named(free, [names.ZOO_SPEED])) and sizes <= {"0", "0.0"}:
        return roles | {"bandwidth": speeds}
    roles["bandwidth"] = roles["bandwidth"] or _likely(table, free, "bandwidth")
    if not roles["bandwidth"]:  # drawings and inventories write "10 Gbps" under any name
        roles["bandwidth"] = [
            column for column in free if _all(map(is_speed, table.values(column)))
        ][:1]
    if roles["bandwidth"]:
        roles["unit"] = [
            column for column in free if names.UNIT_COLUMN.fullmatch(plain_key(column))
        ][:1]
    return roles


def _measured(table: Table, free: list[str], measure: Measure) -> list[str]:
    """The likeliest column for a measure: one way before a round trip, and with a unit first.

    A label, or a column with no heading, counts if all its values have a unit of the measure.
    """
    nameless = free[2:] if not table.is_headed else named(free, ["label", "edgelabel"])
    columns = [column for column in free if measures.is_heading_of(column, measure)]
    columns += [column for column in nameless if _all(_with_unit(table, column, measure))]
    columns = [column for column in columns if next(table.values(column), None) is not None]
    columns.sort(key=lambda c: (measures.is_round_trip(c), not _has_unit(table, c, measure)))
    return columns[:1]


def _with_unit(table: Table, column: str, measure: Measure) -> Iterator[bool]:
    return (bool(measures.spelt(value, measure).factor) for value in table.values(column))


def _has_unit(table: Table, column: str, measure: Measure) -> bool:
    stated = measures.stated_factor(table.captions.get(column, column), measure)
    return bool(stated) or any(_with_unit(table, column, measure))


def judge_lengths(
    tables: Mapping[Part, Table], roles: Mapping[Part, Roles], choices: Choices, is_graph: bool
) -> None:
    """Settle the unit of lengths that state none, or take their role away.

    They count if they fit the map. Without a map they count in a table, and not in a graph, where
    they are as often weights or a drawing's.
    """
    table = tables["links"]
    column = next(iter(roles["links"].get("km", ())), None)
    if not column or _has_unit(table, column, "km"):
        return
    rows = {
        part: [in_roles(cells, roles[part]) for _, cells in each.rows]
        for part, each in tables.items()
    }
    ratio = lengths.detour(rows["links"], lengths.places(rows.get("sites", [])))
    is_off_map = ratio is not None and "lon" in roles.get("sites", ())
    if unit := lengths.unit_for(ratio):
        table.usual_units["km"] = unit, ", which fits the sites' positions"
    elif (is_graph or is_off_map) and "km" not in choices.columns:
        del roles["links"]["km"]
        why = "does not fit the map" if is_off_map else "may be a weight or a drawing's length"
        table.caveats[column] = (
            f"{shown(column)} states no unit and {why}, so it was not used "
            f"(--column km={column} reads it in km)"
        )


def convert_measures(rows: Rows, table: Table, roles: Roles, reading: delays.Reading) -> None:
    """Turn the delays and lengths of links, which bear their roles' names, into ms and km."""
    for measure in _MEASURES:
        for column in roles.get(measure, ()):
            unit, reason = table.usual_units.get(measure, ("", ""))
            heading = table.captions.get(column, column if table.is_headed else f"column {column}")
            about = reading._replace(heading=heading, usual_unit=unit, reason=reason)
            delays.convert(rows, measure, about)


def _likely(table: Table, free: list[str], role: str) -> list[str]:
    likely = [column for column in free if names.LIKELY[role].fullmatch(plain_key(column))]
    return [column for column in likely if _all(map(is_quantity, table.values(column)))][:1]


def _all(verdicts: Iterator[bool]) -> bool:
    """Whether there are some, and all are true."""
    return next(verdicts, False) and all(verdicts)


def check_chosen(table: Table | None, part: Part, choices: Choices) -> None:
    taken: dict[str, str] = {}
    for role, name in choices.of(part).items():
        if not name:
            continue
        if table is None:
            raise InputError(
                f"column: {role} is a role of the {NOUNS[part]}, and no table of them is used"
            )
        if not (column := table.column(name)):
            have = listed(map(shown, table.columns), 12)
            raise InputError(f"column: the {NOUNS[part]} have no {shown(name)}, only {have}")
        if (other := taken.setdefault(column, role)) != role and {role, other} != {"id", "label"}:
            raise InputError(f"column: {shown(column)} cannot be both the {other} and the {role}")


def in_roles(cells: Fields, roles: Mapping[str, list[str]]) -> Fields:
    return {
        role: cells[column]
        for role, columns in roles.items()
        for column in reversed(columns)
        if cells.get(column) not in (None, "")
    }


def note_roles(table: Table, part: Part, roles: Roles, choices: Choices) -> None:
    """Tell of each guess that might be wrong, and of what was not read."""
    sure = names.LINK_NAMES if part == "links" else names.SITE_NAMES
    chosen = choices.of(part)
    told = {table.column(name) for name in chosen.values() if name}
    for column, caveat in table.caveats.items():
        is_overruled = any(table.suggested.get(role) == [column] for role in chosen)
        if column not in told and not is_overruled:
            note(caveat)
            told.add(column)
    guesses = [
        f"{shown(column)} for the {role}"
        for role, (column, *_) in roles.items()
        if column not in told
        and role not in table.suggested
        and not (role in _MEASURES and measures.is_heading_of(column, role))
        and not availabilities.is_heading(column)
        and plain_key(column) not in (*sure.get(role, ()), role, names.ZOO_SPEED)
    ]
    if guesses:
        note(f"of the {part}, took {listed(guesses)}")
    used = told.union(*roles.values())
    unread = [
        shown(column)
        for column in table.columns
        if column not in used
        and any(table.headings or is_quantity(value) for value in table.values(column))
    ]
    if unread:
        noun = "column" if table.headings else "attribute"
        note(f"ignored the {noun}{'s' * (len(unread) > 1)} {listed(unread, 12)} of the {part}")


class GraphNetwork:
    def __init__(self, draft: Draft, choices: Choices) -> None:
        self._draft = draft
        nodes = [(where, _after({"id": name}, fields)) for where, name, fields in draft.nodes]
        links = [
            (where, _after({"source": source, "target": target}, fields))
            for where, source, target, fields in draft.links
        ]
        self._tables: dict[Part, Table] = {
            "links": Table("links", links),
            "sites": Table("nodes", nodes),
        }
        self._choices = choices.settled({part: t.column for part, t in self._tables.items()})
        self._roles = {part: self._roles_of(part) for part in self._tables}
        if unit := draft.header.get("delay_unit"):
            self._tables["links"].usual_units["delay"] = unit, f", as is usual in {draft.format}"
        judge_lengths(self._tables, self._roles, choices, is_graph=True)

    def _roles_of(self, part: Part) -> Roles:
        fixed = {role: [role] for role in _FIXED[part]}
        table = self._tables[part]
        roles = roles_in(table, part, self._choices)
        return {role: _in_use(table, columns) for role, columns in roles.items()} | fixed

    @property
    def listings(self) -> list[Listing]:
        return [
            table.listing(part, self._roles[part], _FIXED[part])
            for part, table in self._tables.items()
        ]

    def draft(self, file: str) -> Draft:
        """The draft, with the names of the roles in place of those that `file` has."""
        draft, choices, roles = self._draft, self._choices, self._roles
        if choices.sheet or choices.site_sheet:
            raise InputError(f"sheet: applies to workbooks and tables, and this is {draft.format}")
        for part, table in self._tables.items():
            self._refuse_other_ends(part)
            check_chosen(table, part, choices)
            note_roles(table, part, roles[part], choices)
        nodes = [
            node._replace(fields=in_roles(node.fields, roles["sites"])) for node in draft.nodes
        ]
        links = [
            link._replace(fields=in_roles(link.fields, roles["links"])) for link in draft.links
        ]
        rows = [(link.where, link.fields) for link in links]
        reading = delays.Reading("", file, exact=draft.exact)
        convert_measures(rows, self._tables["links"], roles["links"], reading)
        availabilities.convert(rows + [(n.where, n.fields) for n in nodes], file, draft.exact)
        header = draft.header | bandwidths.header_for(roles["links"], choices)
        return replace(draft, nodes=nodes, links=links, header=header)

    def _refuse_other_ends(self, part: Part) -> None:
        for role in _FIXED[part]:
            if (name := self._choices.columns.get(role, role)).casefold() != role:
                kind = self._draft.format
                raise InputError(
                    f"column: {kind} itself says what the {role} is, not {shown(name)}"
                )


def _in_use(table: Table, columns: list[str]) -> list[str]:
    """The attributes in use, without those that a more telling one hides in every row."""
    used = {
        next((column for column in columns if column in cells), None) for _, cells in table.rows
    }
    return [column for column in columns if column in used]


def _after(first: Fields, others: Fields) -> Fields:
    return first | others | first


def as_request(draft: Draft, file: str) -> Draft:
    """A request's draft with the names of the roles. Its numbers are never guessed at."""
    of_nodes = {"demand": ("demand",), **names.SITE_NAMES, "gpu": ("gpu",), "ram": ("ram",)}
    nodes = [
        node._replace(fields=names.known(node.fields.items(), of_nodes)) for node in draft.nodes
    ]
    links = [
        link._replace(fields=names.known(link.fields.items(), names.LINK_NAMES))
        for link in draft.links
    ]
    given = Table("links", [(link.where, link.fields) for link in draft.links])
    for column in _measured(given, given.columns, "max_delay"):
        for link, (_, cells) in zip(links, given.rows, strict=True):
            link.fields["max_delay"] = cells.get(column)
        if plain_key(column) != "maxdelay":
            note(f"of the virtual links, took {shown(column)} for the limit on delay")
        rows = [(link.where, link.fields) for link in links]
        delays.convert(rows, "max_delay", delays.Reading(column, file))
    if others := [key for key in ("gpu", "ram") if any(key in node.fields for node in nodes)]:
        note(f"ignored {listed(others)}: a data centre has one kind of capacity")
    return replace(draft, nodes=nodes, links=links)
