"""What planners call the columns and sheets of their customers and of the links on offer."""

import re
from collections.abc import Sequence

from lcsvne.formats.reading import names
from lcsvne.formats.reading.names import plain_key

_WHO = "customer|client|tenant|account|company|organi[sz]ation|subscriber"
_PART = "part|component|vnf|vm|virtualnode|virtualmachine|vnode"
_ANY_PART = f"{_PART}|function|application|app|workload|service|tier|element|node|server|role"
_SITE = "(site|location|place|dc|datacent(re|er)|facility|pop|city)"
_SITES = "(sites|locations|places|dcs|datacent(re|er)s|facilities|pops|cities)"
_CPU = "v?cpus?|v?cores?|cpucores|compute"
_MONEY = "[km]?(eur|euros?|usd|gbp|chf)"

# For each role the patterns of its headings, the most telling first. A column goes to the first
# role that asks for it.
_PATTERNS: dict[str, tuple[str, ...]] = {
    "customer": (
        f"({_WHO})s?(name)?", f"({_WHO})(id|no|number|code|ref)", "(service|network)(name)?",
    ),
    "part": (f"({_PART})s?(name|id)?", f"({_ANY_PART})(name|id)?"),
    "demand": (
        f"(required|numberof|noof)?({_CPU})(demand|needed|required|count|units)?|demand({_CPU}|units)?",
        "size|capacity|units|load|need",
    ),
    "working": (
        f"(primary|working|current|main|production|prod|active|home)({_SITE})?",
        "(already|now|currently)?(runs|running|placed|hosted|deployed)(already|now)?(in|at|on)?(now)?",
    ),
    "backup": (
        f"(current)?(backup|dr|secondary|standby|failover|(disaster)?recovery)({_SITE}|is)?(in|at|on)?",
        "(already)?backedup(already)?(in|at|on)?",
    ),
    "candidates": (
        f"(allowed|permitted|candidate|possible|eligible)({_SITE}|{_SITES})?|candidates|{_SITES}",
        f"where|placement|(may|can|must)(run|be)(in|at)?|{_SITE}(constraints?)?",
    ),
    "near": (f"(near|around|closeto|cent(re|er)|anchor|reference|of|distancefrom)({_SITE})?",),
    "radius": ("(within|radius|(max|maximum)?(distance|radius))(in)?(km|miles|mi)?|maxkm",),
    "linked_to": (
        f"(link(s|ed)?|connect(s|ed|ion)?|talks)(to|with)({_ANY_PART})?|peers?|dependson",
        f"to({_ANY_PART})?",
    ),
    "max_delay": (".*(latency|delay|rtt|roundtrip).*",),
    "min_availability": (
        "(min|minimum|required|target|sla|contracted)?(availability|avail|uptime)"
        "(target|sla|goal|required)?(in)?(pct|percent)?",
        "(sla|slo|servicelevel)(target)?(in)?(pct|percent)?|target",
    ),
    "cost": (
        f"(total|build|estimated|quoted|oneoff|construction)?(cost|price|capex|investment)s?"
        f"(estimate)?(in)?({_MONEY}|[km])?",
        f"quote|amount|{_MONEY}",
    ),
}  # fmt: skip
_HEADINGS = {role: list(map(re.compile, patterns)) for role, patterns in _PATTERNS.items()}
_SURELY_WHO = re.compile(f"({_WHO})s?(name|id|no|number|code|ref)?")
_OF_PARTS = re.compile(_ANY_PART, re.I)

# Words in the title of a sheet, a section or a file.
OF_CUSTOMERS = re.compile("customer|client|tenant", re.I)
OF_CUSTOMER_LINKS = re.compile(r"(customer|client|tenant|virtual)s?[\W_s]*(link|connection)", re.I)
OF_NEW_LINKS = re.compile(
    r"(new|proposed|planned|possible|potential|future|optional)[\W_]*"
    r"(link|fib(re|er)|route|span|cable|build|circuit|connection)"
    r"|quot(e|ation)|candidate|proposal|offer|options|price|(to|could)[\W_]*(lay|build)",
    re.I,
)
ONE_SITE = re.compile(_SITE)


def columns_for(role: str, columns: Sequence[str]) -> list[str]:
    """The columns whose headings suggest a role, the likeliest first."""
    patterns = _HEADINGS.get(role, ())
    return [column for each in patterns for column in columns if each.fullmatch(plain_key(column))]


def guessed(roles: Sequence[str], columns: Sequence[str]) -> dict[str, str]:
    """A column for each of `roles` that has one."""
    found: dict[str, str] = {}
    for role in filter(roles.__contains__, _HEADINGS):
        free = [column for column in columns if column not in found.values()]
        if likely := columns_for(role, free):
            found[role] = likely[0]
    return found


def names_customers(heading: str) -> bool:
    return bool(_SURELY_WHO.fullmatch(plain_key(heading)))


def part_ends(columns: Sequence[str]) -> tuple[str, str] | None:
    """The two ends of a customer's link, as in "From part" and "To part"."""
    as_nodes = {_OF_PARTS.sub("node", column): column for column in columns}
    ends = names.ends_among(list(as_nodes))
    return ends and (as_nodes[ends[0]], as_nodes[ends[1]])


def customer_headings(texts: Sequence[str]) -> int:
    """How many of these cells are headings of a table about customers; 0 if it is no such row."""
    if not columns_for("customer", texts):
        return 0
    roles = guessed(list(_HEADINGS), texts)
    if names_customers(roles["customer"]):
        has_ends = not names.ends_among(texts) and bool(part_ends(texts))
        is_sure = bool(roles.keys() & {"demand", "min_availability"}) or len(roles) > 2
        return len(roles) + 2 * has_ends if is_sure or has_ends else 0
    return len(roles) if roles.keys() >= {"part", "demand"} else 0
