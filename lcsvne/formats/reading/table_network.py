"""One network from a table of links, and a table of sites if there is one."""

import re
import unicodedata
from collections.abc import Iterable

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import availabilities, bandwidths, matrix, table_choice
from lcsvne.formats.reading.choices import Choices, Listing, Part
from lcsvne.formats.reading.delays import Reading
from lcsvne.formats.reading.draft import Draft, as_name
from lcsvne.formats.reading.faults import Faults
from lcsvne.formats.reading.names import plain_key
from lcsvne.formats.reading.roles import (
    Roles,
    Table,
    check_chosen,
    convert_measures,
    in_roles,
    judge_lengths,
    note_roles,
)
from lcsvne.formats.reading.values import Rows, settle_marks, table_marks
from lcsvne.formats.validation import shown
from lcsvne.wording import listed

_NO_NAME = re.compile(r"#[A-Z/0]+[!?]|#N/A|n/a|NaN|nan")
_PARTIAL = "NODES_TABLE"  # pyNTM lists only the nodes that it has something to say about


class TableNetwork:
    """A network in tables.

    Choosing the tables and columns never fails, so that a user can see and mend the choice.
    """

    def __init__(self, every: list[Table], tables: list[Table], choices: Choices) -> None:
        """Of `every` table of the files, only `tables` are left for the network."""
        self._tables = tables
        self._faults: list[str] = []
        link_sheet, site_sheet = (
            self._named(every, n) for n in (choices.sheet, choices.site_sheet)
        )
        if (
            link_sheet
            and not site_sheet
            and len(tables) > 1
            and not choices.of("links")
            and table_choice.looks_like_sites(link_sheet, choices)
        ):
            link_sheet, site_sheet = None, link_sheet
        others = [table for table in tables if table is not site_sheet] or tables
        links = link_sheet or self._one_of(table_choice.likeliest_links(others, choices), "links")
        self._lenders = _lend_matrices(tables, links, choices)
        self._used: dict[Part, Table] = {"links": links}
        self._roles: dict[Part, Roles] = {"links": table_choice.link_roles(links, choices)}
        ends = {
            as_name(cell)
            for role in ("source", "target")
            for column in self._roles["links"].get(role, ())[:1]
            for cell in links.values(column)
        }
        if choices.site_sheet is None and not site_sheet:
            others = [table for table in tables if table not in (links, *self._lenders)]
            likeliest = table_choice.likeliest_sites(others, ends, choices)
            site_sheet = self._one_of(likeliest, "sites") if likeliest else None
        if site_sheet and site_sheet is not links:
            self._used["sites"] = site_sheet
        self._choices = choices.settled({part: table.column for part, table in self._used.items()})
        if self._choices != choices:
            self._roles["links"] = table_choice.link_roles(links, self._choices)
        if "sites" in self._used:
            self._roles["sites"] = table_choice.site_roles(self._used["sites"], ends, self._choices)
        judge_lengths(self._used, self._roles, choices, is_graph=False)

    def _named(self, tables: list[Table], name: str | None) -> Table | None:
        table = table_choice.table_named(tables, name) if name else None
        if name and not table:
            self._faults.append(table_choice.no_such_table(tables, name))
        return table

    def _one_of(self, alike: list[Table], part: Part) -> Table:
        """Choose among equally likely tables: the first in a text. Of sheets, the user must say."""
        if len(alike) > 1 and (
            len({other.file for other in alike}) > 1 or alike[0].format == "Excel workbook"
        ):
            option = "--sheet" if part == "links" else "--site-sheet"
            names = listed((shown(table.name) for table in alike), joint="or")
            self._faults.append(f"the {part} may be in {names}; choose one ({option} NAME)")
        return alike[0]

    def listing(self, table: Table) -> Listing:
        part = next((part for part, used in self._used.items() if used is table), None)
        return table.listing(part, self._roles[part] if part else {})

    def draft(self, file: str) -> Draft:
        self._check()
        links, sites = self._used["links"], self._used.get("sites")
        self._note_choice()
        draft = Draft(links.format, links.directed)
        draft.header = bandwidths.header_for(self._roles["links"], self._choices)
        link_rows = self._rows("links", file)
        ends = dict.fromkeys(() if sites else links.sites, "the headings") | _ends(link_rows)
        ids = (
            _listed_sites(draft, self._rows("sites", file), ends)
            if sites
            else _implied_sites(draft, ends)
        )
        for where, fields in link_rows:
            source, target = (ids.get(fields[key], fields[key]) for key in ("source", "target"))
            draft.add_link(where, source, target, fields)
        if sites and sites.title == _PARTIAL:
            draft.add_unlisted_ends()
        _refuse_unlisted_ends(draft)
        return draft

    def _check(self) -> None:
        if self._faults:
            raise InputError(self._faults[0])
        links = self._used["links"]
        check_chosen(links, "links", self._choices)
        if not table_choice.has_ends(self._roles["links"]):
            columns = listed(map(shown, links.columns), 12)
            cause = "does not say which columns are a link's two ends"
            if table_choice.looks_like_sites(links, self._choices):
                cause = "seems to be a table of sites; give it together with a table of links"
            raise InputError(
                f"{cause}. Its columns are {columns}; to name the ends, use "
                "--column source=NAME --column target=NAME"
            )
        check_chosen(self._used.get("sites"), "sites", self._choices)
        if "sites" in self._used and not self._roles["sites"].keys() & {"id", "label"}:
            raise InputError("does not say which column names the sites; use --column id=NAME")
        for part, table in self._used.items():
            if table.fault:
                raise InputError(table.place(table.fault))
            _refuse_rivals(table, self._roles[part])

    def _note_choice(self) -> None:
        links = self._used["links"]
        for table in self._tables:
            if table not in (*self._used.values(), *self._lenders):
                why = (
                    "it lists traffic or equipment"
                    if table_choice.is_traffic(table)
                    else f"the links are those of {shown(links.name)}"
                )
                note(f"passed over the table {shown(table.name)}: {why}")
        if table_choice.is_traffic(links):
            note("the table may list traffic, but each of its rows was taken for a link")
        for part, table in self._used.items():
            note_roles(table, part, self._roles[part], self._choices)

    def _rows(self, part: Part, file: str) -> Rows:
        table = self._used[part]
        roles = {role: columns[:1] for role, columns in self._roles[part].items()}
        rows = [(table.place(where), in_roles(cells, roles)) for where, cells in table.rows]
        if roles.keys() & {"delay", "km"}:
            reading = Reading("", "" if table.file else file, table.separator, table_marks(rows))
            convert_measures(rows, table, roles, reading)
        availabilities.convert(rows, "" if table.file else file)
        return settle_marks(rows, table.separator)


def _lend_matrices(tables: list[Table], links: Table, choices: Choices) -> list[Table]:
    """Fill in the delays or lengths that the links lack from matrices, and return those."""
    lenders = []
    for table in tables:
        measure = next((key for key in ("delay", "km") if key in table.suggested), None)
        if not measure or table is links or table.format != matrix.FORMAT:
            continue
        roles = table_choice.link_roles(links, choices)
        if measure in roles or not table_choice.has_ends(roles):
            continue
        if column := matrix.lend_entries(table, links, (roles["source"][0], roles["target"][0])):
            links.suggested[measure] = [column]
            noun = "length" if measure == "km" else measure
            links.caveats[column] = f"each link's {noun} is its entry in {shown(table.name)}"
            lenders.append(table)
    return lenders


def _refuse_unlisted_ends(draft: Draft) -> None:
    ids, faults = dict.fromkeys(node.id for node in draft.nodes), Faults(most=3)
    unlisted: dict[str, str] = {}
    for link in draft.links:
        for end in (end for end in (link.source, link.target) if end not in ids):
            unlisted.setdefault(end, link.where)
    for end, where in unlisted.items():
        faults.add(
            f"{where}: the link's end {shown(end)} is not a listed node{faults.hint(end, ids)}"
        )
    faults.raise_any()


def _refuse_rivals(table: Table, roles: Roles) -> None:
    """Refuse two columns of numbers for one role. Of two names, the more telling counts."""
    for role, (first, *others) in roles.items():
        is_number = role in ("bandwidth", "capacity", "lon", "lat")
        if others and (is_number or plain_key(first) == plain_key(others[0])):
            both = listed(shown(column) for column in table.columns if column in (first, *others))
            cause = f"the columns {both} each give the {role}; choose one (--column {role}=NAME)"
            raise InputError(table.place(cause))


def _ends(link_rows: Rows) -> dict[str, str]:
    """Where each site is first named. The rows get the names in one spelling."""
    ends: dict[str, str] = {}
    for where, fields in link_rows:
        for key in ("source", "target"):
            fields[key] = as_name(fields.get(key))
            if _NO_NAME.fullmatch(fields[key]):
                raise InputError(f"{where}: {key} should be a site, not {shown(fields[key])}")
            if fields[key]:
                ends.setdefault(fields[key], where)
    return ends


def _implied_sites(draft: Draft, ends: dict[str, str]) -> dict[str, str]:
    spellings: dict[str, str] = {}
    for name, where in ends.items():
        if (first := spellings.setdefault(_loosely(name), name)) != name:
            raise InputError(
                f"{where}: {shown(name)} may be {shown(first)} of {ends[first]}; "
                "spell them alike, or list both in a table of sites"
            )
        draft.add_node(where, name, {})
    return {}


def _listed_sites(draft: Draft, rows: Rows, ends: Iterable[str]) -> dict[str, str]:
    """The ids of the ends that are written another way, or as a site's name."""
    for where, fields in rows:
        draft.add_node(where, as_name(fields.get("id", fields.get("label"))), fields)
    ids = {node.id for node in draft.nodes}
    meanings: dict[str, set[str]] = {}
    for node in draft.nodes:
        for name in (node.id, as_name(node.fields.get("label"))):
            meanings.setdefault(_loosely(name), set()).add(node.id)
    matched = {
        end: next(iter(own))
        for end in ends
        if end not in ids and len(own := meanings.get(_loosely(end), set())) == 1
    }
    if matched:
        end, name = next(iter(matched.items()))
        note(f"matched links to sites by name or spelling, such as {shown(end)} to {shown(name)}")
    return matched


def _loosely(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().lstrip("0").rstrip(".")
