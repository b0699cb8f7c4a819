"""One acceptance in a log: whether its shape is right, and what load it puts where."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from lcsvne.formats.decision_log import LoggedDecision, LoggedRecovery
from lcsvne.model.request import Request
from lcsvne.simulation.verify.ground import Broken, Ground, Risk

# Per risk and then resource: how the risk changes the load. Under `None` is the working load.
Usage = defaultdict[Risk | None, defaultdict[int, int]]


class _Link(NamedTuple):
    """A virtual link, with its ends in the order that the log has."""

    source: str
    target: str
    need: int
    hops: list[int]  # the resources on its working path


class Acceptance:
    """Reads one line of a log against the `kinds` of risk, and raises `Broken` at a flaw."""

    def __init__(
        self, ground: Ground, request: Request, entry: LoggedDecision, kinds: Collection[str]
    ) -> None:
        self.usage: Usage = defaultdict(lambda: defaultdict(int))
        self._ground = ground
        self._request = request
        self._kinds = kinds
        self._demand = dict(zip(request.nodes, request.demand.tolist(), strict=True))
        self._working = entry.get("working") or {}
        self._backup = entry.get("backup") or {}
        self._links: dict[frozenset[str], _Link] = {}
        self._read_nodes()
        self._read_links(entry.get("links") or [])
        self._read_recoveries(entry.get("recovery") or [])

    def _read_nodes(self) -> None:
        """Check the node mapping (Eqs. 1 and 2), and count its load."""
        working = self._working
        backup = self._backup
        if strangers := sorted((working.keys() | backup.keys()) - self._demand.keys()):
            raise Broken(f"places {strangers[0]}, which is not one of its nodes")
        for name, demand in self._demand.items():
            home = self._facility(name, "working", working.get(name))
            self.usage[None][home] += demand
            if "facility" in self._kinds:
                self._move(("facility", home), name)
        hosts = list(working.values())
        for name in self._demand:
            if hosts.count(working[name]) > 1:
                raise Broken(f"has two working nodes on {working[name]}")
            if backup.get(name) in hosts:
                raise Broken(f"the backup of {name}, {backup[name]}, is a working facility too")

    def _facility(self, name: str, role: str, site: str | None) -> int:
        """The index of `site`, which must be a candidate of node `name` and be up on arrival."""
        substrate = self._ground.substrate
        if site is None:
            raise Broken(f"node {name} has no {role} facility")
        number = substrate.index.get(site, -1)
        subject = f"the {role} facility of {name}, {site},"
        if number not in self._request.candidates(self._request.nodes.index(name)):
            raise Broken(f"{subject} is not among its candidates")
        if not substrate.capacity[number]:
            raise Broken(f"{subject} is a switch with no facility")
        if number in self._ground.down:
            raise Broken(f"{subject} is down when the request arrives")
        return number

    def _move(self, risk: Risk, name: str) -> None:
        """Count that `risk` moves node `name` to its backup."""
        home = self._ground.substrate.index[self._working[name]]
        backup = self._facility(name, "backup", self._backup.get(name))
        self.usage[risk][home] -= self._demand[name]
        self.usage[risk][backup] += self._demand[name]

    def _reroute(self, risk: Risk, link: _Link, hops: list[int]) -> None:
        """Count that `risk` moves `link` from its working path to `hops`."""
        change = self.usage[risk]
        for hop in link.hops:
            change[hop] -= link.need
        for hop in hops:
            change[hop] += link.need

    def _read_links(self, links: list[Any]) -> None:
        """Check that each virtual link has the paths of Eq. 4, and count their load."""
        request = self._request
        working = self._working
        backup = self._backup
        index = self._ground.substrate.index
        wanted = {
            frozenset((request.nodes[source], request.nodes[target])): number
            for number, (source, target) in enumerate(request.ends.tolist())
        }
        for logged in links:
            source = logged["source"]
            target = logged["target"]
            pair = frozenset((source, target))
            if pair not in wanted:
                raise Broken(f"routes {source}–{target}, which it lacks or has routed already")
            hops = self._hops(logged, "working", working[source], working[target])
            link = _Link(source, target, request.bandwidth.item(wanted.pop(pair)), hops)
            self._links[pair] = link
            for hop in hops:
                self.usage[None][hop] += link.need
            if "facility" not in self._kinds:
                continue
            for role, lost, start, end in (
                ("source_failed", working[source], backup[source], working[target]),
                ("target_failed", working[target], working[source], backup[target]),
            ):
                self._reroute(("facility", index[lost]), link, self._hops(logged, role, start, end))
            if logged.get("both_failed"):
                self._hops(logged, "both_failed", backup[source], backup[target])
        for number in wanted.values():
            raise Broken(f"link {request.link_label(number)} has no paths")

    def _hops(self, logged: Mapping[str, Any], role: str, start: str, end: str) -> list[int]:
        """The resources on one logged path, which must lead from `start` to `end`."""
        path = logged.get(role)
        ground = self._ground
        hops = [ground.link.get(hop, -1) for hop in pairwise(path or ())]
        if not path:
            flaw = "is missing"
        elif (path[0], path[-1]) != (start, end):
            flaw = f"runs from {path[0]} to {path[-1]}, not from {start} to {end}"
        elif -1 in hops:
            flaw = f"uses {'–'.join(path[hops.index(-1) :][:2])}, which is no link"
        elif not ground.down.isdisjoint(hops):
            down = next(hop for hop in hops if hop in ground.down)
            flaw = f"uses {ground.names[down]}, which is down when the request arrives"
        else:
            return hops
        called = "new" if role == "path" else role
        raise Broken(f"the {called} path of {logged['source']}–{logged['target']} {flaw}")

    def _read_recoveries(self, recoveries: list[LoggedRecovery]) -> None:
        """Check that every other risk that touches the network has a recovery, and count each."""
        ground = self._ground
        kinds = set(self._kinds) - {"facility"}
        seen = set()
        for recovery in recoveries:
            risk = ground.risk(recovery["risk"])
            if risk in seen or risk[0] == "facility":
                raise Broken(f"has a second recovery for {ground.name(risk)}")
            seen.add(risk)
            if risk[0] in kinds:
                try:
                    self._read_recovery(risk, recovery)
                except Broken as flaw:
                    raise Broken(f"if {ground.name(risk)} fails, {flaw}") from None
        threats = (risk for resource in self.usage[None] for risk in ground.threats[resource])
        if missing := {risk for risk in threats if risk[0] in kinds} - seen:
            raise Broken(f"has no recovery for {ground.name(min(missing))}")

    def _read_recovery(self, risk: Risk, recovery: LoggedRecovery) -> None:
        """Check that the whole network runs on what `risk` leaves."""
        lost = self._ground.losses[risk]
        moved = recovery.get("moved") or {}
        hosts = self._hosts_under(risk, moved)
        staying = dict(self._links)
        for logged in recovery.get("links") or ():
            source = logged["source"]
            target = logged["target"]
            link = staying.pop(frozenset((source, target)), None)
            if link is None:
                raise Broken(f"it reroutes {source}–{target}, which it lacks or has rerouted")
            hops = self._hops(logged, "path", hosts[source], hosts[target])
            if not lost.isdisjoint(hops):
                name = self._ground.names[min(lost.intersection(hops))]
                raise Broken(f"the new path of {source}–{target} runs over the failed {name}")
            self._reroute(risk, link, hops)
        for source, target, _, hops in staying.values():
            if source in moved or target in moved or not lost.isdisjoint(hops):
                raise Broken(f"link {source}–{target} is hit, and has no new path")

    def _hosts_under(self, risk: Risk, moved: dict[str, str]) -> dict[str, str]:
        """Check the moves of one recovery, count them, and return where each node then runs."""
        ground = self._ground
        index = ground.substrate.index
        lost = ground.losses[risk]
        hosts = self._working | moved
        for name, site in moved.items():
            if name not in self._demand or site != self._backup.get(name):
                raise Broken(f"it moves {name} to {site}, which is not its backup")
            self._move(risk, name)
        for name, site in hosts.items():
            if index[site] in lost:
                raise Broken(f"node {name} is on {site}, which is down then")
        if len(set(hosts.values())) < len(hosts):
            raise Broken("two nodes run on one facility")
        for name in moved:
            home = self._working[name]
            if index[home] in lost:
                continue
            if ground.reachable(home, risk).issuperset(hosts.values()):
                raise Broken(f"it moves {name}, whose facility is neither lost nor cut off")
        return hosts
