"""Which tables hold customers, their links, their targets or new links, and in which columns."""

import re
from collections.abc import Callable
from pathlib import PurePosixPath

from lcsvne.formats.reading import annex_names, bandwidths, names
from lcsvne.formats.reading.choices import ROLES, Choices, Part
from lcsvne.formats.reading.draft import as_name, as_text
from lcsvne.formats.reading.names import named, plain_key
from lcsvne.formats.reading.roles import Roles, Table, guessed_link_roles

_ENDS = ("source", "target")
_MONEY = re.compile(r"price|capex|quote|invest|[€$£¥]|eur|usd|gbp|chf", re.I)
_OF_A_NETWORK = re.compile("topolog|network|graph", re.I)  # as in "candidate_topology.csv"
_BY_THE_KM = re.compile(r"(/|per)\s*(km|m|mile)\b", re.I)


class AnnexGuess:
    """Tells the tables apart. Those of the customers' parts must be looked for first."""

    def __init__(self, tables: list[Table], choices: Choices, file: str) -> None:
        self._tables, self._choices, self._file = tables, choices, file
        self._customers: set[str] = set()  # their names, in lower case
        self._parts: set[str] = set()

    def know_customers(self, table: Table, roles: Roles) -> None:
        self._customers = _names_in(table, roles.get("customer", []))
        self._parts = _names_in(table, roles.get("part", []))

    def roles(self, table: Table, part: Part) -> Roles:
        """Give each role its column. A choice that names no column is left out here."""
        chosen = {
            role: name and table.column(name) for role, name in self._choices.of(part).items()
        }
        free = [column for column in table.columns if column not in chosen.values()]
        open_roles = [role for role in ROLES[part] if role not in chosen]
        guessed = self._guessed(table, part, free, open_roles, bool(chosen.get("linked_to")))
        both = {role: guessed.get(role) for role in open_roles} | chosen
        return {role: [column] for role in ROLES[part] if (column := both[role])}

    def fits(self, table: Table, part: Part) -> bool:
        chosen = [table.column(name) for name in self._choices.of(part).values() if name]
        if table.sites or not (table.is_headed or chosen) or not all(chosen):
            return False
        if not chosen and not self._may_fit(table, part):
            return False
        tests: dict[Part, Callable[[Table, Roles], bool]] = {
            "customers": self._has_parts,
            "customer_links": self._has_customer_links,
            "targets": self._has_targets,
            "new_links": self._has_new_links,
        }
        return tests[part](table, self.roles(table, part))

    def _may_fit(self, table: Table, part: Part) -> bool:
        """A first look, which spares a long table of links the reading of its cells."""
        if part == "new_links":
            return bool(annex_names.columns_for("cost", table.columns))
        if part == "customers":
            return bool(self._customer_column(table, part, table.columns))
        return bool(self._customers or annex_names.OF_CUSTOMER_LINKS.search(self._title(table)))

    def _guessed(
        self, table: Table, part: Part, free: list[str], roles: list[str], is_linked: bool
    ) -> dict[str, str]:
        found: dict[str, str] = {}

        def rest() -> list[str]:
            return [column for column in free if column not in found.values()]

        if "customer" in roles and (who := self._customer_column(table, part, free)):
            found["customer"] = who[0]
        if part == "customers" and (pair := annex_names.part_ends(rest())):
            is_of_parts = _names_in(table, [pair[0]]) & _names_in(
                table, annex_names.columns_for("part", rest())
            )
            found |= {"linked_from": pair[0], "linked_to": pair[1]} if is_of_parts else {}
        if part == "customer_links":
            ends = annex_names.part_ends(rest()) or [
                *annex_names.guessed(["part", "linked_to"], rest()).values()
            ]
            found |= dict(zip(_ENDS, ends, strict=False))
        others = [role for role in roles if role != "customer" and role not in found]
        found |= annex_names.guessed(others, list(filter(_is_plain, rest())))
        for role, columns in guessed_link_roles(table, rest()).items():
            if role in roles and columns:
                found.setdefault(role, columns[0])
        if "unit" in found and not all(map(_is_unit, table.values(found["unit"]))):
            del found["unit"]
        if part == "targets":  # the customers may go by a code, with their names beside it
            named_so = [
                c for c in annex_names.columns_for("customer", rest()) if "name" in c.lower()
            ]
            if labels := named(rest(), ["name", "customer", "client"]) + named_so:
                found["label"] = labels[0]
        return _of_parts(found, rest(), is_linked) if part == "customers" else found

    def _customer_column(self, table: Table, part: Part, free: list[str]) -> list[str]:
        likely = annex_names.columns_for("customer", free)
        if part == "customers":
            is_titled = annex_names.OF_CUSTOMERS.search(self._title(table))
            return (likely + (named(free, ["name"]) if is_titled else []))[:1]
        columns = likely + named(free, ["name", "id"])
        known = [column for column in columns if _names_in(table, [column]) & self._customers]
        return (known + likely)[:1]

    def _title(self, table: Table) -> str:
        """Its title, and its file's name if it is alone in that."""
        is_alone = sum(other.file == table.file for other in self._tables) == 1
        stem = PurePosixPath(table.file or self._file).stem
        return f"{table.title} | {stem}" if is_alone else table.title

    def _has_parts(self, table: Table, roles: Roles) -> bool:
        if "customer" not in roles:
            return False
        if any(self._choices.of("customers").values()):
            return bool(roles.keys() & {"part", "demand"})
        title = self._title(table)
        is_titled = bool(annex_names.OF_CUSTOMERS.search(title))
        is_placed = bool(roles.keys() & {"candidates", "working", "near"})
        is_map = named(table.columns, names.SITE_NAMES["lat"]) or names.OF_SITES.search(title)
        if is_map and not is_titled and not roles.keys() & {"min_availability", "linked_to"}:
            return False
        is_named = is_titled or annex_names.names_customers(roles["customer"][0])
        has_ends = bool(names.ends_among(table.columns))
        if roles.keys() >= {"part", "demand"}:
            is_linked = "linked_from" in roles or (not has_ends and "linked_to" in roles)
            return is_placed or is_linked or (is_named and not has_ends)
        if has_ends or not is_named or not is_placed:
            return False
        has_terms = bool(roles.keys() & {"min_availability", "backup", "linked_to", "radius"})
        return has_terms and bool(roles.keys() & {"part", "demand"})

    def _has_customer_links(self, table: Table, roles: Roles) -> bool:
        if not all(end in roles for end in _ENDS):
            return False
        if annex_names.OF_CUSTOMER_LINKS.search(self._title(table)):
            return bool(self._customers or self._other_links(table))
        ends = _names_in(table, [roles[end][0] for end in _ENDS])
        is_named = bool(_names_in(table, roles.get("customer", [])) & self._customers)
        if is_named:
            return bool(ends & self._parts)
        return (
            bool(ends)
            and ends <= self._parts
            and any(
                self._parts.isdisjoint(
                    _names_in(other, list(names.ends_among(other.columns) or ()))
                )
                for other in self._other_links(table)
            )
        )

    def _has_targets(self, table: Table, roles: Roles) -> bool:
        is_known = _names_in(table, roles.get("customer", [])) & self._customers
        has_terms = roles.keys() & {"min_availability", "max_delay"}
        return bool(is_known and has_terms) and not annex_names.part_ends(table.columns)

    def _has_new_links(self, table: Table, roles: Roles) -> bool:
        """A price list says so in its title, or prices other pairs than a table without costs."""
        if not all(role in roles for role in (*_ENDS, "cost")):
            return False
        title = self._title(table)
        if annex_names.OF_NEW_LINKS.search(title) or self._choices.of("new_links"):
            return bool(self._other_links(table)) or not _OF_A_NETWORK.search(title)
        if names.OF_LINKS.search(table.title) or names.OF_TRAFFIC.search(table.title):
            return False
        is_money = _MONEY.search(roles["cost"][0])  # a plain cost may be one of routing
        return any(
            (is_money or not annex_names.columns_for("cost", other.columns))
            and not names.OF_TRAFFIC.search(other.title)
            and _pairs(other).isdisjoint(_pairs(table))
            for other in self._other_links(table)
        )

    def _other_links(self, table: Table) -> list[Table]:
        return [t for t in self._tables if t is not table and names.ends_among(t.columns)]


def _of_parts(found: dict[str, str], free: list[str], is_linked: bool) -> dict[str, str]:
    """Settle the columns of a table of parts whose meaning depends on the others."""
    if "linked_to" not in found and not is_linked:
        found = {k: v for k, v in found.items() if k not in ("bandwidth", "unit", "max_delay")}
    if "part" not in found and (plainly := named(free, ["name"])):
        found["part"] = plainly[0]
    # Beside the allowed sites or a backup, a plain "Site" is where the part runs.
    plain = [c for c in (found.get("candidates", ""), *free) if _is_one_site(c)]
    if plain and "working" not in found:
        if plain[0] != found.get("candidates"):
            found["working"] = plain[0]
        elif "backup" in found:
            found["working"] = found.pop("candidates")
    return found


def _is_plain(heading: str) -> bool:
    """Whether its unit leaves it what its name says: "Demand (Gbps)" is no part's demand."""
    return not _BY_THE_KM.search(heading) and not bandwidths.unit_in(heading)


def _is_one_site(heading: str) -> bool:
    return bool(annex_names.ONE_SITE.fullmatch(plain_key(heading))) and "(s)" not in heading


def _is_unit(cell: object) -> bool:
    return bool(bandwidths.unit_named(as_text(cell)))


def _names_in(table: Table, columns: list[str]) -> set[str]:
    return {as_name(cell).casefold() for column in columns for cell in table.values(column)}


def _pairs(table: Table) -> set[frozenset[str]]:
    ends = names.ends_among(table.columns) or ()
    return {frozenset(as_name(cells.get(end)) for end in ends) for _, cells in table.rows}
