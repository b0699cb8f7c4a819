"""The annex of a network: the tables of customers and of new links, which name its sites."""

from contextlib import suppress
from typing import NamedTuple

from lcsvne.errors import InputError, collecting_notes, note, note_once
from lcsvne.formats.reading.annex_choice import AnnexGuess
from lcsvne.formats.reading.annex_rows import RoledTable
from lcsvne.formats.reading.choices import ANNEX, BITS_PER, NOUNS, Choices, Listing, Part, key_of
from lcsvne.formats.reading.customers import CustomerReader
from lcsvne.formats.reading.draft import Fields
from lcsvne.formats.reading.faults import Faults
from lcsvne.formats.reading.new_links import read_new_links
from lcsvne.formats.reading.roles import Table, check_chosen
from lcsvne.formats.reading.table_choice import no_such_table, table_named
from lcsvne.formats.validation import Unit, shown
from lcsvne.model.substrate import NewLink, Substrate
from lcsvne.wording import listed

_NEEDED: dict[Part, dict[str, str]] = {
    "customers": {"customer": "names the customer", "demand": "gives a part's demand"},
    "customer_links": {"source": "is one end", "target": "is the other end"},
    "targets": {"customer": "names the customer"},
    "new_links": {"source": "is one end", "target": "is the other end", "cost": "gives the cost"},
}


class Annexed(NamedTuple):
    customers: list[Fields]  # as the requests of a scenario file, without ids
    new_links: tuple[NewLink, ...]


class Annex:
    """Choosing the tables and columns never fails, so that a user can see and mend the choice."""

    def __init__(self, tables: list[Table], choices: Choices, file: str) -> None:
        self._choices = choices
        self._faults: list[str] = []
        self._used: dict[Part, RoledTable] = {}
        self.set_aside: list[Table] = []  # that are of the annex, used or not
        named = {part: table_named(tables, name) for part, name in choices.tables.items() if name}
        of_network = (table_named(tables, n) for n in (choices.sheet, choices.site_sheet) if n)
        spoken_for = [*named.values(), *of_network]
        guess = AnnexGuess(tables, choices, file)
        for part in ANNEX:
            free = [table for table in tables if table not in (*spoken_for, *self.set_aside)]
            alike = [table for table in free if guess.fits(table, part)]
            self.set_aside += alike
            alike = [table for table in alike if table.rows]
            if table := self._one_of(alike, named, part, tables):
                self.set_aside.append(table)
                self._used[part] = RoledTable(table, guess.roles(table, part), NOUNS[part])
            if part == "customers" and (table := table or next(iter(alike), None)):
                guess.know_customers(table, guess.roles(table, part))
        for part in ("customer_links", "targets") if "customers" not in self._used else ():
            if part not in named:
                self._used.pop(part, None)
        if not self._used and len(set(self.set_aside)) == len(tables):
            self.set_aside = []  # the user says that they are something else

    def _one_of(
        self, alike: list[Table], named: dict[Part, Table | None], part: Part, tables: list[Table]
    ) -> Table | None:
        if part in self._choices.tables:
            if part in named and not named[part]:
                self._faults.append(no_such_table(tables, self._choices.tables[part], "table"))
            return named.get(part)
        if len(alike) > 1:
            names = listed((shown(table.name) for table in alike), joint="or")
            self._faults.append(
                f"the {NOUNS[part]} may be in {names}; choose one (--table {part}=NAME)"
            )
        return next(iter(alike), None)

    def __bool__(self) -> bool:
        return bool(self._used)

    @property
    def has_customers(self) -> bool:
        return "customers" in self._used

    @property
    def has_new_links(self) -> bool:
        return "new_links" in self._used

    @property
    def contents(self) -> str:
        """What it holds, in words."""
        return listed(NOUNS[part] for part in ("customers", "new_links") if part in self._used)

    def listing(self, table: Table) -> Listing:
        part = next((part for part, used in self._used.items() if used.table is table), None)
        return table.listing(part, self._used[part].roles if part else {})

    @property
    def unit(self) -> Unit | None:
        """The smallest unit that its bandwidths state."""
        units = set()
        for table in self._used.values():
            for row in table.rows:
                with suppress(InputError):
                    units.add(table.bandwidth_unit(row) if "bandwidth" in row.cells else None)
        return min(filter(None, units), key=BITS_PER.__getitem__, default=None)

    @property
    def customer_count(self) -> int:
        rows = self._used["customers"].rows if self.has_customers else []
        return len({row.name("customer").casefold() for row in rows} - {""})

    def check(self) -> None:
        """Refuse a choice of tables and columns that cannot be read, and note what is not read."""
        if self._faults:
            raise InputError(self._faults[0])
        for part in ANNEX:
            used = self._used.get(part)
            if used or self._choices.tables.get(part) is None:
                check_chosen(used.table if used else None, part, self._choices)
        if self._used.keys() & {"customer_links", "targets"} and not self.has_customers:
            raise InputError(
                "does not say which table lists the customers' parts (--table customers=NAME)"
            )
        for part, used in self._used.items():
            _check_table(used, part)
        for table in dict.fromkeys(self.set_aside):
            if table.rows and not self.listing(table).use:
                note(f"passed over the table {shown(table.name)}")

    def read(self, substrate: Substrate, unit: Unit | None) -> Annexed:
        """Read the rows against the network, whose bandwidths are in `unit` if that is known."""
        faults, used = Faults(), self._used
        with collecting_notes() as notes:
            if not unit and (unit := self.unit):
                note(
                    f"the network's bandwidths state no unit, and were taken to be in {unit} like "
                    f"those of the {self.contents} (--unit says otherwise)"
                )
            reader = CustomerReader(substrate, unit, faults)
            if "customers" in used:
                reader.read_parts(used["customers"])
            if "customer_links" in used:
                reader.read_links(used["customer_links"])
            if "targets" in used:
                reader.read_targets(used["targets"])
            customers = reader.requests()
            offers = used.get("new_links")
            new_links = read_new_links(offers, substrate, unit, faults) if offers else ()
        faults.raise_any()
        if self.has_customers and not customers:
            raise InputError("the table of customers lists no parts")
        note_once(notes)
        return Annexed(customers, new_links)


def _check_table(used: RoledTable, part: Part) -> None:
    table = used.table
    if table.fault:
        raise InputError(table.place(table.fault))
    for role, what in _NEEDED[part].items():
        if role not in used.roles:
            raise InputError(
                f"does not say which column of the {NOUNS[part]} {what}. Its columns are "
                f"{listed(map(shown, table.columns), 12)}; use --column {key_of(part, role)}=NAME"
            )
    read = {columns[0] for columns in used.roles.values()}
    if unread := [shown(c) for c in table.columns if c not in read and any(table.values(c))]:
        noun = "columns" if unread[1:] else "column"
        note(f"ignored the {noun} {listed(unread, 12)} of the {NOUNS[part]}")
