"""A whole log: its order, and the load of all the networks that are active together."""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from lcsvne.formats.decision_log import LoggedDecision, read_log
from lcsvne.formats.quick_requests import Unusual, quickly
from lcsvne.formats.text import FilePath, read_bytes
from lcsvne.formats.validation import within
from lcsvne.model.numbers import UNIT, instants
from lcsvne.model.request import Request
from lcsvne.model.risks import ANY_FACILITY, Protection, RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.simulation.verify.acceptance import Acceptance, Usage
from lcsvne.simulation.verify.ground import Broken, Ground, Risk
from lcsvne.simulation.verify.quick import count_if_sound
from lcsvne.wording import counted, figure


class Fault(NamedTuple):
    """A rule that the decision on one request breaks."""

    request: str
    message: str


class AuditResult(NamedTuple):
    """What the check of a log found."""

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
    claims: Counter[frozenset[str]] = Counter()
    for request, entry in audit.in_order(log):
        if entry["accepted"]:
            kinds = frozenset(map(str, against or _claimed(entry)))
            claims[kinds] += 1
            audit.accept(request, entry, kinds)
    common = frozenset.intersection(*claims) if claims else against or {"facility"}
    substrate = scenario.substrate
    counts = {
        RiskKind.FACILITY: int((substrate.capacity > 0).sum()),
        RiskKind.LINK: len(substrate.ends),
        RiskKind.SITE: substrate.size,
        RiskKind.GROUP: sum(group.foreseen for group in substrate.groups),
    }
    risks = {str(kind): count for kind, count in counts.items() if kind in common}
    return AuditResult(claims.total(), risks, audit.faults, claims[frozenset()])


def verify_file(
    scenario: Scenario, path: FilePath, against: Protection | None = None
) -> AuditResult:
    """As `verify`, for a log on disk."""
    with within(path):
        raw = read_bytes(path)
    if against in (None, ANY_FACILITY):
        with suppress(Unusual), quickly():
            facilities = int((scenario.substrate.capacity > 0).sum())
            return AuditResult(count_if_sound(scenario, raw), {"facility": facilities}, [], 0)
    return verify(scenario, read_log(path, raw), against)


def _claimed(entry: LoggedDecision) -> Iterable[str]:
    return entry.get("protects", ["facility"]) if entry.get("protected", True) else []


class _Audit:
    """The load that a log has put on the substrate so far, and the faults found in it."""

    def __init__(self, scenario: Scenario) -> None:
        self.faults: list[Fault] = []
        self._requests = scenario.requests
        self._ground = Ground(scenario)
        # Per resource: its load with no failure, and how each risk changes that.
        self._working = [0] * len(self._ground.sizes)
        self._changes: list[dict[Risk, int]] = [{} for _ in self._working]
        self._shares = [0] * len(self._working)  # per resource: how many amounts its loads sum
        self._leaving: list[tuple[float, str, Usage]] = []  # a heap of the active networks

    def in_order(self, log: Iterable[LoggedDecision]) -> Iterator[tuple[Request, LoggedDecision]]:
        """Pair each entry with its request; one that is unknown, repeated or late is a fault."""
        requests = self._requests
        numbers = {name: number for number, name in enumerate(requests.ids)}
        seen: set[str] = set()
        latest = -1
        for entry in log:
            name = entry["request"]
            if name not in numbers:
                self.faults.append(Fault(name, "is not a request of the scenario"))
            elif name in seen:
                self.faults.append(Fault(name, "is decided twice"))
            elif numbers[name] < latest:
                self.faults.append(Fault(name, "is not logged in order of arrival"))
            else:
                latest = numbers[name]
                yield requests[latest], entry
            seen.add(name)
        missing = (name for name in requests.ids if name not in seen)
        self.faults += [Fault(name, "has no decision in the log") for name in missing]

    def accept(self, request: Request, entry: LoggedDecision, kinds: frozenset[str]) -> None:
        """Let the networks that are due leave, then add this one and check the load."""
        times = instants([request.arrival, request.arrival + request.lifetime])
        arrival, departure = times.tolist()
        while self._leaving and self._leaving[0][0] <= arrival:
            self._add(heapq.heappop(self._leaving)[2], sign=-1)
        try:
            usage = Acceptance(self._ground, request, entry, kinds, arrival).usage
        except Broken as broken:
            self.faults.append(Fault(request.id, str(broken)))
            return
        self._add(usage, sign=1)
        heapq.heappush(self._leaving, (departure, request.id, usage))
        for resource in sorted({resource for _, resource in usage}):  # no other has got worse
            if overload := self._overload(resource):
                self.faults.append(Fault(request.id, overload))

    def _add(self, usage: Usage, sign: int) -> None:
        """Add one network's loads, or with `sign` -1 take them away."""
        for (risk, resource), load in usage.items():
            self._shares[resource] += sign
            changes = self._changes[resource]
            if risk is None:
                self._working[resource] += sign * load
            elif total := changes.pop(risk, 0) + sign * load:
                changes[risk] = total

    def _overload(self, resource: int) -> str | None:
        """Say how `resource` is overloaded, with one risk or none, if it is."""
        ground = self._ground
        size = ground.sizes[resource]
        # Amounts count to six decimals; another program's log may have been made without rounding.
        allowed = size * (1 + 1e-12) + self._shares[resource] / 2
        load = self._working[resource]
        changes = self._changes[resource]
        if load > allowed:
            when = "with no failure"
        elif changes and load + max(changes.values()) > allowed:
            worst = max(sorted(changes), key=changes.__getitem__)
            load += changes[worst]
            when = f"if {ground.name(worst)} fails"
        else:
            return None
        amounts = f"{figure(load / UNIT, 6)} of {figure(size / UNIT, 6)}"
        return f"{when}, {ground.names[resource]} carries {amounts}"
