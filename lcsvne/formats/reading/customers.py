"""From the rows of parts, links and targets to customers, as a scenario file has them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import availabilities
from lcsvne.formats.reading.annex_rows import RoledTable, Row
from lcsvne.formats.reading.draft import Fields, as_text
from lcsvne.formats.reading.faults import Faults, nearest
from lcsvne.formats.reading.places import Names, Places
from lcsvne.formats.validation import Unit, shown
from lcsvne.model.request import MAX_VIRTUAL_NODES
from lcsvne.model.substrate import Substrate
from lcsvne.wording import counted, listed

_OF_A_PART = {"demand", "candidates", "near", "radius", "working", "backup"}
_OF_A_LINK = {"linked_from", "linked_to", "bandwidth", "max_delay"}
_NOUNS = {"working": "working site", "backup": "backup site", "min_availability": "target"}
_LONGEST_LABEL = 1000


@dataclass
class _Item:
    """A customer, a part or a link. Several rows may speak of it."""

    name: str
    where: str  # its first row
    fields: Fields = field(default_factory=dict)
    given_at: dict[str, str] = field(default_factory=dict)  # per field, even one that is wrong

    def set(self, key: str, value: Any, where: str) -> None:
        if self.fields.setdefault(key, value) != value:
            noun = _NOUNS.get(key, key.replace("max_delay", "limit"))
            raise InputError(
                f"{where}: gives {self.name} another {noun} than {self.given_at[key]} does"
            )
        self.given_at.setdefault(key, where)


@dataclass
class _Customer(_Item):
    parts: dict[str, _Item] = field(default_factory=dict)  # by name, in lower case
    links: dict[tuple[int, int], _Item] = field(default_factory=dict)  # by the numbers of parts


class CustomerReader:
    """Reads the table of parts first, and then any of links and of targets."""

    def __init__(self, substrate: Substrate, unit: Unit | None, faults: Faults) -> None:
        self._ids, self._unit, self._faults = substrate.ids, unit, faults
        self._places = Places(substrate, faults)
        self._customers: dict[str, _Customer] = {}  # by name, in lower case

    def read_parts(self, table: RoledTable) -> None:
        linked, part, owner = [], None, None
        for name, row in self._by_customer(table):
            new = _Customer(shown(name), row.where, {"label": name})
            customer = self._customers.setdefault(name.casefold(), new)
            part, owner = part if customer is owner else None, customer
            with self._faults.caught():
                self._read_target(customer, row)
            with self._faults.caught():
                part = self._part_of(customer, row, part, table)
                if part:
                    self._read_part(part, row, table)
                    linked += [(customer, part, row)] * bool(row.cells.keys() & _OF_A_LINK)
        for customer, part, row in linked:
            with self._faults.caught():
                source = row.name("linked_from") or part.fields["id"]
                self._read_links(customer, source, "linked_to", row, table)
        for customer in self._customers.values():
            self._check_parts(customer)

    def read_links(self, table: RoledTable) -> None:
        has_names = "customer" in table.roles
        for name, row in self._by_customer(table) if has_names else (("", r) for r in table.rows):
            with self._faults.caught():
                if row.cells.keys() != {"customer"}:
                    customer = self._named(name, row) if has_names else self._owner(row)
                    self._read_links(customer, row.name("source"), "target", row, table)

    def read_targets(self, table: RoledTable) -> None:
        rows = list(self._by_customer(table))
        listed_here = {name.casefold() for name, _ in rows}
        others = [c.fields["label"] for key, c in self._customers.items() if key not in listed_here]
        partless = []
        for name, row in rows:
            if name.casefold() not in self._customers and not nearest(name, others, 0.7):
                partless.append(shown(name))
                continue
            with self._faults.caught():
                customer = self._named(name, row)
                self._read_target(customer, row)
                customer.fields["label"] = row.name("label") or customer.fields["label"]
                if (limit := table.measure(row, "max_delay", "max_delay")) is not None:
                    customer.set("max_delay", limit, row.where)
        if partless:
            note(f"ignored the targets of {listed(partless, 4)}: no parts are listed for them")

    def requests(self) -> list[Fields]:
        """The customers in the order of their table, without ids."""
        customers = [customer for customer in self._customers.values() if customer.parts]
        parts = {
            f"{part.name} of {customer.name}": part.fields.get("candidates")
            for customer in customers
            for part in customer.parts.values()
        }
        if free := [name for name, sites in parts.items() if sites is None]:
            note(f"{counted(len(free), 'part')} with no place may run anywhere: {listed(free, 3)}")
        if tied := [name for name, sites in parts.items() if sites and len(sites) == 1]:
            lack = "with one allowed site can have no backup"
            note(f"{counted(len(tied), 'part')} {lack}: {listed(tied, 3)}")
        return list(map(self._request, customers))

    def _by_customer(self, table: RoledTable) -> Iterator[tuple[str, Row]]:
        """The rows with their customer's name, which may stand on its first row alone."""
        name = ""
        for row in table.rows:
            if name := row.name("customer") or name:
                yield name, row
            else:
                self._faults.add(f"{row.where}: names no customer")

    def _named(self, name: str, row: Row) -> _Customer:
        if customer := self._customers.get(name.casefold()):
            return customer
        hint = self._faults.hint(name, (each.fields["label"] for each in self._customers.values()))
        raise InputError(f"{row.where}: no parts are listed for the customer {shown(name)}{hint}")

    def _owner(self, row: Row) -> _Customer:
        """The customer of a link in a table that names none."""
        part = row.name("source")
        owners = [each for each in self._customers.values() if part.casefold() in each.parts]
        if len(owners) != 1:
            who = "several customers have" if owners else "no customer has"
            raise InputError(f"{row.where}: names no customer, and {who} a part {shown(part)}")
        return owners[0]

    def _read_target(self, customer: _Customer, row: Row) -> None:
        if (cell := row.cells.get("min_availability")) is not None:
            target = availabilities.share(cell, row.where, "the target", least=0.5)
            customer.set("min_availability", target, row.where)

    def _part_of(
        self, customer: _Customer, row: Row, above: _Item | None, table: RoledTable
    ) -> _Item | None:
        """The part that a row speaks of. A row with no name or demand goes on with the last."""
        name = row.name("part")
        if not name and "demand" in row.cells and "part" not in table.roles:
            name = f"part {len(customer.parts) + 1}"
        if name:
            new = _Item(shown(name), row.where, {"id": name})
            return customer.parts.setdefault(name.casefold(), new)
        if "demand" in row.cells or (not above and row.cells.keys() & (_OF_A_PART | _OF_A_LINK)):
            raise InputError(f"{row.where}: names no part")
        return above

    def _read_part(self, part: _Item, row: Row, table: RoledTable) -> None:
        if "demand" in row.cells:
            part.given_at.setdefault("demand", row.where)
            with self._faults.caught():
                part.set("demand", table.demand(row), row.where)
        for role in ("working", "backup"):
            with self._faults.caught():
                if name := row.name(role):
                    part.set(role, self._ids[self._places.site(name, row.where)], row.where)
        with self._faults.caught():
            if (sites := self._place(row, table)) is not None:
                part.fields.setdefault("candidates", set()).update(sites)

    def _place(self, row: Row, table: RoledTable) -> set[int] | None:
        sites, near = as_text(row.cells.get("candidates")), row.name("near")
        km = table.measure(row, "radius", "km")
        if sites and near:
            raise InputError(f"{row.where}: gives both a list of sites and a distance; keep one")
        if km is None:
            if near:
                raise InputError(f"{row.where}: does not say how far from {shown(near)}")
            return self._places.allowed(sites, row.where) if sites else None
        if not (centre := near or sites or row.name("working")):
            raise InputError(f"{row.where}: gives a distance, but not from which site")
        return self._places.around(centre, km, row.where)

    def _check_parts(self, customer: _Customer) -> None:
        if not customer.parts:
            note(f"{customer.where}: ignored {customer.name}, which has no parts")
        if len(customer.parts) > MAX_VIRTUAL_NODES:
            self._faults.add(
                f"{customer.where}: {customer.name} has more than {MAX_VIRTUAL_NODES} parts"
            )
        for part in customer.parts.values():
            if "demand" not in part.given_at:
                self._faults.add(f"{part.where}: the part {part.name} has no demand")

    def _read_links(
        self, customer: _Customer, source: str, role: str, row: Row, table: RoledTable
    ) -> None:
        """Link a part to those that the cell of `role` lists."""
        ids = tuple(part.fields["id"] for part in customer.parts.values())
        names, amounts = Names(ids), {}
        with self._faults.caught():
            amounts["bandwidth"] = table.bandwidth(row, self._unit)
        with self._faults.caught():
            amounts["max_delay"] = table.measure(row, "max_delay", "max_delay")
        if not source or role not in row.cells:
            if row.cells.keys() & {"source", "target", "linked_from"} or any(amounts.values()):
                raise InputError(f"{row.where}: does not say which two parts the link joins")
            return

        def number(name: str) -> int:
            if not (found := names.meant_by(name)):
                hint = self._faults.hint(name, ids) or f", only {listed(map(shown, ids))}" * bool(
                    ids
                )
                raise InputError(f"{row.where}: {customer.name} has no part {shown(name)}{hint}")
            return found[0]

        for target in names.split(as_text(row.cells[role])):
            ends = number(source), number(target)
            if ends[0] == ends[1]:
                raise InputError(f"{row.where}: links {shown(source)} to itself")
            new = _Item(f"the link from {shown(source)} to {shown(target)}", row.where)
            link = customer.links.setdefault(ends, new)
            if "bandwidth" in row.cells:
                link.given_at.setdefault("bandwidth", row.where)
            for key, size in amounts.items():
                if size is not None:
                    link.set(key, size, row.where)

    def _request(self, customer: _Customer) -> Fields:
        nodes: list[Fields] = []
        for part in customer.parts.values():
            sites = sorted(part.fields.get("candidates", self._places.facilities))
            nodes.append(part.fields | {"candidates": [self._ids[site] for site in sites]})
        return {
            "label": customer.fields["label"][:_LONGEST_LABEL],
            **{key: size for key, size in customer.fields.items() if key == "min_availability"},
            "nodes": nodes,
            "links": list(self._links(customer, [node["id"] for node in nodes])),
        }

    def _links(self, customer: _Customer, ids: list[str]) -> Iterator[Fields]:
        """One link for each pair of parts, even if it is listed from both its ends."""
        pairs: dict[frozenset[int], list[tuple[int, int]]] = {}
        for ends in customer.links:
            pairs.setdefault(frozenset(ends), []).append(ends)
        for (source, target), *back in pairs.values():
            ways = [customer.links[ends] for ends in ((source, target), *back)]
            if not any("bandwidth" in way.given_at for way in ways):
                self._faults.add(f"{ways[0].where}: {ways[0].name} has no bandwidth")
            if back:
                note(
                    "a customer's link that is listed from both ends counts once, with the larger "
                    "bandwidth and the tighter limit"
                )
            size = max(way.fields.get("bandwidth", 0) for way in ways)
            link = {"source": ids[source], "target": ids[target], "bandwidth": size}
            limits = [way.fields["max_delay"] for way in ways if "max_delay" in way.fields]
            limit = min(limits, default=customer.fields.get("max_delay"))
            yield link if limit is None else link | {"max_delay": limit}
