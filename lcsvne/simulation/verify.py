"""The independent check of the guarantee, from a scenario and a decision log alone.

It takes the order of events from the simulator's schedule, and reads a line as a plug-in's answer
is read. It shares none of the simulator's accounting and knows nothing of reservations: it adds up
what would really run on each facility and link, with no failure and under each single risk, and the
delay of each path.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Set
from typing import NamedTuple

from lcsvne.errors import InputError
from lcsvne.formats.decision_log import LoggedDecision
from lcsvne.formats.placement import Placement
from lcsvne.formats.risk_fields import risk_in_words
from lcsvne.model.delays import link_delays
from lcsvne.model.embedding import SOURCE_FAILED, TARGET_FAILED, WORKING, Recovery
from lcsvne.model.numbers import UNIT
from lcsvne.model.request import Request
from lcsvne.model.risks import Protection, RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.simulation.schedule import Kind, schedule_of
from lcsvne.wording import counted, figure, milliseconds

# Per risk and then resource: how the risk changes the load. Under `None` is the working load.
Usage = defaultdict[int | None, defaultdict[int, int]]


class Fault(NamedTuple):
    request: str
    message: str


class AuditResult(NamedTuple):
    accepted: int
    risks: dict[str, int]  # per kind that every acceptance was held to: how many there are
    faults: list[Fault]
    unprotected: int  # acceptances that claim no guarantee

    @property
    def caveat(self) -> str:
        """The warning for a log in which some networks have no backups."""
        return (
            f"{self.unprotected:,} of {counted(self.accepted, 'acceptance')} have no backups, so "
            "this log carries no guarantee: a failure takes them down"
        )


def verify(
    scenario: Scenario, log: Iterable[LoggedDecision], against: Protection | None = None
) -> AuditResult:
    """Check every acceptance in `log` under each risk of the kinds `against`, or that it claims."""
    audit = _Audit(scenario)
    claims: Counter[Protection] = Counter()
    for number, entry in audit.in_order(log):
        if entry["accepted"]:
            kinds = Protection(map(RiskKind, against or _claimed(entry)))
            claims[kinds] += 1
            audit.accept(number, entry, kinds)
    common = frozenset.intersection(*claims) if claims else against or {RiskKind.FACILITY}
    substrate = scenario.substrate
    counts = {
        RiskKind.FACILITY: int((substrate.capacity > 0).sum()),
        RiskKind.LINK: len(substrate.ends),
        RiskKind.SITE: substrate.size,
        RiskKind.GROUP: sum(group.foreseen for group in substrate.groups),
    }
    risks = {str(kind): count for kind, count in counts.items() if kind in common}
    return AuditResult(claims.total(), risks, audit.faults, claims[frozenset()])


def _claimed(entry: LoggedDecision) -> Iterable[str]:
    return entry.get("protects", ["facility"]) if entry.get("protected", True) else []


class _Audit:
    """The load that a log has put on the substrate so far, and the faults found in it."""

    def __init__(self, scenario: Scenario) -> None:
        self.faults: list[Fault] = []
        self._requests = scenario.requests
        self._substrate = scenario.substrate
        self._sizes: list[int] = scenario.substrate.sizes.tolist()
        self._failed: set[int] = set()  # risks
        self._down = frozenset[int]()  # the resources that those take
        schedule = schedule_of(scenario)
        self._events = zip(schedule.kind, schedule.subject, strict=True)  # those still to come
        # Per resource: its load with no failure, and how each risk changes that.
        self._working = [0] * len(self._sizes)
        self._changes: list[dict[int, int]] = [{} for _ in self._working]
        self._shares = [0] * len(self._working)  # per resource: how many amounts its loads sum
        self._active: dict[int, Usage] = {}  # by the request's number

    def in_order(self, log: Iterable[LoggedDecision]) -> Iterator[tuple[int, LoggedDecision]]:
        """Give each entry its request's number. An unknown, repeated or late one is a fault."""
        numbers = {name: number for number, name in enumerate(self._requests.ids)}
        undecided = dict(numbers)
        latest = -1
        for entry in log:
            name = entry["request"]
            if name not in numbers:
                self.faults.append(Fault(name, "is not a request of the scenario"))
            elif undecided.pop(name, None) is None:
                self.faults.append(Fault(name, "is decided twice"))
            elif numbers[name] < latest:
                self.faults.append(Fault(name, "is not logged in order of arrival"))
            else:
                latest = numbers[name]
                yield latest, entry
        self.faults += [Fault(name, "has no decision in the log") for name in undecided]

    def accept(self, number: int, entry: LoggedDecision, kinds: Protection) -> None:
        """Add the network of request `number` at its arrival, and check the load."""
        self._advance_to(number)
        request = self._requests[number]
        try:
            usage = _usage_of(request, self._substrate, self._down, entry, kinds)
        except InputError as flaw:
            self.faults.append(Fault(request.id, str(flaw)))
            return
        self._add(usage, sign=1)
        self._active[number] = usage
        for resource in sorted(set().union(*usage.values())):  # no other has got worse
            if overload := self._overload(resource):
                self.faults.append(Fault(request.id, overload))

    def _advance_to(self, number: int) -> None:
        """Apply the departures, failures and repairs that come before request `number` arrives."""
        for kind, subject in self._events:
            match int(kind):
                case Kind.ARRIVAL if subject == number:
                    return
                case Kind.DEPARTURE if subject in self._active:
                    self._add(self._active.pop(subject), sign=-1)
                case Kind.FAILURE | Kind.REPAIR:
                    others = self._failed - {subject}
                    self._failed = others | {int(subject)} if kind == Kind.FAILURE else others
                    self._down = self._substrate.risks.down(self._failed)

    def _add(self, usage: Usage, sign: int) -> None:
        """Add one network's loads, or with `sign` -1 take them away."""
        for risk, loads in usage.items():
            for resource, load in loads.items():
                self._shares[resource] += sign
                changes = self._changes[resource]
                if risk is None:
                    self._working[resource] += sign * load
                elif total := changes.pop(risk, 0) + sign * load:
                    changes[risk] = total

    def _overload(self, resource: int) -> str | None:
        size = self._sizes[resource]
        # Amounts count to six decimals; another program's log may have been made without rounding.
        allowed = size * (1 + 1e-12) + self._shares[resource] / 2
        load = self._working[resource]
        changes = self._changes[resource]
        if load > allowed:
            when = "with no failure"
        elif changes and load + max(changes.values()) > allowed:
            worst = max(sorted(changes), key=changes.__getitem__)
            load += changes[worst]
            when = f"if {risk_in_words(self._substrate, worst)} fails"
        else:
            return None
        amounts = f"{figure(load / UNIT, 6)} of {figure(size / UNIT, 6)}"
        return f"{when}, {risk_in_words(self._substrate, resource)} carries {amounts}"


def _usage_of(
    request: Request, substrate: Substrate, down: Set[int], entry: LoggedDecision, kinds: Protection
) -> Usage:
    """Count a line's loads under the `kinds` of risk. A flaw in its shape is an `InputError`."""
    placed = Placement(request, substrate, down, entry, kinds, has_fourth=True)
    demand, need = request.demand.tolist(), request.bandwidth.tolist()
    usage: Usage = defaultdict(lambda: defaultdict(int))

    def shift(risk: int | None, load: int, old: list[int], new: list[int]) -> None:
        for resource in old:
            usage[risk][resource] -= load
        for resource in new:
            usage[risk][resource] += load

    for node, home in enumerate(placed.working):
        shift(None, demand[node], [], [home])
        if placed.backup:
            shift(home, demand[node], [home], [placed.backup[node]])
    for link, ends in enumerate(request.ends.tolist()):
        shift(None, need[link], [], placed.hops[link])
        if placed.backup:
            for node, role in zip(ends, (SOURCE_FAILED, TARGET_FAILED), strict=True):
                detour = substrate.resources_on(placed.paths[link][role])
                shift(placed.working[node], need[link], placed.hops[link], detour)
    recoveries = placed.recoveries(entry.get("recovery") or [], is_whole=True)
    if request.is_limited:
        _check_limits(request, substrate, placed, recoveries)
    for risk, (moved, paths) in recoveries.items():
        hosts = placed.hosts_after(moved)
        for node in moved:
            shift(risk, demand[node], [placed.working[node]], [hosts[node]])
        for link, path in paths.items():
            shift(risk, need[link], placed.hops[link], substrate.resources_on(path))
    return usage


def _check_limits(
    request: Request, substrate: Substrate, placed: Placement, recoveries: dict[int, Recovery]
) -> None:
    """Raise an `InputError` for the first path that takes longer than its virtual link may."""
    delays = link_delays(substrate)
    for link, (source, target) in enumerate(request.ends.tolist()):
        by_role, limit = placed.paths[link], request.limit(link)
        paths: dict[int | None, list[int]] = {None: by_role[WORKING]}
        paths[placed.working[source]] = by_role[SOURCE_FAILED]
        paths[placed.working[target]] = by_role[TARGET_FAILED]
        paths |= {risk: each.paths.get(link, []) for risk, each in recoveries.items()}
        for risk, path in paths.items():
            delay = sum(map(delays.item, substrate.links_on(path)))
            if delay > limit + len(path) / 2:  # another program may not round each link's delay
                when = "with no failure"
                if risk is not None:
                    when = f"if {risk_in_words(substrate, risk)} fails"
                raise InputError(
                    f"{when}, link {request.link_label(link)} takes {milliseconds(delay, limit)}, "
                    f"over its limit of {milliseconds(limit, delay)}"
                )
