"""The independent check of the guarantee, from a scenario and a decision log alone.

It shares no accounting with the simulator and knows nothing of reservations: it adds up
what would really run on each facility and link, with no failure and under each single one.
"""

import heapq
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from lcsvne.formats.decision_log import LoggedDecision
from lcsvne.model.numbers import UNIT, instants
from lcsvne.model.request import Request
from lcsvne.model.scenario import Scenario
from lcsvne.wording import counted, figure

# Amounts count to six decimals; another program's log may have been made without rounding.
_SLACK_PER_SHARE = 0.5 / UNIT
_NO_FAILURE = -1

# (failed facility, resource) -> load. Under a failure it is the change from no failure.
Usage = defaultdict[tuple[int, int], int]


class Fault(NamedTuple):
    """A rule that the decision on one request breaks."""

    request: str
    message: str


class Verdict(NamedTuple):
    """What the check of a log found."""

    accepted: int
    facilities: int  # the single failures that were tried after each acceptance
    faults: list[Fault]
    unprotected: int  # acceptances that claim no guarantee

    @property
    def caveat(self) -> str:
        """The warning for a log in which some networks have no backups."""
        return (
            f"{self.unprotected:,} of {counted(self.accepted, 'acceptance')} have no backups, so "
            "this log carries no guarantee: a failure takes them down"
        )


class _Broken(Exception):
    """An acceptance whose shape is wrong, so that its load cannot be counted."""


def verify(scenario: Scenario, log: Iterable[LoggedDecision]) -> Verdict:
    """Check every acceptance in `log` against Eqs. 1 to 4, under each single failure."""
    audit = _Audit(scenario)
    accepted = unprotected = 0
    for request, entry in audit.in_order(log):
        if entry["accepted"]:
            accepted += 1
            unprotected += not entry.get("protected", True)
            audit.accept(request, entry)
    facilities = int(np.count_nonzero(scenario.substrate.capacity))
    return Verdict(accepted, facilities, audit.faults, unprotected)


class _Audit:
    """The load that a log has put on the substrate so far, and the faults found in it."""

    def __init__(self, scenario: Scenario) -> None:
        substrate = scenario.substrate
        self.scenario = scenario
        self.faults: list[Fault] = []
        # Per resource, the facilities and then the links: its size in units, and its name.
        self.limit = np.array([*substrate.capacity, *substrate.bandwidth]) / UNIT
        self.names = [f"facility {site}" for site in substrate.ids]
        self.link: dict[tuple[str, str], int] = {}  # the resource between two site ids
        for source, target in substrate.ends.tolist():
            one = substrate.ids[source]
            other = substrate.ids[target]
            self.link[one, other] = self.link[other, one] = len(self.names)
            self.names.append(f"link {one}–{other}")
        # A row per failed facility, and last the row of no failure. Floats hold whole
        # millionths exactly up to 9e9 units, and cannot overflow on a wild log.
        self.load = np.zeros((substrate.size + 1, len(self.limit)))
        self.shares = np.zeros(len(self.limit))  # per resource: how many amounts its load sums
        # A heap of the active networks: departure, id, and the arguments that `_add` had.
        self.leaving: list[tuple[float, str, Any, Any, Any]] = []
        spans = defaultdict(list)
        for facility, time, duration in scenario.failures:
            end = np.inf if duration is None else time + duration
            spans[facility].append(instants([time, end]).tolist())
        # Per site: when its failures start, and the latest end of those begun by then.
        self.outages: list[tuple[list[float], list[float]]] = []
        for site in range(substrate.size):
            in_order = sorted(spans[site])
            starts = [start for start, _ in in_order]
            latest_ends = list(accumulate((end for _, end in in_order), max))
            self.outages.append((starts, latest_ends))

    def in_order(self, log: Iterable[LoggedDecision]) -> Iterator[tuple[Request, LoggedDecision]]:
        """Pair each entry with its request; one that is unknown, repeated or late is a fault."""
        requests = self.scenario.requests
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

    def accept(self, request: Request, entry: LoggedDecision) -> None:
        """Let the networks that are due leave, then add this one and check the load."""
        arrival, departure = instants(
            [request.arrival, request.arrival + request.lifetime]
        ).tolist()
        while self.leaving and self.leaving[0][0] <= arrival:
            _, _, failures, resources, loads = heapq.heappop(self.leaving)
            self._add(failures, resources, loads, sign=-1)
        usage: Usage = defaultdict(int)
        try:
            working, backup = self._nodes(request, entry, arrival, usage)
            self._links(request, entry, working, backup, usage)
        except _Broken as broken:
            self.faults.append(Fault(request.id, str(broken)))
            return
        failures, resources = np.array(list(usage)).T
        loads = np.array(list(usage.values()), dtype=float)
        self._add(failures, resources, loads, sign=1)
        heapq.heappush(self.leaving, (departure, request.id, failures, resources, loads))
        self._try_every_failure(request, np.unique(resources))

    def _add(self, failures: Any, resources: Any, loads: Any, sign: int) -> None:
        """Add one network's loads, or with `sign` -1 take them away."""
        self.load[failures, resources] += sign * loads
        np.add.at(self.shares, resources, sign)

    def _try_every_failure(self, request: Request, resources: Any) -> None:
        """Note a fault for each of `resources` that is overloaded, with one failure or none.

        Only the resources that this acceptance touches can have got worse.
        """
        normal = self.load[_NO_FAILURE, resources] / UNIT
        changes = self.load[:_NO_FAILURE, resources] / UNIT
        worst = normal + np.maximum(changes.max(axis=0), 0)
        allowed = self.limit[resources] * (1 + 1e-12) + self.shares[resources] * _SLACK_PER_SHARE
        for column in np.flatnonzero(worst > allowed):
            if normal[column] > allowed[column]:
                load = normal[column]
                when = "with no failure"
            else:
                load = worst[column]
                when = f"if {self.names[changes[:, column].argmax()]} fails"
            name = self.names[resources[column]]
            limit = self.limit[resources[column]]
            message = f"{when}, {name} carries {figure(load, 6)} of {figure(limit, 6)}"
            self.faults.append(Fault(request.id, message))

    def _nodes(
        self, request: Request, entry: LoggedDecision, arrival: float, usage: Usage
    ) -> tuple[dict[str, str], dict[str, str]]:
        """Check the node mapping (Eqs. 1 and 2), add its load to `usage`, and return it."""
        working = entry.get("working") or {}
        backup = entry.get("backup") or {}
        if strangers := sorted((working.keys() | backup.keys()) - set(request.nodes)):
            raise _Broken(f"places {strangers[0]}, which is not one of its nodes")
        for node, name in enumerate(request.nodes):
            home = self._facility(request, node, "working", working.get(name), arrival)
            demand = request.demand.item(node)
            usage[_NO_FAILURE, home] += demand
            usage[home, home] -= demand
            if entry.get("protected", True):
                refuge = self._facility(request, node, "backup", backup.get(name), arrival)
                usage[home, refuge] += demand
        hosts = list(working.values())
        for name in request.nodes:
            if hosts.count(working[name]) > 1:
                raise _Broken(f"has two working nodes on {working[name]}")
            if backup.get(name) in hosts:
                raise _Broken(f"the backup of {name}, {backup[name]}, is a working facility too")
        return working, backup

    def _facility(
        self, request: Request, node: int, role: str, site: str | None, arrival: float
    ) -> int:
        """The index of `site`, which must be a candidate of `node` and be up at `arrival`."""
        substrate, name = self.scenario.substrate, request.nodes[node]
        if site is None:
            raise _Broken(f"node {name} has no {role} facility")
        number = substrate.index.get(site, -1)
        subject = f"the {role} facility of {name}, {site},"
        if number not in request.candidates(node):
            raise _Broken(f"{subject} is not among its candidates")
        if not substrate.capacity[number]:
            raise _Broken(f"{subject} is a switch with no facility")
        starts, ends = self.outages[number]
        begun = bisect_right(starts, arrival)
        if begun and arrival < ends[begun - 1]:
            raise _Broken(f"{subject} is down when the request arrives")
        return number

    def _links(
        self,
        request: Request,
        entry: LoggedDecision,
        working: dict[str, str],
        backup: dict[str, str],
        usage: Usage,
    ) -> None:
        """Check that each virtual link has the paths of Eq. 4, and add their load to `usage`."""
        index = self.scenario.substrate.index
        wanted = {
            frozenset((request.nodes[source], request.nodes[target])): link
            for link, (source, target) in enumerate(request.ends.tolist())
        }
        for logged in entry.get("links") or ():
            source = logged["source"]
            target = logged["target"]
            link = wanted.pop(frozenset((source, target)), None)
            if link is None:
                raise _Broken(f"routes {source}–{target}, which it lacks or has routed already")
            need = request.bandwidth.item(link)
            normal = self._hops(logged, "working", working[source], working[target])
            for hop in normal:
                usage[_NO_FAILURE, hop] += need
            if not entry.get("protected", True):
                continue
            for role, lost, start, end in (
                ("source_failed", working[source], backup[source], working[target]),
                ("target_failed", working[target], working[source], backup[target]),
            ):
                for hop in normal:
                    usage[index[lost], hop] -= need
                for hop in self._hops(logged, role, start, end):
                    usage[index[lost], hop] += need
            if logged.get("both_failed"):
                self._hops(logged, "both_failed", backup[source], backup[target])
        for link in wanted.values():
            raise _Broken(f"link {request.link_label(link)} has no paths")

    def _hops(self, logged: Mapping[str, Any], role: str, start: str, end: str) -> list[int]:
        """The resources on one logged path, which must lead from `start` to `end`."""
        path = logged.get(role)
        subject = f"the {role} path of {logged['source']}–{logged['target']}"
        if not path:
            raise _Broken(f"{subject} is missing")
        if (path[0], path[-1]) != (start, end):
            raise _Broken(f"{subject} runs from {path[0]} to {path[-1]}, not from {start} to {end}")
        try:
            return [self.link[hop] for hop in pairwise(path)]
        except KeyError as hop:
            raise _Broken(f"{subject} uses {'–'.join(hop.args[0])}, which is no link") from None
