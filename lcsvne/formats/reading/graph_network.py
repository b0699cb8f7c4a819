"""One network from a file that holds a graph: its attributes get their roles."""

from dataclasses import replace

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import bandwidths, names
from lcsvne.formats.reading.choices import Choices, Listing, Part
from lcsvne.formats.reading.draft import Draft, Fields
from lcsvne.formats.reading.roles import Roles, Table, check_chosen, in_roles, note_roles, roles_in
from lcsvne.formats.validation import shown
from lcsvne.wording import listed

_FIXED: dict[Part, tuple[str, ...]] = {"links": ("source", "target"), "sites": ("id",)}


class GraphNetwork:
    def __init__(self, draft: Draft, choices: Choices) -> None:
        self._draft, self._choices = draft, choices
        nodes = [(where, _after({"id": name}, fields)) for where, name, fields in draft.nodes]
        links = [
            (where, _after({"source": source, "target": target}, fields))
            for where, source, target, fields in draft.links
        ]
        self._tables: dict[Part, Table] = {
            "links": Table("links", links),
            "sites": Table("nodes", nodes),
        }
        self._roles = {part: self._roles_of(part) for part in self._tables}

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

    def draft(self) -> Draft:
        """The draft, with the names of the roles in place of the file's."""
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


def as_request(draft: Draft) -> Draft:
    """A request's draft with the names of the roles. Its numbers are never guessed at."""
    of_nodes = {"demand": ("demand",), **names.SITE_NAMES, "gpu": ("gpu",), "ram": ("ram",)}
    nodes = [
        node._replace(fields=names.known(node.fields.items(), of_nodes)) for node in draft.nodes
    ]
    links = [
        link._replace(fields=names.known(link.fields.items(), names.LINK_NAMES))
        for link in draft.links
    ]
    if others := [key for key in ("gpu", "ram") if any(key in node.fields for node in nodes)]:
        note(f"ignored {listed(others)}: a data centre has one kind of capacity")
    return replace(draft, nodes=nodes, links=links)
