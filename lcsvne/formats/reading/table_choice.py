"""Which of a file's tables holds the links, which the sites, and which columns are the ends."""

from itertools import combinations

from lcsvne.formats.reading import names
from lcsvne.formats.reading.choices import Choices
from lcsvne.formats.reading.draft import as_text
from lcsvne.formats.reading.names import plain_key
from lcsvne.formats.reading.roles import Roles, Table, roles_in
from lcsvne.formats.reading.values import NUMBER
from lcsvne.formats.validation import shown
from lcsvne.wording import listed

_ENDS = ("source", "target")
_COLUMNS_TRIED = 30


def table_named(tables: list[Table], name: str) -> Table | None:
    exact = [table for table in tables if table.name == name]
    wanted = name.strip().casefold()
    loose = [table for table in tables if wanted in (table.name.casefold(), table.title.casefold())]
    by_number = {str(number): table for number, table in enumerate(tables, 1)}
    return next(iter(exact + loose), by_number.get(wanted))


def no_such_table(tables: list[Table], name: str, option: str = "sheet") -> str:
    have = listed((shown(table.name) for table in tables), 12)
    return f"{option}: there is no {shown(name)}, only {have}"


def link_roles(table: Table, choices: Choices) -> Roles:
    """Give a table of links its roles.

    Where no heading names the ends, they are the one pair of columns that share their names.
    """
    roles = roles_in(table, "links", choices)
    if has_ends(roles) or any(role in choices.columns for role in _ENDS):
        return roles
    if looks_like_sites(table, choices):
        return roles
    measured = {role: roles.pop(role) for role in ("delay", "km") if role in roles}
    taken = {column for columns in roles.values() for column in columns}
    columns = [column for column in table.columns[:_COLUMNS_TRIED] if column not in taken]
    cells = {column: list(map(as_text, table.values(column))) for column in columns}
    named = [
        column
        for column in columns
        if column in columns[:2] or not NUMBER.fullmatch(next(iter(cells[column]), "0"))
    ]
    pairs = [pair for pair in combinations(named, 2) if _share_names(*map(cells.__getitem__, pair))]
    ends = pairs[0] if len(pairs) == 1 else ()
    roles |= {role: columns for role, columns in measured.items() if columns[0] not in ends}
    return roles | {role: [column] for role, column in zip(_ENDS, ends, strict=False)}


def _share_names(first: list[str], second: list[str]) -> bool:
    if not first or len(first) != len(second):
        return False
    if sum(one == other for one, other in zip(first, second, strict=True)) > len(first) / 2:
        return False
    ones, others = set(first), set(second)
    return len(ones | others) > 2 and len(ones & others) >= min(len(ones), len(others)) / 2


def has_ends(roles: Roles) -> bool:
    return all(role in roles for role in _ENDS)


def looks_like_sites(table: Table, choices: Choices) -> bool:
    roles = roles_in(table, "sites", choices)
    if names.ends_among(table.columns) or not table.is_headed:
        return False
    is_named = roles.keys() & {"id", "label"} and _is_described(roles)
    return bool(is_named or roles.keys() >= {"lon", "lat"} or roles.keys() >= {"x", "y"})


def _is_described(roles: Roles) -> bool:
    """Whether a table says more of its sites than a name. Other things have availabilities too."""
    return len(roles.keys() - {"availability"}) > 1


def has_network(tables: list[Table], choices: Choices) -> bool:
    """Whether any of the tables that lie beside customers or new links is meant as a network."""
    is_said = choices.sheet or choices.site_sheet or any(choices.of("links").values())
    return any(
        is_said
        or names.OF_LINKS.search(table.title)
        or (names.OF_SITES.search(table.title) and looks_like_sites(table, choices))
        or (has_ends(link_roles(table, choices)) and not is_traffic(table))
        for table in tables
    )


def is_traffic(table: Table) -> bool:
    """Demands, services or equipment: rows with two ends that are not links."""
    if names.OF_TRAFFIC.search(table.title) and not names.OF_LINKS.search(table.title):
        return True
    is_loaded = any(names.TRAFFIC_COLUMN.fullmatch(plain_key(column)) for column in table.columns)
    has_bandwidth = names.named(table.columns, names.LINK_NAMES["bandwidth"])
    return is_loaded and not has_bandwidth and not names.OF_LINKS.search(table.title)


def likeliest_links(tables: list[Table], choices: Choices) -> list[Table]:
    """The tables that are most like one of links, and equally so."""

    def likeness(table: Table) -> tuple[bool, ...]:
        roles = link_roles(table, choices)
        return (
            all(table.column(name) for name in choices.of("links").values() if name),
            has_ends(roles) or not looks_like_sites(table, choices),
            not is_traffic(table),
            has_ends(roles),
            bool(names.OF_LINKS.search(table.title)),
            not table.sites,  # beside a list, a matrix is one of traffic or distances
        )

    scores = [likeness(table) for table in tables]
    return [table for table, score in zip(tables, scores, strict=True) if score == max(scores)]


def site_roles(table: Table, ends: set[str], choices: Choices) -> Roles:
    """Give a table of sites its roles. The id is the column that holds the links' ends."""
    roles = roles_in(table, "sites", choices)
    holders = [column for column in table.columns[:_COLUMNS_TRIED] if _holds(table, column, ends)]
    named = [*roles.get("id", ()), *roles.get("label", ())]
    if "id" in choices.columns or set(holders) & set(named):
        return roles
    taken = {column for columns in roles.values() for column in columns}
    free = [column for column in table.columns if column not in taken]
    likely = [column for column in free if names.SITE_COLUMN.fullmatch(plain_key(column))]
    ids = [column for column in holders if column in free] or ([] if named else likely)
    return roles | {"id": ids[:1]} if ids else roles


def _holds(table: Table, column: str, ends: set[str]) -> bool:
    cells = list(map(as_text, table.values(column)))
    return bool(ends) and len(set(cells)) == len(cells) and ends <= set(cells)


def likeliest_sites(tables: list[Table], ends: set[str], choices: Choices) -> list[Table]:
    """The tables that are most like one of sites, and equally so; none if none is at all."""

    def likeness(table: Table) -> tuple[bool, ...]:
        roles = site_roles(table, ends, choices)
        chosen = [table.column(name) for name in choices.of("sites").values() if name]
        is_titled = bool(names.OF_SITES.search(table.title))
        is_keyed = bool(roles.keys() & {"id", "label"})
        if (
            any(chosen)
            or looks_like_sites(table, choices)
            or (is_keyed and (is_titled or _is_described(roles)))
        ):
            return True, all(chosen), not names.OF_TRAFFIC.search(table.title), is_keyed, is_titled
        return (False,)

    others = [table for table in tables if not names.ends_among(table.columns) and not table.sites]
    scores = [likeness(table) for table in others]
    return [
        other
        for other, score in zip(others, scores, strict=True)
        if score == max(scores) and score[0]
    ]
